from dataclasses import replace
from datetime import timedelta
from math import nan
from unittest.mock import patch

from homeassistant.components.recorder.db_schema import RecorderRuns
from homeassistant.helpers.recorder import get_instance, session_scope
from homeassistant.util.unit_system import US_CUSTOMARY_SYSTEM
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)
from sqlalchemy.exc import OperationalError

from custom_components.heat_horizon.engine.history import History
from custom_components.heat_horizon.engine.periods import Periods
from custom_components.heat_horizon.engine.plain import to_plain

from .house import BEDROOM, DAY, HOUR, LIVING, METER, MINUTE, START, STEP, T0


@pytest.fixture(params=["recorded", "live"])
async def watch(request, house):
    """Give the same states to a keeper that starts after them, and to one that follows them."""

    async def begin(**config):
        if request.param == "recorded":
            return lambda: house.async_set_up(**config)
        await house.async_set_up(**config)
        return house.async_advance

    return begin


async def restart_recorder(house, stopped, started, crashed=False):
    def write():
        with session_scope(hass=house.hass) as session:
            run = session.query(RecorderRuns).one()
            run.end = START + timedelta(seconds=started if crashed else stopped)
            run.closed_incorrect = crashed
            session.add(RecorderRuns(start=START + timedelta(seconds=started)))

    await async_wait_recording_done(house.hass)
    await get_instance(house.hass).async_add_executor_job(write)


async def test_a_pump_is_put_on_the_grid(house, watch):
    finish = await watch()
    house.pump(room=20.0, setpoint=21, fan="low")
    house.at(STEP + 20).pump(room=20.4, setpoint=23, fan="high")
    house.at(2 * STEP + 20).pump("off", room=20.9, setpoint=23, fan="high")
    house.at(3 * STEP).pump("unavailable")
    house.at(4 * STEP + 7)
    history = await finish()

    assert (history.start, history.end) == (T0, T0 + 4 * STEP)
    assert_array_equal(history.temperature_c[:, 0], [20, 20, 20.4, nan])
    assert_array_equal(history.on[:, 0], [1, 1, 0, nan])
    assert_array_equal(history.setpoint_c[:, 0], [21, 23, 23, nan])
    assert_array_equal(history.fan[:, 0], [1, 5, 5, nan])


async def test_fahrenheit_is_converted(hass, house, watch):
    hass.config.units = US_CUSTOMARY_SYSTEM
    rooms = (LIVING, replace(BEDROOM, temperature_sensor="sensor.bed"))
    finish = await watch(rooms=rooms)
    house.pump(room=68, setpoint=77)
    house.sensor("sensor.bed", 59, "°F")
    house.weather(14, "°F")
    house.at(STEP).sensor("sensor.bed", 16, "°C")
    house.at(2 * STEP)
    history = await finish()

    assert_array_equal(history.temperature_c, [[20, 15], [20, 16]])
    assert history.setpoint_c[0, 0] == 25
    assert history.outdoor_c[0] == -10
    assert [house.keeper.temperature_c(room) for room in rooms] == [20, 16]


async def test_weather_is_read_from_attributes_and_the_named_sky(house, watch):
    finish = await watch()
    house.pump()
    house.weather(-3, cloud_coverage=70)
    house.at(STEP).weather(-4, cloud_coverage=70)
    house.at(2 * STEP).weather(-4, condition="sunny")
    house.at(3 * STEP)
    history = await finish()

    assert_array_equal(history.outdoor_c, [-3, -4, -4])
    assert_array_equal(history.cloud_pct, [70, 70, 5])


async def test_the_weather_entity_covers_for_a_dead_outdoor_sensor(house, watch):
    finish = await watch(outdoor_sensor="sensor.out")
    house.pump()
    house.weather(-3)
    house.sensor("sensor.out", -5, "°C")
    house.at(STEP).sensor("sensor.out", "unavailable", "°C")
    house.at(2 * STEP)

    assert_array_equal((await finish()).outdoor_c, [-5, -3])


async def test_irradiance_is_the_mean_of_its_interval(house, watch):
    finish = await watch(irradiance_sensor="sensor.sun")
    house.pump()
    house.sensor("sensor.sun", 100, "W/m²")
    house.at(STEP / 2).sensor("sensor.sun", 100, "BTU/(h⋅ft²)")
    house.at(STEP)

    assert_allclose((await finish()).irradiance_w_m2, [207.7])


