"""The building: a timber house of the 1990s with a heat pump in each room."""

from dataclasses import dataclass

import numpy as np

from .units import Floats


@dataclass(frozen=True)
class Room:
    """A room and its pump."""

    name: str
    area_m2: float
    pump_kw: float  # heat at full fan and +2 °C outside
    window_m2: float  # effective south glazing
    offset_k: float  # by which the pump aims above its set point; real units show 0 to 4
    usual_setpoint_c: float  # that the household leaves it at by day


@dataclass(frozen=True)
class House:
    """Rooms in a row, each sharing a wall with the next."""

    rooms: tuple[Room, ...]
    loss_w_m2k: float = 1.25  # to outdoors
    air_wh_m2k: float = 7.0  # stored in the air and the furniture
    mass_wh_m2k: float = 45.0  # stored in the structure
    surface_w_m2k: float = 8.0  # between the air and the structure
    wall_w_k: float = 45.0  # between neighbouring rooms

    def column(self, field: str) -> Floats:
        """Return one figure for each room."""
        return np.array([getattr(room, field) for room in self.rooms], dtype=float)


HOUSE = House(
    (
        Room("Living room", 48, pump_kw=4.5, window_m2=3.5, offset_k=1.0, usual_setpoint_c=22),
        Room("Kitchen", 30, pump_kw=3.2, window_m2=1.5, offset_k=2.0, usual_setpoint_c=21),
        Room("Office", 22, pump_kw=2.5, window_m2=1.0, offset_k=0.5, usual_setpoint_c=22),
        Room("Bedroom", 26, pump_kw=2.5, window_m2=0.5, offset_k=1.5, usual_setpoint_c=22),
    )
)
GUEST_ROOM = Room("Guest room", 12, pump_kw=2.0, window_m2=0.3, offset_k=1.0, usual_setpoint_c=21)
