"""Serving the card. What it draws is tested in a browser."""

from http import HTTPStatus

from homeassistant.components.frontend import DATA_EXTRA_MODULE_URL

from custom_components.heat_horizon.frontend import fingerprint


async def test_dashboards_are_given_a_card_that_anyone_can_load(hass, home, hass_client_no_auth):
    # The frontend's own package is not among the tests' requirements.
    hass.config.components.add("frontend")
    hass.data[DATA_EXTRA_MODULE_URL] = urls = set()
    await home.set_up()

    (url,) = urls
    response = await (await hass_client_no_auth()).get(url)
    assert (response.status, "heat-horizon-card" in await response.text()) == (HTTPStatus.OK, True)


def test_a_change_in_any_module_gives_the_card_a_new_address(tmp_path):
    (module := tmp_path / "views/room.js").parent.mkdir()
    module.write_text("old")
    before = fingerprint(tmp_path)
    module.write_text("new")
    assert fingerprint(tmp_path) != before
