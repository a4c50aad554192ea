"""The meters' hourly statistics, which outlive the recorder's states."""

import asyncio
from typing import NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.recorder import get_instance

from ..config import HouseConfig
from ..engine.periods import Periods
from ..engine.units import HOUR_S
from .outages import Outage
from .statistics import read_hourly_kwh

# As often as Tibber's integration adds to its statistics.
_REFRESH_S = 20 * 60
_TIMEOUT_S = 60  # a step waits for the answer


class _Fetched(NamedTuple):
    time: int
    start: int
    hours: Periods


class LongTermStatistics:
    """Hourly use by statistic id, read sparingly."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._fetched: dict[str, _Fetched] = {}
        self._outage = Outage("the meters' statistics")

    async def async_hours(self, statistic_id: str, start: int, now: int) -> Periods:
        """Return the hours that have ended since `start`, as far as they are known."""
        start = start // HOUR_S * HOUR_S
        last = self._fetched.get(statistic_id)
        if last is None or start < last.start or not 0 <= now - last.time < _REFRESH_S:
            try:
                async with asyncio.timeout(_TIMEOUT_S):
                    hours = await get_instance(self._hass).async_add_executor_job(
                        read_hourly_kwh, self._hass, statistic_id, start, now // HOUR_S * HOUR_S
                    )
            except Exception as error:  # noqa: BLE001 - a step must not fail for want of these
                self._outage.note_failure(repr(error))
                hours = Periods.from_rows() if last is None else last.hours
            else:
                self._outage.note_success()
            last = self._fetched[statistic_id] = _Fetched(now, start, hours)
        return last.hours.between(start, now)


def tibber_statistic(hass: HomeAssistant, config: HouseConfig) -> str | None:
    """Return the id of Tibber's own hourly figures, if the meter or the prices are Tibber's."""
    unique_id = tibber_id(hass, config.house_meter) or tibber_id(hass, config.price_sensor)
    return None if unique_id is None else _statistic_id(unique_id)


def hourly_source(hass: HomeAssistant, meter: str | None) -> str | None:
    """Replace Tibber's monthly total, which is all there is without a Pulse, by its hours."""
    unique_id = tibber_id(hass, meter)
    return _statistic_id(unique_id) if unique_id and unique_id.endswith("_month_cons") else meter


def tibber_id(hass: HomeAssistant, entity_id: str | None) -> str | None:
    """Return an entity's unique id if it is Tibber's. The id begins with that of the home."""
    entry = er.async_get(hass).async_get(entity_id) if entity_id else None
    return entry.unique_id if entry is not None and entry.platform == "tibber" else None


def _statistic_id(unique_id: str) -> str:
    home_id = unique_id.partition("_")[0]
    return f"tibber:energy_consumption_{home_id.replace('-', '')}"
