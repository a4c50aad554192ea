"""A contact on the living room's window."""

from typing import override

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import HouseConfigEntry, RoomEntity


async def async_setup_entry(
    hass: HomeAssistant, entry: HouseConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the contact."""
    async_add_entities([Window(entry.runtime_data, "Living room window", room=0)])


class Window(RoomEntity, BinarySensorEntity):
    """On while the window is open."""

    _attr_device_class = BinarySensorDeviceClass.WINDOW

    @property
    @override
    def is_on(self) -> bool:
        return self._room.window_open
