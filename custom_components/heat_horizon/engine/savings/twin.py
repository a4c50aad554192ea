"""A twin of the house, in which a stretch of its history can be run again under other settings.

The learned model is followed through what really happened. All that it fails to explain (wind,
guests, a wood stove) is kept, and happens again in every run. So the real settings give the real
temperatures, and other settings differ from them only by what the model knows those to do.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..control.house import HouseModel, Motion, Stepper
from ..control.observer import SURPRISE_H, correct, miss_k
from ..control.pump import AUTOMATIC_FAN
from ..control.record import Record, reading_bounds
from ..history import History
from ..situation import Site
from ..thermal.balance import STORE_H
from ..units import HOUR_S, Bools, Floats

_MOTION = len(Motion._fields)  # a state's first rows; the stores follow


class Settings(NamedTuple):
    """What the pumps are set to, with the rooms on the last axis."""

    on: Floats
    setpoint_c: Floats
    fan: Floats  # NaN where the unit chooses


@dataclass(frozen=True)
class Track:
    """How a run went, in a row for each interval and a column for each room."""

    air_c: Floats
    reading_c: Floats
    heat_k: Floats
    on: Floats
    fan: Floats
    drift: Floats  # how far it ended from the real house's state, for the next run to go on from


class _Followed(NamedTuple):
    """The real house as the observer followed it, by the row."""

    states: Floats  # as each row begins, and after the last
    jolts: Floats  # by which the row's reading corrected that
    unexplained_k: Floats
    heat_k: Floats


class Twin:
    """The rows of a cleaned history from `start` on. Those before it let the model settle."""

    def __init__(self, history: History, site: Site, model: HouseModel, start: int) -> None:
        self.history = history.between(start, history.end)
        self.hours = history.step_s / HOUR_S
        self._house = house = model.select(history.rooms)
        self._record = record = Record.of(history, site)
        self._first = first = len(history) - len(self.history)
        self._stepper = Stepper(house, self.hours)
        self._store_shares = -np.expm1(-self.hours / STORE_H)[:, None]
        self._free_c = house.balance.free_c(record.weather)
        self._outdoor_c = record.weather.outdoor_c[:, None]
        self._followed = followed = self._follow()

        self.sound: Bools = record.sound[first:]
        self.settings = Settings(record.on[first:], record.setpoint_c[first:], record.fan[first:])
        self.real = _track(
            (followed.states[:-1] + followed.jolts)[first:],
            followed.heat_k[first:],
            self.settings,
            np.zeros_like(followed.states[0]),
        )

    def __len__(self) -> int:
        return len(self.history)

    @property
    def conductance(self) -> Floats:
        """The heat that would lift each room's air by one kelvin within the hour."""
        return self._house.balance.conductance

    def as_read(self, reading_c: Floats) -> Floats:
        """Round as each room's sensor does."""
        step_k = self._house.resolution_k
        return np.asarray(np.round(reading_c / step_k) * step_k)

    def kwh(
        self,
        heat_k: Floats,
        air_c: Floats,
        fan: Floats,
        on: Floats,
        rows: int | slice = slice(None),
    ) -> Floats:
        """Return each pump's electricity in each interval."""
        gap_k = air_c - self._outdoor_c[self._first :][rows]
        return self._house.pumps.power_kw(heat_k, gap_k, known_fan(fan), on) * self.hours

    def state_at(self, row: int) -> Floats:
        """Return the real house's state as a row begins."""
        return np.asarray(self._followed.states[self._first + row])

    def disturb(self, state: Floats, row: int) -> Floats:
        """Move a state as the row's real reading moved the real house's."""
        return np.asarray(state + self._followed.jolts[self._first + row])

    def advance(self, state: Floats, row: int, settings: Settings) -> tuple[Floats, Floats]:
        """Return the state at a row's end, and the heat given."""
        row += self._first
        return self._advance(state, row, settings, self._followed.unexplained_k[row])

    def _advance(
        self, state: Floats, row: int, settings: Settings, unexplained_k: Floats
    ) -> tuple[Floats, Floats]:
        house, motion, stores_c = self._house, Motion(*state[:_MOTION]), state[_MOTION:]
        hall_c = house.hall_weights @ motion.air_c
        inflow_k = house.balance.inflow_k(self._free_c[row], stores_c, hall_c) + unexplained_k
        full_heat_k = house.pumps.full_heat_k(known_fan(settings.fan), self._outdoor_c[row])
        stores_c = stores_c + self._store_shares * (motion.air_c - stores_c)
        motion, heat_k = self._stepper(
            motion, settings.setpoint_c, settings.on * full_heat_k, inflow_k
        )
        return np.array([*motion, *stores_c]), heat_k

    def _follow(self) -> _Followed:
        record = self._record
        before_c = np.vstack([record.read_c[:1], record.read_c[:-1]])
        low_c, high_c = reading_bounds(record.read_c, before_c, self._house.resolution_k)
        start_c = record.filled_c[0]
        state = np.array([*Motion(start_c, start_c, 0 * start_c), *record.stores_c()[:, 0]])
        states, jolts = np.zeros((2, len(record) + 1, *state.shape))
        unexplained_k, heat_k = np.zeros((2, *record.read_c.shape))
        surprise_k = np.zeros((len(SURPRISE_H), len(start_c)))
        fading = np.exp(-self.hours / SURPRISE_H)[:, None]
        for row in range(len(record)):
            states[row], motion = state, Motion(*state[:_MOTION])
            miss = miss_k(motion.reading_c, low_c[row], high_c[row])
            motion, surprise_k = correct(self._house, motion, surprise_k * fading, miss)
            jolts[row, :_MOTION] = np.array(motion) - state[:_MOTION]
            unexplained_k[row] = surprise_k.sum(0)
            settings = Settings(record.on[row], record.setpoint_c[row], record.fan[row])
            state, heat_k[row] = self._advance(
                state + jolts[row], row, settings, unexplained_k[row]
            )
        states[-1] = state
        return _Followed(states, jolts[:-1], unexplained_k, heat_k)


