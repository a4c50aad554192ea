"""Quantile regression in cvxpy."""

from __future__ import annotations

import cvxpy as cp
import numpy as np

from ..units import Floats


def fit_quantile(regressors: Floats, target: Floats, level: float, weight: Floats) -> Floats:
    """Return the coefficients with the least weighted pinball loss."""
    coefficients = cp.Variable(regressors.shape[1])
    error = target - regressors @ coefficients
    pinball = cp.maximum(level * error, (level - 1) * error)
    cp.Problem(cp.Minimize(weight @ pinball)).solve(solver=cp.CLARABEL)
    return np.asarray(coefficients.value, dtype=float)
