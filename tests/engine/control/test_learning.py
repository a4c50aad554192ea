"""The fit, against a house whose parameters are known."""

from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest

from heat_horizon.engine import learning
from heat_horizon.engine.control.house import RoomModel
from heat_horizon.engine.decision import Activity
from heat_horizon.engine.learning import Models, learn
from heat_horizon.engine.units import DAY_S

from .scene import Scene


@pytest.fixture(autouse=True)
def no_forecaster(monkeypatch):
    monkeypatch.setattr(learning, "fit_forecaster", lambda history, site, previous: previous)


@pytest.fixture(scope="module")
def varied():
    """Six days of two unlike rooms, whose settings changed every three hours."""
    scene = Scene(rooms=2, swing_k=6, offset_k=2.5, kw_per_k=(0.04, 0.015))
    rng = np.random.default_rng(1)
    for _ in range(48):
        scene.told = [
            replace(told, setpoint_c=float(rng.integers(18, 24)), fan=float(rng.integers(1, 6)))
            for told in scene.told
        ]
        scene.obeyed = list(scene.told)
        scene.idle(3)
    return scene


def fitted(scene):
    return learn(scene.situation(), Models(), scene.memory)


def assert_is_true_to(house):
    np.testing.assert_allclose(house.pumps.offset_k, 2.5, atol=0.4)
    np.testing.assert_allclose(house.pumps.kw_per_k, (0.04, 0.015), rtol=0.25)
    np.testing.assert_allclose(house.balance.time_constant_h, 56, rtol=0.3)
    np.testing.assert_allclose(house.pumps.airflow_loss, 0.44, atol=0.08)


def test_offset_size_storage_and_fan_are_found(varied):
    models = fitted(varied)
    assert models.is_learned
    assert_is_true_to(models.house.select(varied.keys))
    assert models.house.other_load.kwh.mean() == pytest.approx(0.8, rel=0.02)


def test_a_car_charger_on_the_only_meter_does_not_spoil_the_fit(varied):
    scene = deepcopy(varied)
    scene.meters = ("house_kwh",)
    for start in (250, 830, 1400):
        for row in scene.rows[start : start + 48]:
            row["house_kwh"] += 7 / 12
    assert_is_true_to(fitted(scene).house.select(scene.keys))


def test_a_fireplace_does_not_spoil_the_fit(varied):
    scene = deepcopy(varied)
    for _ in range(3):
        for extra_k in (10, 25, 25, 10):
            scene.extra_k = extra_k
            scene.idle(1)
        scene.extra_k = 0
        scene.idle(20)
    assert_is_true_to(fitted(scene).house.select(scene.keys))


def test_with_no_meter_the_rooms_are_still_learned(varied):
    scene = deepcopy(varied)
    scene.meters = ()
    house = fitted(scene).house
    assert (house.metered, house.other_load) == (False, None)
    np.testing.assert_allclose(house.select(scene.keys).pumps.offset_k, 2.5, atol=0.4)


def test_learning_is_due_daily_and_when_the_rooms_change(varied):
    models, situation = fitted(varied), varied.situation()
    assert not models.is_due(replace(situation, now=situation.now + DAY_S - 1))
    assert models.is_due(replace(situation, now=situation.now + DAY_S))
    assert models.is_due(Scene(rooms=3).situation())


def test_a_room_without_readings_keeps_what_was_learned(varied):
    models, scene = fitted(varied), deepcopy(varied)
    for row in scene.rows:
        row["temperature_c"] = row["temperature_c"] * [1, np.nan]
    again = learn(scene.situation(), models, scene.memory)
    assert again.house.rooms["b"] == models.house.rooms["b"]


def test_a_sensor_that_froze_before_the_days_learned_from_teaches_nothing(varied, monkeypatch):
    models, scene = fitted(varied), deepcopy(varied)
    for row in scene.rows[-3 * 288 :]:
        row["temperature_c"] = np.array([row["temperature_c"][0], 21.0])
    monkeypatch.setattr(learning, "_WINDOW_S", 2 * DAY_S)
    again = learn(scene.situation(), models, scene.memory)
    assert again.house.rooms["b"] == models.house.rooms["b"]


def test_no_history_leaves_the_priors():
    models = fitted(Scene())
    assert not models.is_learned
    assert models.house.rooms == {"a": RoomModel()}


def test_a_flat_history_is_probed_inside_the_band_until_it_is_enough():
    scene = Scene().idle(48)
    scene.models = fitted(scene)
    assert not scene.models.house.room("a").knows_pump
    activities = [decision.rooms["a"].reason.activity for decision in scene.control(24)]
    assert Activity.LEARNING in activities[:144]
    assert Activity.LEARNING not in activities[-72:]
    assert 20.9 <= scene.past("temperature_c", 23).min() < scene.past("temperature_c").max() < 23
    assert fitted(scene).house.room("a").knows_pump
