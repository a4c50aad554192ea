"""Adding and changing a room."""

from collections.abc import Iterable, Mapping
from typing import Any, override

from homeassistant.config_entries import ConfigSubentry, ConfigSubentryFlow, SubentryFlowResult
from homeassistant.const import CONF_NAME, Platform, UnitOfTemperature
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import section
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import selector
from homeassistant.util.unit_conversion import TemperatureConverter, TemperatureDeltaConverter
import probatio

from .. import const
from ..config import ROOM_DEFAULTS
from ..engine.comfort.band import HIGHEST_TARGET_C, LOWEST_TARGET_C
from ..sources.checks import check_temperature_sensor
from ..sources.climate import check_pump

SECTION_MORE = "more"
MOST_PREHEAT_K = 6.0

_IN_SECTION = (
    const.CONF_DAY_START,
    const.CONF_NIGHT_START,
    const.CONF_SCHEDULE,
    const.CONF_AWAY_TEMPERATURE,
    const.CONF_WINDOW_SENSOR,
    const.CONF_OUTDOOR_UNIT,
)
_TARGETS = (const.CONF_DAY_TEMPERATURE, const.CONF_NIGHT_TEMPERATURE, const.CONF_AWAY_TEMPERATURE)


class _PumpSelector(selector.EntitySelector):
    """Lets a pump that it does not offer through, so that the flow can say why it is refused."""

    @override
    def __call__(self, data: Any) -> str | list[str]:
        config = selector.EntitySelectorConfig(
            domain=Platform.CLIMATE, multiple=self.config["multiple"]
        )
        return selector.EntitySelector(config)(data)


def pump_selector(
    hass: HomeAssistant, *, multiple: bool = False, taken: Iterable[str] = ()
) -> selector.EntitySelector:
    """Offer every climate entity but our own and those that are taken."""
    ours = [
        entity.entity_id
        for entity in er.async_get(hass).entities.values()
        if entity.platform == const.DOMAIN and entity.domain == Platform.CLIMATE
    ]
    return _PumpSelector(
        selector.EntitySelectorConfig(
            domain=Platform.CLIMATE, multiple=multiple, exclude_entities=[*ours, *taken]
        )
    )


def entity_selector(domain: str, *device_classes: str) -> selector.EntitySelector:
    """Offer one domain's entities, of these classes if any are named."""
    config = selector.EntitySelectorConfig(domain=domain)
    if device_classes:
        config["device_class"] = list(device_classes)
    return selector.EntitySelector(config)


def room_name(hass: HomeAssistant, pump: str) -> str:
    """Name a room after its pump."""
    state = hass.states.get(pump)
    return state.name if state else pump


