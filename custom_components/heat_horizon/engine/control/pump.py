"""How a heat pump answers a setting, and what that costs in electricity.

An inverter unit sets its load u, from 0 to 1, by its own thermostat:

    u = clip(gain · (set point + offset − T) + reset_share · R),    R follows u with a delay
    q = capacity · airflow(fan) · u

With no reset the room sags below the set point as the load grows; with a full one the unit
integrates its error away. Real units lie between. Electricity for each unit of heat grows with the
temperature lift, which the indoor-outdoor gap and the load both raise.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..units import Floats

TOP_FAN = 5.0
AUTOMATIC_FAN = 3.5  # stands for a fan that the unit chooses, or that cannot be set
_EXCHANGER_LIFT_K = 15.0  # across the two heat exchangers, at light load
_INDOOR_SHARE = 0.8  # of the lift that load adds; the outdoor coil's is the same at any fan speed
_LEAST_LIFT_K = 10.0
_REFERENCE_LIFT_K = 40.0


@dataclass(frozen=True)
class Pumps:
    """The parameters of the equations above, with the rooms on the last axis."""

    capacity_k: Floats  # at the top fan speed and 0 °C outdoors
    cold_loss: Floats  # the share of that which each kelvin of frost takes
    gain: Floats  # load for each kelvin of error
    offset_k: Floats
    reset_share: Floats
    reset_h: Floats
    airflow_loss: Floats  # the share that the lowest fan speed loses
    kw_per_k: Floats  # electricity for one kelvin of heat at the reference lift: the room's size
    load_lift_k: Floats  # that full load adds
    idle_kw: Floats  # when on
    fan_kw: Floats  # on top of that, at the top speed

    def airflow(self, fan: Floats) -> Floats:
        """Return the share of the top speed's airflow."""
        return 1 - self.airflow_loss * (TOP_FAN - fan) / (TOP_FAN - 1)

    def full_heat_k(self, fan: Floats, outdoor_c: Floats) -> Floats:
        """Return the heat at full load."""
        cold = np.clip(1 + self.cold_loss * outdoor_c, 0.5, 1.15)
        return self.capacity_k * self.airflow(fan) * cold

    def running_kw(self, fan: Floats) -> Floats:
        """Return what a unit that is on uses with its compressor at rest."""
        return self.idle_kw + self.fan_kw * self.airflow(fan) ** 3

    def linear_kw(self, gap_k: Floats) -> Floats:
        """Return a in: compressor's kW = a · q + b · q²."""
        lift_k: Floats = np.maximum(gap_k + _EXCHANGER_LIFT_K, _LEAST_LIFT_K)
        return self.lift_kw * lift_k

    def square_kw(self, fan: Floats) -> Floats:
        """Return b in the same."""
        crowding = _INDOOR_SHARE / self.airflow(fan) + 1 - _INDOOR_SHARE
        return self.lift_kw * self.load_lift_k * crowding / self.capacity_k

    @property
    def lift_kw(self) -> Floats:
        """How much a grows for each kelvin that the room is warmer."""
        return self.kw_per_k / _REFERENCE_LIFT_K

    def power_kw(self, heat_k: Floats, gap_k: Floats, fan: Floats, on: Floats) -> Floats:
        """Return all the electricity that a unit uses."""
        compressor_kw = heat_k * (self.linear_kw(gap_k) + self.square_kw(fan) * heat_k)
        return compressor_kw + on * self.running_kw(fan)

    def setpoint_c(self, load: Floats, room_c: Floats) -> Floats:
        """Return the set point at which a unit settles on a load."""
        return room_c - self.offset_k + load * (1 - self.reset_share) / self.gain