class Run:
    """One pass through a twin, a row at a time."""

    def __init__(self, twin: Twin, drift: Floats | None) -> None:
        self._twin, self._row, self._state = twin, 0, twin.state_at(0)
        if drift is not None and drift.shape == self._state.shape:
            self._state = self._state + drift
        self._states = np.zeros((len(twin), *self._state.shape))
        self._heat_k, *settings = np.zeros((4, *twin.sound.shape))
        self._settings = Settings(*settings)

    @property
    def reading_c(self) -> Floats:
        """What the sensors would show as the next row begins."""
        state = self._twin.disturb(self._state, self._row)
        return self._twin.as_read(Motion(*state[:_MOTION]).reading_c)

    def advance(self, settings: Settings) -> None:
        """Run the next row."""
        twin, row = self._twin, self._row
        self._states[row] = twin.disturb(self._state, row)
        self._state, self._heat_k[row] = twin.advance(self._states[row], row, settings)
        for kept, setting in zip(self._settings, settings, strict=True):
            kept[row] = setting
        self._row += 1

    def last_kwh(self) -> float:
        """Return what the pumps used together in the row just run."""
        row, settings = self._row - 1, self._settings
        air_c = Motion(*self._states[row, :_MOTION]).air_c
        kwh = self._twin.kwh(self._heat_k[row], air_c, settings.fan[row], settings.on[row], row)
        return float(kwh.sum())

    def track(self) -> Track:
        """Return the whole run, once every row is done."""
        drift = self._state - self._twin.state_at(self._row)
        return _track(self._states, self._heat_k, self._settings, drift)


def known_fan(fan: Floats) -> Floats:
    """Put the model's stand-in where the unit chooses its own fan speed."""
    return np.where(np.isnan(fan), AUTOMATIC_FAN, fan)


def time_constant_h(model: HouseModel) -> float:
    """Return the house's heat capacity over its heat loss: the rooms', weighted by their size."""
    house = model.select(tuple(model.rooms))
    return float(np.average(house.balance.time_constant_h, weights=house.pumps.kw_per_k))


def _track(states: Floats, heat_k: Floats, settings: Settings, drift: Floats) -> Track:
    motion = Motion(*states[:, :_MOTION].swapaxes(0, 1))
    return Track(motion.air_c, motion.reading_c, heat_k, settings.on, settings.fan, drift)
