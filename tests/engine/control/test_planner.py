from dataclasses import replace

import numpy as np
import pytest

from heat_horizon.engine.control.context import understand
from heat_horizon.engine.control.draft import draw_up
from heat_horizon.engine.control.parts import ALL_PARTS
from heat_horizon.engine.control.planner import PlanError, Toll, solve
from heat_horizon.engine.reference.plan import solve_plan

from .scene import Scene, daily


def problem_of(**scene):
    scene = Scene(rooms=2, low_c=daily(18, h6_23=21), **scene).idle(3.4)
    context = understand(scene.situation(), scene.models.house, None, scene.memory, ALL_PARTS)
    return draw_up(context).problem


@pytest.mark.parametrize(
    "scene",
    [
        {"prices": daily(1, h7_10=4, h13_15=-0.5)},
        {"prices": daily(1), "outdoor_c": -30.0},
    ],
    ids=["uneven prices", "too cold for the pumps"],
)
def test_agrees_with_cvxpy(scene):
    tolls = (
        Toll(np.arange(3), 0.1, 0.2, np.array([0.5, 2.0, 9.0])),
        Toll(np.array([15]), 0.3, 0.0, np.array([4.0])),
    )
    problem = replace(problem_of(**scene), tolls=tolls)
    ours, reference = solve(problem), solve_plan(problem)
    assert ours.cost == pytest.approx(reference.cost, abs=0.01)
    np.testing.assert_allclose(ours.air_c, reference.air_c, atol=0.05)
    np.testing.assert_allclose(ours.heat_k, reference.heat_k, atol=0.5)


def test_state_prices_are_the_slopes_of_the_later_cost():
    problem = problem_of(prices=daily(1, h7_10=4))
    solution = solve(problem)
    series = ("hours", "free_c", "low_c", "high_c", "margin_k", "most_heat_k", "linear", "square")
    later = {name: getattr(problem, name)[1:] for name in (*series, "warmth", "kw_per_k")}
    # The stores hardly move in the first minutes.
    rest = replace(problem, air_c=solution.air_c[0], **later)
    nudge = np.array([[0, 0], [0.1, 0]])
    up, down = (solve(replace(rest, stores_c=rest.stores_c + k)).cost for k in (nudge, -nudge))
    assert (up - down) / 0.2 == pytest.approx(solution.state_price[2, 0, 0], rel=0.05)


def test_the_plan_is_the_same_in_any_currency():
    problem = problem_of(prices=daily(1, h7_10=4))
    money = ("linear", "square", "warmth", "discomfort", "leftover")
    in_thousands = replace(problem, **{name: getattr(problem, name) / 1000 for name in money})
    np.testing.assert_allclose(solve(in_thousands).air_c, solve(problem).air_c, atol=0.01)


def test_a_problem_that_is_not_numbers_is_refused():
    problem = problem_of()
    with pytest.raises(PlanError, match="not a number"):
        solve(replace(problem, free_c=problem.free_c * np.nan))
