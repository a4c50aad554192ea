from datetime import date

from homeassistant.helpers import entity_registry as er
import numpy as np
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_mock_service

from custom_components.heat_horizon.sources.prices import (
    async_check_price_sensor,
    price_sensor_candidates,
)
from tests.integration.fakes.nordpool import period_starts

from .common import (
    HOUR,
    MORNING,
    OSLO,
    QUARTER,
    SENSOR,
    TODAY,
    TOMORROW,
    epoch,
    hacs_rows,
    now,
    ramp_at,
    refreshed_feed,
    set_energidataservice,
    set_entsoe,
    set_hacs_nordpool,
)


@pytest.fixture(autouse=True)
def morning(freezer):
    freezer.move_to(MORNING)


@pytest.mark.parametrize(
    ("shown", "attributes"),
    [
        (0.8, {}),
        (80, {"price_in_cents": True, "unit_of_measurement": "Øre/kWh"}),
        (800, {"unit": "MWh", "unit_of_measurement": "NOK/MWh"}),
        (80000, {"unit": "MWh", "price_in_cents": True, "unit_of_measurement": "Øre/MWh"}),
        (0.0008, {"unit": "Wh", "unit_of_measurement": "NOK/Wh"}),
    ],
)
async def test_hacs_nordpool_in_each_of_its_units(hass, shown, attributes):
    set_hacs_nordpool(hass, lambda _: shown, **attributes)
    assert (await refreshed_feed(hass)).market.value == pytest.approx([0.8] * 96)


@pytest.mark.parametrize(
    ("includes", "shown"), [("spot", 0.6), ("vat", 0.75), ("markup", 0.8), ("everything", 1.2)]
)
async def test_every_part_is_added_exactly_once(hass, includes, shown):
    set_hacs_nordpool(hass, lambda _: shown)
    feed = await refreshed_feed(
        hass, sensor_includes=includes, vat_percent=25, markup=0.05, tax=0.1, grid={"price": 0.3}
    )
    assert feed.parts(now(), 0).total == pytest.approx(1.2)


@pytest.mark.parametrize("empty", [None, float("inf"), float("nan"), "unknown"])
async def test_empty_values_under_a_valid_flag_are_missing(hass, empty):
    rows = hacs_rows(TOMORROW, lambda _: empty)
    set_hacs_nordpool(hass, raw_tomorrow=rows, tomorrow_valid=True)
    assert (await refreshed_feed(hass)).all_in(0).end[-1] == epoch("2026-12-16T00:00+01:00")


@pytest.mark.parametrize("price", [0.0, -0.2])
async def test_zero_and_negative_prices_are_prices(hass, price):
    set_hacs_nordpool(hass, lambda _: price)
    assert (await refreshed_feed(hass)).parts(now(), 0).total == price


@pytest.mark.parametrize("set_sensor", [set_hacs_nordpool, set_energidataservice])
@pytest.mark.parametrize(("day", "hours"), [(date(2027, 3, 28), 23), (date(2027, 10, 31), 25)])
async def test_local_times_survive_a_clock_change(hass, freezer, set_sensor, day, hours):
    freezer.move_to(f"{day}T10:00Z")
    set_sensor(hass, day=day, currency="NOK")
    market = (await refreshed_feed(hass)).market
    assert (market.end - market.start).sum() == hours * 3600
    assert market.value == pytest.approx(ramp_at(market.start))


async def test_a_sensor_that_appears_late_is_found(hass):
    feed = await refreshed_feed(hass)
    set_hacs_nordpool(hass)
    assert await feed.async_refresh(now())


async def test_prices_are_kept_while_the_sensor_is_unavailable(hass):
    set_hacs_nordpool(hass)
    feed = await refreshed_feed(hass)
    hass.states.async_set(SENSOR, "unavailable")
    assert not await feed.async_refresh(now())
    assert len(feed.market) == 96


async def test_a_change_of_unit_is_followed(hass):
    set_hacs_nordpool(hass, lambda _: 0.5)
    feed = await refreshed_feed(hass)
    set_hacs_nordpool(hass, lambda _: 75, price_in_cents=True, unit_of_measurement="Øre/kWh")
    await feed.async_refresh(now())
    assert feed.market.at(now()) == pytest.approx(0.75)


async def test_prices_in_another_currency_are_refused(hass, caplog):
    set_hacs_nordpool(hass, currency="EUR", unit_of_measurement="EUR/kWh")
    assert len((await refreshed_feed(hass)).market) == 0
    assert "it is in EUR, not NOK" in caplog.text


@pytest.mark.parametrize(("unit", "shown"), [("€/kWh", 0.1), ("€/MWh", 100)])
async def test_entsoe_is_converted_from_euros(hass, unit, shown):
    set_entsoe(hass, lambda _: shown, unit)
    feed = await refreshed_feed(hass, sensor_currency="EUR", exchange_rate=11.5)
    assert feed.market.value == pytest.approx([1.15] * 24)


async def test_rows_without_ends_may_mix_hours_and_quarters(hass):
    starts = period_starts(TODAY, OSLO, HOUR) + period_starts(TOMORROW, OSLO, QUARTER)
    set_entsoe(hass, starts=starts)
    market = (await refreshed_feed(hass, currency="EUR")).market
    assert (market.end - market.start).tolist() == [3600] * 24 + [900] * 96


