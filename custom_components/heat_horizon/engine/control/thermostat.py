"""Settings that need no model, and the limits that keep any setting safe to leave."""

from __future__ import annotations

import numpy as np

from ..situation import PumpRange, Room, Setting, Situation
from ..units import HOUR_S
from .horizon import forecast_covers, held
from .pump import AUTOMATIC_FAN

SETPOINT_FLOOR_C = 10.0  # no pump is set lower, unless that is all it can take
FROST_FLOOR_C = 8.0  # a room this cold is heated even with a window open
_FROST_HYSTERESIS_K = 3.0
# Unheated, a room cannot freeze while it is this mild, even if the forecast is 3 K off.
OFF_ABOVE_OUTDOOR_C = 3.0
_BOOST_HALF_HOURS = 14  # a target that holds for less of two days than this is a boost
_MILD_FOR_H = 48
_FORECAST_SHORTFALL_H = 2  # a forecast of 48 hourly values ends up to two hours short


def safe_setpoints_c(pump: PumpRange) -> tuple[float, ...]:
    """Return the set points that may be used."""
    safe = tuple(value for value in pump.setpoints_c if value >= SETPOINT_FLOOR_C)
    return safe or pump.setpoints_c[-1:]


def middle_fan(pump: PumpRange) -> float | None:
    """Return a fan speed that suits any load, the higher of two that are as near."""
    return min(reversed(pump.fans), key=lambda fan: abs(fan - AUTOMATIC_FAN), default=None)


def target_c(room: Room, now: int) -> float:
    """Return the lowest comfortable temperature at present."""
    return float(held(room.low_c, np.array([now]))[0])


def holding(pump: PumpRange, wanted_c: float) -> Setting:
    """Return the setting at which the pump's own thermostat holds at least a temperature."""
    safe = safe_setpoints_c(pump)
    # A pump in Fahrenheit has no exact step for a target in Celsius.
    setpoint_c = next((value for value in safe if value >= wanted_c - 0.1), safe[-1])
    return Setting(True, setpoint_c, middle_fan(pump))


def comfortable(room: Room, now: int) -> Setting:
    """Return a setting to leave for good: the usual daytime target, not a night's or a boost's."""
    if room.day_c is not None:
        return holding(room.pump, room.day_c)
    targets_c = held(room.low_c, now + 1800 * np.arange(96))
    return holding(room.pump, float(np.sort(targets_c)[-_BOOST_HALF_HOURS]))


def paused(room: Room, may_switch_off: bool) -> Setting:
    """Return the setting that heats least."""
    pump = room.pump
    is_on = room.setting is None or room.setting.on
    warm_enough_c = FROST_FLOOR_C + (_FROST_HYSTERESIS_K if is_on else 0)
    is_off = may_switch_off and pump.can_switch_off and room.temperature_c > warm_enough_c
    return Setting(not is_off, safe_setpoints_c(pump)[0], min(pump.fans, default=None))


def is_mild(situation: Situation) -> bool:
    """Tell whether a pump could be left off for two days, as it would be if we died now."""
    forecast, now = situation.weather, situation.now
    if not forecast_covers(forecast, now, _MILD_FOR_H - _FORECAST_SHORTFALL_H):
        return False
    coming = (forecast.time > now - HOUR_S) & (forecast.time <= now + _MILD_FOR_H * HOUR_S)
    outdoor_c = forecast.outdoor_c[coming & np.isfinite(forecast.outdoor_c)]
    measured_c = situation.history.outdoor_c[-1:]
    return bool(
        len(outdoor_c)
        and outdoor_c.min() > OFF_ABOVE_OUTDOOR_C
        and not (measured_c <= OFF_ABOVE_OUTDOOR_C).any()
    )


def is_same(wish: Setting, in_force: Setting | None) -> bool:
    """Tell whether a wish is met already."""
    if in_force is None or wish.on != in_force.on:
        return False
    same_fan = wish.fan is None or wish.fan == in_force.fan
    return not wish.on or (same_fan and abs(wish.setpoint_c - in_force.setpoint_c) < 0.05)
