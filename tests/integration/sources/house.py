"""A house whose states and statistics a test writes, with times in seconds since `START`."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.helpers.recorder import get_instance
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from custom_components.heat_horizon.config import HouseConfig, RoomConfig
from custom_components.heat_horizon.sources.keeper import HistoryKeeper

START = datetime(2026, 1, 14, tzinfo=UTC)
T0 = int(START.timestamp())
MINUTE, STEP, HOUR, DAY = 60, 300, 3600, 86400

LIVING = RoomConfig("living", "Living", "climate.living")
BEDROOM = RoomConfig("bedroom", "Bedroom", "climate.bedroom")
CONFIG = HouseConfig((LIVING,), "weather.home", {})
METER = "sensor.meter"


class House:
    def __init__(self, hass, freezer):
        self.hass, self._freezer = hass, freezer
        self.now = T0
        self.keeper = self._stop = None

    def at(self, seconds):
        self.now = T0 + int(seconds)
        self._freezer.move_to(START + timedelta(seconds=seconds))
        return self

    def pump(self, mode="heat", room=20.0, setpoint=21, fan="low", entity_id=LIVING.pump):
        attributes = {"current_temperature": room, "temperature": setpoint, "fan_mode": fan}
        self.hass.states.async_set(entity_id, mode, attributes)

    def sensor(self, entity_id, value, unit=None, **attributes):
        self.hass.states.async_set(entity_id, value, {"unit_of_measurement": unit, **attributes})

    def meter(self, value, unit, **attributes):
        self.sensor(METER, value, unit, **attributes)

    def weather(self, temperature, unit="°C", condition="cloudy", **attributes):
        attributes |= {"temperature": temperature, "temperature_unit": unit}
        self.hass.states.async_set(CONFIG.weather, condition, attributes)

    def statistics(self, statistic_id, unit, first, period_s, **columns):
        """Import rows from `first` on. A row whose first column is None is left out."""
        counts = "sum" in columns
        metadata = {
            "statistic_id": statistic_id,
            "source": statistic_id.partition(":")[0] if ":" in statistic_id else "recorder",
            "name": None,
            "unit_of_measurement": unit,
            "unit_class": "energy" if counts else "power",
            "has_sum": counts,
            "mean_type": StatisticMeanType.NONE if counts else StatisticMeanType.ARITHMETIC,
        }
        rows = [
            {"start": START + timedelta(seconds=first + index * period_s)}
            | dict(zip(columns, row, strict=True))
            for index, row in enumerate(zip(*columns.values(), strict=True))
            if row[0] is not None
        ]
        table = Statistics if period_s == HOUR else StatisticsShortTerm
        get_instance(self.hass).async_import_statistics(metadata, rows, table)

    async def async_set_up(self, stored=None, **changes):
        """Start a keeper as the integration does, and return its history."""
        self.stop()
        await async_wait_recording_done(self.hass)
        self.keeper = HistoryKeeper(self.hass, replace(CONFIG, **changes), stored)
        self._stop = self.keeper.async_start()
        await self.keeper.async_catch_up(self.now)
        return self.keeper.history

    async def async_advance(self):
        await self.hass.async_block_till_done()
        await self.keeper.async_advance(self.now)
        return self.keeper.history

    def stop(self):
        if self._stop:
            self._stop()
        self._stop = None
