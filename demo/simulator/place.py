"""Where the house stands: its clocks and its sun."""

from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import ArrayLike

from .units import DAY_S, HOUR_S, Bools, Floats, Ints

ZONE = ZoneInfo("Europe/Oslo")
OSLO_LATITUDE = 59.9
LONGITUDE = 10.7

_WINTER_NOON_SUN_DEG = 7.0


def local_seconds(time: Ints) -> Ints:
    """Return each time as seconds since 1970 on the wall clock."""
    hours, index = np.unique(time // HOUR_S * HOUR_S, return_inverse=True)
    offsets = [datetime.fromtimestamp(hour, ZONE).utcoffset() for hour in hours.tolist()]
    offset_s: Ints = np.array([offset.seconds if offset else 0 for offset in offsets])[index]
    return time + offset_s


def local_hour(time: Ints) -> Floats:
    """Return the hour of the day, with its fraction."""
    return local_seconds(time) % DAY_S / HOUR_S


def is_weekend(local_day: ArrayLike) -> Bools:
    """Tell Saturdays and Sundays among days counted from 1970, which began on a Thursday."""
    return np.asarray((np.asarray(local_day) + 3) % 7 >= 5)


def sun_height(time: Ints, latitude: float) -> Floats:
    """Return the sine of the sun's elevation."""
    declination, north = np.radians(_declination_deg(time)), np.radians(latitude)
    hour_angle = 2 * np.pi * (time % DAY_S / DAY_S - 0.5) + np.radians(LONGITUDE)
    swing = np.cos(north) * np.cos(declination) * np.cos(hour_angle)
    return np.asarray(np.sin(north) * np.sin(declination) + swing)


def winter_latitude(now: int) -> float:
    """Return where the noon sun is as low today as in Oslo's December: far south, in June."""
    declination = float(_declination_deg(now))
    return round(declination - float(np.copysign(90 - _WINTER_NOON_SUN_DEG, declination)), 1)


def _declination_deg(time: ArrayLike) -> Floats:
    return np.asarray(23.44 * np.sin(2 * np.pi * (np.asarray(time) / DAY_S - 79.5) / 365.2422))
