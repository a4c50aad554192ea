"""The expected power of the pumps and of the rest of the house.

This is the chapter's static model with more terms, signs that physics allows, and priors. With
only the house's meter, a daily profile takes up what the pumps do not explain.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..thermal.chapter import drive
from ..thermal.signals import MIDDLE_FAN, Windows
from ..thermal.structured import Structured, frost
from ..units import DAY_S, HOUR_S, Floats, Ints
from .pump_regression import SHARED_TERMS, USUAL_ROOM_KW, regress
from .static import hourly

_LEAST_PUMP_HOURS = 24  # before a new meter on the pumps is trusted over the house's
_PROFILE_PULL_DAYS = 2.0
_MISS_MEMORIES_H = np.array([1.5, 12.0])  # how recent misses are averaged, and how they fade
_CARRY_RIDGE = 10.0  # in hours


@dataclass(frozen=True)
class Terms:
    """The regressors of some windows, step by step."""

    windows: Windows
    values: Floats  # (steps, batch, terms): the shared terms, and then those of each room

    @classmethod
    def of(cls, structured: Structured, windows: Windows) -> Terms:
        """Work out the terms from settings and weather: no future temperature is read."""
        signals, course = windows.signals, structured.course(windows)
        outdoor_c = signals.outdoor_c
        # The compressor's work for the same load grows about this much with the lift.
        work = course.load * np.maximum(
            0.5 + (course.temperature_c - outdoor_c[..., None]) / 40, 0.5
        )
        driven = drive(signals.on, signals.setpoint_c, signals.fan, course.temperature_c)
        rooms = np.stack([work, work * course.load, driven / MIDDLE_FAN, signals.on], -1)
        running = signals.on.mean(-1)
        shared = np.stack(
            [np.ones_like(running), running * -outdoor_c / 10, running * frost(outdoor_c)], -1
        )
        return cls(windows, np.concatenate([shared, rooms.reshape(*outdoor_c.shape, -1)], -1))

    def ahead(self, series: Floats) -> Floats:
        """Return the means of the hours that follow the present."""
        return hourly(series[self.windows.past - 1 : -1], self.windows.signals.per_hour)


@dataclass(frozen=True)
class Expected:
    """What was learned of the mean power."""

    shared_kw: Floats
    rooms_kw: dict[str, Floats]
    pump_carry: Floats  # how much of its recent misses a forecast keeps
    other_kw: Floats | None  # by local hour, weekdays and then weekends; None if not metered
    other_carry: Floats

    def pump_kw(self, terms: Terms) -> Floats:
        """Return the pumps' power from the present on, as (steps, batch)."""
        static_kw = self.static_kw(terms)
        misses = _misses(terms.windows, terms.windows.signals.pump_kw - static_kw)
        # Pumps that are off do not repeat yesterday's miss.
        running = terms.windows.signals.on[terms.windows.past - 1 :].mean(-1)
        power_kw: Floats = np.maximum(
            static_kw[-len(misses) :] + running * (misses @ self.pump_carry), 0
        )
        return power_kw

    def rest_kw(self, terms: Terms) -> Floats:
        """Return the other loads' power from the present on: zero if they are not metered."""
        signals = terms.windows.signals
        if self.other_kw is None:
            return np.zeros_like(signals.outdoor_c[terms.windows.past - 1 :])
        usual_kw = self.other_kw[_profile_slot(signals.local_time)]
        misses = _misses(terms.windows, _other_kw(terms, self.static_kw(terms)) - usual_kw)
        return np.maximum(usual_kw[-len(misses) :] + misses @ self.other_carry, 0)

    def parts_kwh(self, terms: Terms) -> Floats:
        """Return the pumps' use and the rest in the hours ahead, as (hours, batch, 2)."""
        parts_kw = np.stack([self.pump_kw(terms), self.rest_kw(terms)], -1)
        return hourly(parts_kw[:-1], terms.windows.signals.per_hour)

    def static_kw(self, terms: Terms) -> Floats:
        """Return the pumps' power by the static model alone, for every step."""
        rooms = [self.rooms_kw.get(room, USUAL_ROOM_KW) for room in terms.windows.signals.rooms]
        power_kw: Floats = terms.values @ np.concatenate([self.shared_kw, *rooms])
        return power_kw


