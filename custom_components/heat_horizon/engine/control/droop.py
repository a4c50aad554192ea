"""How far under its set point a unit holds its room, for when no sensor or plan can tell."""

from __future__ import annotations

import numpy as np

from ..situation import Situation
from ..units import Floats
from .house import House
from .pump import AUTOMATIC_FAN
from .thermostat import middle_fan, target_c

_LARGEST_K = 3.0  # nothing checks the result, so a wrong model must not overheat a room
_HYSTERESIS_K = 0.75  # a change costs a command


def expected_droop_k(situation: Situation, house: House, outdoor_c: float) -> Floats:
    """Return the set point that would hold each room at its target, less that target."""
    wanted_c = np.array([target_c(room, situation.now) for room in situation.rooms])
    fan = np.array([middle_fan(room.pump) or AUTOMATIC_FAN for room in situation.rooms])
    heat_k = wanted_c - outdoor_c - house.balance.gains_k
    load = np.clip(heat_k / house.pumps.full_heat_k(fan, np.array(outdoor_c)), 0, 1)
    droop_k: Floats = house.pumps.setpoint_c(load, wanted_c) - wanted_c
    return droop_k


def revised_droop_k(kept_k: float, expected_k: float) -> float:
    """Follow the expected droop in whole kelvins. A unit that runs warm is not turned down."""
    bounded_k = min(max(expected_k, 0.0), _LARGEST_K)
    return float(round(bounded_k)) if abs(bounded_k - kept_k) >= _HYSTERESIS_K else kept_k
