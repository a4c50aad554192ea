"""All that the controller has learned of a house, and one step of its simulation."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..thermal.balance import HeatBalance, end_weight
from ..units import Floats
from .other_load import OtherLoad
from .priors import BALANCE, GAINS, PRIORS, PUMPS
from .pump import Pumps

# Enough to have seen a day's rhythm twice, and the unit answer a few times.
_HOURS_TO_LEARN = 48
CHANGES_TO_LEARN = 8
_UNTRIED = 2.0  # how much larger errors are under settings that the history has not seen


@dataclass(frozen=True)
class RoomModel:
    """One room's fit. A parameter that is absent has its prior's value."""

    parameters: dict[str, float] = field(default_factory=dict)
    error_k: float = 0.15  # of the forecast half an hour ahead
    resolution_k: float = 0.1  # of its sensor
    hours: float = 0.0  # of usable history behind the fit
    changes: int = 0  # of the set point, in those hours

    @property
    def is_learned(self) -> bool:
        """Whether the history says more than the priors do."""
        return self.hours >= _HOURS_TO_LEARN

    @property
    def knows_pump(self) -> bool:
        """Whether it also shows how the unit answers a change of set point."""
        return self.is_learned and self.changes >= CHANGES_TO_LEARN


@dataclass(frozen=True)
class HouseModel:
    """The fits by room key, and the rest of the house's load."""

    rooms: dict[str, RoomModel] = field(default_factory=dict)
    metered: bool = False  # whether a meter has given the pumps' electricity its scale
    other_load: OtherLoad | None = None

    def room(self, key: str) -> RoomModel:
        """Return a room's fit, or the priors for a new room."""
        return self.rooms.get(key, RoomModel())

    def select(self, keys: tuple[str, ...]) -> House:
        """Return the model of these rooms as arrays."""
        rooms = [self.room(key) for key in keys]
        values = {
            name: np.array([room.parameters.get(name, prior.usual) for room in rooms])
            for name, prior in PRIORS.items()
        }
        return replace(
            House.of(values),
            error_k=np.array(
                [room.error_k * (1 if room.knows_pump else _UNTRIED) for room in rooms]
            ),
            resolution_k=np.array([room.resolution_k for room in rooms]),
        )


@dataclass(frozen=True)
class Gains:
    """How much of a missed reading the observer puts down to each cause.

    They are fitted with the rest. Were they fixed, the fit would bend the house to suit them.
    """

    reading_gain: Floats
    air_gain: Floats
    passing_gain: Floats  # unexplained heat, as the temperature that it would soon add
    lasting_gain: Floats


@dataclass(frozen=True)
class House:
    """Rooms and pumps, with the rooms on the last axis."""

    balance: HeatBalance
    pumps: Pumps
    gains: Gains
    error_k: Floats = field(default_factory=lambda: np.zeros(1))
    resolution_k: Floats = field(default_factory=lambda: np.zeros(1))

    @classmethod
    def of(cls, values: dict[str, Floats]) -> House:
        """Build from every parameter, by name."""
        return cls(
            HeatBalance(**{name: values[name] for name in BALANCE}),
            Pumps(**{name: values[name] for name in PUMPS}),
            Gains(**{name: values[name] for name in GAINS}),
        )

    def as_columns(self) -> House:
        """Return the same with the rooms on a first axis, to broadcast along a second."""
        parts = {"balance": BALANCE, "pumps": PUMPS, "gains": GAINS}
        return House.of(
            {
                name: getattr(getattr(self, part), name)[:, None]
                for part, names in parts.items()
                for name in names
            }
        )

    @cached_property
    def surprise_gains(self) -> Floats:
        """The passing and the lasting heat that a miss of one kelvin stands for."""
        shares = np.array([self.gains.passing_gain, self.gains.lasting_gain])
        gains: Floats = shares * (1 + self.balance.stores.sum(0))
        return gains

    @cached_property
    def hall_weights(self) -> Floats:
        """Each room's share in the hall's temperature, such that the hall makes no heat."""
        conductance = self.pumps.kw_per_k * self.balance.coupling
        weights: Floats = conductance / conductance.sum(-1, keepdims=True)
        return weights


class Motion(NamedTuple):
    """What changes within the hour."""

    air_c: Floats
    reading_c: Floats  # what the room's sensor shows
    reset: Floats  # the load that the unit has settled on


class Stepper:
    """Advances rooms under their units' own thermostats, by one interval of any length."""

    def __init__(self, house: House, hours: float) -> None:
        balance, self._pumps = house.balance, house.pumps
        rate = hours * balance.conductance / balance.inertia_h
        self._resistance = 1 / balance.conductance
        self._to_end = -np.expm1(-rate)
        self._to_mean = self._to_end * end_weight(rate)
        self._self_effect = self._pumps.gain * self._to_mean * self._resistance
        self._sensor_share = -np.expm1(-hours / balance.sensor_lag_h)
        self._sensor_weight = end_weight(hours / balance.sensor_lag_h)
        self._reset_share = -np.expm1(-hours / self._pumps.reset_h)

    def __call__(
        self, motion: Motion, setpoint_c: Floats, full_heat_k: Floats, inflow_k: Floats
    ) -> tuple[Motion, Floats]:
        """Return the motion at the interval's end, and its mean heat.

        A unit that is off has a `full_heat_k` of zero.
        """
        pumps, (air_c, reading_c, reset) = self._pumps, motion
        drift_k = inflow_k * self._resistance - air_c
        error_k = setpoint_c + pumps.offset_k - air_c - self._to_mean * drift_k
        # The unit answers the interval's mean temperature, which its own heat raises.
        load = (pumps.gain * error_k + pumps.reset_share * reset) / (
            1 + self._self_effect * full_heat_k
        )
        load = np.minimum(np.maximum(load, 0), full_heat_k > 0)
        heat_k = load * full_heat_k
        rise_k = self._to_end * (drift_k + heat_k * self._resistance)
        felt_c = air_c + self._sensor_weight * rise_k
        return Motion(
            air_c + rise_k,
            reading_c + self._sensor_share * (felt_c - reading_c),
            reset + self._reset_share * (load - reset),
        ), heat_k
