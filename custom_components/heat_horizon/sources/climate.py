"""A heat pump's climate entity, read from a live or a recorded state.

Recorded states lack the limits, the step and the list of fan names, so no reading needs them.
`unit` is Home Assistant's system unit, which every climate attribute is in.
"""

import math

from homeassistant.components.climate.const import (
    ATTR_CURRENT_TEMPERATURE,
    ATTR_FAN_MODE,
    ATTR_HVAC_ACTION,
    ATTR_HVAC_MODES,
    ClimateEntityFeature,
    HVACAction,
    HVACMode,
)
from homeassistant.const import ATTR_SUPPORTED_FEATURES, ATTR_TEMPERATURE, UnitOfTemperature
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.util.unit_conversion import TemperatureConverter

from ..config import RoomConfig
from ..const import DOMAIN
from ..engine.fans import fan_level
from ..engine.situation import Setting

# Outside this, a set point is a placeholder or is in the wrong unit.
LOWEST_SETPOINT_C = 4.0
HIGHEST_SETPOINT_C = 40.0


def read_setting(state: State | None, unit: str) -> Setting | None:
    """Return None unless the pump is off, or heats to a set point.

    Many pumps show no set point while off. It is then NaN.
    """
    if state is None or state.state not in (HVACMode.HEAT, HVACMode.OFF):
        return None
    is_on = state.state == HVACMode.HEAT
    setpoint_c = read_setpoint_c(state, unit)
    if is_on and math.isnan(setpoint_c):
        return None
    return Setting(is_on, setpoint_c, fan_level(state.attributes.get(ATTR_FAN_MODE)))


def read_setpoint_c(state: State, unit: str) -> float:
    """Return NaN if there is none that can be believed."""
    setpoint_c = to_celsius(state.attributes.get(ATTR_TEMPERATURE), unit)
    return setpoint_c if LOWEST_SETPOINT_C <= setpoint_c <= HIGHEST_SETPOINT_C else math.nan


def read_room_c(state: State | None, unit: str) -> float:
    """Return what the pump's own sensor reads, or NaN."""
    if state is None or state.state not in HVACMode:
        return math.nan
    return to_celsius(state.attributes.get(ATTR_CURRENT_TEMPERATURE), unit)


def is_cooling(state: State) -> bool:
    """Tell whether the pump is set to cool or dry, or has chosen to in an automatic mode."""
    if state.state in (HVACMode.AUTO, HVACMode.HEAT_COOL):
        return state.attributes.get(ATTR_HVAC_ACTION) in (HVACAction.COOLING, HVACAction.DRYING)
    return state.state in (HVACMode.COOL, HVACMode.DRY)


def outdoor_unit(room: RoomConfig) -> str:
    """Return the label of a room's shared outdoor unit, however it was typed, or "" for none."""
    return (room.outdoor_unit or "").strip().casefold()


def check_pump(hass: HomeAssistant, entity_id: str) -> str | None:
    """Return the translation key of what keeps an entity from being driven, if anything does."""
    registered = er.async_get(hass).async_get(entity_id)
    if registered is not None and registered.platform == DOMAIN:
        return "pump_is_optimiser"
    state = hass.states.get(entity_id)
    if state is None or not state.attributes.get(ATTR_HVAC_MODES):
        return "pump_not_found"
    if HVACMode.HEAT not in state.attributes[ATTR_HVAC_MODES]:
        return "pump_cannot_heat"
    features = state.attributes.get(ATTR_SUPPORTED_FEATURES, 0)
    # Features may follow the mode, so a pump can only be judged while it heats.
    if state.state == HVACMode.HEAT and not features & ClimateEntityFeature.TARGET_TEMPERATURE:
        return "pump_has_no_setpoint"
    return None


def to_celsius(value: object, unit: str) -> float:
    """Convert an attribute to the nearest hundredth of a degree. Give NaN if it is no number."""
    if not isinstance(value, int | float) or not math.isfinite(value):
        return math.nan
    return round(float(TemperatureConverter.convert(value, unit, UnitOfTemperature.CELSIUS)), 2)
