"""Everything that happens to the house whoever sets its pumps, on a five-minute grid."""

from dataclasses import dataclass

import numpy as np

from .chance import Chance
from .house import HOUSE, House
from .household import other_load_kw, warmth_w_m2
from .place import OSLO_LATITUDE, local_hour, sun_height
from .plant import Exposure, Settings
from .units import STEP_S, Floats, Ints
from .weather import weather

_SHARE_OF_SUN_TO_AIR = 0.4  # the rest warms floors and walls
_HABIT_DAY_HOURS = (5, 23)
_HABIT_SETBACK_K = 2


@dataclass(frozen=True)
class Conditions:
    """One row for each five minutes. Gains have a column for each room."""

    time: Ints
    hour: Floats  # of the local day
    outdoor_c: Floats
    cloud_pct: Floats
    draught: Floats
    air_gain_kw: Floats
    mass_gain_kw: Floats
    other_kw: Floats  # the house's electricity apart from the pumps

    def exposure(self, row: int) -> Exposure:
        """Return what acts on the rooms during one row."""
        return Exposure(
            float(self.outdoor_c[row]),
            float(self.draught[row]),
            self.air_gain_kw[row],
            self.mass_gain_kw[row],
        )


@dataclass(frozen=True)
class World:
    """A house, a place and a seed."""

    house: House = HOUSE
    chance: Chance = Chance(0)  # noqa: RUF009 - frozen
    latitude: float = OSLO_LATITUDE

    def conditions(self, start: int, end: int) -> Conditions:
        """Generate a stretch of time. A moment is the same whatever stretch it is part of."""
        time = np.arange(start, end, STEP_S)
        sky = weather(self.chance, time)
        clearness = 1 - 0.75 * (sky.cloud_pct / 100) ** 3.4
        level_kw_m2 = np.maximum(sun_height(time, self.latitude), 0) ** 1.15 * clearness
        # A low sun in a clear sky gives a window far more than it gives the ground.
        sun_kw = np.outer(level_kw_m2 * (0.5 + 1.5 * clearness**2), self.house.column("window_m2"))
        warmth = [warmth_w_m2(self.chance, time, room.name) for room in self.house.rooms]
        people_kw = np.transpose(warmth) * self.house.column("area_m2") / 1000
        return Conditions(
            time=time,
            hour=local_hour(time),
            outdoor_c=sky.outdoor_c,
            cloud_pct=sky.cloud_pct,
            draught=0.9 + 0.1 * np.exp(0.55 * self.chance.wander("wind", time, period_h=40)),
            air_gain_kw=people_kw + _SHARE_OF_SUN_TO_AIR * sun_kw,
            mass_gain_kw=(1 - _SHARE_OF_SUN_TO_AIR) * sun_kw,
            other_kw=other_load_kw(self.chance, time),
        )

    def habit(self, hour: float) -> Settings:
        """Return what the household does by itself: a night setback, at the middle fan speed."""
        is_day = _HABIT_DAY_HOURS[0] <= hour < _HABIT_DAY_HOURS[1]
        setpoint_c = self.house.column("usual_setpoint_c") - (0 if is_day else _HABIT_SETBACK_K)
        return Settings(
            np.ones(len(setpoint_c), dtype=bool), setpoint_c, np.full_like(setpoint_c, 3)
        )

    def read_sensors(self, sensor_c: Floats, now: int) -> Floats:
        """Return room temperatures as instruments report them: noisy, in tenths."""
        noise = self.chance.draw("room sensors", now).normal(0, 0.04, sensor_c.shape)
        return np.round(sensor_c + noise, 1)