def fit_expected(terms: Terms, weight: Floats) -> Expected | None:
    """Fit to windows that start on the hour; None with no metered hour.

    The weights of the windows that hold an hour add up to how much that hour counts.
    """
    signals = terms.windows.signals
    pump_kwh, house_kwh = terms.ahead(signals.pump_kw), terms.ahead(signals.house_kw)
    pump_hours, house_hours = ((np.isfinite(kwh) * weight).sum() for kwh in (pump_kwh, house_kwh))
    if not pump_hours + house_hours:
        return None
    slots = _profile_slot(signals.local_time[terms.windows.past - 1 : -1 : signals.per_hour])
    if pump_hours > min(_LEAST_PUMP_HOURS, house_hours / 2):
        coefficients = regress(terms.ahead(terms.values), pump_kwh, weight, None)
    else:
        coefficients = regress(terms.ahead(terms.values), house_kwh, weight, slots % 24)
    static_kw = terms.values @ coefficients

    other_kw, other_carry = None, np.zeros(len(_MISS_MEMORIES_H))
    if house_hours:
        measured_kw = _other_kw(terms, static_kw)
        other_kw = _profile(terms.ahead(measured_kw), slots, weight)
        other_carry = _carry(
            terms, measured_kw - other_kw[_profile_slot(signals.local_time)], weight
        )
    shared_kw, rooms_kw = np.split(coefficients, [SHARED_TERMS])
    return Expected(
        shared_kw,
        dict(zip(signals.rooms, rooms_kw.reshape(-1, len(USUAL_ROOM_KW)), strict=True)),
        _carry(terms, signals.pump_kw - static_kw, weight),
        other_kw,
        other_carry,
    )


def _profile_slot(local_time: Ints) -> Ints:
    """Return the hour of the day, plus 24 at weekends."""
    is_weekend = (local_time // DAY_S + 3) % 7 >= 5  # the epoch fell on a Thursday
    slot: Ints = local_time % DAY_S // HOUR_S + 24 * is_weekend
    return slot


def _other_kw(terms: Terms, static_kw: Floats) -> Floats:
    signals = terms.windows.signals
    other_kw: Floats = signals.house_kw - np.where(
        np.isfinite(signals.pump_kw), signals.pump_kw, static_kw
    )
    return other_kw


def _profile(kwh: Floats, slots: Ints, weight: Floats) -> Floats:
    """Average by slot, leaning on the same hour of any day, and that on the mean of all hours."""
    known = np.isfinite(kwh)
    weights = (known * weight)[known]
    days = np.bincount(slots[known], weights, 48).reshape(2, 24)
    totals = np.bincount(slots[known], weights * kwh[known], 48).reshape(2, 24)
    any_day = (totals.sum(0) + totals.sum() / days.sum()) / (days.sum(0) + 1)
    profile: Floats = (totals + _PROFILE_PULL_DAYS * any_day) / (days + _PROFILE_PULL_DAYS)
    return np.maximum(profile.ravel(), 0)


def _misses(windows: Windows, miss_kw: Floats) -> Floats:
    """Return the past's mean misses as they fade from the present on: (steps, batch, memories)."""
    per_hour, past = windows.signals.per_hour, miss_kw[: windows.past - 1]
    fade = np.exp(-np.arange(len(miss_kw))[:, None] / (per_hour * _MISS_MEMORIES_H))
    recall = fade[: len(past)][::-1]
    means = np.nan_to_num(past).T @ recall / recall.sum(0)
    faded: Floats = fade[: windows.future + 1, None] * means
    return faded


def _carry(terms: Terms, miss_kw: Floats, weight: Floats) -> Floats:
    misses = hourly(_misses(terms.windows, miss_kw)[:-1], terms.windows.signals.per_hour)
    target = terms.ahead(miss_kw)
    known = np.isfinite(target)
    if not known.any():
        return np.zeros(len(_MISS_MEMORIES_H))
    weighted = misses[known].T * (known * weight)[known]
    ridge = _CARRY_RIDGE * np.square(misses[known]).mean() + 1e-9
    gram = weighted @ misses[known] + ridge * np.eye(len(_MISS_MEMORIES_H))
    return np.clip(np.linalg.solve(gram, weighted @ target[known]), 0, 1)
