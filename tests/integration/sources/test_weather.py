from datetime import timedelta
from math import nan

from homeassistant.components.weather import WeatherEntity, WeatherEntityFeature
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from numpy.testing import assert_allclose
import pytest
from pytest_homeassistant_custom_component.common import MockEntityPlatform

from custom_components.heat_horizon.sources.weather import WeatherFeed

from .house import CONFIG, HOUR, START, STEP, T0


def row(hours, temperature, **more):
    moment = (START + timedelta(hours=hours)).isoformat()
    return {"datetime": moment, "native_temperature": temperature, **more}


class Weather(WeatherEntity):
    _attr_name = _attr_unique_id = "Home"
    _attr_should_poll = False
    _attr_condition = "cloudy"
    _attr_cloud_coverage = 80
    _attr_native_temperature = 0
    _attr_native_temperature_unit = "°C"

    def __init__(self, **forecasts):
        self.forecasts, self.requests = forecasts, 0
        self._attr_supported_features = sum(
            WeatherEntityFeature[f"FORECAST_{kind.upper()}"] for kind in forecasts
        )

    async def async_add(self, hass):
        assert await async_setup_component(hass, "weather", {})
        await MockEntityPlatform(hass, domain="weather").async_add_entities([self])
        return self

    async def async_forecast_hourly(self):
        return self._answer("hourly")

    async def async_forecast_twice_daily(self):
        return self._answer("twice_daily")

    async def async_forecast_daily(self):
        return self._answer("daily")

    def _answer(self, kind):
        self.requests += 1
        if isinstance(self.forecasts[kind], Exception):
            raise self.forecasts[kind]
        return self.forecasts[kind]


@pytest.fixture
def feed(hass):
    return WeatherFeed(hass, CONFIG)


def hours(forecast):
    return ((forecast.time - T0) / HOUR).tolist()


@pytest.mark.parametrize("shown_in", ["°C", "°F"])
async def test_the_forecast_begins_with_the_present_and_is_in_celsius(hass, feed, shown_in):
    await Weather(hourly=[row(1, -5, cloud_coverage=30), row(2, -10, condition="fog")]).async_add(
        hass
    )
    er.async_get(hass).async_update_entity_options(
        CONFIG.weather, "weather", {"temperature_unit": shown_in}
    )
    await hass.async_block_till_done()
    forecast = await feed.async_forecast(T0)

    assert hass.states.get(CONFIG.weather).attributes["temperature_unit"] == shown_in
    assert hours(forecast) == [0, 1, 2]
    assert_allclose(forecast.outdoor_c, [0, -5, -10])
    assert_allclose(forecast.cloud_pct, [80, 30, 100])


async def test_bad_rows_are_left_out(hass, feed):
    rows = [row(4, -4, cloud_coverage=0), row(1, None), row(2, -2), row(3, -999), row(2, -2)]
    await Weather(hourly=[*rows, {"datetime": "soon", "native_temperature": 1}]).async_add(hass)
    forecast = await feed.async_forecast(T0)

    assert hours(forecast) == [0, 2, 4]
    assert_allclose(forecast.cloud_pct, [80, 40, 0])


@pytest.mark.parametrize(
    "forecasts",
    [
        {"daily": [row(11, -1, native_templow=-6), row(35, -2, native_templow=-9)]},
        {
            "hourly": [],
            "twice_daily": [
                row(-1, -6, is_daytime=False),
                row(5, -1, is_daytime=True),
                row(17, -9, is_daytime=False),
                row(29, -2, is_daytime=True),
            ],
        },
    ],
)
async def test_without_hours_the_days_extremes_are_placed_in_local_time(hass, feed, forecasts):
    await Weather(**forecasts).async_add(hass)
    forecast = await feed.async_forecast(T0)

    assert hours(forecast) == [0, 5, 13, 29, 37]
    assert_allclose(forecast.outdoor_c, [0, -6, -1, -9, -2])


@pytest.mark.parametrize("failure", [None, [], TimeoutError(), KeyError("the service changed")])
async def test_the_last_forecast_is_used_for_as_far_as_it_reaches(hass, feed, failure):
    weather = await Weather(hourly=[row(hour, -hour) for hour in (1, 2, 3)]).async_add(hass)
    await feed.async_forecast(T0)
    weather.forecasts["hourly"] = failure

    assert hours(await feed.async_forecast(T0 + 2 * HOUR + STEP)) == [2, 3]
    assert hours(await feed.async_forecast(T0 + 3 * HOUR)) == []

    weather.forecasts["hourly"] = [row(4, 1)]
    assert (await feed.async_forecast(T0 + 3 * HOUR + STEP)).outdoor_c[-1] == 1


async def test_a_daily_forecast_does_not_displace_a_recent_hourly_one(hass, feed):
    hourly = [row(hour, -1) for hour in range(1, 49)]
    weather = await Weather(hourly=hourly, daily=[row(35, 5), row(59, 6)]).async_add(hass)
    await feed.async_forecast(T0)
    weather.forecasts["hourly"] = TimeoutError()

    assert (await feed.async_forecast(T0 + HOUR)).outdoor_c[-1] == -1
    assert (await feed.async_forecast(T0 + 36 * HOUR)).outdoor_c[-1] == 6


async def test_a_weather_entity_that_loads_late_is_asked_at_once(hass, feed):
    assert hours(await feed.async_forecast(T0)) == []
    await Weather(hourly=[row(1, -5)]).async_add(hass)

    assert hours(await feed.async_forecast(T0)) == [0, 1]


async def test_it_asks_twice_an_hour(hass, feed):
    weather = await Weather(hourly=[row(5, -5)]).async_add(hass)
    for step in range(12):
        await feed.async_forecast(T0 + step * STEP)

    assert weather.requests == 2


async def test_an_unknown_sky_stays_unknown(hass, feed):
    weather = Weather(hourly=[row(1, -5)])
    weather._attr_condition = weather._attr_cloud_coverage = None
    await weather.async_add(hass)

    assert_allclose((await feed.async_forecast(T0)).cloud_pct, [nan, nan])


async def test_a_present_temperature_that_cannot_be_right_is_left_out(hass, feed):
    weather = Weather(hourly=[row(1, -5)])
    weather._attr_native_temperature = -999
    await weather.async_add(hass)

    assert hours(await feed.async_forecast(T0)) == [1]
