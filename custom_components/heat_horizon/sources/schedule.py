"""A room's week, from its day and night times or from a schedule helper."""

from collections.abc import Mapping
from datetime import time
import logging
from typing import Any, cast

from homeassistant.const import ATTR_ENTITY_ID, ATTR_TEMPERATURE, UnitOfTemperature
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util.unit_conversion import TemperatureConverter

from ..config import RoomConfig
from ..engine.comfort.band import HIGHEST_TARGET_C, LOWEST_TARGET_C
from ..engine.comfort.schedule import Block, Schedule, daily_blocks
from ..engine.units import DAY_S, HOUR_S

_LOGGER = logging.getLogger(__name__)

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def plain_schedule(room: RoomConfig, blocks: tuple[Block, ...] | None = None) -> Schedule:
    """Return the room's targets over these blocks, or over its own day and night times."""
    if blocks is None:
        blocks = daily_blocks(seconds_of_day(room.day_start), seconds_of_day(room.night_start))
    return Schedule(blocks, room.day_c, room.night_c, room.away_c, room.preheat_k)


async def async_read_schedule(hass: HomeAssistant, room: RoomConfig) -> Schedule:
    """Read the room's helper. Without one that answers, its day and night times apply."""
    if room.schedule is None or hass.states.get(room.schedule) is None:
        return plain_schedule(room)
    try:
        response = await hass.services.async_call(
            "schedule",
            "get_schedule",
            {ATTR_ENTITY_ID: room.schedule},
            blocking=True,
            return_response=True,
        )
    except HomeAssistantError as error:
        _LOGGER.debug("Cannot read %s: %s", room.schedule, error)
        return plain_schedule(room)
    week = cast("Mapping[str, Any]", response)[room.schedule]
    blocks = tuple(
        Block(
            day * DAY_S + seconds_of_day(block["from"]),
            day * DAY_S + seconds_of_day(block["to"]),
            _temperature_c(hass, block.get("data", {})),
        )
        for day, name in enumerate(_WEEKDAYS)
        for block in week[name]
    )
    return plain_schedule(room, blocks)


def seconds_of_day(clock: time) -> int:
    """Count from midnight. The schedule helper writes 24:00 as the day's last microsecond."""
    return DAY_S if clock == time.max else clock.hour * HOUR_S + clock.minute * 60 + clock.second


def _temperature_c(hass: HomeAssistant, data: Mapping[str, Any]) -> float | None:
    try:
        written = float(str(data[ATTR_TEMPERATURE]).replace(",", "."))
    except (KeyError, ValueError):
        return None
    temperature_c = TemperatureConverter.convert(
        written, hass.config.units.temperature_unit, UnitOfTemperature.CELSIUS
    )
    return temperature_c if LOWEST_TARGET_C <= temperature_c <= HIGHEST_TARGET_C else None
