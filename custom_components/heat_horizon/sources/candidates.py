"""Entities to prefill a form with, best first. A wrong guess is worse than none."""

from collections.abc import Callable
import re

from homeassistant.const import STATE_UNAVAILABLE, Platform
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.util import slugify
from homeassistant.util.unit_conversion import PowerConverter

from . import values
from .checks import check_irradiance_sensor, check_meter, check_temperature_sensor, check_weather
from .climate import check_pump
from .long_term import hourly_source
from .weather import FORECAST_TYPES, supported_forecasts


def _words(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"(?:^|[._])(?:{'|'.join(patterns)})(?:_|$)")


# Matched against the entity id and the slug of the name, in English and the Nordic languages.
_HOUSE = _words(
    "house", "home", "grid", "mains", "ams", "han", "p1", "hus(?:et)?", "(?:strom|el)maler", "talo"
)
_PUMP = _words("heat_?pumps?", r"va?e?rmepump\w*", r"\w*lampopump\w*", "air_?condition(?:er|ing)")
_OUTDOOR = _words(
    "outdoors?", "outside", r"ute(?:temp\w*)?", r"ude(?:temp\w*)?", "utomhus", r"ulko\w*"
)
_NOT_USE = _words(
    r"export\w*", r"produ[ck]\w*", "returned", "solar", "pv", "battery", "l[123]", "phase",
    "max", "min", "peak", "average", "forecast", r"estimate\w*", "thermal",
)  # fmt: skip
_NOT_AIR = _words(
    "dew(?:_?point)?", "feels_like", "apparent", "max", "min", "coil", "pipe", "discharge",
    "floor", "water", "target", "threshold", "device", "cpu", "fridge", "freezer", "oven",
)  # fmt: skip
# Integrations that read the utility's meter.
_METER_PLATFORMS = ("tibber", "amshan", "dsmr", "dsmr_reader", "p1_monitor")


def weather_candidates(hass: HomeAssistant) -> list[str]:
    """List weather entities, those with the finest forecast first."""
    states = _passing(hass, Platform.WEATHER, check_weather)
    return _ranked(states, lambda state: list(FORECAST_TYPES).index(supported_forecasts(state)[0]))


def pump_candidates(hass: HomeAssistant) -> list[str]:
    """List climate entities that can both heat and blow or cool, as a radiator cannot."""
    return _ranked(
        [
            state
            for state in _passing(hass, Platform.CLIMATE, check_pump)
            if state.attributes.get("fan_modes") or "cool" in state.attributes["hvac_modes"]
        ]
    )


def house_meter_candidates(hass: HomeAssistant) -> list[str]:
    """List what looks like the utility's meter. Power comes first, as it is the most prompt."""
    states = [
        state
        for state in _meters(hass)
        if (_platform(hass, state) in _METER_PLATFORMS or _is_named(state, _HOUSE))
        and not _is_named(state, _PUMP)
    ]

    def rank(state: State) -> int:
        is_hourly = hourly_source(hass, state.entity_id) != state.entity_id
        return 4 * is_hourly + 2 * (_platform(hass, state) not in _METER_PLATFORMS) + _counts(state)

    return _ranked(states, rank)


def pump_meter_candidates(hass: HomeAssistant) -> list[str]:
    """List meters named after a heat pump, unless there are several and each sees only one."""
    states = [state for state in _meters(hass) if _is_named(state, _PUMP)]
    devices = {_device_id(hass, state.entity_id) for state in states}
    kinds = [_counts(state) for state in states]
    is_one_meter = len(devices) == 1 and (None not in devices or len(set(kinds)) == len(kinds))
    return _ranked(states, _counts) if is_one_meter else []


def outdoor_sensor_candidates(hass: HomeAssistant) -> list[str]:
    """List outdoor thermometers. A pump's own comes last, since defrosting disturbs it."""
    pumps = {_device_id(hass, pump) for pump in pump_candidates(hass)} - {None}
    states = [state for state in _thermometers(hass) if _is_named(state, _OUTDOOR)]
    return _ranked(states, lambda state: _device_id(hass, state.entity_id) in pumps)


def irradiance_sensor_candidates(hass: HomeAssistant) -> list[str]:
    """List sensors of the sun's power."""
    states = _passing(hass, Platform.SENSOR, check_irradiance_sensor)
    return _ranked([state for state in states if not _is_named(state, _words("forecast", "max"))])


def _passing(
    hass: HomeAssistant, domain: str, check: Callable[[HomeAssistant, str], str | None]
) -> list[State]:
    return [state for state in hass.states.async_all(domain) if not check(hass, state.entity_id)]


def _meters(hass: HomeAssistant) -> list[State]:
    return [s for s in _passing(hass, Platform.SENSOR, check_meter) if not _is_named(s, _NOT_USE)]


def _thermometers(hass: HomeAssistant) -> list[State]:
    states = _passing(hass, Platform.SENSOR, check_temperature_sensor)
    return [state for state in states if not _is_named(state, _NOT_AIR)]


def _ranked(states: list[State], rank: Callable[[State], int] = lambda _: 0) -> list[str]:
    ordered = sorted(states, key=lambda s: (s.state == STATE_UNAVAILABLE, rank(s), s.entity_id))
    return [state.entity_id for state in ordered]


def _counts(state: State) -> bool:
    return values.unit_of(state) not in PowerConverter.VALID_UNITS


def _is_named(state: State, words: re.Pattern[str]) -> bool:
    return bool(words.search(state.entity_id) or words.search(slugify(state.name)))


def _platform(hass: HomeAssistant, state: State) -> str | None:
    entry = er.async_get(hass).async_get(state.entity_id)
    return None if entry is None else entry.platform


def _device_id(hass: HomeAssistant, entity_id: str) -> str | None:
    entry = er.async_get(hass).async_get(entity_id)
    return None if entry is None else entry.device_id
