"""The `away` action, and the schemas of the actions on a room's optimiser."""

from datetime import timedelta

from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType
import probatio

from ..const import FEELING_TOO_COLD, FEELING_TOO_WARM
from ..coordinator import current_time
from ..engine.comfort.wishes import Departure, Preset
from .common import find_rooms, get_house, refusal, to_epoch

ATTR_UNTIL = "until"

AWAY_SCHEMA = probatio.Schema(
    {probatio.Optional(ATTR_UNTIL): cv.datetime, probatio.Optional(ATTR_ENTITY_ID): cv.entity_ids}
)
BOOST_FIELDS: VolDictType = {
    probatio.Optional("duration"): probatio.All(
        cv.time_period, probatio.Range(min=timedelta(minutes=5), max=timedelta(hours=12))
    )
}
FEEDBACK_FIELDS: VolDictType = {
    probatio.Required("feeling"): probatio.In([FEELING_TOO_COLD, FEELING_TOO_WARM])
}


async def async_away(call: ServiceCall) -> None:
    """Lower the target until a time, by which the plan has the rooms warm again."""
    house = get_house(call)
    until = to_epoch(call.data[ATTR_UNTIL]) if ATTR_UNTIL in call.data else None
    if until is not None and until <= current_time():
        raise refusal("time_passed", field=ATTR_UNTIL)
    rooms = find_rooms(house, call.data.get(ATTR_ENTITY_ID, ())) or house.config.rooms
    away = Departure(Preset.AWAY, until=until)
    wishes = {room.key: house.comfort(room).wishes.departing(away) for room in rooms}
    await house.async_set_household(house.household.with_wishes(wishes))
