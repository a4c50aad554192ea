"""Structured SI: a linear response that cannot be unphysical, driven by the pump's thermostat.

    dT/dt = heat + loss (outdoor + gains − T) + Σ store_j (lowpass_j(T) − T)
            + neighbours (other rooms − T) + solar · sun + daily waves

Every rate is positive, so the response to each input is a sum of decaying exponentials that is
the same at every lead: the multi-step predictor's matrix is Toeplitz, causal and stable.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..units import HOUR_S, Floats
from .signals import MIDDLE_FAN, Signals, Windows, daily_waves, mean_of_others

_STORE_HOURS = (3.0, 20.0)  # furniture and linings; floors and walls
_RATED_OUTDOOR_C = 2.0
_FROST_WIDTH_K = 4.0  # around freezing, where damp air ices the outdoor coil
_RECALL_H = 2  # of settings, for the heat that is on its way


@dataclass(frozen=True)
class Prior:
    """What a parameter is in a usual home. A positive one spreads in its logarithm."""

    usual: float
    spread: float
    positive: bool = False

    def value(self, deviation: Floats) -> Floats:
        """Return the value that lies some spreads from the usual."""
        shift = self.spread * deviation
        return self.usual * np.exp(shift) if self.positive else self.usual + shift

    def deviation(self, value: float) -> float:
        """Return how many spreads a value lies from the usual."""
        shift = np.log(value / self.usual) if self.positive else value - self.usual
        return float(shift / self.spread)


_WAVES = ("day_sine_k_h", "half_day_sine_k_h", "day_cosine_k_h", "half_day_cosine_k_h")
PRIORS = {
    "full_heat_k_h": Prior(7.0, 0.8, positive=True),  # at the middle fan speed
    "offset_k": Prior(0.5, 2.0),  # how far above its set point the pump runs at half load
    "band_k": Prior(4.0, 0.8, positive=True),  # from no heat to full heat
    "capacity_per_k": Prior(0.015, 0.015),  # gained for each kelvin outdoors
    "frost_share": Prior(0.05, 0.15),  # of capacity, lost to defrosting
    "fan_share": Prior(0.14, 0.4, positive=True),  # of capacity, for each fan level
    "lag_h": Prior(0.15, 0.8, positive=True),
    "loss_per_h": Prior(0.12, 0.7, positive=True),
    "fast_store_per_h": Prior(0.5, 1.0, positive=True),
    "slow_store_per_h": Prior(0.4, 1.0, positive=True),
    "neighbours_per_h": Prior(0.1, 1.0, positive=True),
    "solar_k_h": Prior(2.0, 1.0, positive=True),  # for each kW/m²
    "gains_k": Prior(3.0, 3.0),  # what people and appliances are worth in outdoor temperature
    # Kept small, or they would take the credit for a thermostat's daily schedule.
    **dict.fromkeys(_WAVES, Prior(0.0, 0.07)),
}


@dataclass(frozen=True)
class Course:
    """What a simulation gives, as (steps, batch, rooms)."""

    temperature_c: Floats  # at the start of each step
    load: Floats  # the pump's output, as a share of its most at the middle fan speed


@dataclass(frozen=True)
class Structured:
    """The parameters, as (rooms, parameters), in spreads from their priors."""

    deviations: Floats

    @classmethod
    def from_named(cls, rooms: Sequence[Mapping[str, float]]) -> Structured:
        """Build from each room's physical values. Those that are missing take their priors."""
        rows = [
            [prior.deviation(room.get(name, prior.usual)) for name, prior in PRIORS.items()]
            for room in rooms
        ]
        return cls(np.array(rows).reshape(len(rooms), len(PRIORS)))

    def named(self, room: int) -> dict[str, float]:
        """Return one room's physical values."""
        pairs = zip(PRIORS.items(), self.deviations[room], strict=True)
        return {name: float(prior.value(deviation)) for (name, prior), deviation in pairs}

    def predict(self, windows: Windows) -> Floats:
        """Return the temperatures of the future rows, as (leads, batch, rooms)."""
        return predict_variants(self.deviations[None], windows)[:, 0].swapaxes(1, 2).astype(float)

    def course(self, windows: Windows, follow_past: bool = True) -> Course:
        """Simulate whole windows. The past follows what was measured, or else runs freely."""
        rooms = _Rooms(self.deviations[None], windows, first=0)
        temperatures, loads = [], []
        for row in range(len(windows.signals)):
            if follow_past and row < windows.past:
                rooms.follow(row)
            temperatures.append(rooms.temperature[0])
            loads.append(rooms.advance(row)[0])
        return Course(*(np.array(rows, float).swapaxes(1, 2) for rows in (temperatures, loads)))


