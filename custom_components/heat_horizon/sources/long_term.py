"""The meters' hourly statistics, which outlive the recorder's states."""

import logging
from typing import NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.recorder import get_instance
from sqlalchemy.exc import SQLAlchemyError

from ..config import HouseConfig
from ..engine.periods import Periods
from ..engine.units import HOUR_S
from .statistics import read_hourly_kwh

_LOGGER = logging.getLogger(__name__)

# As often as Tibber's integration adds to its statistics.
_REFRESH_S = 20 * 60


class _Fetched(NamedTuple):
    time: int
    start: int
    hours: Periods


class LongTermStatistics:
    """Hourly use by statistic id, read sparingly."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._fetched: dict[str, _Fetched] = {}

    async def async_hours(self, statistic_id: str, start: int, now: int) -> Periods:
        """Return the hours that have ended since `start`, as far as they are known."""
        start = start // HOUR_S * HOUR_S
        last = self._fetched.get(statistic_id)
        if last is None or start < last.start or not 0 <= now - last.time < _REFRESH_S:
            try:
                hours = await get_instance(self._hass).async_add_executor_job(
                    read_hourly_kwh, self._hass, statistic_id, start, now // HOUR_S * HOUR_S
                )
            except SQLAlchemyError as error:
                _LOGGER.warning("Could not read the statistics of %s: %s", statistic_id, error)
                hours = Periods.from_rows() if last is None else last.hours
            last = self._fetched[statistic_id] = _Fetched(now, start, hours)
        return last.hours.between(start, now)


def tibber_statistic(hass: HomeAssistant, config: HouseConfig) -> str | None:
    """Return the id of Tibber's own hourly figures, if the meter or the prices are Tibber's."""
    registry = er.async_get(hass)
    for entity_id in (config.house_meter, config.price_sensor):
        entry = registry.async_get(entity_id) if entity_id else None
        if entry is not None and entry.platform == "tibber":
            home_id = entry.unique_id.partition("_")[0]
            return f"tibber:energy_consumption_{home_id.replace('-', '')}"
    return None
