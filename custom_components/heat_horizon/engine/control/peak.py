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

_DRAWS = 1000
_CURVE_POINTS = 160
_PIECES = 8
# A new day is like a past one, give or take this share. The tail is Student's, and heavy, since
# three weeks of history seldom hold the evening when the oven, the dryer and the car coincide.
_DAY_SPREAD, _TAIL_DEGREES = 0.17, 3
_LARGEST_LOG = 1.2  # the main fuse has the last word
_WEATHER_SPREAD = 0.3  # of the pumps' load, over the rest of the period
_UNSHED_SHARE = 0.5  # of the pumps' load, which runs even through a day's worst hour
_NOTICE_H = 0.4  # of an hour, that passes before it is known to be high and the pumps have stopped
_RATE_SPREAD = 0.3  # of the other load over the rest of the running hour
_HABIT_STEPS = 1.5
_LATEST_SHARE = 0.2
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


@dataclass(frozen=True)
class Guard:
    """What the pumps can do about an hour."""

    most_kw: float
    sheddable_kw: float  # zero without a live meter
    shed_price: float  # in comfort, for each kWh
    trifle: float  # a price not worth planning for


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
    hours_gone = int(local.wall_s[0] % DAY_S // HOUR_S) + 1
    rest_of_today, coming = _draw_peaks(billing, other, pumps_kw, midnight, hours_gone, zone)
    pool = [np.zeros((_DRAWS, fee.count)), np.tile(past.value, (_DRAWS, 1)), coming]
    if fee.one_per_day:
        rival_kwh = rest_of_today.max(1)
    else:
        pool, rival_kwh = [*pool, rest_of_today], np.zeros(_DRAWS)
    top = np.sort(np.hstack(pool), axis=1)[:, -fee.count :]

    highest_kwh = max(np.median(top[:, -1]), today_kwh, pumps_kw, 2)
    level_kwh = np.linspace(0, (1 + fee.count / 2) * highest_kwh, _CURVE_POINTS)
    third_kwh = np.maximum(level_kwh[:, None], np.maximum(top[:, 0], rival_kwh))
    figures_kw = (top[:, 1:].sum(1) + third_kwh) / fee.count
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
    # A kettle passes and an oven stays. The hour's own record soon outweighs what came before.
    earlier_kw = other_kw[: len(recent) - done]
    before_kw = (usual_kw + np.nanmean(np.append(earlier_kw, usual_kw))) / 2
    hour_kw = (other_kw[len(recent) - done :].sum() + _HABIT_STEPS * before_kw) / (
        done + _HABIT_STEPS
    )
    rate_kw = _LATEST_SHARE * other_kw[-1] + (1 - _LATEST_SHARE) * hour_kw
    hours_left = (hour + HOUR_S - now) / HOUR_S
    unmetered_kwh = house_kwh[-1] * (now - history.end) / history.step_s
    return RunningHour(
        used_kwh=float(house_kwh[len(recent) - done :].sum() + unmetered_kwh),
        hours_left=hours_left,
        other_kwh=max(rate_kw, 0) * hours_left * np.exp(_RATE_SPREAD * _NORMAL),
    )


def running_toll(stakes: Stakes, hour: RunningHour, blocks: Ints, guard: Guard) -> Toll | None:
    """Return the expected fee as a cost on the pumps' energy in the rest of this hour."""
    pumps_kwh = np.linspace(0, guard.most_kw * hour.hours_left, 2 * _PIECES + 1)
    house_kwh = hour.used_kwh + hour.other_kwh + pumps_kwh[:, None]
    curve = _guarded(stakes, True, guard, hour.hours_left)
    fees = np.interp(house_kwh, stakes.level_kwh, curve).mean(1)
    return _toll(blocks, pumps_kwh[1], fees, guard.trifle)


def planned_tolls(
    stakes: Stakes, other: OtherLoad, horizon: Horizon, hours: list[Ints], guard: Guard
) -> list[Toll]:
    """Return the same for later hours, each given as its blocks."""
    if not hours:
        return []
    wall_s = horizon.wall_s[horizon.blocks[[blocks[0] for blocks in hours]]]
    pumps_kw = np.linspace(0, guard.most_kw, _PIECES + 1)
    house_kwh = other.samples_kwh(wall_s % DAY_S // HOUR_S)[:, None] + pumps_kw[:, None]
    today = wall_s // DAY_S == horizon.wall_s[0] // DAY_S
    fees = np.empty(house_kwh.shape[:2])
    for is_today in (True, False):
        curve = _guarded(stakes, is_today, guard, 1.0)
        chosen = today == is_today
        fees[chosen] = np.interp(house_kwh[chosen], stakes.level_kwh, curve).mean(2)
    tolls = (
        _toll(blocks, pumps_kw[1] * length_h, fee * length_h, guard.trifle)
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
    """Return the same draws every time, so that a step depends on its inputs alone.

    The last day's come first, which keeps them the same as the period shortens.
    """
    weather, choice, spread = (np.random.default_rng(seed) for seed in range(3))
    shape = (days, _DRAWS)
    return (
        weather.normal(size=_DRAWS),
        choice.random(shape),
        spread.standard_t(_TAIL_DEGREES, shape),
    )


def _draw_peaks(
    billing: BillingPeriod,
    other: OtherLoad | None,
    pumps_kw: float,
    midnight: int,
    hours_gone: int,
    zone: str,
) -> tuple[Floats, Floats]:
    """Draw the highest hours of the rest of today, and of later days. Each is (draws, hours)."""
    fee, none = billing.fee, np.zeros((_DRAWS, 1))
    noons = np.arange(midnight + DAY_S // 2, max(billing.end, midnight + DAY_S), DAY_S)
    day_counts = fee.days.include(LocalTimes.of(noons, zone).date)
    if other is None:
        return none, none
    clock = HOUR_S * np.arange(24, dtype=np.int64)
    counts = np.tile(LocalTimes(clock, clock).in_hours(fee.local_hours), (len(noons), 1))
    counts[0, :hours_gone] = False
    counts &= day_counts[:, None]

    # (days to come, past days, their highest hours that count)
    highest_kwh = np.sort(np.where(counts[:, None], other.kwh, -np.inf), axis=2)
    highest_kwh = highest_kwh[..., -(1 if fee.one_per_day else fee.count) :]
    weather, choice, spread = _dice(len(noons))
    like = (choice[::-1] * len(other.kwh)).astype(int)
    drawn_kwh = highest_kwh[np.arange(len(noons))[:, None], like]
    drawn_kwh *= np.exp(np.clip(_DAY_SPREAD * spread[::-1, :, None], -_LARGEST_LOG, _LARGEST_LOG))
    drawn_kwh += _UNSHED_SHARE * pumps_kw * np.exp(_WEATHER_SPREAD * weather[:, None])
    drawn_kwh = np.maximum(drawn_kwh, 0).transpose(1, 0, 2)
    return drawn_kwh[:, 0], drawn_kwh[:, 1:].reshape(_DRAWS, -1)


def _guarded(stakes: Stakes, today: bool, guard: Guard, hours_left: float) -> Floats:
    """Return the fee curve of an hour that can still be guarded once it turns out high.

    This caps how steep the fee is from afar, and is why the guard sheds late.
    """
    sheddable_kwh = guard.sheddable_kw * max(hours_left - _NOTICE_H, 0)
    reach = int(sheddable_kwh / stakes.level_kwh[1]) + 1
    shedding = guard.shed_price * stakes.level_kwh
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