@pytest.mark.parametrize(("step", "lost"), [(HOUR, 5), (HOUR, 22), (QUARTER, 5), (QUARTER, 94)])
async def test_a_missing_row_is_not_covered_by_its_neighbour(hass, step, lost):
    starts = period_starts(TODAY, OSLO, step)
    hole = starts.pop(lost).timestamp()
    set_entsoe(hass, starts=starts)
    market = (await refreshed_feed(hass, currency="EUR")).market
    assert np.isnan(market.at(hole))
    assert set(market.end - market.start) == {step.total_seconds()}


async def test_entsoe_is_asked_for_past_prices(hass):
    entry = MockConfigEntry(domain="entsoe")
    entry.add_to_hass(hass)
    sensor = er.async_get(hass).async_get_or_create("sensor", "entsoe", "avg", config_entry=entry)
    set_entsoe(hass, unit="€/MWh", entity_id=sensor.entity_id)
    rows = [{"timestamp": "2026-12-01T00:00:00+01:00", "price": 90.0}]
    async_mock_service(hass, "entsoe", "get_energy_prices", response={"prices": rows})
    feed = await refreshed_feed(hass, sensor.entity_id, currency="EUR")
    start = epoch("2026-12-01T00:00+01:00")
    assert (await feed.async_past(start, start + 7200)).value == pytest.approx([0.09])


@pytest.mark.parametrize("step", [HOUR, QUARTER])
async def test_energi_data_service_in_cents_without_its_forecast(hass, step):
    forecast = [{"hour": start, "price": 1} for start in period_starts(TOMORROW, OSLO, HOUR)]
    set_energidataservice(hass, lambda _: 150, step=step, use_cent=True, forecast=forecast)
    market = (await refreshed_feed(hass, currency="DKK")).market
    assert market.value == pytest.approx([1.5] * (24 * HOUR // step))
    assert market.end[-1] == epoch("2026-12-16T00:00+01:00")


async def test_candidates_are_ranked(hass):
    set_entsoe(hass, entity_id="sensor.a")
    set_hacs_nordpool(hass, entity_id="sensor.b")
    hass.states.async_set("sensor.petrol", "20", {"unit_of_measurement": "NOK/L"})
    assert price_sensor_candidates(hass) == ["sensor.b", "sensor.a"]


@pytest.mark.parametrize(
    ("attributes", "key"),
    [
        ({}, None),
        ({"price": lambda _: 9.0}, None),
        ({"price": lambda _: 80.0}, "price_sensor_implausible"),
        ({"price": lambda _: None}, "price_sensor_no_prices"),
        ({"raw_today": None}, "price_sensor_no_prices"),
        ({"day": date(2026, 12, 1)}, "price_sensor_no_prices"),
        ({"unit": "L", "unit_of_measurement": "NOK/L"}, "price_sensor_unit"),
    ],
)
async def test_the_check_names_the_cause(hass, attributes, key):
    set_hacs_nordpool(hass, **attributes)
    assert await async_check_price_sensor(hass, SENSOR) == key


@pytest.mark.parametrize(
    ("platform", "key"),
    [("entsoe", "price_sensor_not_average"), ("template", "price_sensor_unsupported")],
)
async def test_a_sensor_without_lists_is_refused(hass, platform, key):
    sensor = er.async_get(hass).async_get_or_create("sensor", platform, "current").entity_id
    hass.states.async_set(sensor, "0.1", {"unit_of_measurement": "€/kWh"})
    assert await async_check_price_sensor(hass, sensor) == key


@pytest.mark.parametrize("row", [None, {"value": 1}, {"start": "2026-13-45T00:00", "value": 1}])
async def test_a_row_with_no_time_is_passed_over(hass, row):
    set_hacs_nordpool(hass, raw_tomorrow=[row])
    assert len((await refreshed_feed(hass)).market) == 96


async def test_a_sensor_that_says_only_cents_is_taken_to_be_in_the_tariffs_currency(hass):
    set_hacs_nordpool(hass, lambda _: 80, currency=None, unit_of_measurement="øre/kWh")
    assert (await refreshed_feed(hass)).market.at(now()) == pytest.approx(0.8)


@pytest.mark.parametrize(("price", "key"), [(9.0, None), (9000.0, "price_sensor_implausible")])
async def test_entsoe_is_checked_as_if_it_may_be_in_any_currency(hass, price, key):
    set_entsoe(hass, lambda _: price)
    assert await async_check_price_sensor(hass, SENSOR) == key


@pytest.mark.parametrize("platform", ["entsoe", "template"])
async def test_with_no_action_to_ask_the_past_is_only_what_the_sensor_lists(hass, platform):
    sensor = er.async_get(hass).async_get_or_create("sensor", platform, "avg").entity_id
    set_entsoe(hass, entity_id=sensor)
    feed = await refreshed_feed(hass, sensor, currency="EUR")
    past = await feed.async_past(epoch("2026-12-01T00:00+01:00"), now())
    assert past.start[0] == epoch("2026-12-15T00:00+01:00")
