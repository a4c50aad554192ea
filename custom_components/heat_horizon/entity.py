"""Base classes for the house's and the rooms' entities."""

from homeassistant.helpers.device_registry import DeviceEntryType, DeviceInfo
from homeassistant.helpers.entity import EntityDescription
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .config import RoomConfig
from .const import DOMAIN, NAME
from .coordinator import HeatHorizonCoordinator


def unique_id(owner: str, key: str) -> str:
    """Name an entity of the house (by its entry's id) or of a room (by its key)."""
    return f"{owner}-{key}"


class HouseEntity(CoordinatorEntity[HeatHorizonCoordinator]):
    """An entity on the house's device."""

    _attr_has_entity_name = True

    def __init__(self, coordinator: HeatHorizonCoordinator, description: EntityDescription) -> None:
        super().__init__(coordinator)
        entry_id = coordinator.config_entry.entry_id
        self.entity_description = description
        self._attr_unique_id = unique_id(entry_id, description.key)
        self._attr_device_info = DeviceInfo(
            identifiers={(DOMAIN, entry_id)},
            entry_type=DeviceEntryType.SERVICE,
            manufacturer=NAME,
            name=NAME,
        )


class RoomEntity(CoordinatorEntity[HeatHorizonCoordinator]):
    """An entity on a room's device."""

    _attr_has_entity_name = True

    def __init__(
        self, coordinator: HeatHorizonCoordinator, room: RoomConfig, description: EntityDescription
    ) -> None:
        super().__init__(coordinator)
        self.room = room
        self.entity_description = description
        self._attr_unique_id = unique_id(room.key, description.key)
        self._attr_device_info = DeviceInfo(
            identifiers={(DOMAIN, room.key)},
            entry_type=DeviceEntryType.SERVICE,
            manufacturer=NAME,
            translation_key="room",
            translation_placeholders={"room": room.name},
        )
