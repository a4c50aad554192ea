"""How much energy the house can give up or take in over a window, for demand response."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..learning import Models
from ..situation import Situation
from ..units import HOUR_S
from .context import understand
from .draft import draw_up
from .memory import Memory
from .parts import ALL_PARTS
from .planner import solve

# A reward of this many usual prices draws out nearly all that the comfort band allows.
_REWARD_PRICES = 10.0
_COMFORT_OVER_REWARD = 200.0
_FURTHEST_H = 36


@dataclass(frozen=True)
class Flexibility:
    """What the pumps can do in a window without a room leaving its band, if told now."""

    planned_kwh: float
    give_up_kwh: float
    give_up_cost: float  # how much dearer the whole plan becomes
    take_in_kwh: float
    take_in_cost: float


def flexibility(
    situation: Situation, models: Models, memory: Memory, start: int, end: int
) -> Flexibility:
    """Plan again with a reward for using less, and then more. Raise ValueError for a bad window."""
    if end <= max(start, situation.now):
        raise ValueError("the window must end after it starts, and in the future")
    if end > situation.now + _FURTHEST_H * HOUR_S:
        raise ValueError(f"the window must end within {_FURTHEST_H} hours")
    if not situation.rooms:
        return Flexibility(0.0, 0.0, 0.0, 0.0, 0.0)
    context = understand(situation, models.house, models.fitted_at, memory, ALL_PARTS)
    draft = draw_up(context)
    horizon, economics = draft.horizon, draft.economics
    ends = situation.now + HOUR_S * np.cumsum(horizon.block_hours)
    starts = ends - HOUR_S * horizon.block_hours
    inside_h = np.maximum(np.minimum(ends, end) - np.maximum(starts, start), 0) / HOUR_S

    problem, reward = draft.problem, _REWARD_PRICES * economics.price_scale
    steered = np.array([duty.activity is None for duty in context.duties])
    kwh_per_k = inside_h[:, None] * problem.kw_per_k
    # Comfort is not for sale here, and a room that the plan does not steer earns no reward.
    firm = np.maximum(problem.discomfort, _COMFORT_OVER_REWARD * reward * problem.kw_per_k.mean(0))
    problem = replace(problem, discomfort=np.where(steered, firm, problem.discomfort))
    usual = solve(problem)

    def moved(charge: float) -> tuple[float, float]:
        extra = charge * kwh_per_k * steered
        changed = replace(problem, linear=problem.linear + extra / problem.hours[:, None])
        solution = solve(changed)
        kwh = float((kwh_per_k * (usual.heat_k - solution.heat_k)).sum() * np.sign(charge))
        cost = solution.cost - float((extra * solution.heat_k).sum()) - usual.cost
        return max(kwh, 0.0), max(cost, 0.0)

    planned_kwh = (kwh_per_k * usual.heat_k).sum() + economics.resting_kw * inside_h.sum()
    return Flexibility(float(planned_kwh), *moved(reward), *moved(-reward))