async def test_a_window_disturbs_every_interval_that_it_is_open_in(house, watch):
    room = replace(LIVING, window_sensor="binary_sensor.window")
    finish = await watch(rooms=(room, BEDROOM))
    house.pump()
    house.at(STEP + 10).sensor(room.window_sensor, "on")
    assert house.keeper is None or house.keeper.is_window_open(room)
    house.at(STEP + 40).sensor(room.window_sensor, "unavailable")
    house.at(3 * STEP)

    assert (await finish()).disturbed.T.tolist() == [[False, True, False], [False] * 3]
    assert not house.keeper.is_window_open(room)


@pytest.mark.parametrize("mode", ["cool", "dry"])
async def test_cooling_disturbs_the_rooms_on_that_outdoor_unit(house, watch, mode):
    shared = [replace(LIVING, outdoor_unit="North"), replace(BEDROOM, outdoor_unit="north ")]
    finish = await watch(rooms=(*shared, replace(LIVING, key="attic", pump="climate.attic")))
    house.pump()
    house.at(STEP).pump(mode)
    house.at(2 * STEP)
    history = await finish()

    assert history.disturbed.tolist() == [[False] * 3, [True, True, False]]
    assert_array_equal(history.on[:, 0], [1, nan])


async def test_a_source_may_load_late_and_be_removed(hass, house, watch):
    finish = await watch(house_meter=METER)
    house.pump()
    house.at(STEP).meter(1200, "W")
    house.at(2 * STEP)
    hass.states.async_remove(METER)
    house.at(3 * STEP)

    assert_allclose((await finish()).house_kwh, [nan, 0.1, nan])


async def test_days_are_read_whole_across_the_pieces(house):
    temperatures = 18 + np.arange(72) / 10
    for hour, temperature in enumerate(temperatures):
        house.at(hour * HOUR).pump(room=temperature)
    history = await house.at(3 * DAY).async_set_up()

    assert_allclose(history.temperature_c[:, 0], np.repeat(temperatures, 12))


@pytest.mark.parametrize("crashed", [False, True])
async def test_downtime_is_missing_and_not_constant(house, crashed):
    house.pump(room=20)
    house.meter(1200, "W")
    house.at(HOUR - 1).pump(room=20.5)
    await restart_recorder(house, stopped=HOUR - 1, started=9 * HOUR, crashed=crashed)
    house.at(9 * HOUR).pump(room=17)
    house.meter(2400, "W")
    history = await house.at(10 * HOUR).async_set_up(house_meter=METER)

    lengths = [12, 96, 12]
    assert_array_equal(history.temperature_c[:, 0], np.repeat([20, nan, 17], lengths))
    assert_allclose(history.house_kwh, np.repeat([0.1, nan, 0.2], lengths))


async def test_statistics_made_up_for_downtime_are_not_believed(house):
    house.pump()
    house.statistics(METER, "W", 0, STEP, mean=[1200] * 36)
    await restart_recorder(house, stopped=HOUR, started=2 * HOUR)
    history = await house.at(3 * HOUR).async_set_up(house_meter=METER)

    assert_allclose(history.house_kwh, np.repeat([0.1, nan, 0.1], 12))


async def test_a_restart_keeps_the_stored_and_fills_the_rest(house):
    stored = History.build(T0 - 30 * DAY, 30 * 288 + 12, ("living",))
    stored.temperature_c[:], stored.on[:] = 19, 1
    house.pump(room=22)
    history = await house.at(2 * HOUR).async_set_up(stored)

    assert history.start == stored.start
    assert_array_equal(history.temperature_c[:, 0], np.repeat([19, 22], [len(stored), 12]))


async def test_a_new_room_gets_its_past_and_a_removed_one_goes(house):
    stored = History.build(T0, 288, ("attic", "living"))
    stored.temperature_c[:], stored.on[:] = [15, 19], 1
    house.pump(room=17, entity_id=BEDROOM.pump)
    history = await house.at(DAY).async_set_up(stored, rooms=(BEDROOM, LIVING))

    assert history.rooms == ("bedroom", "living")
    assert_array_equal(history.temperature_c, [[17, 19]] * 288)


