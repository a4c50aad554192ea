"""Fits the structured predictor to its own errors at every lead, shrunk towards the priors."""

from __future__ import annotations

import numpy as np

from ..units import Floats
from .signals import Windows
from .structured import PRIORS, Structured, predict_variants

_NUDGE = 0.02  # in prior spreads, for derivatives: well above single precision's noise
_DAMPINGS = (0.0, 3.0, 30.0, 500.0)
_LEAST_SCALE_K = 0.05  # no room sensor is better
# Larger errors count only in proportion. A room that is far warmer than forecast counts for less
# still, as that is what a fireplace does.
_OUTLIER_SCALES = 3.0
_LEAD_STRIDE = 2  # neighbouring leads say the same


def fit_structured(windows: Windows, weight: Floats, start: Structured, rounds: int) -> Structured:
    """Take Levenberg–Marquardt steps on a robust loss plus the squared deviations from the priors.

        min  Σ_windows weight · mean_leads 3² ρ(error / (3 · scale)) + ‖deviations‖²

    for each room, where ρ is `_loss`. A window with a `weight` of 1 counts as one independent
    observation. A step that does not lower the sum is not taken.
    """
    truth_c = windows.truth_c[::_LEAD_STRIDE].swapaxes(1, 2)
    weights = np.isfinite(truth_c) * weight / len(truth_c)
    if not weights.any():
        return start
    deviations = start.deviations
    for _ in range(rounds):
        deviations = _improved(deviations, windows, np.nan_to_num(truth_c), weights)
    return Structured(deviations)


def _improved(deviations: Floats, windows: Windows, truth_c: Floats, weights: Floats) -> Floats:
    """Take one step for each room. Truth and weights are (leads, rooms, batch)."""
    rooms, identity = len(deviations), np.eye(len(PRIORS))
    forecast_c, slopes = _linearised(deviations, windows)
    error = truth_c - forecast_c
    scale = error_scale(error, weights)
    limit = _OUTLIER_SCALES * scale
    discount = limit / np.maximum(np.abs(error), limit)
    trust = weights * np.where(error > 0, discount**2, discount) / scale**2

    weighted = slopes * trust.swapaxes(0, 1).reshape(rooms, 1, -1).astype(np.float32)
    curvature = weighted @ slopes.swapaxes(1, 2) + identity
    descent = weighted @ error.swapaxes(0, 1).reshape(rooms, -1, 1).astype(np.float32)
    descent = descent - deviations[..., None]
    steps = [np.linalg.solve(curvature + damping * identity, descent) for damping in _DAMPINGS]
    # Beyond two spreads the linearisation says nothing.
    candidates = deviations + np.clip([np.zeros_like(descent), *steps], -2, 2)[..., 0]

    error = truth_c[:, None] - predict_variants(candidates, windows)[::_LEAD_STRIDE]
    loss = (weights[:, None] * _loss(error / limit)).sum((0, 3)) * _OUTLIER_SCALES**2
    best = np.nanargmin(loss + np.square(candidates).sum(-1), 0)
    improved: Floats = candidates[best, np.arange(rooms)]
    return improved


def _linearised(deviations: Floats, windows: Windows) -> tuple[Floats, Floats]:
    """Return the forecast, and its derivatives as (rooms, parameters, leads × batch)."""
    nudges = _NUDGE * np.eye(len(PRIORS) + 1, len(PRIORS), -1)
    forecasts = predict_variants(deviations + nudges[:, None], windows)[::_LEAD_STRIDE]
    slopes = (forecasts[:, 1:] - forecasts[:, :1]).transpose(2, 1, 0, 3) / _NUDGE
    return forecasts[:, 0].astype(float), slopes.reshape(*deviations.shape, -1)


def _loss(error: Floats) -> Floats:
    """Return the square up to 1, then a line for negative errors and a logarithm for positive."""
    size = np.abs(error)
    excess = np.maximum(size, 1)
    loss: Floats = np.square(np.minimum(size, 1)) + 2 * np.where(
        error > 0, np.log(excess), excess - 1
    )
    return loss


def error_scale(error: Floats, weights: Floats) -> Floats:
    """Estimate each room's standard deviation from its mean error, with outliers cut down.

    Errors and weights are (leads, rooms, batch), and the result is (rooms, 1).
    """
    size, total = np.abs(error), np.maximum(weights.sum((0, 2)), 1e-9)
    scale: Floats = np.full((len(total), 1), np.inf)
    for _ in range(3):
        mean = (weights * np.minimum(size, _OUTLIER_SCALES * scale)).sum((0, 2)) / total
        scale = np.maximum(np.sqrt(np.pi / 2) * mean, _LEAST_SCALE_K)[:, None]
    return scale
