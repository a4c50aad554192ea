from pathlib import Path
import shutil

from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service

BLUEPRINTS = Path(__file__).parents[3] / "blueprints"
OPTIMISER = "climate.den_optimiser"


@pytest.fixture
def use(hass, tmp_path):
    hass.config.config_dir = str(tmp_path)
    shutil.copytree(BLUEPRINTS, tmp_path / "blueprints")

    async def use(name, **inputs):
        blueprint = {"path": f"heat_horizon/{name}.yaml", "input": inputs}
        config = {"automation": {"use_blueprint": blueprint}}
        assert await async_setup_component(hass, "automation", config)
        await hass.async_block_till_done()

    return use


@pytest.mark.parametrize(("preset", "when_empty"), [("none", "away"), ("eco", "eco")])
async def test_away_when_nobody_is_home(hass, home, den, use, preset, when_empty):
    await home.set_up(den)
    await home.call("climate.set_preset_mode", entity_id=OPTIMISER, preset_mode=preset)
    hass.states.async_set("zone.cabin", "2")
    await use("away_when_nobody_is_home", rooms=[OPTIMISER], zone="zone.cabin", empty_for="0:10:00")

    hass.states.async_set("zone.cabin", "0")
    await home.wait(minutes=5)
    assert home.attribute(OPTIMISER, "preset_mode") == preset
    await home.wait(minutes=10)
    assert home.attribute(OPTIMISER, "preset_mode") == when_empty

    hass.states.async_set("zone.cabin", "1")
    await home.settle()
    assert home.attribute(OPTIMISER, "preset_mode") == preset


async def test_tell_me_once_when_the_peak_step_is_at_risk(hass, use):
    told = async_mock_service(hass, "persistent_notification", "create")
    await use("peak_step_at_risk")
    for chance in ("20", "65", "70", "unavailable", "70"):
        hass.states.async_set("sensor.heat_horizon_next_step_chance", chance)
        await hass.async_block_till_done()
    assert [call.data["message"][-5:] for call in told] == ["65 %."]
