from homeassistant.config_entries import ConfigEntryState
import pytest

from custom_components.heat_horizon.const import DOMAIN
from tests.integration.fakes.climate import FakePump, async_add_pumps
from tests.integration.home import START, Home


@pytest.fixture
def mock_recorder_before_hass(freezer):
    """Start the recorder's run where the tests' time begins."""
    freezer.move_to(START)


@pytest.fixture
async def home(hass, freezer):
    hass.loop.set_debug(False)  # its stack traces take a third of the time over simulated hours
    home = Home(hass, freezer)
    await home.furnish()
    yield home
    for home.entry in hass.config_entries.async_entries(DOMAIN):
        if home.entry.state is ConfigEntryState.LOADED:
            await home.unload()


@pytest.fixture
async def den(hass):
    """A pump whose room is the Den, and whose optimiser is climate.den_optimiser."""
    pump = FakePump("Den")
    await async_add_pumps(hass, pump)
    return pump
