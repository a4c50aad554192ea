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
    problem = cp.Problem(cp.Minimize(weight @ pinball))
    problem.solve(solver=cp.CLARABEL)
    if coefficients.value is None:
        raise ValueError(f"cvxpy found the quantile regression {problem.status}.")
    return np.asarray(coefficients.value, dtype=float)
