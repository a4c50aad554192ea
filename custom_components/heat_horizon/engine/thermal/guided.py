"""The one-step and multi-step predictors as the integration runs them.

A home's history seldom shows what other settings would do. So the structured predictor says how
the rooms respond to changes of settings, and these predict the remainder. Ridge pulls them towards
"the remainder stays as it is", which keeps the response physical where the history is silent.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..units import Floats, Ints
from .predictor import HORIZON_H
from .signals import Windows, daily_waves, mean_of_others
from .structured import Structured, frost
from .structured_fit import error_scale

LOOKBACK_H = 24  # the past that a window must have
_SPANS_H = (0, 0.5, 1, 2, 4, 8, 16, LOOKBACK_H)  # the past is read as means over these
_INPUT_MEMORIES_H = (0.7, 4.0)  # coming inputs are read through these low-pass filters
_RIDGE = 40.0  # in hours of history; a quarter of it for one step, whose changes are smaller
_OUTLIER_SCALES = 4.0
_LAGS = 8  # of the one-step predictor: the chapter's two hours, in quarters
_INPUTS = 4  # the set point, the outdoor temperature, frost and sun
_WAVES = 4


@dataclass(frozen=True)
class Split:
    """Windows with the response to changed settings taken out. Shapes are as in `Windows`."""

    windows: Windows
    response_k: Floats  # against holding the past day's mean settings
    remainder_k: Floats  # from its present value
    inputs: Floats  # (steps, batch, rooms, inputs), scaled to matter about as much as a kelvin

    @classmethod
    def of(cls, structured: Structured, windows: Windows) -> Split:
        """Split windows whose past is a day long."""
        signals, present = windows.signals, windows.past - 1
        # One simulation runs each window twice: as it is, and with its settings held.
        batch = len(windows.present_c)
        twice = windows.pick(np.tile(np.arange(batch), 2))
        for series in (twice.signals.on, twice.signals.setpoint_c, twice.signals.fan):
            series[:, batch:] = series[:present, batch:].mean(0)
        course_c = structured.course(twice, follow_past=False).temperature_c
        response_k = course_c[:, :batch] - course_c[:, batch:]
        remainder_k = signals.temperature_c - response_k

        # A set point far from the room asks for no more, or less, than one a few kelvin from it.
        asked_k = signals.on * (np.clip(signals.setpoint_c - windows.present_c, -4, 6) + 4) - 4
        outdoor_c, icing = signals.outdoor_c, frost(signals.outdoor_c)
        weather = (
            0.2 * (outdoor_c - outdoor_c[present]),
            2 * (icing - icing[present]),
            5 * signals.sun_kw_m2,
        )
        inputs = np.stack(np.broadcast_arrays(0.5 * asked_k, *(w[..., None] for w in weather)), -1)
        return cls(windows, response_k, remainder_k - remainder_k[present], inputs)

    @property
    def baseline_c(self) -> Floats:
        """The forecast if the remainder stays as it is."""
        past = self.windows.past
        baseline_c: Floats = (
            self.windows.present_c + self.response_k[past:] - self.response_k[past - 1]
        )
        return baseline_c


def untrained(per_hour: int) -> tuple[Floats, Floats]:
    """Return one room's multi-step and one-step coefficients before any fit."""
    past = 3 * (len(_span_edges(per_hour)) - 1) + 2 + _WAVES
    multi_step = np.zeros((HORIZON_H * per_hour, past + _INPUTS * len(_INPUT_MEMORIES_H)))
    return multi_step, np.zeros(_LAGS + 1 + _INPUTS + _WAVES)


def _span_edges(per_hour: int) -> list[int]:
    return sorted({int((LOOKBACK_H - hours) * per_hour) for hours in _SPANS_H})


def fit_multi_step(split: Split, weight: Floats) -> Floats:
    """Regress each lead on the past and the inputs before it. Return (rooms, leads, regressors)."""
    target = (split.windows.truth_c - split.baseline_c).swapaxes(1, 2)
    weights = _robust_weights(target, weight)
    target = np.nan_to_num(target)
    past, coming = _multi_step_regressors(split)
    leads = [
        _ridge(np.concatenate([past, inputs], -1), target[lead], weights[lead], _RIDGE)
        for lead, inputs in enumerate(coming)
    ]
    return np.stack(leads, 1)


def predict_multi_step(coefficients: Floats, split: Split) -> Floats:
    """Return the temperatures of the future rows."""
    past, coming = _multi_step_regressors(split)
    on_past, on_coming = np.split(coefficients, [past.shape[-1]], -1)
    remainder_k: Floats = np.einsum("rbi,rli->lbr", past, on_past)
    remainder_k += np.einsum("lrbi,rli->lbr", coming, on_coming)
    return split.baseline_c + remainder_k


