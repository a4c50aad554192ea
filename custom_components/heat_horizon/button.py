"""Each room's "too cold" and "too warm"."""

from dataclasses import dataclass
from typing import override

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import FEELING_TOO_COLD, FEELING_TOO_WARM
from .coordinator import HeatHorizonConfigEntry
from .entity import RoomEntity

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class FeedbackDescription(ButtonEntityDescription):
    """A button that asks for a warmer or a cooler room."""

    warmer: bool


BUTTONS = (
    FeedbackDescription(key=FEELING_TOO_COLD, translation_key=FEELING_TOO_COLD, warmer=True),
    FeedbackDescription(key=FEELING_TOO_WARM, translation_key=FEELING_TOO_WARM, warmer=False),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: HeatHorizonConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add each room's buttons."""
    coordinator = entry.runtime_data
    for room in coordinator.config.rooms:
        async_add_entities(
            (FeedbackButton(coordinator, room, description) for description in BUTTONS),
            config_subentry_id=room.key,
        )


class FeedbackButton(RoomEntity, ButtonEntity):
    """Changes the room at once, and teaches this time of day."""

    entity_description: FeedbackDescription

    @override
    async def async_press(self) -> None:
        await self.coordinator.async_give_feedback(self.room, warmer=self.entity_description.warmer)
