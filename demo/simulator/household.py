"""What the people in the house do: the electricity they use and the heat they give off."""

from typing import NamedTuple

import numpy as np

from .chance import Chance
from .place import is_weekend, local_hour, local_seconds
from .units import DAY_S, HOUR_S, Floats, Ints

# What they find comfortable, which is what a new room of Heat Horizon's starts with.
DAY_C, NIGHT_C, WARMEST_C = 21.0, 18.0, 24.0
AWAKE_HOURS = (6, 23)

_HOURS = (0, 6, 7, 9, 15, 17, 22, 24)
_LIGHTS_AND_GADGETS_KW = (0.3, 0.3, 0.75, 0.4, 0.4, 0.85, 0.7, 0.3)
_WARMTH_W_M2 = (2, 2, 5, 2.5, 2.5, 6, 5, 2)
_WEEKEND_LIE_IN_H = 2


class _Chore(NamedTuple):
    """A large load that runs at most once a day."""

    power_kw: float
    share_of_days: float
    usual_hour: float
    spread_h: float
    usual_minutes: float


_CHORES = {
    "morning showers": _Chore(1.9, 0.95, usual_hour=7.0, spread_h=0.4, usual_minutes=70),
    "dinner": _Chore(2.0, 0.85, usual_hour=17.0, spread_h=0.6, usual_minutes=45),
    "laundry": _Chore(1.5, 0.45, usual_hour=18.0, spread_h=1.5, usual_minutes=70),
    "evening baths": _Chore(1.9, 0.7, usual_hour=19.8, spread_h=0.7, usual_minutes=55),
    "dishwasher": _Chore(1.1, 0.7, usual_hour=21.0, spread_h=0.6, usual_minutes=45),
}


def lowest_comfortable_c(hour: Floats) -> Floats:
    """Return the bottom of the comfort band at each hour of the day."""
    return np.where((hour >= AWAKE_HOURS[0]) & (hour < AWAKE_HOURS[1]), DAY_C, NIGHT_C)


def other_load_kw(chance: Chance, time: Ints) -> Floats:
    """Return the house's electricity use apart from the pumps."""
    local = local_seconds(time)
    day, hour = local // DAY_S, local % DAY_S / HOUR_S
    load_kw = np.interp(hour, _HOURS, _LIGHTS_AND_GADGETS_KW)
    load_kw *= np.exp(0.2 * chance.wander("gadgets", time, period_h=2))
    for today in np.unique(day).tolist():
        for name, chore in _CHORES.items():
            rng = chance.draw(name, today)
            if rng.random() < chore.share_of_days:
                start = rng.normal(chore.usual_hour, chore.spread_h)
                start += _WEEKEND_LIE_IN_H * bool(is_weekend(today) and start < 12)
                end = start + chore.usual_minutes / 60 * rng.lognormal(0, 0.25)
                load_kw += chore.power_kw * ((day == today) & (hour >= start) & (hour < end))
    return np.asarray(load_kw)


def warmth_w_m2(chance: Chance, time: Ints, room: str) -> Floats:
    """Return the heat that people and their things give a room."""
    usual = np.interp(local_hour(time), _HOURS, _WARMTH_W_M2)
    return np.asarray(usual * np.exp(0.35 * chance.wander(f"warmth of {room}", time, period_h=9)))