def _multi_step_regressors(split: Split) -> tuple[Floats, Floats]:
    """Return the past as (rooms, batch, regressors), and the inputs with leads before those."""
    windows, signals = split.windows, split.windows.signals
    edges = _span_edges(signals.per_hour)
    series = (split.remainder_k, signals.temperature_c - windows.present_c, split.inputs[..., 0])
    columns = [values[a:b].mean(0) for values in series for a, b in pairwise(edges)]
    columns.append(mean_of_others(split.remainder_k[edges[-3] : edges[-1]].mean(0)))
    waves = daily_waves(signals.local_time[windows.past - 1]).T[..., None]
    past = np.stack(np.broadcast_arrays(*columns, *waves, 2.0), -1).swapaxes(0, 1)

    rates = 1 - np.exp(-1 / (signals.per_hour * np.array(_INPUT_MEMORIES_H)))
    lag = np.subtract.outer(*[np.arange(windows.future)] * 2)
    filters = [np.tril(rate * (1 - rate) ** np.abs(lag)) for rate in rates]
    inputs = split.inputs[windows.past - 1 : -1].swapaxes(1, 2)
    return past, np.concatenate([np.tensordot(matrix, inputs, 1) for matrix in filters], -1)


def fit_one_step(split: Split, weight: Floats, spacing_h: int) -> Floats:
    """Regress the next change on the last few steps. Return (rooms, regressors), always stable."""
    windows, remainder_k = split.windows, split.remainder_k
    # Up to the next window's present, so that every step counts once.
    rows = windows.past - 1 + np.arange(spacing_h * windows.signals.per_hour)
    day_k = np.broadcast_to(remainder_k[: windows.past].mean(0), remainder_k[rows].shape)
    levels = np.stack([*(remainder_k[rows - lag] for lag in range(1, _LAGS + 1)), day_k], -1)
    regressors = np.concatenate([levels - remainder_k[rows, ..., None], _forcing(split, rows)], -1)
    measured = windows.signals.measured[rows] & windows.signals.measured[rows + 1]
    change_k = np.where(measured, remainder_k[rows + 1] - remainder_k[rows], np.nan)

    target = np.concatenate(change_k).T
    weights = _robust_weights(target[None], np.tile(weight / spacing_h, len(rows)))[0]
    stacked = np.concatenate(regressors).swapaxes(0, 1)
    coefficients = _ridge(stacked, np.nan_to_num(target), weights, _RIDGE / 4)
    for room in coefficients:
        room[_LAGS] = max(room[_LAGS], 0)  # the day's mean may attract, never repel
        while _spectral_radius(room) > 1 + 1e-6:
            room[: _LAGS + 1] /= 2
    return coefficients


def predict_one_step(coefficients: Floats, split: Split) -> Floats:
    """Return the temperatures of the future rows."""
    past, remainder_k = split.windows.past, split.remainder_k.copy()
    rows = np.arange(past - 1, len(remainder_k) - 1)
    on_lags, on_day, on_forcing = np.split(coefficients, [_LAGS, _LAGS + 1], -1)
    pushes_k = np.einsum("lbri,ri->lbr", _forcing(split, rows), on_forcing)
    pushes_k += on_day[:, 0] * remainder_k[:past].mean(0)
    on_recent = np.vstack([on_lags.T[::-1], 1 - on_lags.sum(1) - on_day[:, 0]])[:, None]
    for row, push_k in zip(rows, pushes_k, strict=True):
        remainder_k[row + 1] = (on_recent * remainder_k[row - _LAGS : row + 1]).sum(0) + push_k
    return split.baseline_c + remainder_k[past:]


def _forcing(split: Split, rows: Ints) -> Floats:
    """Return the inputs, from their means of the past day, and the time of day."""
    inputs = split.inputs[rows] - split.inputs[: split.windows.past - 1].mean(0)
    waves = daily_waves(split.windows.signals.local_time[rows])[:, :, None]
    return np.concatenate([inputs, np.broadcast_to(waves, (*inputs.shape[:-1], _WAVES))], -1)


def _spectral_radius(coefficients: Floats) -> float:
    polynomial = np.concatenate([[1, coefficients[: _LAGS + 1].sum() - 1], -coefficients[:_LAGS]])
    return float(np.abs(np.roots(polynomial)).max())


def _robust_weights(target: Floats, weight: Floats) -> Floats:
    """Weigh (leads, rooms, batch) so that holes count for nothing and outliers for less."""
    weights, size = np.isfinite(target) * weight, np.abs(np.nan_to_num(target))
    limit = _OUTLIER_SCALES * error_scale(size, weights)
    robust: Floats = weights * np.square(limit / np.maximum(size, limit))
    return robust


def _ridge(regressors: Floats, target: Floats, weights: Floats, penalty: float) -> Floats:
    """Minimise Σ weight · error² + penalty · ‖β‖² by room, from (rooms, samples, regressors)."""
    weighted = (regressors * weights[..., None]).swapaxes(-1, -2)
    gram = weighted @ regressors + penalty * np.eye(regressors.shape[-1])
    return np.linalg.solve(gram, weighted @ target[..., None])[..., 0].astype(float)
