"""What a household asks of a room beyond its schedule."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import StrEnum
import math

from ..situation import RoomMode
from .taste import Taste


class Preset(StrEnum):
    """A target in place of the schedule's."""

    COMFORT = "comfort"
    ECO = "eco"
    AWAY = "away"


@dataclass(frozen=True)
class Departure:
    """A preset or a temperature that replaces the schedule for a time."""

    preset: Preset | None = None
    temperature_c: float | None = None
    until: int | None = None  # None lasts until it is changed


@dataclass(frozen=True)
class Nudge:
    """The answer to "too cold" or "too warm": a temperature to reach now."""

    temperature_c: float
    warmer: bool
    until: int


@dataclass(frozen=True)
class Wishes:
    """One room's. Each method returns them changed."""

    mode: RoomMode = RoomMode.OPTIMISE
    departure: Departure | None = None
    boost_until: int | None = None
    nudge: Nudge | None = None
    taste: Taste = field(default_factory=Taste)

    def current(self, now: int) -> Wishes:
        """Drop whatever has run out."""
        departure, nudge = self.departure, self.nudge
        return replace(
            self,
            departure=departure if departure and now < (departure.until or math.inf) else None,
            boost_until=self.boost_until if now < (self.boost_until or 0) else None,
            nudge=nudge if nudge and now < nudge.until else None,
        )

    def departing(self, departure: Departure | None) -> Wishes:
        """Replace every passing wish with this one, or with the schedule."""
        return replace(self, departure=departure, boost_until=None, nudge=None)

    def in_mode(self, mode: RoomMode) -> Wishes:
        """Change the mode. A temperature that was set for holding ends with the holding."""
        departure = self.departure
        if mode is RoomMode.OPTIMISE and departure and departure.preset is None:
            # A room may be switched off in between. Its held temperature is the one with no end.
            was_left_held = self.mode is RoomMode.LEAVE and departure.until is None
            if self.mode is RoomMode.HOLD or was_left_held:
                departure = None
        return replace(self, mode=mode, departure=departure)
