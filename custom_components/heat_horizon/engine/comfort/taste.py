"""What feedback has taught about a room, by hour of the day."""

from __future__ import annotations

from dataclasses import dataclass, replace
import math

import numpy as np
from numpy.typing import ArrayLike

from ..units import DAY_S, HOUR_S, Floats

LESSON_K = 0.3  # three complaints move the target by about a degree
BOUND_K = 2.0
HALF_LIFE_S = 30 * DAY_S  # habits and clothes change with the season
REACH_H = 3  # a lesson tapers to nothing this far from its hour

# One override may be a guest or a wet coat. It counts when it repeats on another day.
REPEAT_WITHIN_S = 14 * DAY_S
SAME_OCCASION_S = 12 * HOUR_S

_NOTHING = (0.0,) * 24


@dataclass(frozen=True)
class Override:
    """Someone changed the temperature by hand."""

    time: int
    hour: int
    warmer: bool
    against_preheating: bool = False


@dataclass(frozen=True)
class Taste:
    """Offsets for each local hour, as they stood at `taught_at`."""

    taught_at: int = 0
    target_k: tuple[float, ...] = _NOTHING
    ceiling_k: tuple[float, ...] = _NOTHING  # to how far the room may be pre-heated
    overrides: tuple[Override, ...] = ()

    def target_offsets_k(self, now: int) -> Floats:
        """Return what is added to the target in each hour, faded to now."""
        return self._faded(self.target_k, now)

    def ceiling_offsets_k(self, now: int) -> Floats:
        """Return what is added to the pre-heating limit in each hour, faded to now."""
        return self._faded(self.ceiling_k, now)

    def taught(self, now: int, hour: int, *, target: int = 0, ceiling: int = 0) -> Taste:
        """Move the target or the ceiling one lesson up (1) or down (-1) around an hour."""
        lesson_k = LESSON_K * np.maximum(1 - _hours_apart(np.arange(24), hour) / REACH_H, 0)
        target_k = np.clip(self.target_offsets_k(now) + target * lesson_k, -BOUND_K, BOUND_K)
        ceiling_k = np.clip(self.ceiling_offsets_k(now) + ceiling * lesson_k, -BOUND_K, 0)
        return replace(
            self,
            taught_at=now,
            target_k=tuple(target_k.tolist()),
            ceiling_k=tuple(ceiling_k.tolist()),
        )

    def overridden(self, override: Override) -> Taste:
        """Note an override, and learn from it if it repeats an earlier day's."""
        recent = tuple(
            past for past in self.overrides if override.time - past.time < REPEAT_WITHIN_S
        )
        alike = [
            past
            for past in recent
            if past.warmer == override.warmer and _hours_apart(past.hour, override.hour) < REACH_H
        ]
        if any(override.time - past.time < SAME_OCCASION_S for past in alike):
            return self
        noted = replace(self, overrides=(*recent, override))
        if not alike:
            return noted
        if override.against_preheating:
            return noted.taught(override.time, override.hour, ceiling=-1)
        return noted.taught(override.time, override.hour, target=1 if override.warmer else -1)

    def _faded(self, offsets_k: tuple[float, ...], now: int) -> Floats:
        share_left = math.exp2(-max(now - self.taught_at, 0) / HALF_LIFE_S)
        return np.array([share_left * offset_k for offset_k in offsets_k])


def _hours_apart(first: ArrayLike, second: int) -> Floats:
    return np.asarray(np.abs((np.asarray(first, dtype=float) - second + 12) % 24 - 12))