def predict_variants(deviations: Floats, windows: Windows) -> Floats:
    """Forecast under many sets of parameters at once, as (leads, sets, rooms, batch).

    Each room feels its neighbours as the first set has them, so that rooms can be varied together
    and still be judged one by one.
    """
    present = windows.past - 1
    first = max(present - _RECALL_H * windows.signals.per_hour, 0)
    rooms = _Rooms(deviations, windows, first)
    forecast = np.empty((windows.future, *rooms.temperature.shape), np.float32)
    for row in range(first, present + windows.future):
        if row <= present:
            rooms.follow(row)
        rooms.advance(row)
        if row >= present:
            forecast[row - present] = rooms.temperature
    return forecast


class _Rooms:
    """A simulation in progress. States are (sets, rooms, batch), in single precision for speed."""

    def __init__(self, deviations: Floats, windows: Windows, first: int) -> None:
        signals = windows.signals
        step_h = signals.step_s / HOUR_S
        value = {
            name: prior.value(deviations[..., index, None]).astype(np.float32)
            for index, (name, prior) in enumerate(PRIORS.items())
        }
        loss, stores = value["loss_per_h"], [value["fast_store_per_h"], value["slow_store_per_h"]]
        neighbours = value["neighbours_per_h"] * (len(signals.rooms) > 1)
        # Backward Euler, which is stable at any step: a rate in K/h moves the room by `reach`.
        self._keep = 1 / (1 + step_h * (loss + stores[0] + stores[1] + neighbours))
        reach = step_h * self._keep
        self._store_pulls = [reach * store for store in stores]
        self._neighbour_pull = reach * neighbours
        self._forcing = reach * np.concatenate(
            [loss * value["gains_k"], loss, value["solar_k_h"], *(value[w] for w in _WAVES)], -1
        )
        prompt = 1 - np.exp(-step_h / value["lag_h"])
        self._lingering = 1 - prompt
        self._prompt_heat = reach * prompt * value["full_heat_k_h"]
        self._derating = np.concatenate(
            [np.ones_like(loss), value["capacity_per_k"], -value["frost_share"]], -1
        )
        self._fan_share, self._offset, self._band = (
            value[name] for name in ("fan_share", "offset_k", "band_k")
        )
        self._read(signals)

        self._store_rates = [float(1 - np.exp(-step_h / hours)) for hours in _STORE_HOURS]
        self._stores = [self._measured[0], self._measured[: windows.past].mean(0)]
        for row in range(first):
            self._charge(self._measured[row])
        self.temperature = np.repeat(self._measured[first], len(deviations), 0)
        self._heat = np.zeros_like(self.temperature)

    def _read(self, signals: Signals) -> None:
        self._measured, self._on, self._setpoint, self._fan = (
            np.ascontiguousarray(series.swapaxes(1, 2), np.float32)[:, None]
            for series in (
                signals.temperature_c,
                signals.on,
                signals.setpoint_c,
                signals.fan - MIDDLE_FAN,
            )
        )
        outdoor_c, ones = signals.outdoor_c, np.ones_like(signals.outdoor_c)
        waves = np.moveaxis(daily_waves(signals.local_time, 2), -1, 0)
        self._surroundings = np.stack(
            [ones, outdoor_c, signals.sun_kw_m2, *waves], 1, dtype=np.float32
        )
        self._weather = np.stack(
            [ones, outdoor_c - _RATED_OUTDOOR_C, frost(outdoor_c)], 1, dtype=np.float32
        )

    def _charge(self, temperature: Floats) -> None:
        self._stores = [
            store + rate * (temperature - store)
            for store, rate in zip(self._stores, self._store_rates, strict=True)
        ]

    def follow(self, row: int) -> None:
        """Take the measured temperatures in place of the simulated ones."""
        self.temperature = self._measured[row]

    def advance(self, row: int) -> Floats:
        """Move on by one row, and return the pumps' load during it."""
        self._charge(self.temperature)
        self._heat *= self._lingering
        unheated = self._keep * self.temperature + self._heat
        unheated += self._neighbour_pull * mean_of_others(self.temperature[:1], 1)
        unheated += self._forcing @ self._surroundings[row]
        for pull, store in zip(self._store_pulls, self._stores, strict=True):
            unheated += pull * store

        airflow = self._on[row] * np.maximum(1 + self._fan_share * self._fan[row], 0.1)
        most = self._prompt_heat * airflow * np.maximum(self._derating @ self._weather[row], 0.1)
        # The thermostat acts on the step's end, which widens its band by the most it can add.
        want = (2 * (self._setpoint[row] + self._offset - unheated) - most) / (self._band + most)
        duty = 0.5 + 0.5 * want / np.sqrt(np.sqrt(1 + np.square(np.square(want))))
        added = most * duty
        self._heat += added
        self.temperature = unheated + added
        load: Floats = airflow * duty
        return load


def frost(outdoor_c: Floats) -> Floats:
    """Return how prone the outdoor coil is to ice, from 0 to 1."""
    return np.exp(-np.square(outdoor_c / _FROST_WIDTH_K))
