"""The comfort band that follows from a room's schedule and wishes."""

from __future__ import annotations

from dataclasses import dataclass, replace
import math

import numpy as np

from ..periods import Periods
from ..situation import RoomMode
from ..units import DAY_S, HOUR_S, STEP_S, Bools, Floats, Ints
from .schedule import WEEK_S, Schedule, local_week_s
from .taste import Override
from .wishes import Departure, Nudge, Preset, Wishes

LOWEST_TARGET_C = 7.0
HIGHEST_TARGET_C = 30.0
NARROWEST_BAND_K = 1.0  # pumps are set in whole degrees, so a narrower band cannot be held

BOOST_K = 2.0
NUDGE_K = 1.0  # about the least that a person notices
NUDGE_S = 2 * HOUR_S
NUDGE_BOUND_K = 4.0  # however often the button is pressed
PREHEATED_K = 1.0  # this far above its target, a room is too warm because of the plan


@dataclass(frozen=True)
class Band:
    """The comfortable range over time."""

    low_c: Periods
    high_c: Periods


@dataclass(frozen=True)
class Comfort:
    """A room's schedule and wishes, read at one moment."""

    schedule: Schedule
    wishes: Wishes
    now: int
    time_zone: str

    @property
    def target_c(self) -> float:
        """The lowest comfortable temperature now."""
        return float(self._limits_c(np.array([self.now]))[0][0])

    @property
    def learned_offset_k(self) -> float:
        """What feedback adds to the schedule at this hour."""
        return float(self.wishes.taste.target_offsets_k(self.now)[self._hour].round(1))

    def band(self, start: int, end: int) -> Band:
        """Return the band over a window, widened to whole steps."""
        time = np.arange(start - start % STEP_S, end, STEP_S, dtype=np.int64)
        # Read within the step in progress, so that a wish counts from the moment it is made.
        low_c, high_c = self._limits_c(np.where(time == self._step, self.now, time))
        return Band(_runs(time, low_c), _runs(time, high_c))

    def with_target(self, temperature_c: float, *, by_person: bool) -> Wishes:
        """Set the target: for good if the room is simply held, else until the schedule changes."""
        until = None if self.wishes.mode is RoomMode.HOLD else self._next_change()
        wishes = self.with_override(temperature_c - self.target_c) if by_person else self.wishes
        return wishes.departing(Departure(temperature_c=temperature_c, until=until))

    def with_override(self, change_k: float, room_c: float = math.nan) -> Wishes:
        """Note that someone turned the heat up or down."""
        if not change_k:
            return self.wishes
        against_preheating = change_k < 0 and room_c > self.target_c + PREHEATED_K
        override = Override(self.now, self._hour, change_k > 0, against_preheating)
        return replace(self.wishes, taste=self.wishes.taste.overridden(override))

    def with_feedback(self, *, warmer: bool, room_c: float) -> Wishes:
        """Change the room at once, and teach this time of day."""
        target_c, taste = self.target_c, self.wishes.taste
        usual_c = replace(self, wishes=replace(self.wishes, nudge=None)).target_c
        # The room may be far from its target, and what was felt is the room.
        felt_c = target_c if math.isnan(room_c) else room_c
        if warmer:
            wanted_c = min(max(felt_c, target_c) + NUDGE_K, usual_c + NUDGE_BOUND_K)
            taste = taste.taught(self.now, self._hour, target=1, ceiling=1)
        elif felt_c > target_c + PREHEATED_K:
            wanted_c = target_c
            taste = taste.taught(self.now, self._hour, ceiling=-1)
        else:
            wanted_c = max(min(felt_c, target_c) - NUDGE_K, usual_c - NUDGE_BOUND_K)
            taste = taste.taught(self.now, self._hour, target=-1)
        nudge = Nudge(round(wanted_c, 1), warmer, self.now + NUDGE_S)
        return replace(self.wishes, nudge=nudge, taste=taste)

    @property
    def _step(self) -> int:
        return self.now - self.now % STEP_S

    @property
    def _hour(self) -> int:
        return int(local_week_s(np.array([self.now]), self.time_zone)[0] % DAY_S // HOUR_S)

    def _next_change(self) -> int | None:
        time = np.arange(self._step, self._step + WEEK_S, STEP_S, dtype=np.int64)
        target_c = self.schedule.target_c(local_week_s(time, self.time_zone))
        changes = time[target_c != target_c[0]]
        return int(changes[0]) if len(changes) else None

    def _limits_c(self, time: Ints) -> tuple[Floats, Floats]:
        schedule, wishes = self.schedule, self.wishes
        week_s = local_week_s(time, self.time_zone)
        hour = week_s % DAY_S // HOUR_S
        low_c = schedule.target_c(week_s) + wishes.taste.target_offsets_k(self.now)[hour].round(1)
        lived_c = np.maximum(low_c, schedule.day_c)

        if departure := wishes.departure:
            during = self._during(time, departure.until)
            low_c[during] = self._departure_c(departure)
            if departure.preset is None:
                lived_c[during] = low_c[during]
        if wishes.boost_until is not None:
            during = self._during(time, wishes.boost_until)
            low_c[during] = np.maximum(low_c[during], schedule.day_c) + BOOST_K
        high_c = lived_c + schedule.preheat_k + wishes.taste.ceiling_offsets_k(self.now)[hour]

        if nudge := wishes.nudge:
            during = self._during(time, nudge.until)
            towards = np.maximum if nudge.warmer else np.minimum
            low_c[during] = towards(low_c[during], nudge.temperature_c)
            if not nudge.warmer:
                high_c[during] = low_c[during]
        low_c = np.clip(low_c, LOWEST_TARGET_C, HIGHEST_TARGET_C)
        return low_c, np.maximum(high_c.round(1), low_c + NARROWEST_BAND_K)

    def _during(self, time: Ints, until: int | None) -> Bools:
        return (time >= self.now) & (time < (until or math.inf))

    def _departure_c(self, departure: Departure) -> float:
        if departure.temperature_c is not None:
            return departure.temperature_c
        if departure.preset is Preset.AWAY:
            return self.schedule.away_c
        return self.schedule.night_c if departure.preset is Preset.ECO else self.schedule.day_c


def _runs(time: Ints, value: Floats) -> Periods:
    first = np.flatnonzero(np.diff(value, prepend=np.nan) != 0)
    return Periods(time[first], np.append(time[first[1:]], time[-1:] + STEP_S), value[first])
