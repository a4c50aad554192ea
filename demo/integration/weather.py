"""The weather service."""

from datetime import UTC, datetime
from typing import override

from homeassistant.components.weather import Forecast, WeatherEntity
from homeassistant.components.weather.const import WeatherEntityFeature
from homeassistant.const import UnitOfTemperature
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from demo.simulator.weather import forecast

from .coordinator import HouseConfigEntry, HouseEntity


async def async_setup_entry(
    hass: HomeAssistant, entry: HouseConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the weather."""
    async_add_entities([HomeWeather(entry.runtime_data, "Home")])


class HomeWeather(HouseEntity, WeatherEntity):
    """Present conditions and 48 hours ahead."""

    _attr_native_temperature_unit = UnitOfTemperature.CELSIUS
    _attr_supported_features = WeatherEntityFeature.FORECAST_HOURLY

    @property
    @override
    def available(self) -> bool:
        return self.cloud_coverage is not None

    @property
    @override
    def condition(self) -> str | None:
        return None if self.cloud_coverage is None else _condition(self.cloud_coverage)

    @property
    @override
    def native_temperature(self) -> float | None:
        return self.coordinator.data.outdoor_c

    @property
    @override
    def cloud_coverage(self) -> float | None:
        return self.coordinator.data.cloud_pct

    @override
    async def async_forecast_hourly(self) -> list[Forecast]:
        ahead = forecast(self.coordinator.house.world.chance, self.coordinator.data.time)
        return [
            Forecast(
                datetime=datetime.fromtimestamp(time, UTC).isoformat(),
                condition=_condition(cloud_pct),
                native_temperature=outdoor_c,
                cloud_coverage=round(cloud_pct),
            )
            for time, outdoor_c, cloud_pct in zip(
                ahead.time.tolist(), ahead.outdoor_c.tolist(), ahead.cloud_pct.tolist(), strict=True
            )
        ]


def _condition(cloud_pct: float) -> str:
    return "cloudy" if cloud_pct > 70 else "partlycloudy"
