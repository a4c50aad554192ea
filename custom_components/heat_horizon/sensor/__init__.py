"""Sensors for the house and for each room."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from ..coordinator import HeatHorizonConfigEntry
from .house import house_sensors
from .room import room_sensors
from .savings import savings_sensors

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: HeatHorizonConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the sensors that this house's meters and tariff allow."""
    coordinator = entry.runtime_data
    async_add_entities(house_sensors(coordinator))
    async_add_entities(savings_sensors(coordinator))
    for room in coordinator.config.rooms:
        async_add_entities(room_sensors(coordinator, room), config_subentry_id=room.key)
