"""The download from Home Assistant's History panel."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from .samples import EXPORT_HEADER, as_export, climate, sensor, simulated_history, stamp

OUTDOOR = sensor("sensor.outdoor_temperature", [-4, -5] * 6)
ROOM = climate("climate.stue", [20.5, 20.6] * 6)


def test_short_rows_and_attribute_columns(inspect):
    series = inspect(EXPORT_HEADER + OUTDOOR + ROOM)
    assert {name: each["max"] for name, each in series.items()} == {
        "sensor.outdoor_temperature": -4,
        "climate.stue": None,
        "climate.stue.current_temperature": 20.6,
        "climate.stue.temperature": 22,
    }


def test_without_attribute_columns(inspect):
    text = "entity_id,state,last_changed\n" + sensor("climate.stue", ["heat", "off"]) + OUTDOOR
    assert inspect(text)["climate.stue"]["labels"] == ["heat", "off"]


def test_a_water_heater_repeats_the_attribute_columns(inspect):
    header = EXPORT_HEADER.strip() + ",current_temperature,operation_mode,temperature\n"
    series = inspect(header + ROOM + f"water_heater.tank,eco,{stamp(0)},,,,,,61,eco,65\n")
    assert series["climate.stue.temperature"]["max"] == 22
    assert series["water_heater.tank.temperature"]["max"] == 65


def test_unavailable_is_a_gap_and_an_unchanged_state_is_not(inspect):
    rows = sensor("sensor.a", [1, "unavailable", "unknown", 2], 10) + sensor("sensor.b", [1, 2], 55)
    series = inspect(EXPORT_HEADER + OUTDOOR + rows)
    assert series["sensor.a"]["gaps"] == [
        {"start": "2026-01-12T00:10:00+00:00", "end": "2026-01-12T00:30:00+00:00"}
    ]
    assert series["sensor.b"]["gaps"] == []


def test_silence_of_every_entity_is_a_gap(inspect):
    later = "".join(f"sensor.outdoor_temperature,-1,{stamp(minute)}\n" for minute in (600, 605))
    (gap,) = inspect(EXPORT_HEADER + OUTDOOR + later)["sensor.outdoor_temperature"]["gaps"]
    assert gap == {"start": "2026-01-12T01:00:00+00:00", "end": "2026-01-12T10:00:00+00:00"}


def test_a_stray_state_months_later_changes_nothing(inspect):
    strays = f"sensor.outdoor_temperature,19,{stamp(200_000)}\n"
    strays += f"climate.stue,off,{stamp(170_000)},24,,,,16\n"
    assert inspect(EXPORT_HEADER + OUTDOOR + strays + ROOM) == inspect(
        EXPORT_HEADER + OUTDOOR + ROOM
    )


def test_a_text_state_may_hold_commas_line_breaks_and_units(inspect):
    text = sensor("sensor.message", ['"Warm, dry\nand\nstill"']) + sensor("sensor.a", ["5 W"])
    series = inspect(EXPORT_HEADER + OUTDOOR + text + sensor("sensor.b", ["7 %"]))
    assert [each["unit"] for each in series.values()] == [None, None, "W", "%"]


def test_an_export_gives_back_the_history_that_it_came_from(write, house):
    truth = simulated_history(days=1, step_s=300)
    history = house(write(as_export(truth))).history
    assert (history.start, history.step_s, history.rooms) == (truth.start, 300, ("stue",))
    for name in ("temperature_c", "setpoint_c", "on", "outdoor_c", "pump_kwh", "market_price"):
        assert_allclose(getattr(history, name), getattr(truth, name), err_msg=name)


def test_modes_other_than_heating(write, house):
    modes = ["heat", "off", "cool", "auto", "fan_only"]
    rows = [f"climate.stue,{mode},{stamp(5 * n)},20,,,,22\n" for n, mode in enumerate(modes)]
    history = house(write(EXPORT_HEADER + OUTDOOR + "".join(rows))).history
    assert_array_equal(history.on[:5, 0], [1, 0, np.nan, np.nan, 0])
    assert history.disturbed[:5, 0].tolist() == [False, False, True, False, False]


def test_a_counter_that_resets_gives_the_use(write, house):
    counter = sensor("sensor.house_energy", [n / 10 for n in range(12)])
    counter += f"sensor.house_energy,1.2,{stamp(59.99)}\nsensor.house_energy,0,{stamp(60)}\n"
    counter += f"sensor.house_energy,0.1,{stamp(65)}\nsensor.house_energy,0.2,{stamp(70)}\n"
    history = house(write(EXPORT_HEADER + OUTDOOR + ROOM + counter)).history
    assert_allclose(history.house_kwh[:14], 0.1, atol=0.002)


def test_hourly_statistics_describe_the_hour_before_their_stamp(write, house):
    def hourly(entity_id, means):
        rows = [f"{entity_id},{mean},{stamp(60 * n)}\n" for n, mean in enumerate(means, 1)]
        return "".join(rows) + f"{entity_id},{means[-1]},{stamp(250, 123)}\n"

    text = hourly("sensor.outdoor_temperature", [-1, -2, -3, -4])
    text += hourly("sensor.stue_temperature", [20, 21, 22, 23])
    text += hourly("sensor.house_power", [1000, 2000, 3000, 4000])
    history = house(write(EXPORT_HEADER + text), "--step", "60").history
    assert history.start == np.datetime64("2026-01-12T01", "s").astype(int)
    assert history.house_kwh[:3].tolist() == [2, 3, 4]


def test_an_hourly_sensor_beside_recorded_states_is_no_statistic(write, house):
    price = sensor("sensor.spot_price", [1, 2, 3, 4], every_min=60)
    history = house(write(EXPORT_HEADER + OUTDOOR + ROOM + price)).history
    assert history.market_price[[0, 12, 24]].tolist() == [1, 2, 3]
