"""The peak fee as an expected cost of each hour's energy.

The fee is set on the mean of the period's few highest hours. Possible remainders of the period are
drawn from the house's recent days, and in each the hour at hand either joins those hours or does
not. The mean fee over the draws is a rising curve: flat while the hour is harmless, steep where it
decides the step, and flat again for a step that is lost.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.ndimage import minimum_filter1d
from scipy.optimize import isotonic_regression
from scipy.special import ndtri

from ..billing.clock import LocalTimes
from ..billing.peaks import PeakFee
from ..cleaning import clean_use, hourly_kwh
from ..decision import PeakOutlook
from ..history import History
from ..situation import BillingPeriod, Situation
from ..units import DAY_S, HOUR_S, Floats, Ints
from .horizon import Horizon
from .other_load import OtherLoad
from .planner import Toll

_DRAWS = 400
_CURVE_POINTS = 160
_PIECES = 8
_DAY_SPREAD = 0.12  # a new day is like a past one, give or take this share
_WEATHER_SPREAD = 0.3  # and so is the pumps' load, over the rest of the period
_UNSHED_SHARE = 0.6  # of the pumps' load, which runs even through a day's worst hour
_LATE_SHED_SHARE = 0.4  # of it, which the guard can still shed once an hour turns out high
_RATE_SPREAD = 0.3  # of the other load over the rest of the running hour
_NORMAL = ndtri((np.arange(15) + 0.5) / 15)


@dataclass(frozen=True)
class Stakes:
    """What one more high hour would do to the fee. It holds for one clock hour."""

    hour: int
    inputs: tuple[float, ...]  # changes when the billing does, as with a corrected peak
    peak_kw: float
    today_kwh: float  # today's highest hour, if only that counts
    level_kwh: Floats
    expected_fee: Floats  # if the day's highest hour is at each level
    next_step_chance: Floats

    def fee(self, kwh: Floats, today: bool) -> Floats:
        """Return the expected fee after an hour of this much."""
        kwh = np.maximum(kwh, self.today_kwh if today else 0)
        return np.asarray(np.interp(kwh, self.level_kwh, self.expected_fee))

    def allowance_kwh(self, today: bool, trifle: float) -> float:
        """Return the most that an hour can use and add only a trifle to the fee. NaN if any."""
        least = self.fee(np.zeros(1), today)[0]
        dear = np.flatnonzero(self.expected_fee > least + trifle)
        return float(self.level_kwh[max(dear[0] - 1, 0)]) if len(dear) else np.nan


@dataclass(frozen=True)
class RunningHour:
    """The clock hour under way, by the live meter."""

    used_kwh: float  # up to now
    hours_left: float
    other_kwh: Floats  # equally likely uses by the rest of the house in what is left


def weigh(
    situation: Situation,
    billing: BillingPeriod,
    other: OtherLoad | None,
    pumps_kw: float,
    previous: Stakes | None,
) -> Stakes:
    """Work out the stakes, unless the previous ones still hold."""
    now, zone, fee = situation.now, situation.site.time_zone, billing.fee
    local = LocalTimes.of(np.array([now]), zone)
    hour, midnight = int(local.hour_start[0]), now - int(local.wall_s[0] % DAY_S)
    given = 0.0 if billing.hourly_kwh is None else float(np.nansum(billing.hourly_kwh.value))
    inputs = (billing.start, given, other is None, *fee.thresholds_kw, *fee.fee([1, 1000]))
    inputs = tuple(map(float, inputs))
    if previous is not None and (previous.hour, previous.inputs) == (hour, inputs):
        return previous

    hours = billing.hourly_kwh
    if hours is None:
        hours = hourly_kwh(situation.history.between(billing.start, now))
    hours = hours.between(billing.start, now)
    today = fee.top_hours(hours.between(midnight, now), zone).value
    today_kwh = float(today.max(initial=0)) if fee.one_per_day else 0.0
    past = fee.top_hours(hours.between(billing.start, midnight if fee.one_per_day else now), zone)
    coming = _draw_peaks(billing, other, pumps_kw, midnight, zone)
    pool = np.hstack([np.zeros((_DRAWS, fee.count)), np.tile(past.value, (_DRAWS, 1)), coming])
    top = np.sort(pool, axis=1)[:, -fee.count :]

    level_kwh = np.linspace(0, 2 * max(top.max(), today_kwh, pumps_kw, 2), _CURVE_POINTS)
    figures_kw = (top[:, 1:].sum(1) + np.maximum(level_kwh[:, None], top[:, 0])) / fee.count
    peak_kw = fee.peak_kw(hours, zone)
    return Stakes(
        hour=hour,
        inputs=inputs,
        peak_kw=peak_kw,
        today_kwh=today_kwh,
        level_kwh=level_kwh,
        expected_fee=fee.fee(figures_kw).mean(1),
        next_step_chance=(figures_kw >= (_next_step_kw(fee, peak_kw) or np.inf)).mean(1),
    )


def running_hour(
    history: History, now: int, hour: int, usual_kw: float, pumps_kw: float
) -> RunningHour | None:
    """Read the live meter. `pumps_kw` is their expected use in the last interval."""
    recent = history.between(hour - HOUR_S, now)
    done = (history.end - hour) // history.step_s
    if done < 0 or done >= len(recent) or now - history.end >= 2 * history.step_s:
        return None
    per_hour = HOUR_S / history.step_s
    house_kwh = clean_use(recent.house_kwh, history.step_s)
    if np.isnan(house_kwh[-max(done, 1) :]).any():
        return None
    metered_kw = recent.pump_kwh * per_hour
    other_kw = house_kwh * per_hour - np.where(np.isnan(metered_kw), pumps_kw, metered_kw)
    # A kettle passes and an oven stays, so the last minutes, the hour and the habit all count.
    rate_kw = 0.35 * other_kw[-1] + 0.45 * other_kw[-max(done, 1) :].mean() + 0.2 * usual_kw
    hours_left = (hour + HOUR_S - now) / HOUR_S
    unmetered_kwh = house_kwh[-1] * (now - history.end) / history.step_s
    return RunningHour(
        used_kwh=float(house_kwh[len(recent) - done :].sum() + unmetered_kwh),
        hours_left=hours_left,
        other_kwh=max(rate_kw, 0) * hours_left * np.exp(_RATE_SPREAD * _NORMAL),
    )


def running_toll(
    stakes: Stakes, hour: RunningHour, blocks: Ints, most_kw: float, trifle: float
) -> Toll | None:
    """Return the expected fee as a cost on the pumps' energy in the rest of this hour."""
    pumps_kwh = np.linspace(0, most_kw * hour.hours_left, 2 * _PIECES + 1)
    fees = stakes.fee(hour.used_kwh + hour.other_kwh + pumps_kwh[:, None], today=True).mean(1)
    return _toll(blocks, pumps_kwh[1], fees, trifle)


