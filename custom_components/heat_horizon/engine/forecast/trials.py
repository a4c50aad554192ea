"""Fits the models day by day through a history, trying each fit on the days that follow it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..energy.expected import Expected, Terms, fit_expected
from ..history import History
from ..situation import Site
from ..thermal.blend import MEMBERS, ONLY_STRUCTURED, Blend
from ..thermal.guided import LOOKBACK_H, Split, fit_multi_step, fit_one_step
from ..thermal.predictor import HORIZON_H
from ..thermal.signals import Signals, Windows, check_step
from ..thermal.structured import Structured
from ..thermal.structured_fit import fit_structured
from ..units import DAY_S, HOUR_S, Floats, Ints

LEARNING_DAYS = 35
SPACING_H = 3  # between forecasts, as in the chapter
_MODEL_STEP_S = 900  # rooms move too slowly for finer steps to pay
_TRIAL_DAYS = 14
_MOST_TRIED_SHARE = 0.7  # of a short history: fits on the little before say nothing of today's
_TRIAL_STARTS = np.array([14, 10, 6, 3, 1]) / 14  # before the end, as shares of the days tried
_HALF_LIFE_DAYS = 14.0
_TRIAL_HALF_LIFE_DAYS = 7.0
# Of the structured fit: from the priors, from the trial before, and for the fit that is kept.
_FIRST_ROUNDS, _NEXT_ROUNDS, _LAST_ROUNDS = 4, 1, 2


def model_factor(step_s: int) -> int:
    """Return how many of a history's steps make one of the models'."""
    check_step(step_s)
    factors = range(1, max(_MODEL_STEP_S // step_s, 1) + 1)
    return max(factor for factor in factors if not HOUR_S % (factor * step_s))


def model_signals(history: History, site: Site) -> Signals:
    """Put a cleaned history on the models' step, in phase with the clock."""
    on_the_hour = -history.start % HOUR_S // history.step_s
    return Signals.from_history(history, site).coarsened(model_factor(history.step_s), on_the_hour)


def origins(signals: Signals) -> Ints:
    """Return rows on the hour to forecast from, counted back from the end."""
    on_the_hour = np.flatnonzero(signals.time[: -signals.per_hour] % HOUR_S < signals.step_s)
    rows = on_the_hour[::-SPACING_H][::-1]
    return rows[signals.measured[rows].any(1)]


def day_windows(signals: Signals, rows: Ints) -> Windows:
    """Cut windows with a day of past and the horizon ahead."""
    return signals.windows(rows, LOOKBACK_H * signals.per_hour + 1, HORIZON_H * signals.per_hour)


def age_days(windows: Windows, now: int) -> Floats:
    """Return how long ago each window's present was."""
    days: Floats = (now - windows.signals.time[windows.past - 1]) / DAY_S
    return days


@dataclass(frozen=True)
class _Lessons:
    """The windows to learn from, with the recent ones weighing most."""

    windows: Windows
    weight: Floats

    @classmethod
    def of(cls, signals: Signals) -> _Lessons:
        windows = day_windows(signals, origins(signals))
        return cls(windows, 0.5 ** (age_days(windows, int(signals.time[-1])) / _HALF_LIFE_DAYS))

    def thermal(self, start: Structured, rounds: int) -> Blend:
        """Fit the three SI predictors. Untried, the structured one has all the weight."""
        structured = fit_structured(self.windows, self.weight, start, rounds)
        split, hours = Split.of(structured, self.windows), self.weight * SPACING_H
        return Blend(
            structured,
            fit_multi_step(split, hours),
            fit_one_step(split, hours, SPACING_H),
            np.tile(ONLY_STRUCTURED, (len(structured.deviations), 1)),
        )

    def energy(self, structured: Structured) -> Expected | None:
        signals = self.windows.signals
        if np.isnan(signals.pump_kw).all() and np.isnan(signals.house_kw).all():
            return None
        return fit_expected(Terms.of(structured, self.windows), self.weight * SPACING_H / HORIZON_H)


def fit_energy(signals: Signals, structured: Structured) -> Expected | None:
    """Fit the expected use to the loads that the structured predictor forecasts."""
    return _Lessons.of(signals).energy(structured)


@dataclass(frozen=True)
class Trials:
    """Forecasts of recent days, each by a fit that ended before it began."""

    windows: Windows
    weight: Floats  # of each window: recent ones count more, and overlapping ones share
    members_c: Floats  # (leads, batch, rooms, members)
    parts_kwh: Floats  # (hours, batch, 2): the pumps, then the rest; NaN until metered
    last: Blend  # fitted on all the history


def run_trials(signals: Signals) -> Trials:
    """Walk through the last two weeks. Each fit starts from the one before it."""
    rows = origins(signals)
    # Counted in windows, not days, so that a gap in the history leaves enough to try.
    count = min(_TRIAL_DAYS * 24 // SPACING_H, int(np.ceil(_MOST_TRIED_SHARE * len(rows))))
    rows = rows[-count:]
    windows = day_windows(signals, rows)
    left = np.arange(count, 0, -1)
    fold = np.searchsorted(-_TRIAL_STARTS, -left / count, "right")

    structured, has_learned = Structured.from_named([{}] * len(signals.rooms)), False
    members_c = np.empty((*windows.truth_c.shape, len(MEMBERS)))
    parts_kwh = np.full((HORIZON_H, len(rows), 2), np.nan)
    for index in np.unique(fold):
        chosen = fold == index
        seen, unseen = _Lessons.of(signals.take(slice(rows[chosen][0] + 1))), windows.pick(chosen)
        blend = seen.thermal(structured, _NEXT_ROUNDS if has_learned else _FIRST_ROUNDS)
        structured, has_learned = blend.structured, bool(blend.structured.deviations.any())
        members_c[:, chosen] = blend.members(unseen)
        if expected := seen.energy(structured):
            parts_kwh[:, chosen] = expected.parts_kwh(Terms.of(structured, unseen))
    return Trials(
        windows,
        0.5 ** (left * SPACING_H / 24 / _TRIAL_HALF_LIFE_DAYS) * SPACING_H / HORIZON_H,
        members_c,
        parts_kwh,
        _Lessons.of(signals).thermal(structured, _LAST_ROUNDS if has_learned else _FIRST_ROUNDS),
    )
