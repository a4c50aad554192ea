"""The parts of the controller, so that a benchmark can measure what each is worth."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Parts:
    """Which parts are at work. The integration always runs them all."""

    prices: bool = True  # False plans on the mean price
    peak_planning: bool = True  # for the hours after the running one
    peak_guard: bool = True  # for the running hour
    fan: bool = True  # False keeps one middle speed
    margins: bool = True  # False aims at the comfort floor itself
    probing: bool = True
    switching_off: bool = True


ALL_PARTS = Parts()
