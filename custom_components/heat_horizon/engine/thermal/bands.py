"""Temperature quantiles by lead, from errors on days that the predictor had not seen."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from ..units import Floats

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
_LEADS_H = np.array([0.25, 0.5, 1, 2, 4, 8, 12])
_USUAL_SCALE_K = np.array([0.2, 0.3, 0.45, 0.65, 0.85, 1.0, 1.1])  # of a forecast on priors alone
_PRIOR_EVIDENCE = 1.0  # in independent forecasts
_MOVE_SHARE = 0.15  # a forecast change is itself uncertain, by about this much of it
_GROWTH = 0.2  # beyond the last lead, errors grow as this power of it


@dataclass(frozen=True)
class Band:
    """A room's errors: their size by lead, and their distribution in units of that size.

    A quantile lies z · √(scale(lead)² + (0.15 · move)²) from the forecast. `scale_k` has a value
    for each of `_LEADS_H`, and `quantiles` a z for each of `LEVELS`.
    """

    scale_k: tuple[float, ...] = tuple(_USUAL_SCALE_K.tolist())
    quantiles: tuple[float, ...] = tuple(NormalDist().inv_cdf(level) for level in LEVELS)

    def offset_k(self, level: float, lead_h: Floats, move_k: Floats) -> Floats:
        """Return how far a quantile lies from a forecast that moves the room by `move_k`."""
        return self._size_k(lead_h, move_k) * float(np.interp(level, LEVELS, self.quantiles))

    def _size_k(self, lead_h: Floats, move_k: Floats) -> Floats:
        scale_k = np.interp(lead_h, _LEADS_H, self.scale_k)
        scale_k = scale_k * np.maximum(lead_h / _LEADS_H[-1], 1) ** _GROWTH
        size_k: Floats = np.hypot(scale_k, _MOVE_SHARE * move_k)
        return size_k


def calibrate(miss_k: Floats, move_k: Floats, lead_h: Floats, weight: Floats) -> Band:
    """Fit a band to what was measured less what was forecast, as (leads, batch)."""
    known = np.isfinite(miss_k)
    weights = known * weight
    if not weights.any():
        return Band()
    evidence = weights.sum(1)
    total_k = np.sqrt(np.pi / 2) * (weights * np.abs(np.nan_to_num(miss_k))).sum(1)
    usual_k = np.interp(lead_h, _LEADS_H, _USUAL_SCALE_K)
    by_lead_k = (total_k + _PRIOR_EVIDENCE * usual_k) / (evidence + _PRIOR_EVIDENCE)
    # A longer lead is never better known.
    scale_k = tuple(np.maximum.accumulate(np.interp(_LEADS_H, lead_h, by_lead_k)).tolist())

    scores = miss_k / Band(scale_k)._size_k(lead_h[:, None], move_k)
    # The prior joins as a normal sample, so that a quiet first day does not give a narrow band.
    normal = [NormalDist().inv_cdf(level) for level in np.linspace(0.005, 0.995, 100)]
    quantiles = np.quantile(
        np.concatenate([scores[known], normal]),
        LEVELS,
        weights=np.concatenate([weights[known] / len(lead_h), np.full(100, _PRIOR_EVIDENCE / 50)]),
        method="inverted_cdf",
    )
    # Two weeks' bias seldom lasts, and a band that left out its own forecast would be of no use.
    quantiles = (3 * quantiles - quantiles[::-1]) / 4
    quantiles[[0, -1]] = min(quantiles[0], 0), max(quantiles[-1], 0)
    return Band(scale_k, tuple(quantiles.tolist()))
