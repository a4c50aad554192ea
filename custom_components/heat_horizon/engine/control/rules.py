"""Which rooms the plan steers, and which settings the rules leave it to choose from."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..decision import Activity, Fault
from ..situation import Room, RoomMode, Setting, Situation
from ..units import DAY_S, HOUR_S, Floats, Ints
from .house import House
from .memory import RoomMemory
from .parts import Parts
from .pump import AUTOMATIC_FAN
from .search import FORBIDDEN, Options
from .thermostat import holding, is_same, middle_fan, paused, safe_setpoints_c, target_c

HOLD_S = 1800  # between commands to one pump
MIN_RUN_S = MIN_REST_S = HOUR_S
DAILY_CAP = 20  # commands to one pump in any 24 hours
# A command costs as much as this much heat, and more once the day's usual number is spent.
_COMMAND_KH = 0.4
_USUAL_COMMANDS = 12
_COMMANDS_TO_DOUBLE = 1.5
_ABOVE_BAND_K = 4.0  # how far over the comfort band a set point may go, for a unit's droop
_TIE_KH = 1e-3


@dataclass(frozen=True)
class Duty:
    """How a room is run at present."""

    activity: Activity | None = None  # None when the plan steers it
    setting: Setting | None = None  # that a rule has fixed
    may_switch_off: bool = False


@dataclass(frozen=True)
class Urgency:
    """What may break a room's hold time, quiet hours and daily cap."""

    cold: bool = False  # allows more heat
    shedding: bool = False  # allows less
    asked: bool = False  # a person has changed the target or the mode, which allows anything


def duty_of(room: Room, now: int, sensor_fault: Fault | None, may_switch_off: bool) -> Duty:
    """Apply the rules that come before the plan."""
    if room.mode is RoomMode.LEAVE or not room.pump.setpoints_c:
        return Duty(Activity.LEFT_ALONE)
    if room.window_open:
        # With no reading there is no telling when the frost floor is reached.
        return Duty(Activity.WINDOW_OPEN, paused(room, may_switch_off and sensor_fault is None))
    if room.mode is RoomMode.HOLD:
        return Duty(Activity.HOLDING, holding(room.pump, target_c(room, now)))
    if sensor_fault is not None:
        return Duty(Activity.FALLBACK, holding(room.pump, target_c(room, now)))
    return Duty(may_switch_off=may_switch_off and room.pump.can_switch_off)


def note_command(memory: RoomMemory, room: Room, wish: Setting | None, now: int) -> RoomMemory:
    """Remember a wish, and count it if it is a new command."""
    commands = tuple(at for at in memory.commands if now - DAY_S < at <= now)
    if wish is None or is_same(wish, room.setting):
        return replace(memory, wish=wish, commands=commands)
    # One that has not been carried out yet is still the same command.
    if memory.wish is None or not is_same(wish, memory.wish):
        commands += (now,)
    switches = room.setting is not None and wish.on != room.setting.on
    return replace(
        memory, wish=wish, commands=commands, switched_at=now if switches else memory.switched_at
    )


def is_bound(situation: Situation, memory: RoomMemory) -> bool:
    """Tell whether hold time, quiet hours or the daily cap forbid a command that can wait."""
    now = situation.now
    commands = [at for at in memory.commands if now - DAY_S < at <= now]
    return bool(
        len(commands) >= DAILY_CAP
        or (commands and now - commands[-1] < HOLD_S)
        or np.isfinite(situation.quiet.at(now))
    )


@dataclass(frozen=True)
class Menu:
    """One room's settings, and what the search is to charge for each."""

    settings: list[Setting | None]  # the first is the one in force
    table: Floats  # rows: on, set point, fan, hourly cost, first cost
    command_price: Floats


