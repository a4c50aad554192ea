import logging

import pytest

# Imported first, or the test plugin's own custom_components would shadow ours.
import custom_components.heat_horizon  # noqa: F401

# The plugin logs every SQL statement, which is slow and buries the failures.
logging.getLogger("sqlalchemy.engine").setLevel(logging.WARNING)


@pytest.fixture(autouse=True)
async def nordic_home(recorder_mock, enable_custom_integrations, hass):
    """A real recorder, which must start before hass, and a house in Oslo."""
    await hass.config.async_update(
        time_zone="Europe/Oslo", latitude=59.9, longitude=10.7, currency="NOK", country="NO"
    )
