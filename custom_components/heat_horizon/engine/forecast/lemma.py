"""The lemma on request: on the same remainder as the other predictors, with its own band."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..thermal.bands import Band, calibrate
from ..thermal.chapter import PAST_H, TooLittleHistoryError
from ..thermal.guided import Split
from ..thermal.lemma import Combiner
from ..thermal.predictor import HORIZON_H, bounded
from ..thermal.signals import Signals, Windows
from ..thermal.structured import Structured
from ..units import Floats
from .trials import SPACING_H, day_windows, origins

LEMMA_DAYS = 21
_TRIAL_DAYS = 3
_LEAST_WINDOWS_PER_ROW = 2  # with fewer, the combination can only copy noise


@dataclass(frozen=True)
class GuidedLemma:
    """Combines past windows of the remainder so that they match the present one."""

    structured: Structured
    combiner: Combiner
    outcomes: Floats  # (leads, rooms, stacked windows): the remainder that followed

    @classmethod
    def fit(cls, structured: Structured, signals: Signals) -> GuidedLemma:
        """Stack every window whose last two hours and whole future were measured."""
        windows = day_windows(signals, np.arange(len(signals)))
        first = windows.past - 1 - PAST_H * signals.per_hour
        whole = np.asarray(windows.signals.measured[first:].all((0, 2)))
        split = Split.of(structured, windows.pick(whole))
        known = _known(split)
        if whole.sum() < _LEAST_WINDOWS_PER_ROW * len(known):
            hours = _LEAST_WINDOWS_PER_ROW * len(known) // signals.per_hour + PAST_H + HORIZON_H
            raise TooLittleHistoryError(
                f"The lemma needs about {-(-hours // 24)} days of unbroken history for all rooms."
            )
        return cls(structured, Combiner.of(known), split.remainder_k[windows.past :].swapaxes(1, 2))

    def predict(self, windows: Windows) -> Floats:
        """Return the temperatures of the future rows, as (leads, batch, rooms)."""
        split = Split.of(self.structured, windows)
        remainder_k = [self.outcomes @ self.combiner.solve(each) for each in _known(split).T]
        return bounded(split.baseline_c + np.stack(remainder_k, 1), windows.present_c)


def lemma_bands(structured: Structured, signals: Signals) -> list[Band]:
    """Calibrate on the last days, left out of the stack. With too little, keep the priors."""
    edge = max(len(signals) - _TRIAL_DAYS * 24 * signals.per_hour, 1)
    rows = origins(signals)
    unseen = day_windows(signals, rows[rows >= edge])
    try:
        lemma = GuidedLemma.fit(structured, signals.take(slice(edge)))
    except TooLittleHistoryError:
        lemma = None
    if lemma is None or not (rows >= edge).any():
        return [Band()] * len(signals.rooms)
    forecast_c = lemma.predict(unseen)
    lead_h = np.arange(1, unseen.future + 1) / signals.per_hour
    weight = np.full(forecast_c.shape[1], SPACING_H / HORIZON_H)
    miss_k, move_k = unseen.truth_c - forecast_c, forecast_c - unseen.present_c
    return [
        calibrate(miss_k[..., room], move_k[..., room], lead_h, weight)
        for room in range(len(signals.rooms))
    ]


def _known(split: Split) -> Floats:
    """Return a column per window: the last hours' remainder, and the weather by the hour."""
    past, per_hour = split.windows.past, split.windows.signals.per_hour
    first = past - 1 - PAST_H * per_hour
    remainder_k = split.remainder_k[first : past - 1].swapaxes(1, 2)
    weather = split.inputs[first:-1:per_hour, :, 0, 1:].swapaxes(1, 2)
    batch = remainder_k.shape[-1]
    rows = [part.reshape(part.shape[0] * part.shape[1], batch) for part in (remainder_k, weather)]
    return np.vstack([*rows, np.ones(batch)])