def menu_of(
    situation: Situation,
    index: int,
    house: House,
    duty: Duty,
    memory: RoomMemory,
    urgency: Urgency,
    band_c: tuple[float, float],
    time: Ints,
    price_scale: float,
    parts: Parts,
) -> Menu:
    """List what a room may be set to, for the quarters that begin at `time`."""
    room, now = situation.rooms[index], situation.now
    if duty.activity is not None:
        fixed = duty.setting or room.setting
        return Menu([fixed], np.array([[*_row(fixed), 0, 0]], float).T, np.zeros(len(time)))

    pumps, (low_c, high_c) = house.pumps, band_c
    offset_k = float(pumps.offset_k[index])
    # Below this a unit is at rest whatever load it had, so lower set points add nothing.
    resting_c = low_c - offset_k - float(pumps.reset_share[index] / pumps.gain[index]) / 2 - 1.5
    safe = safe_setpoints_c(room.pump)
    first = max(int(np.searchsorted(safe, resting_c, "right")) - 1, 0)
    last = int(np.searchsorted(safe, high_c + _ABOVE_BAND_K + max(-offset_k, 0), "right"))
    fans = room.pump.fans if parts.fan and room.pump.fans else (middle_fan(room.pump),)
    settings = [room.setting]
    settings += [
        Setting(True, value, fan) for value in safe[first : max(last, first + 1)] for fan in fans
    ]
    if duty.may_switch_off:
        settings.append(replace(holding(room.pump, low_c), on=False))
    on, setpoint_c, fan = np.array([_row(setting) for setting in settings]).T

    heat_price = price_scale * float(pumps.kw_per_k[index])
    spent = sum(now - DAY_S < at <= now for at in memory.commands)
    command_price = (
        _COMMAND_KH * heat_price * 2 ** ((spent - _USUAL_COMMANDS) / _COMMANDS_TO_DOUBLE)
    )
    command_price = float(np.clip(command_price, _COMMAND_KH * heat_price / 4, 20 * heat_price))
    hourly_cost = _TIE_KH * heat_price * np.abs(setpoint_c + offset_k - low_c)
    first_cost = np.where(np.arange(len(on)) > 0, command_price, 0.0)
    if not _may_stay(room.setting, duty, safe, fans):
        hourly_cost[0] = FORBIDDEN
    elif not urgency.asked:
        first_cost[1:][~_allowed(situation, memory, urgency, on, setpoint_c, fan)[1:]] = FORBIDDEN
    # Only a cold room will be given a command in the quiet hours.
    is_quiet = np.isfinite(situation.quiet.at(time))
    later_price = command_price + is_quiet * situation.discomfort_price / 2
    return Menu(settings, np.array([on, setpoint_c, fan, hourly_cost, first_cost]), later_price)


def options_of(menus: list[Menu]) -> Options:
    """Pad the rooms' menus to one length."""
    table = np.empty((5, len(menus), max(len(menu.settings) for menu in menus)))
    table[:] = np.array([*_row(None), FORBIDDEN, FORBIDDEN])[:, None, None]
    for room, menu in enumerate(menus):
        table[:, room, : len(menu.settings)] = menu.table
    on, setpoint_c, fan, hourly_cost, first_cost = table
    command_price = np.column_stack([menu.command_price for menu in menus])
    return Options(on, setpoint_c, fan, hourly_cost, first_cost, command_price)


def _row(setting: Setting | None) -> tuple[float, float, float]:
    if setting is None or not np.isfinite(setting.setpoint_c):
        return 0.0, 0.0, AUTOMATIC_FAN
    return setting.on, setting.setpoint_c, AUTOMATIC_FAN if setting.fan is None else setting.fan


def _may_stay(
    setting: Setting | None, duty: Duty, safe: tuple[float, ...], fans: tuple[float | None, ...]
) -> bool:
    """Tell whether the setting in force is one that could have been chosen."""
    if setting is None or not np.isfinite(setting.setpoint_c):
        return False
    if not setting.on:
        return duty.may_switch_off
    is_offered = min(abs(setting.setpoint_c - value) for value in safe) < 0.05
    return is_offered and (fans == (None,) or setting.fan in fans)


def _allowed(
    situation: Situation,
    memory: RoomMemory,
    urgency: Urgency,
    on: Floats,
    setpoint_c: Floats,
    fan: Floats,
) -> np.ndarray:
    """Tell which settings the pump may be switched to now, from the first."""
    no_colder = (on >= on[0]) & (
        (on > on[0])
        | (setpoint_c > setpoint_c[0])
        | ((setpoint_c == setpoint_c[0]) & (fan > fan[0]))
    )
    no_warmer = (on < on[0]) | ((on == on[0]) & (setpoint_c < setpoint_c[0]))
    urgent = (urgency.cold & no_colder) | (urgency.shedding & no_warmer)
    too_soon = 0 <= situation.now - memory.switched_at < (MIN_RUN_S if on[0] else MIN_REST_S)
    may_switch = (on == on[0]) | (not too_soon) | (urgency.cold & (on > on[0]))
    return np.asarray(may_switch & (urgent | (not is_bound(situation, memory))))
