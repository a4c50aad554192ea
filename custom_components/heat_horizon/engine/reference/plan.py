"""The planner's programme as the mathematics reads."""

from __future__ import annotations

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from ..control.planner import Problem
from ..thermal.balance import STORE_H, end_weight
from ..units import Floats


@dataclass(frozen=True)
class ReferencePlan:
    """The optimum, with series as (blocks, rooms)."""

    cost: float
    heat_k: Floats
    air_c: Floats


def solve_plan(problem: Problem) -> ReferencePlan:
    """Solve what `control.planner.solve` solves."""
    balance, (blocks, rooms) = problem.balance, problem.free_c.shape
    heat, outside = (cp.Variable((blocks, rooms), nonneg=True) for _ in range(2))
    within = cp.Variable((blocks, rooms))
    air, quick, slow = (cp.Variable((blocks + 1, rooms)) for _ in range(3))
    stores = (quick, slow)
    constraints = [air[0] == problem.air_c, cp.vstack([quick[0], slow[0]]) == problem.stores_c]

    def stored(moment: int) -> cp.Expression:
        heat_kh = cp.multiply(balance.inertia_h, air[moment])
        for store, conductance, delay_h in zip(stores, balance.stores, STORE_H, strict=True):
            heat_kh += cp.multiply(conductance * delay_h, store[moment])
        return heat_kh

    cost = -problem.leftover @ stored(blocks)
    for b, hours in enumerate(problem.hours):
        weight = end_weight(hours * balance.conductance / balance.inertia_h)
        mean = cp.multiply(1 - weight, air[b]) + cp.multiply(weight, air[b + 1])
        from_hall = cp.multiply(balance.coupling, problem.hall_weights @ mean - mean)
        slack = within[b] + outside[b] - problem.margin_k[b]
        constraints += [
            stored(b + 1) - stored(b) == hours * (heat[b] + problem.free_c[b] - mean + from_hall),
            *(
                store[b + 1] == mean + np.exp(-hours / delay_h) * (store[b] - mean)
                for store, delay_h in zip(stores, STORE_H, strict=True)
            ),
            air[b + 1] >= problem.low_c[b] - slack,
            air[b + 1] <= problem.high_c[b] + slack,
        ]
        discomfort = outside[b] + cp.square(within[b]) / (4 * problem.margin_k[b])
        cost += hours * (
            problem.linear[b] @ heat[b]
            + problem.square[b] @ cp.square(heat[b])
            + problem.warmth[b] @ air[b + 1]
            + problem.discomfort @ discomfort
        )
    constraints += [heat <= problem.most_heat_k, within <= problem.margin_k]

    for toll in problem.tolls:
        kwh = sum(problem.hours[b] * problem.kw_per_k[b] @ heat[b] for b in toll.blocks)
        corners_kwh = toll.free_kwh + toll.piece_kwh * np.arange(len(toll.prices))
        cost += np.diff(toll.prices, prepend=0) @ cp.pos(kwh - corners_kwh)

    programme = cp.Problem(cp.Minimize(cost), constraints)
    programme.solve(solver=cp.CLARABEL)
    return ReferencePlan(float(programme.value), heat.value, air.value[1:])
