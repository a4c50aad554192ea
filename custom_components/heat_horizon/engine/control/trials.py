"""Tries a set of parameters on the history, by running the observer through it.

Days run side by side, and so do the finite differences: a room's misses depend on its own
parameters alone, so one run nudges a parameter in all rooms at once.
"""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from ..history import History
from ..situation import Site
from ..thermal.balance import Weather
from ..units import DAY_S, HOUR_S, Bools, Floats
from .house import House, Motion, RoomModel, Stepper
from .observer import SURPRISE_H, correct, miss_k
from .priors import PRIORS
from .record import Record, reading_bounds

NUDGE = 1e-3
_RUN_IN_H = 3  # before each day, and after each gap, for the observer to settle


@dataclass(frozen=True)
class Trial:
    """Axes: time of day, parameter nudged (the first is none), day, room."""

    miss_k: Floats
    kwh: Floats


class Days:
    """The history cut into days, on the axes (time of day, 1, day, room)."""

    def __init__(self, history: History, house_kwh: Floats, site: Site, before: House) -> None:
        self.record = record = Record.of(history, site)
        self.per_hour = HOUR_S // history.step_s
        self._run_in, per_day = _RUN_IN_H * self.per_hour, DAY_S // history.step_s
        starts = np.arange(len(history) - per_day, -per_day, -per_day)[::-1]
        rows = np.arange(-self._run_in, per_day)[:, None, None] + starts
        self._rows = np.maximum(rows, 0)

        self.resolution_k = np.array([_resolution_k(room) for room in record.read_c.T])
        before_c = np.vstack([record.read_c[:1], record.read_c[:-1]])
        low_c, high_c = reading_bounds(record.read_c, before_c, self.resolution_k)
        self._low_c, self._high_c = low_c[self._rows], high_c[self._rows]
        self._filled_c = record.filled_c[self._rows]
        self._stores_c = record.stores_c()[:, self._rows]
        self._hall_weights = before.hall_weights
        shares_c = self._filled_c * self._hall_weights
        self._others_c = shares_c.sum(-1, keepdims=True) - shares_c
        self._weather = Weather(
            *(getattr(record.weather, f.name)[self._rows] for f in fields(Weather))
        )

        unsound = np.cumsum(~record.sound[self._rows] | (rows < 0)[..., None], axis=0)
        self.scored: Bools = (unsound[self._run_in :] == unsound[: -self._run_in])[:, 0]
        self._read_meter(history, house_kwh)

    def _read_meter(self, history: History, house_kwh: Floats) -> None:
        pump_kwh = history.pump_kwh.reshape(-1, self.per_hour).sum(1)
        self.own_meter = 2 * np.isfinite(pump_kwh).sum() > np.isfinite(house_kwh).sum()
        hours = self._rows[self._run_in :: self.per_hour, 0] // self.per_hour
        kwh = (pump_kwh if self.own_meter else house_kwh)[hours]
        whole = self.scored.reshape(24, self.per_hour, *self.scored.shape[1:]).all((1, 3))
        self.meter_known: Bools = whole & np.isfinite(kwh)
        self.meter_kwh = kwh[self.meter_known]
        # What the meter counts besides the model: a constant, and on the house's a daily profile.
        angle = np.nonzero(self.meter_known)[0] * (2 * np.pi / 24)
        orders = () if self.own_meter else (1, 2, 3)
        waves = [wave(order * angle) for order in orders for wave in (np.cos, np.sin)]
        self.meter_terms = np.column_stack([np.ones(len(angle)), *waves])

    def rough_offset_k(self) -> Floats:
        """Return offsets at which the model's units run at all, as a start for the fit."""
        record = self.record
        usable = record.sound & (record.on > 0)
        above_k = [
            np.median(room_k[rows]) if rows.any() else 0.0
            for room_k, rows in zip((record.read_c - record.setpoint_c).T, usable.T, strict=True)
        ]
        return np.asarray(np.array(above_k) + PRIORS["offset_k"].usual)

    def run(self, free: Floats) -> Trial:
        """Run the observer with these parameters, and with each of them nudged."""
        count = len(free)
        nudged = free[:, None] + NUDGE * np.eye(count, count + 1, 1)[..., None]
        values = {
            name: prior.value(row)
            for (name, prior), row in zip(PRIORS.items(), nudged[:, :, None], strict=True)
        }
        free_c = House.of(values).balance.free_c(self._weather)
        # Spelt out for every day, as numpy is slow to broadcast along so short a last axis.
        days = self._rows.shape[-1]
        house = House.of({name: value.repeat(days, 1) for name, value in values.items()})
        record, rows, hours = self.record, self._rows, 1 / self.per_hour
        on, fan, setpoint_c = record.on[rows], record.fan[rows], record.setpoint_c[rows]
        outdoor_c = self._weather.outdoor_c[..., None].repeat(free.shape[1], -1)
        own_share = house.balance.coupling * self._hall_weights
        stepper, fading = Stepper(house, hours), np.exp(-hours / SURPRISE_H)[:, None, None, None]

        misses_k = np.empty(free_c.shape)
        kwh = np.zeros((_RUN_IN_H + 24, *free_c.shape[1:]))
        start_c = self._filled_c[0]
        load = (start_c - free_c[0]) / house.pumps.full_heat_k(fan[0], outdoor_c[0])
        motion = Motion(start_c, start_c, on[0] * np.clip(load, 0, 1))
        surprise_k = np.zeros((2, *free_c.shape[1:]))
        for row in range(len(rows)):
            misses_k[row] = miss_k(motion.reading_c, self._low_c[row], self._high_c[row])
            motion, surprise_k = correct(house, motion, surprise_k, misses_k[row])
            inflow_k = house.balance.inflow_k(
                free_c[row] + surprise_k[0] + surprise_k[1] + own_share * motion.air_c,
                self._stores_c[:, row],
                self._others_c[row],
            )
            full_heat_k = on[row] * house.pumps.full_heat_k(fan[row], outdoor_c[row])
            motion, heat_k = stepper(motion, setpoint_c[row], full_heat_k, inflow_k)
            gap_k = self._filled_c[row] - outdoor_c[row]
            kwh[row // self.per_hour] += hours * house.pumps.power_kw(
                heat_k, gap_k, fan[row], on[row]
            )
            surprise_k *= fading
        return Trial(misses_k[self._run_in :], kwh[_RUN_IN_H:])

    def error_k(self, miss: Floats) -> Floats:
        """Return the usual error half an hour ahead, from the misses that add up to it."""
        span = max(self.per_hour // 2, 1)
        summed_k = (miss * self.scored).reshape(-1, span, *miss.shape[1:]).sum(1)
        count = self.scored.sum((0, 1)) / span
        # The mean size, which a rare fire hardly moves, and a day's worth of the prior.
        size_k = np.sqrt(np.pi / 2) * np.abs(summed_k).sum((0, 1))
        return np.asarray((size_k + 48 * RoomModel().error_k) / (count + 48))


def _resolution_k(read_c: Floats) -> float:
    """Return the size of a sensor's usual smallest step."""
    steps_k = np.abs(np.diff(read_c))
    steps_k = steps_k[steps_k > 1e-3]
    # Not the very smallest, as a bridged gap has steps of its own.
    return min(float(np.quantile(steps_k, 0.3)), 1.0) if len(steps_k) > 5 else 0.1
