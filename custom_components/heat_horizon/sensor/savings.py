"""The month's savings, and two figures by which houses can be compared."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import UnitOfTime
from homeassistant.util import dt as dt_util

from ..coordinator import HeatHorizonCoordinator
from ..engine.savings.signature import Signature
from ..entity import HouseEntity
from ..presentation.savings import describe_savings
from ..presentation.values import MONEY_DIGITS, number


@dataclass(frozen=True, kw_only=True)
class SignatureSensorDescription(SensorEntityDescription):
    """A figure that is worked out after each fit."""

    value_fn: Callable[[Signature], float | None]


SAVINGS = SensorEntityDescription(
    key="savings",
    translation_key="savings",
    device_class=SensorDeviceClass.MONETARY,
    state_class=SensorStateClass.TOTAL,
    suggested_display_precision=0,
)
ENERGY_PER_DEGREE_DAY = SignatureSensorDescription(
    key="energy_per_degree_day",
    translation_key="energy_per_degree_day",
    native_unit_of_measurement="kWh/(K·d)",
    state_class=SensorStateClass.MEASUREMENT,
    value_fn=lambda signature: number(signature.kwh_per_degree_day, 2),
)
TIME_CONSTANT = SignatureSensorDescription(
    key="time_constant",
    translation_key="time_constant",
    device_class=SensorDeviceClass.DURATION,
    native_unit_of_measurement=UnitOfTime.HOURS,
    state_class=SensorStateClass.MEASUREMENT,
    suggested_display_precision=0,
    value_fn=lambda signature: number(signature.time_constant_h, 1),
)


def savings_sensors(coordinator: HeatHorizonCoordinator) -> Iterator[SensorEntity]:
    """Build the sensors that this house can fill."""
    yield SignatureSensor(coordinator, TIME_CONSTANT)
    if coordinator.config.has_meter:
        yield SignatureSensor(coordinator, ENERGY_PER_DEGREE_DAY)
        yield SavingsSensor(coordinator)


class SavingsSensor(HouseEntity, SensorEntity):
    """What the month would have cost with a plain thermostat, less what it has."""

    # Whether a figure is real is worth keeping with it.
    _unrecorded_attributes = frozenset({"low", "high", "price", "efficiency", "peak_fee", "hours"})

    def __init__(self, coordinator: HeatHorizonCoordinator) -> None:
        super().__init__(coordinator, SAVINGS)
        self._attr_native_unit_of_measurement = coordinator.inputs.prices.currency

    @property
    @override
    def native_value(self) -> float | None:
        savings = self.coordinator.accountant.savings
        return number(savings.total, MONEY_DIGITS) if savings else None

    @property
    @override
    def last_reset(self) -> datetime | None:
        statement = self.coordinator.accountant.statement
        return dt_util.utc_from_timestamp(statement.month_start) if statement else None

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any] | None:
        described = describe_savings(self.coordinator.accountant.savings)
        return described and {name: value for name, value in described.items() if name != "total"}


class SignatureSensor(HouseEntity, SensorEntity):
    """One figure of the house's signature."""

    entity_description: SignatureSensorDescription

    @property
    @override
    def native_value(self) -> float | None:
        return self.entity_description.value_fn(self.coordinator.accountant.signature)
