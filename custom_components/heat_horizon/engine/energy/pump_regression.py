"""Regresses a meter on the pumps' terms, robustly, with priors and with physical signs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import lsq_linear

from ..units import Floats, Ints

# The terms are standby, cold and frost, and then four for each pump: its load times the lift, that
# times the load again, the chapter's drive, and being on. Spreads are shares of the meter's mean.
_SHARED_SPREAD = np.array([0.5, 0.1, 0.1])
SHARED_TERMS = len(_SHARED_SPREAD)
USUAL_ROOM_KW = np.array([0.9, 0.3, 0.0, 0.03])
_ROOM_SPREAD = np.array([0.5, 0.3, 0.3, 0.3])
_FOLLOWS_LOAD = np.array([True, True, False, False])

_HOURS_PER_OBSERVATION = 3  # neighbouring hours err alike
_OUTLIER_SCALES = 3.0
_ROUNDS = 5  # of weighing the hours anew
_MOST_SOLVER_ROUNDS = 1000  # each frees one bounded coefficient; a few are usual


@dataclass(frozen=True)
class _Prior:
    usual: Floats
    precision: Floats
    lowest: Floats

    @classmethod
    def of(cls, rooms: int, size_kw: float, has_profile: bool) -> _Prior:
        """Build the prior of the terms, followed by 24 hourly levels if there is a profile."""
        nothing = np.zeros(SHARED_TERMS)
        usual = np.concatenate([nothing, np.tile(USUAL_ROOM_KW, rooms)])
        lowest = np.concatenate([nothing - np.inf, np.zeros(len(usual) - SHARED_TERMS)])
        spread = size_kw * np.concatenate([_SHARED_SPREAD, np.tile(_ROOM_SPREAD / rooms, rooms)])
        follows_load = np.concatenate([nothing > 0, np.tile(_FOLLOWS_LOAD, rooms)])
        if has_profile:
            # Whatever does not follow the load could as well belong to the rest of the house.
            spread[~follows_load] *= 0.02
        together = usual * follows_load  # all pumps may be larger or smaller by the same share
        precision = np.linalg.inv(np.diag(spread**2) + np.outer(together, together))
        if not has_profile:
            return cls(usual, precision, lowest)
        # The levels lean towards each other, and their mean is all but free.
        levels = (np.eye(24) - 0.999 / 24) / (0.5 * size_kw) ** 2
        return cls(
            np.pad(usual, (0, 24)),
            block_diag(precision, levels),
            np.pad(lowest, (0, 24), constant_values=-np.inf),
        )


def regress(terms: Floats, kwh: Floats, weight: Floats, hours: Ints | None) -> Floats:
    """Return the terms' coefficients. Given the `hours` of the day, each gets its own level.

        min  Σ trust · (kwh − terms β)² + (β − usual)ᵀ precision (β − usual),  β ≥ lowest

    `terms` is (leads, batch, terms), `kwh` and `hours` are (leads, batch), `weight` is (batch,).
    """
    known, count = np.isfinite(kwh), terms.shape[-1]
    terms, weights, kwh = terms[known], (known * weight)[known], kwh[known]
    size_kw = max(float(np.average(kwh, weights=weights)), 1.0)
    prior = _Prior.of((count - SHARED_TERMS) // len(USUAL_ROOM_KW), size_kw, hours is not None)
    if hours is not None:
        terms = np.hstack([terms, np.eye(24)[hours[known]]])

    error = kwh - terms @ prior.usual
    error -= np.median(error)
    for _ in range(_ROUNDS):
        # Geman and McClure's weights all but drop the hours of a car charger or a fireplace.
        scale = max(1.5 * float(np.median(np.abs(error))), 0.05 * size_kw)
        trust = weights / (1 + np.square(error / (_OUTLIER_SCALES * scale))) ** 2
        weighted = terms.T * trust / (_HOURS_PER_OBSERVATION * scale**2)
        factor = np.linalg.cholesky(weighted @ terms + prior.precision)
        target = np.linalg.solve(factor, weighted @ kwh + prior.precision @ prior.usual)
        fit = _bounded_least_squares(factor.T, target, prior.lowest)
        error = kwh - terms @ fit
    return fit[:count]


def _bounded_least_squares(matrix: Floats, target: Floats, lowest: Floats) -> Floats:
    solved = lsq_linear(
        matrix, target, (lowest, np.inf), method="bvls", max_iter=_MOST_SOLVER_ROUNDS
    )
    if not solved.success:
        raise ValueError(f"The regression of the pumps' use did not converge. {solved.message}")
    return np.asarray(solved.x, dtype=float)
