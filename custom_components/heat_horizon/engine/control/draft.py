"""The plan of heat and temperature, before it is turned into settings."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..units import HOUR_S, Floats
from .context import Context
from .economics import Economics, economics_of
from .horizon import Horizon, look_ahead
from .planner import Problem, Solution, solve
from .probing import probe_k
from .tolls import limit_tolls, peak_tolls

_SHEDDING_PRICES = 1.0  # a toll of this many usual prices counts as shedding
_NEAR_ALLOWANCE = 0.9


@dataclass(frozen=True)
class Draft:
    """The solved problem, with all that went into it."""

    context: Context
    horizon: Horizon
    probe_k: Floats  # by which the horizon's floors are raised
    economics: Economics
    problem: Problem  # with its tolls
    solution: Solution
    limit_toll: Floats  # on the last kWh, by the block
    peak_toll: Floats

    @property
    def is_limiting(self) -> bool:
        """Whether a power limit holds the pumps back now."""
        return bool(self.limit_toll[0] > _SHEDDING_PRICES * self.economics.price_scale)

    @cached_property
    def is_guarding(self) -> bool:
        """Whether the peak fee does, in an hour that would come near its allowance unguarded."""
        context, stakes = self.context, self.context.memory.stakes
        if stakes is None or self.peak_toll[0] <= _SHEDDING_PRICES * self.economics.price_scale:
            return False
        pumps_kw = self.economics.holding_k[0] @ self.problem.kw_per_k[0]
        house_kwh = self.other_kw[0] + pumps_kw + self.economics.resting_kw
        if context.hour is not None:
            house_kwh = context.hour.used_kwh + house_kwh * context.hour.hours_left
        allowance_kwh = stakes.allowance_kwh(True, context.situation.discomfort_price)
        return bool(house_kwh > _NEAR_ALLOWANCE * allowance_kwh)

    @cached_property
    def other_kw(self) -> Floats:
        """What the rest of the house is expected to use in each quarter, or NaN."""
        other, hour = self.context.model.other_load, self.context.hour
        clock_hour = self.horizon.wall_s // HOUR_S
        other_kw = np.full(len(clock_hour), np.nan)
        if other is not None:
            other_kw = other.mean_kwh(clock_hour % 24)
        if hour is not None:
            other_kw[clock_hour == clock_hour[0]] = hour.other_kwh.mean() / hour.hours_left
        return other_kw


def draw_up(context: Context) -> Draft:
    """State the problem and solve it, or raise PlanError."""
    estimate = context.estimate
    delayed = (estimate.wall_c, estimate.stored_sun_kw_m2)
    horizon = look_ahead(context.situation, context.outdoor_c, delayed)
    rise_k = probe_k(context, horizon)
    horizon = replace(horizon, low_c=horizon.low_c + rise_k)
    economics = economics_of(context, horizon)
    limits = limit_tolls(context, horizon, economics)
    problem = replace(economics.problem, tolls=(*limits, *peak_tolls(context, horizon, economics)))
    solution = solve(problem)

    limit_toll, peak_toll = np.zeros((2, len(problem.hours)))
    for index, (toll, price) in enumerate(zip(problem.tolls, solution.toll_prices, strict=True)):
        (limit_toll if index < len(limits) else peak_toll)[toll.blocks] += price
    return Draft(context, horizon, rise_k, economics, problem, solution, limit_toll, peak_toll)
