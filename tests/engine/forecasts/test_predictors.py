from dataclasses import replace
from functools import cache

from hypothesis import given, settings
from hypothesis import strategies as st
import numpy as np
import pytest

from benchmarks.speed.house import SITE, START
from heat_horizon.engine.forecast import Method
from heat_horizon.engine.forecast.trials import day_windows, model_signals, origins
from heat_horizon.engine.history import History
from heat_horizon.engine.thermal import guided
from heat_horizon.engine.thermal.bands import Band, calibrate
from heat_horizon.engine.thermal.blend import choose_weights
from heat_horizon.engine.thermal.signals import Signals
from heat_horizon.engine.thermal.structured import PRIORS, Structured
from heat_horizon.engine.thermal.structured_fit import fit_structured

from .houses import fitted, house, rms

SI_METHODS = [Method.STRUCTURED, Method.MULTI_STEP, Method.ONE_STEP, Method.BLEND]
PRIOR = Structured.from_named([{}])


def one_room(temperature_c, **series):
    history = History.build(START, len(temperature_c), ("a",), 900, **series)
    return Signals.from_history(replace(history, temperature_c=temperature_c[:, None]), SITE)


def test_structured_recovers_a_noise_free_linear_system():
    """A heater that is switched at random, in a room with one wall, stepped by the minute."""
    rng, length = np.random.default_rng(0), 96 * 20
    on = np.repeat(rng.random(length // 8) < 0.5, 8).astype(float)
    outdoor_c = 3 + 5 * np.sin(np.arange(length) / 70) + 2 * np.sin(np.arange(length) / 23)
    temperature_c, air_c, wall_c, heat = np.empty(length), 18.0, 18.0, 0.0
    for row in range(length):
        temperature_c[row] = air_c
        for _ in range(15):
            heat += (3 * on[row] - heat) / 15
            air_c += (heat + 0.1 * (outdoor_c[row] - air_c) + 0.6 * (wall_c - air_c)) / 60
            wall_c += (air_c - wall_c) / 3 / 60
    setpoint_c = np.full((length, 1), 40.0)
    signals = one_room(temperature_c, on=on[:, None], setpoint_c=setpoint_c, outdoor_c=outdoor_c)
    rows = origins(signals)[8:-4]
    seen, unseen = day_windows(signals, rows[:-24]), day_windows(signals, rows[-20:])

    model = fit_structured(seen, np.ones(len(rows) - 24), PRIOR, rounds=15)

    assert rms(model.predict(unseen) - unseen.truth_c) < 0.05
    assert model.named(0)["loss_per_h"] == pytest.approx(0.1, rel=0.25)


@pytest.mark.parametrize("kind", ["one_step", "multi_step"])
def test_guided_predictors_recover_a_noise_free_linear_system(kind):
    """A room that swings with the day. With this much weight, the ridge no longer matters."""
    day = 2 * np.pi * np.arange(96 * 6) / 96
    signals = one_room(21 + np.sin(day + 1) + 0.5 * np.cos(2 * day))
    rows = origins(signals)[9:-4]
    split = guided.Split.of(PRIOR, day_windows(signals, rows))
    unseen = guided.Split.of(PRIOR, day_windows(signals, rows[:8] + 4))
    weight = np.full(len(rows), 1e8)
    if kind == "one_step":
        forecast_c = guided.predict_one_step(guided.fit_one_step(split, weight, 3), unseen)
    else:
        forecast_c = guided.predict_multi_step(guided.fit_multi_step(split, weight), unseen)
    assert forecast_c == pytest.approx(unseen.windows.truth_c, abs=0.01)


@cache
def signals():
    return model_signals(house(), SITE)


def windows():
    return day_windows(signals(), np.arange(1200, 1400, 25))


@pytest.mark.parametrize("method", SI_METHODS)
@pytest.mark.parametrize("series", ["on", "setpoint_c", "fan", "outdoor_c", "sun_kw_m2"])
def test_an_input_moves_only_later_temperatures(method, series):
    predictor, changed = fitted().predictor(signals(), method), windows()
    getattr(changed.signals, series)[changed.past + 9 :] -= 0.5
    moved = (predictor.predict(changed) != predictor.predict(windows())).any((1, 2))
    assert moved.tolist() == [False] * 10 + [True] * 38


@pytest.mark.parametrize("method", SI_METHODS)
def test_reads_no_future_temperature(method):
    predictor, blinded = fitted().predictor(signals(), method), windows()
    blinded.signals.temperature_c[blinded.past :] = 0
    assert predictor.predict(blinded) == pytest.approx(predictor.predict(windows()), abs=1e-9)


def test_a_room_feels_its_neighbours_pump():
    predictor, heated = fitted().predictor(signals(), Method.STRUCTURED), windows()
    heated.signals.setpoint_c[heated.past :, :, 1] += 5
    assert 0.01 < (predictor.predict(heated) - predictor.predict(windows()))[-1, :, 0].mean() < 2


@settings(max_examples=25)
@given(st.lists(st.floats(-3, 3), min_size=len(PRIORS), max_size=len(PRIORS)))
def test_any_structured_model_cools_towards_the_outdoors_with_its_pump_off(deviations):
    model = Structured(np.array([deviations]))
    calm = {name: 0 if "day_" in name else value for name, value in model.named(0).items()}
    dark = one_room(np.full(2, 21.0), on=np.zeros((2, 1)), outdoor_c=np.full(2, -10.0))
    course_c = Structured.from_named([calm]).predict(dark.windows(np.array([1]), 97, 400)).ravel()
    assert (np.diff(course_c) < 1e-4).all()
    assert course_c[-1] > -10 + calm["gains_k"] - 1e-3


def test_the_blend_leans_on_the_member_that_did_best():
    errors_k = np.random.default_rng(0).normal(size=(48, 100, 3)) * [1, 1, 0.1]
    assert choose_weights(errors_k, np.ones(100))[2] >= 0.95


def test_the_blend_trusts_only_physics_without_evidence():
    errors_k = np.random.default_rng(0).normal(size=(48, 2, 3)) * [1, 1, 0.1]
    assert choose_weights(errors_k, np.ones(2)).tolist() == [1, 0, 0]


@pytest.mark.parametrize("noise", ["normal", "laplace"])
def test_a_band_holds_nine_in_ten_at_every_lead(noise):
    lead_h = np.arange(1, 49) / 4
    draws = getattr(np.random.default_rng(0), noise)(size=(2, 48, 3000))
    seen_k, unseen_k = 0.3 * draws * np.sqrt(lead_h)[:, None]
    band = calibrate(seen_k, 0 * seen_k, lead_h, np.ones(3000))
    low_k, high_k = (band.offset_k(level, lead_h, 0 * lead_h)[:, None] for level in (0.05, 0.95))
    assert ((low_k <= unseen_k) & (unseen_k <= high_k)).mean(1) == pytest.approx(0.9, abs=0.035)


def test_a_band_without_errors_is_the_prior():
    nothing = np.full((48, 3), np.nan)
    assert calibrate(nothing, nothing, np.arange(1, 49) / 4, np.ones(3)) == Band()
