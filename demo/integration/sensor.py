"""Meters, thermometers and the spot price."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any, override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import UnitOfEnergy, UnitOfTemperature
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
import numpy as np

from demo.simulator import market
from demo.simulator.chance import Chance
from demo.simulator.live import Readings
from demo.simulator.place import ZONE
from demo.simulator.units import QUARTER_S

from .coordinator import HouseConfigEntry, HouseCoordinator, HouseEntity


@dataclass(frozen=True, kw_only=True)
class GaugeDescription(SensorEntityDescription):
    """A sensor that shows one of the readings. Its key is its name."""

    value_fn: Callable[[Readings], float | None]


def _meter(name: str, value_fn: Callable[[Readings], float | None]) -> GaugeDescription:
    return GaugeDescription(
        key=name,
        device_class=SensorDeviceClass.ENERGY,
        state_class=SensorStateClass.TOTAL_INCREASING,
        native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
        value_fn=value_fn,
    )


def _thermometer(name: str, value_fn: Callable[[Readings], float | None]) -> GaugeDescription:
    return GaugeDescription(
        key=name,
        device_class=SensorDeviceClass.TEMPERATURE,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfTemperature.CELSIUS,
        value_fn=value_fn,
    )


GAUGES = (
    _meter("House meter", lambda readings: readings.house_kwh),
    _meter("Heat pump meter", lambda readings: readings.pump_kwh),
    _thermometer("Outdoor temperature", lambda readings: readings.outdoor_c),
    _thermometer("Living room temperature", lambda readings: readings.rooms[0].temperature_c),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: HouseConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the gauges and the price."""
    coordinator = entry.runtime_data
    async_add_entities(Gauge(coordinator, description) for description in GAUGES)
    async_add_entities([SpotPrice(coordinator)])


class Gauge(HouseEntity, SensorEntity):
    """A meter or a thermometer."""

    entity_description: GaugeDescription

    def __init__(self, coordinator: HouseCoordinator, description: GaugeDescription) -> None:
        super().__init__(coordinator, description.key)
        self.entity_description = description

    @property
    @override
    def available(self) -> bool:
        return self.native_value is not None

    @property
    @override
    def native_value(self) -> float | None:
        return self.entity_description.value_fn(self.coordinator.data)


class SpotPrice(HouseEntity, SensorEntity):
    """The price without VAT. It lists its days as the custom Nord Pool integration does."""

    _attr_icon = "mdi:flash"
    _attr_native_unit_of_measurement = f"{market.CURRENCY}/kWh"
    _attr_suggested_display_precision = 2
    _unrecorded_attributes = frozenset({"raw_today", "raw_tomorrow"})

    def __init__(self, coordinator: HouseCoordinator) -> None:
        super().__init__(coordinator, "Spot price")
        # That integration's unique id ends in the rate of VAT, which it shows nowhere else.
        self._attr_unique_id = "spot_price_0"

    @property
    @override
    def available(self) -> bool:
        return self.coordinator.data.has_prices

    @property
    @override
    def native_value(self) -> float:
        now = self.coordinator.data.time
        return float(self._day(0)[(now - market.midnight(now)) // QUARTER_S]["value"])

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        now = self.coordinator.data.time
        has_tomorrow = market.published_until(now) > market.midnight(now, 1)
        return {
            "unit": "kWh",
            "currency": market.CURRENCY,
            "price_in_cents": False,
            "raw_today": self._day(0),
            "raw_tomorrow": self._day(1) if has_tomorrow else [],
        }

    def _day(self, days_ahead: int) -> list[dict[str, Any]]:
        start = market.midnight(self.coordinator.data.time, days_ahead)
        return _price_rows(self.coordinator.house.world.chance, start)


@lru_cache(maxsize=2)
def _price_rows(chance: Chance, midnight: int) -> list[dict[str, Any]]:
    starts = np.arange(midnight, market.midnight(midnight, 1), QUARTER_S)
    return [
        {
            "start": datetime.fromtimestamp(start, ZONE),
            "end": datetime.fromtimestamp(start + QUARTER_S, ZONE),
            "value": price,
        }
        for start, price in zip(
            starts.tolist(), market.spot_price(chance, starts).tolist(), strict=True
        )
    ]
