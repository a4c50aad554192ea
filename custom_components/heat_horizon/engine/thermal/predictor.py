"""The interface that all thermal predictors share."""

from __future__ import annotations

from dataclasses import replace
from typing import Protocol

import numpy as np

from ..units import Floats
from .signals import Signals, Windows

HORIZON_H = 12  # of one prediction, as in the chapter
MOST_CHANGE_K = 20.0  # no room moves further than this within the horizon


class Predictor(Protocol):
    """Forecasts all rooms together, from their past and the coming settings and weather."""

    def predict(self, windows: Windows) -> Floats:
        """Return the temperatures of the future rows, as (leads, batch, rooms)."""


def bounded(temperature_c: Floats, present_c: Floats) -> Floats:
    """Hold a forecast within what a room can do, however poorly the history determines it."""
    return np.clip(temperature_c, present_c - MOST_CHANGE_K, present_c + MOST_CHANGE_K)


def roll_out(predictor: Predictor, signals: Signals, origin: int) -> Floats:
    """Return every row's temperatures, with those after `origin` forecast.

    The rows up to `origin` are the past that the predictor reads. Beyond its horizon, it carries on
    from its own forecast.
    """
    past, future = origin + 1, HORIZON_H * signals.per_hour
    temperature_c = signals.temperature_c.copy()
    signals = replace(signals, temperature_c=temperature_c)
    for row in range(origin, len(signals) - 1, future):
        forecast_c = predictor.predict(signals.windows(np.array([row]), past, future))
        ahead_c = temperature_c[row + 1 : row + 1 + future]
        ahead_c[:] = forecast_c[: len(ahead_c), 0]
    return temperature_c
