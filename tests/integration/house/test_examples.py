"""The manual's automation, run as it is printed."""

from datetime import timedelta
from pathlib import Path
import re

from homeassistant.components.calendar import DATA_COMPONENT, CalendarEntity, CalendarEvent
from homeassistant.const import EVENT_CALL_SERVICE
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events
import yaml

from tests.integration.home import START

from .test_actions import energy_between

MANUAL = (Path(__file__).parents[3] / "docs/actions.md").read_text(encoding="utf-8")
DEMAND_RESPONSE = re.search(r"## Demand response.*?```yaml\n(.*?)```", MANUAL, re.DOTALL)[1]


class GridEvents(CalendarEntity):
    _attr_name = "Grid events"
    event = None

    def __init__(self, start, end):
        self._events = [CalendarEvent(start, end, "Grid event")]

    async def async_get_events(self, hass, start_date, end_date):
        return self._events


async def test_a_grid_event_gets_the_energy_that_was_priced(hass, home, den):
    await home.set_up(den)
    start = START + timedelta(hours=4, minutes=15)
    end = start + timedelta(hours=6)
    assert await async_setup_component(hass, "calendar", {})
    await hass.data[DATA_COMPONENT].async_add_entities([GridEvents(start, end)])
    automation = {"automation": yaml.safe_load(DEMAND_RESPONSE)}
    assert await async_setup_component(hass, "automation", automation)
    await home.wait(minutes=10)
    offer = await home.ask("get_flexibility", start=start, end=end)
    left_kwh = offer["planned_energy"] - offer["give_up"]["energy"]
    calls = async_capture_events(hass, EVENT_CALL_SERVICE)

    await home.wait(minutes=10)
    await home.call("automation.turn_off", entity_id="all")

    [cap] = [call.data["service_data"] for call in calls if call.data["service"] == "limit_power"]
    assert cap["power"] == pytest.approx(left_kwh / 6, rel=0.05)
    planned_kwh = energy_between(await home.ask("get_plan"), start, end)
    assert planned_kwh == pytest.approx(left_kwh, rel=0.1)
    assert planned_kwh < 0.9 * offer["planned_energy"]
