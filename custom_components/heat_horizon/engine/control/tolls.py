"""Adds what the pumps' energy costs beyond its price: power limits, and the peak fee."""

from __future__ import annotations

import numpy as np

from ..situation import Situation
from ..units import HOUR_S, Bools
from .context import Context
from .economics import Economics
from .guard import Draw, Guard, planned_tolls, running_toll
from .horizon import Horizon
from .planner import Toll

_LIMIT_KH_PER_KWH = 100.0  # a power limit outweighs any discomfort
_FELT_OUTSIDE = 0.2  # of the cooling that shedding causes; the rest is spare warmth or margin
_TRIFLE = 0.03  # of the usual price
_LOADS = np.linspace(0, 1, 17)[:, None]


def limit_tolls(context: Context, horizon: Horizon, economics: Economics) -> list[Toll]:
    """Return a toll for each block that a limit touches."""
    limit_kw = np.fmin.reduceat(horizon.limit_kw, horizon.blocks[:-1])
    limited = np.flatnonzero(np.isfinite(limit_kw))
    if not len(limited):
        return []
    draw = _draw(context, economics)
    allowed_kwh = np.interp(limit_kw, draw.true_kw, draw.counted_kw) * horizon.block_hours
    price = _LIMIT_KH_PER_KWH * (context.situation.discomfort_price + economics.price_scale)
    return [Toll(block[None], allowed_kwh[block], 0.0, np.array([price])) for block in limited]


def peak_tolls(context: Context, horizon: Horizon, economics: Economics) -> list[Toll]:
    """Return a toll for each clock hour that might raise the fee."""
    stakes, other, hour = context.memory.stakes, context.model.other_load, context.hour
    if stakes is None:
        return []
    counts, guard = counted(context.situation, horizon), _guard(context, economics)
    clock_hour = horizon.wall_s[horizon.blocks[:-1]] // HOUR_S
    hours = np.split(np.arange(len(counts)), np.flatnonzero(np.diff(clock_hour)) + 1)
    tolls: list[Toll] = []
    if hour is not None and context.parts.peak_guard and counts[0]:
        toll = running_toll(stakes, hour, hours[0], guard)
        tolls += [] if toll is None else [toll]
    if other is not None and context.parts.peak_planning:
        later = [blocks for blocks in hours[0 if hour is None else 1 :] if counts[blocks[0]]]
        tolls += planned_tolls(stakes, other, horizon, later, guard)
    return tolls


def counted(situation: Situation, horizon: Horizon) -> Bools:
    """Tell which blocks can set a peak of this billing period."""
    start, billing = horizon.time[horizon.blocks[:-1]], situation.billing
    if billing is None:
        return np.zeros(len(start), bool)
    return billing.fee.counts(start, situation.site.time_zone) & (start < billing.end)


def _draw(context: Context, economics: Economics) -> Draw:
    """Relate the two powers, for rooms that are loaded alike."""
    problem, pumps = economics.problem, context.house.pumps
    heat_k = _LOADS * problem.most_heat_k.mean(0)
    # More heat than holds the floor also warms the air, and so raises the lift.
    warmer_k = (heat_k - economics.holding_k.mean(0)) / (1 + problem.balance.stores.sum(0))
    true_kw = heat_k * (economics.linear_kw.mean(0) + economics.square_kw * heat_k)
    true_kw += heat_k * pumps.lift_kw * np.maximum(warmer_k, 0)
    return Draw(heat_k @ problem.kw_per_k.mean(0), true_kw.sum(1) + economics.resting_kw)


def _guard(context: Context, economics: Economics) -> Guard:
    problem = economics.problem
    usual_kw = float((problem.kw_per_k * economics.holding_k).sum(1).mean())
    # A kWh not given is so many kelvin-hours of heat, of which the air feels its share.
    felt_kh = 1 / float(problem.kw_per_k.mean() * (1 + problem.balance.stores.sum(0).mean()))
    return Guard(
        draw=_draw(context, economics),
        sheddable_kw=usual_kw if context.hour is not None and context.parts.peak_guard else 0.0,
        shed_price=_FELT_OUTSIDE * felt_kh * context.situation.discomfort_price,
        trifle=_TRIFLE * economics.price_scale,
    )