async def test_a_meter_added_later_gets_its_past(house):
    house.pump()
    house.meter(1.2, "kW")
    stored = await house.at(DAY).async_set_up()
    history = await house.async_set_up(stored, pump_meter=METER)

    assert_allclose(history.pump_kwh, [0.1] * 288)


async def test_the_interval_running_at_set_up_is_complete(house):
    house.meter(0, "W")
    house.at(MINUTE).meter(6000, "W")
    house.at(2 * MINUTE).meter(0, "W")
    await house.at(3 * MINUTE).async_set_up(house_meter=METER)

    assert_allclose((await house.at(STEP).async_advance()).house_kwh, [0.1])


@pytest.mark.parametrize("recorder_config", [{"exclude": {"domains": ["climate"]}}])
async def test_an_entity_excluded_from_the_recorder_is_followed_live(house):
    await house.async_set_up()
    house.pump(room=18)

    assert_array_equal((await house.at(2 * STEP).async_advance()).temperature_c, [[18], [18]])


async def test_an_empty_recorder_gives_an_empty_history(house):
    assert len(await house.at(DAY).async_set_up(rooms=())) == 0


@pytest.mark.parametrize(
    "error", [OperationalError("", None, OSError("database is locked")), RuntimeError("no session")]
)
async def test_a_failing_recorder_is_tried_again(house, error):
    house.pump(room=18)
    house.at(DAY).pump(room=19)
    with patch(
        "homeassistant.components.recorder.history.get_significant_states",
        side_effect=error,
    ):
        assert len(await house.async_set_up()) == 0
    history = await house.at(DAY + HOUR).async_advance()

    assert_array_equal(history.temperature_c[:, 0], np.repeat([18, 19], [288, 12]))


async def test_only_ninety_days_are_kept(house):
    await house.async_set_up(History.build(T0 - 90 * DAY, 90 * 288, ("living",)))
    history = await house.at(HOUR).async_advance()

    assert (history.start, history.end) == (T0 + HOUR - 90 * DAY, T0 + HOUR)


async def test_a_clock_set_back_loses_nothing(house):
    house.pump()
    before = await house.at(2 * HOUR).async_set_up()

    assert to_plain(await house.at(HOUR).async_advance()) == to_plain(before)


def stored_week():
    temperature_c = np.full((7 * 288, 1), 19.0)
    return History.build(T0 - 7 * DAY, 7 * 288, ("living",), temperature_c=temperature_c)


async def test_starting_on_an_old_date_loses_nothing(house):
    meanwhile = await house.at(-200 * DAY).async_set_up(stored_week())
    assert (meanwhile.end, house.keeper.history_to_store.end) == (T0 - 200 * DAY, T0)
    history = await house.at(HOUR).async_advance()

    assert_array_equal(history.between(T0 - 7 * DAY, T0).temperature_c, stored_week().temperature_c)


async def test_a_date_that_was_too_late_does_not_come_back(house):
    house.at(-DAY).pump(room=22)
    await house.async_set_up(stored_week())
    for seconds in (-STEP, 0):
        history = await house.at(seconds).async_advance()

    assert history.temperature_c[-1].tolist() == [22]


async def test_a_history_that_was_handed_out_never_changes(house):
    house.pump()
    house.meter(100, "kWh")
    handed_out = await house.at(HOUR).async_set_up(house_meter=METER)
    copy = to_plain(handed_out)
    house.at(HOUR + 5).meter(102, "kWh")
    prices = Periods.even(T0, HOUR, [1.0, 2.0])
    house.keeper.annotate(prices, prices, {"living": prices})
    await house.at(HOUR + STEP).async_advance()

    assert to_plain(handed_out) == copy


async def test_annotations_fill_only_what_is_missing(house):
    house.pump()
    await house.at(2 * STEP).async_set_up()
    for values in ([1.0], [2.0, 2.0]):
        market, all_in, target = (Periods.even(T0, STEP, np.add(values, k)) for k in (0, 5, 20))
        house.keeper.annotate(market, all_in, {"living": target})

    history = house.keeper.history
    assert history.market_price.tolist() == [1, 2]
    assert history.price.tolist() == [6, 7]
    assert history.target_c.tolist() == [[21], [22]]
