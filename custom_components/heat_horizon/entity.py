"""Base classes for the house's and the rooms' entities."""

from typing import override

from homeassistant.helpers.device_registry import DeviceEntryType, DeviceInfo
from homeassistant.helpers.entity import EntityDescription
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .config import RoomConfig
from .const import DOMAIN, NAME
from .coordinator import HeatHorizonCoordinator


def unique_id(owner: str, key: str) -> str:
    """Name an entity of the house (by its entry's id) or of a room (by its key)."""
    return f"{owner}-{key}"


class HeatHorizonEntity(CoordinatorEntity[HeatHorizonCoordinator]):
    """An entity on the device of the house or of a room."""

    _attr_has_entity_name = True

    def __init__(
        self,
        coordinator: HeatHorizonCoordinator,
        description: EntityDescription,
        owner: str,
        device: DeviceInfo,
    ) -> None:
        super().__init__(coordinator)
        self.entity_description = description
        self._attr_unique_id = unique_id(owner, description.key)
        self._attr_device_info = device | DeviceInfo(
            identifiers={(DOMAIN, owner)}, entry_type=DeviceEntryType.SERVICE, manufacturer=NAME
        )

    @property
    @override
    def suggested_object_id(self) -> str | None:
        """The key, so that ids are short and the same in every language."""
        return None if self.name is None else self.entity_description.key


class HouseEntity(HeatHorizonEntity):
    """An entity of the whole house."""

    def __init__(self, coordinator: HeatHorizonCoordinator, description: EntityDescription) -> None:
        device = DeviceInfo(name=NAME, model="House")
        super().__init__(coordinator, description, coordinator.config_entry.entry_id, device)


class RoomEntity(HeatHorizonEntity):
    """An entity of one room."""

    def __init__(
        self, coordinator: HeatHorizonCoordinator, room: RoomConfig, description: EntityDescription
    ) -> None:
        device = DeviceInfo(
            model="Room", translation_key="room", translation_placeholders={"room": room.name}
        )
        super().__init__(coordinator, description, room.key, device)
        self.room = room
