"""Timing by processor time, which other programs on the machine disturb least."""

from __future__ import annotations

from collections.abc import Callable
from time import process_time


def timed[T](work: Callable[[], T], repeats: int = 1) -> tuple[T, float]:
    """Return what some work gives, and the seconds of its quickest run."""
    seconds = []
    for _ in range(repeats):
        start = process_time()
        result = work()
        seconds.append(process_time() - start)
    return result, min(seconds)
