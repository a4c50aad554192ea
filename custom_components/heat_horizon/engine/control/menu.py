"""The settings that the rules leave a room to choose from."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..situation import Setting
from ..units import Bools, Floats
from .draft import Draft
from .pump import AUTOMATIC_FAN
from .rules import Urgency, command_kh, is_bound, may_switch
from .search import FORBIDDEN, HASTE_KH, Options
from .thermostat import holding, middle_fan, safe_setpoints_c

_ABOVE_BAND_K = 4.0  # how far over the comfort band a set point may go, for a unit's droop
_UNDER_REST_K = 1.5
_TIE_KH = 1e-3  # among settings that are as good, prefers the one that is safest to leave


@dataclass(frozen=True)
class Menu:
    """One room's settings, and what the search is to charge for each."""

    settings: list[Setting | None]  # the first is the one in force
    table: Floats  # rows: on, set point, fan, hourly cost, first cost
    command_price: Floats  # by the quarter


def menu_of(draft: Draft, index: int, urgency: Urgency) -> Menu:
    """List what a room may be set to over the next hours."""
    context, horizon = draft.context, draft.horizon
    situation, pumps, duty = context.situation, context.house.pumps, context.duties[index]
    room, near = situation.rooms[index], slice(horizon.near_quarters)
    if duty.activity is not None:
        fixed = duty.setting or room.setting
        return Menu([fixed], np.array([[*_row(fixed), 0, 0]]).T, np.zeros(horizon.near_quarters))

    low_c, offset_k = float(horizon.low_c[near, index].min()), float(pumps.offset_k[index])
    # Under this a unit is at rest whatever load it had, so lower set points add nothing.
    resting_c = low_c - offset_k - pumps.reset_share[index] / pumps.gain[index] / 2 - _UNDER_REST_K
    highest_c = horizon.high_c[near, index].max() + _ABOVE_BAND_K + max(-offset_k, 0)
    safe = safe_setpoints_c(room.pump)
    first, last = np.searchsorted(safe, [resting_c, highest_c], "right").tolist()
    fans = room.pump.fans if context.parts.fan and room.pump.fans else (middle_fan(room.pump),)
    # A long limit cools the room, and the set point must be able to follow it down.
    is_limited = np.isfinite(horizon.limit_kw[near]).any()
    setpoints_c = safe[0 if is_limited else max(first - 1, 0) : max(last, 1)]
    settings = [room.setting, *(Setting(True, value, fan) for value in setpoints_c for fan in fans)]
    if duty.may_switch_off:
        settings.append(replace(holding(room.pump, low_c), on=False))
    rows = np.array([_row(setting) for setting in settings]).T

    memory = context.memory.room(room.key)
    heat_price = draft.economics.price_scale * float(pumps.kw_per_k[index])
    command_price = heat_price * command_kh(memory, situation.now)
    hourly_cost = _TIE_KH * heat_price * np.abs(rows[1] + offset_k - low_c)
    first_cost = np.full(len(settings), command_price)
    if not _may_stay(room.setting, duty.may_switch_off, safe, fans):
        hourly_cost[0] = FORBIDDEN
    elif not urgency.asked:
        first_cost[~_allowed(draft, index, urgency, rows)] = FORBIDDEN
    first_cost[0] = 0
    is_bound_then = is_bound(situation, memory, horizon.time[near])
    later_price = command_price + is_bound_then * HASTE_KH * situation.discomfort_price
    return Menu(settings, np.vstack([rows, hourly_cost, first_cost]), later_price)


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
    setting: Setting | None,
    may_be_off: bool,
    safe: tuple[float, ...],
    fans: tuple[float | None, ...],
) -> bool:
    """Tell whether the setting in force is one that could have been chosen."""
    if setting is None or not np.isfinite(setting.setpoint_c):
        return False
    if not setting.on:
        return may_be_off
    is_offered = min(abs(setting.setpoint_c - value) for value in safe) < 0.05
    return is_offered and (fans == (None,) or setting.fan in fans)


def _allowed(draft: Draft, index: int, urgency: Urgency, rows: Floats) -> Bools:
    """Tell which settings the pump may be switched to now, from the first."""
    situation, (on, setpoint_c, fan) = draft.context.situation, rows
    memory = draft.context.memory.room(situation.rooms[index].key)
    warmth, heat_k = on * (setpoint_c + fan / 100), _heat_k(draft, index, rows)
    # A higher set point at a lower fan speed may well give less heat.
    is_more = (warmth > warmth[0]) & (heat_k >= heat_k[0])
    is_less = (warmth < warmth[0]) & (heat_k <= heat_k[0])
    is_shedding = draft.is_guarding or bool(np.isfinite(draft.horizon.limit_kw[0]))
    is_urgent = (urgency.cold & is_more) | (is_shedding & is_less)
    is_in_time = may_switch(memory, bool(on[0]), situation.now) or (urgency.cold and not on[0])
    is_free = ~is_bound(situation, memory, np.array([situation.now]))
    return np.asarray(((on == on[0]) | is_in_time) & (is_urgent | is_free))


def _heat_k(draft: Draft, index: int, rows: Floats) -> Floats:
    """Return the heat that each setting would give at once."""
    pumps, estimate = draft.context.house.pumps, draft.context.estimate
    on, setpoint_c, fan = rows[..., None]
    error_k = setpoint_c + pumps.offset_k - estimate.air_c
    load = np.clip(pumps.gain * error_k + pumps.reset_share * estimate.reset, 0, 1)
    heat_k: Floats = on * load * pumps.full_heat_k(fan, draft.horizon.weather.outdoor_c[0])
    return heat_k[:, index]
