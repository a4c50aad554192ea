from datetime import timedelta
from math import nan
from unittest.mock import patch

from homeassistant.components.recorder import history as recorder_history
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import numpy as np
from numpy.testing import assert_allclose
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
    do_adhoc_statistics,
)

from custom_components.heat_horizon.sources import long_term
from custom_components.heat_horizon.sources.candidates import house_meter_candidates
from custom_components.heat_horizon.sources.checks import check_meter
from tests.integration.fakes.tibber import HOME_ID, FakeTibber

from .house import DAY, HOUR, METER, MINUTE, START, STEP, T0

PULSE_KEYS = [
    "power",
    "accumulatedConsumptionLastHour",
    "accumulatedConsumption",
    "lastMeterConsumption",
]
MIDNIGHT = 23 * HOUR  # in Oslo


async def hours_kwh(house, start=0):
    return (await house.keeper.async_hourly_kwh(T0 + start)).value


def monthly_total(hass):
    return er.async_get(hass).async_get_entity_id("sensor", "tibber", f"{HOME_ID}_month_cons")


def pulse_reading(time):
    """1.2 kW until midnight, when a car brings it to 12 kW."""
    before, after = min(time, MIDNIGHT) / HOUR, max(time - MIDNIGHT, 0) / HOUR
    is_new_day = time >= MIDNIGHT
    return {
        "power": 12_000 if is_new_day else 1200,
        "accumulatedConsumptionLastHour": 12 * after if is_new_day else 1.2 * (before % 1),
        "accumulatedConsumption": 12 * after if is_new_day else 1.2 * before,
        "lastMeterConsumption": 52_000 + 1.2 * before + 12 * after,
    }


@pytest.mark.parametrize("key", PULSE_KEYS)
async def test_a_pulse_is_read_through_midnight_live_and_afterwards(
    hass, aioclient_mock, house, key
):
    first = MIDNIGHT - 2 * STEP
    house.at(first)
    async with FakeTibber(hass, aioclient_mock, pulse=True) as tibber:
        await tibber.async_push(**{key: pulse_reading(first)[key]})
        meter = tibber.pulse_entity_id(key)
        await house.async_set_up(house_meter=meter)
        for time in range(first + 20, MIDNIGHT + 2 * STEP + 1, 20):
            house.at(time)
            await tibber.async_push(**{key: pulse_reading(time)[key]})
            live = await house.async_advance()
        recorded = await house.async_set_up(house_meter=meter)

    # The rise across a reset is spread over the reports on both sides of it.
    assert_allclose(live.house_kwh, [0.1, 0.1, 1, 1], atol=0.04)
    assert_allclose(recorded.house_kwh, live.house_kwh)


async def test_of_a_pulses_sensors_only_the_meters_pass_and_power_is_first(hass, aioclient_mock):
    others = {
        "powerProduction": "meter_measures_production",
        "accumulatedProductionLastHour": "meter_measures_production",
        "estimatedHourConsumption": "meter_is_derived",
        "maxPower": "meter_is_derived",
        "voltagePhase1": "meter_wrong_unit",
    }
    async with FakeTibber(hass, aioclient_mock, pulse=True) as tibber:
        await tibber.async_push(**pulse_reading(0) | dict.fromkeys(others, 1))
        errors = {key: check_meter(hass, tibber.pulse_entity_id(key)) for key in others}
        candidates = house_meter_candidates(hass)

        assert errors == others
        assert set(candidates[:-1]) == set(map(tibber.pulse_entity_id, PULSE_KEYS))
        assert candidates[-1] == monthly_total(hass)
        assert candidates[0] == tibber.pulse_entity_id("power")


