"""Seeded randomness as a function of time, so that any moment can be asked for in any order."""

from dataclasses import dataclass
from functools import cache
from zlib import crc32

import numpy as np

from .units import HOUR_S, Floats, Ints

_WAVES = 24


@dataclass(frozen=True)
class Chance:
    """One seed's streams, each known by a name."""

    seed: int

    def draw(self, name: str, index: int = 0) -> np.random.Generator:
        """Return the generator for one occasion, such as a day."""
        return np.random.default_rng([self.seed, crc32(name.encode()), index])

    def wander(self, name: str, time: Ints, period_h: float) -> Floats:
        """Return smooth noise of unit variance that swings in about `period_h` hours."""
        speed, phase = _waves(self, name)
        angle = np.outer(time / (period_h * HOUR_S), speed) + phase
        return np.asarray(np.sqrt(2 / _WAVES) * np.sin(angle).sum(axis=1))


@cache
def _waves(chance: Chance, name: str) -> tuple[Floats, Floats]:
    rng = chance.draw(name)
    return 2 * np.pi * rng.lognormal(0, 0.7, _WAVES), rng.uniform(0, 2 * np.pi, _WAVES)
