"""The three SI predictors together, weighted room by room."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..units import Floats
from .guided import Split, predict_multi_step, predict_one_step
from .predictor import bounded
from .signals import Windows
from .structured import Structured

MEMBERS = ("structured", "multi_step", "one_step")
ONLY_STRUCTURED = np.array([1.0, 0.0, 0.0])
_USUAL_WEIGHTS = np.array([0.4, 0.4, 0.2])
_PULL = 1.0  # towards the usual weights, as a share of the squared error
_LEAST_EVIDENCE = 4.0  # independent forecasts, below which only the priors can be trusted
_CHOICES = np.array([(a, b, 20 - a - b) for a in range(21) for b in range(21 - a)]) / 20


@dataclass(frozen=True)
class Blend:
    """Each array has a row per room. A single predictor is a blend with all the weight on it."""

    structured: Structured
    multi_step: Floats
    one_step: Floats
    weights: Floats  # in the order of MEMBERS

    def members(self, windows: Windows) -> Floats:
        """Return each member's forecast, as (leads, batch, rooms, members)."""
        split = Split.of(self.structured, windows)
        forecasts = (
            self.structured.predict(windows),
            predict_multi_step(self.multi_step, split),
            predict_one_step(self.one_step, split),
        )
        return np.stack([bounded(forecast, windows.present_c) for forecast in forecasts], -1)

    def predict(self, windows: Windows) -> Floats:
        """Return the temperatures of the future rows, as (leads, batch, rooms)."""
        if (self.weights == ONLY_STRUCTURED).all():
            return bounded(self.structured.predict(windows), windows.present_c)
        blended: Floats = (self.members(windows) * self.weights).sum(-1)
        return blended


def choose_weights(errors_k: Floats, weight: Floats) -> Floats:
    """Return the weights that did best in one room, from errors as (leads, batch, members).

    Two weeks tell little about a weight, so a gain must be clear to move them far.
    """
    weights = np.isfinite(errors_k[..., 0]) * weight / len(errors_k)
    if weights.sum() < _LEAST_EVIDENCE:
        return ONLY_STRUCTURED
    errors_k = np.nan_to_num(errors_k)
    products = np.einsum("lb,lbi,lbj->ij", weights, errors_k, errors_k)
    loss = np.einsum("ci,ij,cj->c", _CHOICES, products, _CHOICES)
    loss *= 1 + _PULL * np.square(_CHOICES - _USUAL_WEIGHTS).sum(1)
    best: Floats = _CHOICES[np.argmin(loss)]
    return best