class RoomFlow(ConfigSubentryFlow):
    """One form, in the user's temperature unit. What it stores is in °C."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Add a room."""
        return self._async_step_room("user", user_input, None)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Change a room. What was learned about it stays, whichever entity is replaced."""
        return self._async_step_room("reconfigure", user_input, self._get_reconfigure_subentry())

    def _async_step_room(
        self, step_id: str, user_input: dict[str, Any] | None, room: ConfigSubentry | None
    ) -> SubentryFlowResult:
        errors: dict[str, str] = {}
        if user_input is not None and not (errors := self._check(user_input, room)):
            data = self._to_stored(user_input, room.data if room else {})
            title = data.pop(CONF_NAME, "").strip() or room_name(self.hass, data[const.CONF_PUMP])
            if room is None:
                return self.async_create_entry(title=title, data=data)
            return self.async_update_and_abort(self._get_entry(), room, title=title, data=data)

        stored = {CONF_NAME: room.title, **room.data} if room else {}
        schema = self._schema(self._to_shown({**ROOM_DEFAULTS, **stored}), room)
        shown = self._to_shown(stored)
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(
                schema, user_input or shown | {SECTION_MORE: shown}
            ),
            errors=errors,
        )

    def _check(self, user_input: Mapping[str, Any], room: ConfigSubentry | None) -> dict[str, str]:
        before = room.data if room else {}
        pump, sensor = user_input[const.CONF_PUMP], user_input.get(const.CONF_TEMPERATURE_SENSOR)
        errors: dict[str, str | None] = {}
        # An entity that is only away for the moment must not block other changes.
        if pump != before.get(const.CONF_PUMP):
            errors[const.CONF_PUMP] = (
                "pump_in_use" if pump in self._taken(room) else check_pump(self.hass, pump)
            )
        if sensor and sensor != before.get(const.CONF_TEMPERATURE_SENSOR):
            errors[const.CONF_TEMPERATURE_SENSOR] = check_temperature_sensor(self.hass, sensor)
        return {field: error for field, error in errors.items() if error}

    def _taken(self, room: ConfigSubentry | None) -> list[str]:
        """Return the other rooms' pumps."""
        return [
            other.data[const.CONF_PUMP]
            for other in self._get_entry().get_subentries_of_type(const.SUBENTRY_ROOM)
            if other is not room
        ]

    def _schema(self, defaults: Mapping[str, Any], room: ConfigSubentry | None) -> probatio.Schema:
        unit = self.hass.config.units.temperature_unit

        def number(lowest: float, highest: float) -> selector.NumberSelector:
            return selector.NumberSelector(
                selector.NumberSelectorConfig(
                    min=round(lowest),
                    max=round(highest),
                    step=0.1,
                    unit_of_measurement=unit,
                    mode=selector.NumberSelectorMode.BOX,
                )
            )

        def prefilled(key: str) -> probatio.Required:
            return probatio.Required(key, default=defaults[key])

        target = number(
            TemperatureConverter.convert(LOWEST_TARGET_C, UnitOfTemperature.CELSIUS, unit),
            TemperatureConverter.convert(HIGHEST_TARGET_C, UnitOfTemperature.CELSIUS, unit),
        )
        preheat = number(
            0,
            TemperatureDeltaConverter.convert(MOST_PREHEAT_K, UnitOfTemperature.CELSIUS, unit),
        )
        more = {
            prefilled(const.CONF_DAY_START): selector.TimeSelector(),
            prefilled(const.CONF_NIGHT_START): selector.TimeSelector(),
            probatio.Optional(const.CONF_SCHEDULE): entity_selector("schedule"),
            prefilled(const.CONF_AWAY_TEMPERATURE): target,
            probatio.Optional(const.CONF_WINDOW_SENSOR): entity_selector(Platform.BINARY_SENSOR),
            probatio.Optional(const.CONF_OUTDOOR_UNIT): selector.TextSelector(),
        }
        return probatio.Schema(
            {
                probatio.Required(const.CONF_PUMP): pump_selector(
                    self.hass, taken=self._taken(room)
                ),
                probatio.Optional(CONF_NAME): selector.TextSelector(),
                probatio.Optional(const.CONF_TEMPERATURE_SENSOR): entity_selector(
                    Platform.SENSOR, "temperature"
                ),
                prefilled(const.CONF_DAY_TEMPERATURE): target,
                prefilled(const.CONF_NIGHT_TEMPERATURE): target,
                prefilled(const.CONF_PREHEAT): preheat,
                probatio.Optional(SECTION_MORE): section(
                    probatio.Schema(more), {"collapsed": True}
                ),
            }
        )

    def _to_stored(
        self, user_input: Mapping[str, Any], before: Mapping[str, Any]
    ) -> dict[str, Any]:
        flat = dict(user_input)
        flat |= flat.pop(SECTION_MORE, {})
        unit = self.hass.config.units.temperature_unit
        # A section that was not sent at all is not one whose fields were emptied.
        unsent = () if SECTION_MORE in user_input else before.keys() & _IN_SECTION
        kept = {key: before[key] for key in unsent}
        return {
            **ROOM_DEFAULTS,
            **kept,
            **_converted(flat, unit, UnitOfTemperature.CELSIUS, digits=2),
        }

    def _to_shown(self, stored: Mapping[str, Any]) -> dict[str, Any]:
        unit = self.hass.config.units.temperature_unit
        return _converted(stored, UnitOfTemperature.CELSIUS, unit, digits=1)


def _converted(values: Mapping[str, Any], source: str, target: str, digits: int) -> dict[str, Any]:
    converters = dict.fromkeys(_TARGETS, TemperatureConverter.convert)
    converters[const.CONF_PREHEAT] = TemperatureDeltaConverter.convert
    return {
        key: round(converters[key](value, source, target), digits) if key in converters else value
        for key, value in values.items()
    }
