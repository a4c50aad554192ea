"""The one-step and multi-step predictors as the integration runs them.

A home's history seldom shows what other settings would do. So the structured predictor says how
the rooms respond to changes of settings, and these predict the remainder. Ridge pulls them towards
"the remainder stays as it is", which keeps the response physical where the history is silent.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..units import Floats
from .predictor import HORIZON_H
from .signals import Windows, daily_waves, mean_of_others
from .structured import Structured
from .structured_fit import error_scale

PAST_H = 24
_SPANS_H = (0, 0.5, 1, 2, 4, 8, 16, PAST_H)  # the past is read as means over these
_INPUT_MEMORIES_H = (0.7, 4.0)  # coming inputs are read through these low-pass filters
_RIDGE = 40.0  # in hours of history
_OUTLIER_SCALES = 4.0
_LAGS = 8
_INPUTS = 3
_WAVES = 2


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
        on, setpoint_c, fan = (
            np.broadcast_to(series[:present].mean(0), series.shape)
            for series in (signals.on, signals.setpoint_c, signals.fan)
        )
        held = replace(windows, signals=replace(signals, on=on, setpoint_c=setpoint_c, fan=fan))
        response_k = structured.course(windows, follow_past=False).temperature_c
        response_k -= structured.course(held, follow_past=False).temperature_c
        remainder_k = signals.temperature_c - response_k

        # A set point far from the room asks for no more, or less, than one a few kelvin from it.
        asked_k = signals.on * (np.clip(signals.setpoint_c - windows.present_c, -4, 6) + 4) - 4
        colder_k = signals.outdoor_c - signals.outdoor_c[present]
        weather = (0.4 * colder_k[..., None], 5 * signals.sun_kw_m2[..., None])
        inputs = np.stack(np.broadcast_arrays(0.5 * asked_k, *weather), -1)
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
    past = 3 * (len(_span_edges(per_hour)) - 1) + 2 + 2 * _WAVES
    multi_step = np.zeros((HORIZON_H * per_hour, past + _INPUTS * len(_INPUT_MEMORIES_H)))
    return multi_step, np.zeros(_LAGS + 1 + _INPUTS + 2 * _WAVES)


def _span_edges(per_hour: int) -> list[int]:
    return sorted({int((PAST_H - hours) * per_hour) for hours in _SPANS_H})


def fit_multi_step(split: Split, weight: Floats) -> Floats:
    """Regress each lead on the past and the inputs before it. Return (rooms, leads, regressors)."""
    target = (split.windows.truth_c - split.baseline_c).swapaxes(1, 2)
    weights = _robust_weights(target, weight)
    target = np.nan_to_num(target)
    past, coming = _multi_step_regressors(split)
    rows = [
        _ridge(np.concatenate([past, inputs], -1), target[lead], weights[lead], _RIDGE)
        for lead, inputs in enumerate(coming)
    ]
    return np.stack(rows, 1)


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
    waves = daily_waves(signals.local_time[windows.past - 1], _WAVES).T[..., None]
    past = np.stack(np.broadcast_arrays(*columns, *waves, 2.0), -1).swapaxes(0, 1)

    rates = 1 - np.exp(-1 / (signals.per_hour * np.array(_INPUT_MEMORIES_H)))
    lag = np.subtract.outer(*[np.arange(windows.future)] * 2)
    filters = [np.tril(rate * (1 - rate) ** np.abs(lag)) for rate in rates]
    inputs = split.inputs[windows.past - 1 : -1].swapaxes(1, 2)
    return past, np.concatenate([np.tensordot(matrix, inputs, 1) for matrix in filters], -1)


def fit_one_step(split: Split, weight: Floats) -> Floats:
    """Regress the next change on the last few steps. Return (rooms, regressors), always stable."""
    windows = split.windows
    # Origins are an hour apart, so each window's first hour covers every step once.
    rows = range(windows.past - 1, windows.past - 1 + windows.signals.per_hour)
    measured = windows.signals.measured
    regressors = [_one_step_regressors(split, split.remainder_k, row) for row in rows]
    changes = [
        np.where(
            measured[row] & measured[row + 1],
            split.remainder_k[row + 1] - split.remainder_k[row],
            np.nan,
        )
        for row in rows
    ]
    target = np.concatenate(changes).T
    weights = _robust_weights(target[None], np.tile(weight, len(rows)))[0]
    stacked = np.concatenate(regressors).swapaxes(0, 1)
    coefficients = _ridge(stacked, np.nan_to_num(target), weights, _RIDGE / 4)
    for room in coefficients:
        room[_LAGS] = max(room[_LAGS], 0)  # the day's mean may attract, never repel
        while _spectral_radius(room) > 1 + 1e-9:
            room[: _LAGS + 1] /= 2
    return coefficients


def predict_one_step(coefficients: Floats, split: Split) -> Floats:
    """Return the temperatures of the future rows."""
    past, remainder_k = split.windows.past, split.remainder_k.copy()
    for row in range(past - 1, len(remainder_k) - 1):
        change = (_one_step_regressors(split, remainder_k, row) * coefficients).sum(-1)
        remainder_k[row + 1] = remainder_k[row] + change
    return split.baseline_c + remainder_k[past:]


def _one_step_regressors(split: Split, remainder_k: Floats, row: int) -> Floats:
    """Return (batch, rooms, regressors): the lags, the past day's mean, and then the inputs."""
    past = split.windows.past
    levels = [*remainder_k[row - _LAGS : row][::-1], remainder_k[:past].mean(0)]
    inputs = np.moveaxis(split.inputs[row] - split.inputs[: past - 1].mean(0), -1, 0)
    waves = daily_waves(split.windows.signals.local_time[row], _WAVES).T[..., None]
    columns = [*(level - remainder_k[row] for level in levels), *inputs, *waves]
    return np.stack(np.broadcast_arrays(*columns), -1)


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
    weighted = (regressors * weights[..., None]).swapaxes(-1, -2)
    gram = weighted @ regressors + penalty * np.eye(regressors.shape[-1])
    solved: Floats = np.linalg.solve(gram, weighted @ target[..., None])[..., 0]
    return solved
