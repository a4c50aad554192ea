"""Reads from the plan why a room is doing what it does."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..decision import Activity, Reason
from ..units import Bools, Floats, Ints

_CLEARLY_K = 0.3  # above the floor and its margin
_CLEARLY_SHARE = 0.15  # more or less heat than would hold the floor
_TRICKLE_K = 1.0
_WARMING_BLOCKS = 14  # some six hours


@dataclass(frozen=True)
class Course:
    """One room's plan, by the block."""

    start: Ints
    end: Ints
    price: Floats
    toll: Floats  # on top of the price
    low_c: Floats
    floor_c: Floats  # with the margin
    air_c: Floats
    heat_k: Floats
    holding_k: Floats
    kwh_per_k: Floats
    now_c: float
    target_c: float


def explain(course: Course) -> Reason:
    """Name a steered room's activity."""
    # The first quarter alone would show every small correction.
    heat_k, holding_k = float(course.heat_k[:3].mean()), float(course.holding_k[:3].mean())
    spare_k = course.air_c - course.floor_c
    if course.now_c < course.target_c - _CLEARLY_K:
        there = _first(course.air_c >= course.target_c)
        return Reason(
            Activity.WARMING_UP, end=int(course.end[there]), temperature_c=course.target_c
        )
    if heat_k < _TRICKLE_K and holding_k < _TRICKLE_K:
        return Reason(Activity.IDLE, end=int(course.start[_first(course.heat_k > _TRICKLE_K)]))
    if spare_k[:4].max() > _CLEARLY_K and course.air_c[3] > course.now_c - _CLEARLY_K / 2:
        stored_for = _stored_for(course, spare_k)
        if stored_for is not None and heat_k > holding_k:
            return stored_for
    rises = np.flatnonzero(course.low_c[:_WARMING_BLOCKS] > course.target_c + _CLEARLY_K)
    if len(rises) and heat_k > (1 + _CLEARLY_SHARE) * holding_k:
        rise = int(rises[0])
        return Reason(
            Activity.WARMING_UP,
            start=int(course.end[rise]),
            temperature_c=float(course.low_c[rise]),
        )
    if spare_k[0] > _CLEARLY_K and course.air_c[3] < course.now_c:
        spent = _first(spare_k < _CLEARLY_K / 3)
        return Reason(
            Activity.COASTING,
            end=int(course.end[spent]),
            temperature_c=float(course.air_c[spent]),
            price=float(course.price[: spent + 1].mean()),
        )
    return Reason(Activity.HOLDING, temperature_c=round(float(course.air_c[:4].mean()), 1))


def _stored_for(course: Course, spare_k: Floats) -> Reason | None:
    """Find the dearer stretch ahead in which the plan gives less heat than the floor needs."""
    cost = course.price + course.toll
    dearer = cost > cost[0] + 0.05 * abs(cost[0])
    spared = dearer & (course.heat_k < (1 - _CLEARLY_SHARE) * course.holding_k)
    if not spared.any():
        return None
    first = _first(spared)
    # Heat that is used up before then was not stored for it.
    if first == 0 or spare_k[first - 1] < _CLEARLY_K / 3:
        return None
    period = slice(first, first + _first(~np.append(spared[first:], False)))
    hours = (course.end - course.start)[period]
    moved_k = (course.holding_k - course.heat_k)[period]
    return Reason(
        Activity.PREHEATING,
        start=int(course.start[first]),
        end=int(course.end[period][-1]),
        temperature_c=float(course.air_c[:first].max()),
        price=float(np.average(course.price[period], weights=hours)),
        energy_kwh=float(moved_k @ course.kwh_per_k[period]),
    )


def _first(flags: Bools) -> int:
    """Return the first block that is flagged, or else the last."""
    return int(flags.argmax()) if flags.any() else len(flags) - 1
