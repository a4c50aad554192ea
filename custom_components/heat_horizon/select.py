"""The house's mode."""

from typing import override

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .config import HouseMode
from .const import KEY_MODE
from .coordinator import HeatHorizonConfigEntry
from .entity import HouseEntity

PARALLEL_UPDATES = 0

MODE = SelectEntityDescription(
    key=KEY_MODE, translation_key=KEY_MODE, options=[mode.value for mode in HouseMode]
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: HeatHorizonConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the mode."""
    async_add_entities([ModeSelect(entry.runtime_data, MODE)])


class ModeSelect(HouseEntity, SelectEntity):
    """Off, observe or control."""

    @property
    @override
    def current_option(self) -> str:
        return self.coordinator.mode.value

    @override
    async def async_select_option(self, option: str) -> None:
        await self.coordinator.async_set_mode(HouseMode(option))