@pytest.mark.parametrize("chosen_as", ["price_sensor", "house_meter"])
async def test_tibbers_statistics_give_the_month_so_far(hass, aioclient_mock, house, chosen_as):
    used = {0: 9.5, 1: 0.4, 2: None, 3: 2.0}
    house.at(4 * HOUR + 10 * MINUTE)
    tibber = FakeTibber(
        hass,
        aioclient_mock,
        hourly_kwh=lambda start: used.get((start - START) // timedelta(hours=1), 2.0),
    )
    async with tibber:
        chosen = tibber.entity_id if chosen_as == "price_sensor" else monthly_total(hass)
        await house.async_set_up(**{chosen_as: chosen})

        assert_allclose(await hours_kwh(house), [9.5, 0.4, nan, 2])


async def test_a_meter_that_is_only_hourly_statistics_fills_the_history(house):
    house.pump()
    house.statistics("grid:use", "Wh", -HOUR, HOUR, sum=[0, 1200, 7200])
    history = await house.at(3 * HOUR).async_set_up(house_meter="grid:use")
    assert_allclose(history.house_kwh, np.repeat([0.1, 0.5, nan], 12))

    house.statistics("grid:use", "Wh", 2 * HOUR, HOUR, sum=[9600])
    await async_wait_recording_done(house.hass)
    history = await house.at(3 * HOUR + 30 * MINUTE).async_advance()
    assert_allclose(history.house_kwh[24:36], [0.2] * 12)


async def test_an_hourly_meter_fills_its_hour_when_it_reports(house):
    await house.async_set_up(house_meter=METER)
    for hour, level in enumerate([100, 101.2, 107.2]):
        before = await house.at(hour * HOUR).async_advance()
        house.at(hour * HOUR + 10).meter(level, "kWh")
        after = await house.at(hour * HOUR + STEP).async_advance()

    assert_allclose(before.house_kwh, np.repeat([0.1, nan], 12))
    assert_allclose(after.house_kwh, np.repeat([0.1, 0.5, nan], [12, 12, 1]))


async def test_a_counter_that_freezes_live_and_catches_up_is_no_peak(house):
    await house.async_set_up(house_meter=METER)
    for minute in range(0, 9 * 60 + 1, 5):
        frozen = 60 < minute < 7 * 60
        house.at(minute * MINUTE).meter(500 + (60 if frozen else minute) / 20, "kWh")
        await house.async_advance()

    assert_allclose(await hours_kwh(house), [3, *[nan] * 6, 3, 3])


async def test_an_idle_counter_is_filled_in_when_it_ticks_again(house):
    await house.async_set_up(pump_meter=METER)
    for minute in range(30):
        house.at(minute * MINUTE).meter(minute * 10, "Wh")
    for hour in range(1, 13):
        await house.at(hour * HOUR).async_advance()
    house.meter(300, "Wh")
    history = await house.at(12 * HOUR + STEP).async_advance()

    assert_allclose(history.pump_kwh[12:144], 0, atol=0.001)


@pytest.mark.parametrize(
    ("unit", "state_class", "shown"),
    [
        ("W", "measurement", lambda time: pulse_reading(time)["power"]),
        ("kWh", "total_increasing", lambda time: pulse_reading(time)["lastMeterConsumption"]),
    ],
)
async def test_the_recorders_own_statistics_spare_reading_the_states(
    hass, house, unit, state_class, shown
):
    assert await async_setup_component(hass, "sensor", {})
    first, last = MIDNIGHT - 3 * STEP, MIDNIGHT + 3 * STEP
    for time in range(first, last + 1, 10):
        house.at(time).meter(shown(time), unit, state_class=state_class)
    await async_wait_recording_done(hass)
    for time in range(first, last - STEP, STEP):
        do_adhoc_statistics(hass, start=START + timedelta(seconds=time))
    rows_read = []

    def count_rows(*args, read=recorder_history.get_significant_states, **kwargs):
        found = read(*args, **kwargs)
        rows_read.extend(found.get(METER, []))
        return found

    with patch.object(recorder_history, "get_significant_states", count_rows):
        history = await house.async_set_up(house_meter=METER)

    assert_allclose(history.house_kwh, [0.1, 0.1, 0.1, 1, 1, 1], atol=0.04)
    assert len(rows_read) < 70


async def test_an_hourly_counters_restart_is_seen_although_its_level_rose(house):
    use_kwh = np.repeat([0.02, 0.03, 0.02, 1.0], 12)
    levels = use_kwh.reshape(4, 12).cumsum(axis=1).ravel()
    house.statistics(METER, "kWh", 0, STEP, state=levels.tolist(), sum=use_kwh.cumsum().tolist())
    history = await house.at(4 * HOUR).async_set_up(house_meter=METER)

    assert_allclose(history.house_kwh[1:], use_kwh[1:], atol=1e-3)


@pytest.mark.parametrize(
    ("levels", "expected"),
    [
        pytest.param([50, 52, 61, 63, 65, 67], [2, 9, 2, 2, 2], id="sound"),
        pytest.param([50, 52, 3, 5, 7, 9], [2, 3, 2, 2, 2], id="reset at midnight"),
        pytest.param([20, 22, 0, 26, 28, 30], [2, nan, nan, 2, 2], id="zero and back"),
        pytest.param([50, 52, 52, 52, 64, 66], [2, nan, nan, nan, 2], id="frozen"),
        pytest.param([50, 52, None, None, 64, 66], [2, nan, nan, nan, 2], id="unavailable"),
        pytest.param([50, 52, 954, 956, 958, 960], [2, nan, 2, 2, 2], id="impossible jump"),
        pytest.param([50, 52, 44, 46, 48, 50], [2, nan, 2, 2, 2], id="step back"),
    ],
)
async def test_a_counters_long_term_statistics_give_the_month_so_far(house, levels, expected):
    # The sum as the recorder makes it, taking every fall for a reset.
    known = np.array([level for level in levels if level is not None])
    rises = np.diff(known, prepend=known[0])
    sums = iter(np.where(rises < 0, known, rises).cumsum().tolist())
    column = [None if level is None else next(sums) for level in levels]
    house.statistics(METER, "kWh", -HOUR, HOUR, state=levels, sum=column)
    await house.at(5 * HOUR).async_set_up(house_meter=METER)

    assert_allclose(await hours_kwh(house), expected)


async def test_a_power_sensors_long_term_statistics_give_the_month_so_far(house):
    mean = [2000, 9000, 7000, -500, 1000]
    low, high = [500, 800, 7000, -900, 300], [4000, 12000, 7000, 0, 2000]
    house.statistics(METER, "W", 0, HOUR, mean=mean, min=low, max=high)
    await house.at(5 * HOUR).async_set_up(house_meter=METER)

    assert_allclose(await hours_kwh(house), [2, 9, nan, 0, 1])


async def test_the_own_history_comes_before_statistics(house):
    house.statistics(METER, "kW", -DAY, HOUR, mean=[5] * 26)
    house.meter(2, "kW")
    await house.at(2 * HOUR + STEP).async_set_up(house_meter=METER)

    assert_allclose(await hours_kwh(house, -2 * HOUR), [5, 5, 2, 2])


async def test_statistics_that_fail_keep_their_last_answer_and_are_logged_once(house, caplog):
    house.statistics(METER, "kW", -DAY, HOUR, mean=[5] * 24)
    await house.async_set_up(house_meter=METER)
    await hours_kwh(house, -2 * HOUR)

    with patch.object(long_term, "read_hourly_kwh", side_effect=OSError):
        for minutes in (25, 50):
            await house.at(minutes * MINUTE).async_advance()
            assert_allclose(await hours_kwh(house, -2 * HOUR), [5, 5])
    assert caplog.text.count("Cannot read the meters' statistics") == 1
