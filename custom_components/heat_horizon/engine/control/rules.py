"""Which rooms the plan steers, and how often a pump may be given a command."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..decision import Activity, Fault
from ..situation import Room, RoomMode, Setting, Situation
from ..units import DAY_S, HOUR_S, Bools, Ints
from .memory import RoomMemory
from .thermostat import holding, is_same, paused, target_c

HOLD_S = 1800  # between commands to one pump
_JITTER_S = 30
MIN_RUN_S = MIN_REST_S = HOUR_S
DAILY_CAP = 24  # commands to one pump in any 24 hours
# A command must save at least this much heat. The price rises with a backlog of commands beyond
# the daily budget, and so settles where the budget goes to the commands that save most.
_COMMAND_KH = 0.15
_DAILY_BUDGET = 14.5
_BACKLOG_TO_DOUBLE = 5.0
_LONGEST_BACKLOG = 35.0


@dataclass(frozen=True)
class Duty:
    """How a room is run at present."""

    activity: Activity | None = None  # None when the plan steers it
    setting: Setting | None = None  # that a rule has fixed
    may_switch_off: bool = False
    until: int | None = None  # when the plan takes over again, if that is known

    def lasts(self, time: Ints) -> Bools:
        """Tell at which times this duty still holds."""
        return np.full(len(time), True) if self.until is None else time < self.until


@dataclass(frozen=True)
class Urgency:
    """What may break a room's hold time, quiet hours and daily cap."""

    cold: bool = False  # allows more heat
    asked: bool = False  # a person has changed the target or the mode, which allows anything


def duty_of(
    room: Room, now: int, sensor_fault: Fault | None, may_switch_off: bool, droop_k: float = 0.0
) -> Duty:
    """Apply the rules that come before the plan."""
    if room.mode is RoomMode.LEAVE or not room.pump.setpoints_c:
        return Duty(Activity.LEFT_ALONE, until=room.left_until if room.pump.setpoints_c else None)
    if room.window_open:
        # With no reading there is no telling when the frost floor is reached.
        return Duty(Activity.WINDOW_OPEN, paused(room, may_switch_off and sensor_fault is None))
    if room.mode is RoomMode.HOLD:
        return Duty(Activity.HOLDING, holding(room.pump, target_c(room, now)))
    if sensor_fault is not None:
        return Duty(Activity.FALLBACK, holding(room.pump, target_c(room, now) + droop_k))
    return Duty(may_switch_off=may_switch_off and room.pump.can_switch_off)


def note_command(memory: RoomMemory, room: Room, wish: Setting | None, now: int) -> RoomMemory:
    """Remember a wish, and count it if it is a new command."""
    commands = tuple(at for at in memory.commands if now - DAY_S < at <= now)
    if wish is None or is_same(wish, room.setting):
        return replace(memory, wish=wish, commands=commands)
    # One that has not been carried out yet is still the same command.
    if memory.wish is None or not is_same(wish, memory.wish):
        commands += (now,)
        memory = replace(memory, backlog=min(_backlog(memory, now) + 1, _LONGEST_BACKLOG))
    switches = room.setting is not None and wish.on != room.setting.on
    return replace(
        memory, wish=wish, commands=commands, switched_at=now if switches else memory.switched_at
    )


def _backlog(memory: RoomMemory, now: int) -> float:
    if not memory.commands:
        return 0.0
    return max(memory.backlog - _DAILY_BUDGET * max(now - memory.commands[-1], 0) / DAY_S, 0)


def command_kh(memory: RoomMemory, now: int) -> float:
    """Return how much heat a command has to save at present."""
    return float(_COMMAND_KH * 2 ** (_backlog(memory, now) / _BACKLOG_TO_DOUBLE))


def may_switch(memory: RoomMemory, is_on: bool, now: int) -> bool:
    """Tell whether a pump has run, or rested, for long enough."""
    return not 0 <= now - memory.switched_at < (MIN_RUN_S if is_on else MIN_REST_S)


def is_bound(situation: Situation, memory: RoomMemory, time: Ints) -> Bools:
    """Tell when hold time, quiet hours or the daily cap forbid a command that can wait."""
    sent = np.array([at for at in memory.commands if at <= situation.now], np.int64)
    age_s = time[:, None] - sent
    is_capped = (age_s < DAY_S).sum(1) >= DAILY_CAP
    # Steps come a few seconds early or late, which must not cost a whole quarter-hour more.
    is_held = (age_s < HOLD_S - _JITTER_S).any(1)
    return np.asarray(is_capped | is_held | np.isfinite(situation.quiet.at(time)))
