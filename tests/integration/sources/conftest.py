import pytest

from .house import START, House


@pytest.fixture
def mock_recorder_before_hass(freezer):
    """Start the recorder's run where the tests' time begins."""
    freezer.move_to(START)


@pytest.fixture
def house(hass, freezer):
    house = House(hass, freezer)
    yield house
    house.stop()
