"""The physics of the rooms and their pumps, a minute at a time.

It is deliberately unlike the models that Heat Horizon learns: each pump has its own control loop
on a biased intake sensor, cycles below its least load, defrosts, and loses efficiency when driven
hard. Every state has a leading batch axis, so that many policies can run in one pass.
"""

from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from .house import House
from .units import Bools, Floats

SETPOINTS_C = range(16, 31)
FANS = range(1, 6)

_MINUTE_H = 1 / 60
_FULL_HEAT_ERROR_K = 4.0
_LEAST_LOAD = 0.17
_DEFROST_MINUTES = 7
_STANDBY_KW = 0.004
_SHARE_OF_CARNOT = 0.47
_SHARE_LOST_FROM_AIR = 0.7  # windows and draughts; the rest leaves through the structure


@dataclass(frozen=True)
class Settings:
    """What the pumps are set to. The last axis is the room."""

    on: Bools
    setpoint_c: Floats
    fan: Floats


@dataclass(frozen=True)
class Exposure:
    """What acts on the rooms besides their pumps."""

    outdoor_c: float
    draught: float  # scales the air's loss; 1 in an ordinary wind
    air_gain_kw: Floats  # for each room
    mass_gain_kw: Floats


class Plant:
    """The state of a house, or of a batch of its copies. Arrays are (batch, rooms)."""

    def __init__(self, house: House, start_c: float = 21.0) -> None:
        count, area = len(house.rooms), house.column("area_m2")
        self._nominal_kw, self._offset_k = house.column("pump_kw"), house.column("offset_k")
        self._air_kwh_k = area * house.air_wh_m2k / 1000
        self._mass_kwh_k = area * house.mass_wh_m2k / 1000
        self._surface_kw_k = area * house.surface_w_m2k / 1000
        self._air_loss_kw_k = area * house.loss_w_m2k / 1000 * _SHARE_LOST_FROM_AIR
        self._mass_loss_kw_k = area * house.loss_w_m2k / 1000 * (1 - _SHARE_LOST_FROM_AIR)
        walls = (np.eye(count, k=1) + np.eye(count, k=-1)) * house.wall_w_k / 1000
        self._walls_kw_k = walls - np.diag(walls.sum(axis=1))

        self.air_c: Floats = np.full((1, count), start_c)
        self.mass_c: Floats = self.air_c - 0.5
        self.sensor_c: Floats = self.air_c.copy()  # lags the air, and feels a little of the pump
        self.heat_kw: Floats = np.zeros((1, count))
        self._running: Bools = np.ones((1, count), dtype=bool)
        self._frost: Floats = np.zeros((1, count))  # 1 starts a defrost
        self._defrost_minutes: Floats = np.zeros((1, count))

    def copies(self, batch: int) -> Self:
        """Return a batch of houses that all start where the first of these stands."""
        twin = copy(self)
        for state in (
            "air_c",
            "mass_c",
            "sensor_c",
            "heat_kw",
            "_running",
            "_frost",
            "_defrost_minutes",
        ):
            setattr(twin, state, np.repeat(getattr(self, state)[:1], batch, axis=0))
        return twin

    def run(self, settings: Settings, exposure: Exposure, minutes: int) -> Floats:
        """Advance, and return the kWh that each pump drew."""
        outdoor_c = exposure.outdoor_c
        airflow = 0.35 + 0.65 * settings.fan / FANS[-1]
        rated_kw = self._nominal_kw * airflow
        capacity_kw = rated_kw * min(max(1 + 0.018 * (outdoor_c - 2), 0.5), 1.15)
        # Coils frost fastest a little below freezing, where the air is still moist.
        defrosts_per_h = 1.4 * np.exp(-(((outdoor_c + 1) / 6) ** 2))
        fans_kw = settings.on * (0.012 + 0.04 * airflow**3) + _STANDBY_KW

        kwh = np.zeros_like(self.air_c)
        for _ in range(minutes):
            self._regulate(settings, rated_kw, capacity_kw)
            load = self.heat_kw / self._nominal_kw
            self._frost += defrosts_per_h * _MINUTE_H * load
            frosted = self._frost >= 1
            self._frost -= frosted
            self._defrost_minutes = np.where(frosted, _DEFROST_MINUTES, self._defrost_minutes - 1)
            defrost_kw = (self._defrost_minutes > 0) * (0.15 * self._nominal_kw)
            kwh += (
                self._compressor_kw(load, airflow, outdoor_c) + fans_kw + defrost_kw
            ) * _MINUTE_H
            self._conduct(exposure)
            self.sensor_c += (self.air_c + 0.3 * load - self.sensor_c) / 10
        return kwh

    def _regulate(self, settings: Settings, rated_kw: Floats, capacity_kw: Floats) -> None:
        """Move each pump's heat as its own thermostat would."""
        intake_c = self.air_c + 1.2 * self.heat_kw / rated_kw
        demand = 0.15 + (settings.setpoint_c + self._offset_k - intake_c) / _FULL_HEAT_ERROR_K
        self._running = settings.on & (demand > np.where(self._running, 0.04, 0.22))
        heating = self._running & (self._defrost_minutes <= 0)
        wanted_kw = heating * np.minimum(np.maximum(demand, _LEAST_LOAD), 1) * capacity_kw
        self.heat_kw += (wanted_kw - self.heat_kw) / 4

    def _compressor_kw(self, load: Floats, airflow: Floats, outdoor_c: float) -> Floats:
        """Return a fixed share of Carnot, over a lift that grows with the load."""
        condensing_c = self.air_c + 9 + 20 * load / airflow
        lift_k: Floats = np.maximum(condensing_c - (outdoor_c - 5 - 5 * load), 18)
        return self.heat_kw * lift_k / (_SHARE_OF_CARNOT * (condensing_c + 273))

    def _conduct(self, exposure: Exposure) -> None:
        """Move heat between the air, the structure, the next room and outdoors."""
        to_mass_kw = self._surface_kw_k * (self.air_c - self.mass_c)
        air_loss_kw = self._air_loss_kw_k * exposure.draught * (self.air_c - exposure.outdoor_c)
        mass_loss_kw = self._mass_loss_kw_k * (self.mass_c - exposure.outdoor_c)
        to_air_kw = self.heat_kw + exposure.air_gain_kw + self.air_c @ self._walls_kw_k
        self.air_c += (to_air_kw - to_mass_kw - air_loss_kw) * (_MINUTE_H / self._air_kwh_k)
        self.mass_c += (to_mass_kw + exposure.mass_gain_kw - mass_loss_kw) * (
            _MINUTE_H / self._mass_kwh_k
        )