def planned_tolls(
    stakes: Stakes,
    other: OtherLoad,
    horizon: Horizon,
    hours: list[Ints],
    most_kw: float,
    shed: tuple[float, float],
    trifle: float,
) -> list[Toll]:
    """Return the same for later hours, each given as its blocks.

    `shed` is the pumps' usual power and what it costs in comfort to shed a kWh of it. An hour that
    turns out high can still be guarded, which caps how steep the fee is from afar.
    """
    if not hours:
        return []
    wall_s = horizon.wall_s[horizon.blocks[[blocks[0] for blocks in hours]]]
    pumps_kw = np.linspace(0, most_kw, _PIECES + 1)
    house_kwh = other.samples_kwh(wall_s % DAY_S // HOUR_S)[:, None] + pumps_kw[:, None]
    today = wall_s // DAY_S == horizon.wall_s[0] // DAY_S
    fees = np.empty(house_kwh.shape[:2])
    for is_today in (True, False):
        curve = _guarded(stakes, is_today, *shed)
        chosen = today == is_today
        fees[chosen] = np.interp(house_kwh[chosen], stakes.level_kwh, curve).mean(2)
    tolls = (
        _toll(blocks, pumps_kw[1] * length_h, fee * length_h, trifle)
        for blocks, fee in zip(hours, fees, strict=True)
        if (length_h := float(horizon.block_hours[blocks].sum()))
    )
    return [toll for toll in tolls if toll is not None]


def outlook(
    stakes: Stakes, fee: PeakFee, hour: RunningHour | None, allowance_kwh: float, guarding: bool
) -> PeakOutlook:
    """Sum up where the fee stands."""
    next_step_kw = _next_step_kw(fee, stakes.peak_kw)
    highest_kwh = max(stakes.today_kwh, 0 if hour is None else hour.used_kwh)
    chance = float(np.interp(highest_kwh, stakes.level_kwh, stakes.next_step_chance))
    has_headroom = hour is not None and np.isfinite(allowance_kwh)
    return PeakOutlook(
        peak_kw=stakes.peak_kw,
        fee=float(fee.fee(stakes.peak_kw)),
        next_step_kw=next_step_kw,
        next_step_chance=None if next_step_kw is None else chance,
        headroom_kwh=max(allowance_kwh - hour.used_kwh, 0) if hour and has_headroom else None,
        guarding=guarding,
    )


def _next_step_kw(fee: PeakFee, peak_kw: float) -> float | None:
    return next((kw for kw in fee.thresholds_kw if kw > peak_kw), None)


@cache
def _dice(days: int) -> tuple[Floats, Floats, Floats]:
    """Return the same draws every time, so that a step depends on its inputs alone."""
    rng = np.random.default_rng(0)
    shape = (days, _DRAWS)
    return rng.normal(size=_DRAWS), rng.random(shape), np.random.default_rng(1).normal(size=shape)


def _draw_peaks(
    billing: BillingPeriod, other: OtherLoad | None, pumps_kw: float, midnight: int, zone: str
) -> Floats:
    """Draw the highest hours of the days after today: (draws, hours)."""
    fee = billing.fee
    noons = np.arange(midnight + DAY_S + DAY_S // 2, billing.end, DAY_S)
    days = int(fee.days.include(LocalTimes.of(noons, zone).date).sum()) if len(noons) else 0
    if other is None or not days:
        return np.zeros((_DRAWS, 0))
    clock = HOUR_S * np.arange(24, dtype=np.int64)
    counted_kwh = other.kwh[:, LocalTimes(clock, clock).in_hours(fee.local_hours)]
    highest_kwh = np.sort(counted_kwh, axis=1)[:, -(1 if fee.one_per_day else fee.count) :]
    weather, choice, spread = _dice(days)
    drawn_kwh = highest_kwh[(choice.T * len(highest_kwh)).astype(int)]
    drawn_kwh = (drawn_kwh * np.exp(_DAY_SPREAD * spread.T[..., None])).reshape(_DRAWS, -1)
    return np.asarray(
        drawn_kwh + _UNSHED_SHARE * pumps_kw * np.exp(_WEATHER_SPREAD * weather[:, None])
    )


def _guarded(stakes: Stakes, today: bool, pumps_kw: float, shed_price: float) -> Floats:
    """Return the fee curve when up to a share of the pumps' load can be shed at a price."""
    reach = int(_LATE_SHED_SHARE * pumps_kw / stakes.level_kwh[1]) + 1
    shedding = shed_price * stakes.level_kwh
    fees = stakes.fee(stakes.level_kwh, today) - shedding
    least = minimum_filter1d(fees, reach, mode="nearest", origin=(reach - 1) // 2)
    return np.asarray(least + shedding)


def _toll(blocks: Ints, piece_kwh: float, fees: Floats, trifle: float) -> Toll | None:
    """Return the convex hull of a fee curve, unless no kWh costs more than a trifle."""
    prices = np.diff(fees) / piece_kwh
    if prices.max() <= trifle:
        return None
    prices = isotonic_regression(prices).x
    free = int((prices <= trifle).sum())
    return Toll(blocks, free * piece_kwh, piece_kwh, prices[free:]) if free < len(prices) else None
