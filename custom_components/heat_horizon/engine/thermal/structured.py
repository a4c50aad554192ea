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
from numpy.typing import NDArray

from ..units import HOUR_S, Floats
from .signals import MIDDLE_FAN, Windows, daily_waves

_Singles = NDArray[np.float32]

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
        temperatures, duties = rooms.run(followed=windows.past if follow_past else 1)
        loads = duties * rooms.airflow
        return Course(*(rows[:, 0].swapaxes(1, 2).astype(float) for rows in (temperatures, loads)))


def predict_variants(deviations: Floats, windows: Windows) -> _Singles:
    """Forecast under many sets of parameters at once, as (leads, sets, rooms, batch).

    Each room feels its neighbours as the first set has them, so that rooms can be varied together
    and still be judged one by one.
    """
    first = max(windows.past - 1 - _RECALL_H * windows.signals.per_hour, 0)
    followed = windows.past - first
    return _Rooms(deviations, windows, first).run(followed)[0][followed:]


class _Rooms:
    """A simulation of some windows from one of their rows on, as (steps, sets, rooms, batch).

    It steps by backward Euler, which is stable at any step, in single precision for speed.
    """

    def __init__(self, deviations: Floats, windows: Windows, first: int) -> None:
        signals = windows.signals.take(slice(first, None))
        step_h, count = signals.step_s / HOUR_S, len(signals.rooms)
        value = {
            name: prior.value(deviations[..., index, None]).astype(np.float32)
            for index, (name, prior) in enumerate(PRIORS.items())
        }
        loss, stores = value["loss_per_h"], [value["fast_store_per_h"], value["slow_store_per_h"]]
        neighbours = value["neighbours_per_h"] * (count > 1)
        self._keep = 1 / (1 + step_h * (loss + stores[0] + stores[1] + neighbours))
        reach = step_h * self._keep  # how far a rate of 1 K/h moves the room in a step
        self._store_pulls = [reach * store for store in stores]
        self._neighbour_pull = reach * neighbours
        self._others = ((1 - np.eye(count)) / max(count - 1, 1)).astype(np.float32)
        self._lingering = np.exp(-step_h / value["lag_h"])
        self._band = value["band_k"]

        outdoor_c, ones = signals.outdoor_c, np.ones_like(signals.outdoor_c)
        waves = np.moveaxis(daily_waves(signals.local_time), -1, 0)
        self._surroundings = np.stack([ones, outdoor_c, signals.sun_kw_m2, *waves], 1, dtype="f4")
        self._forcing = reach * np.concatenate(
            [loss * value["gains_k"], loss, value["solar_k_h"], *(value[w] for w in _WAVES)], -1
        )
        weather = np.stack([ones, outdoor_c - _RATED_OUTDOOR_C, frost(outdoor_c)], 1, dtype="f4")
        derating = [np.ones_like(loss), value["capacity_per_k"], -value["frost_share"]]
        fan = _rooms_first(signals.fan - MIDDLE_FAN)
        self.airflow = _rooms_first(signals.on) * np.maximum(1 + value["fan_share"] * fan, 0.1)
        self._most_k = np.maximum(np.concatenate(derating, -1) @ weather[:, None], 0.1)
        self._most_k *= self.airflow
        self._most_k *= reach * (1 - self._lingering) * value["full_heat_k_h"]
        self._setpoint_c, self._offset = _rooms_first(signals.setpoint_c), value["offset_k"]

        past_c = _rooms_first(windows.signals.temperature_c[: windows.past])
        self._measured_c = past_c[first:]
        self._store_keeps = [float(np.exp(-step_h / hours)) for hours in _STORE_HOURS]
        self._stores_c = []
        for start_c, keep in zip((past_c[0], past_c.mean(0)), self._store_keeps, strict=True):
            memory = ((1 - keep) * keep ** np.arange(first)[::-1]).astype(np.float32)
            self._stores_c.append(keep**first * start_c + np.tensordot(memory, past_c[:first], 1))

    def run(self, followed: int) -> tuple[_Singles, _Singles]:
        """Return temperatures and duties. The first `followed` rows take the measured ones."""
        temperatures_c, duties = np.empty_like(self._most_k), np.empty_like(self._most_k)
        heat_k = np.zeros_like(self._most_k[0])
        stores_c = [store_c + heat_k for store_c in self._stores_c]
        room_c = self._measured_c[0]
        for row, most_k in enumerate(self._most_k):
            if row < followed:
                room_c = self._measured_c[row]
            temperatures_c[row] = room_c
            heat_k *= self._lingering
            unheated_c = self._forcing @ self._surroundings[row] + heat_k
            unheated_c += self._keep * room_c
            unheated_c += self._neighbour_pull * (self._others @ room_c[0])
            for store_c, keep, pull in zip(
                stores_c, self._store_keeps, self._store_pulls, strict=True
            ):
                store_c[:] = room_c + keep * (store_c - room_c)
                unheated_c += pull * store_c
            # The thermostat acts on the step's end, which widens its band by the most it can add.
            short_k = self._setpoint_c[row] + self._offset - unheated_c
            want = (2 * short_k - most_k) / (self._band + most_k)
            # A ramp from 0 to 1 with rounded corners: ½ + ½ w / (1 + w⁴)^¼.
            duties[row] = 0.5 + want / np.sqrt(np.sqrt(16 + 16 * np.square(want * want)))
            added_k = most_k * duties[row]
            heat_k += added_k
            room_c = unheated_c + added_k
        return temperatures_c, duties


def _rooms_first(series: Floats) -> _Singles:
    return np.ascontiguousarray(series.swapaxes(1, 2), np.float32)[:, None]


def frost(outdoor_c: Floats) -> Floats:
    """Return how prone the outdoor coil is to ice, from 0 to 1."""
    icing: Floats = np.exp(-np.square(outdoor_c / _FROST_WIDTH_K))
    return icing
