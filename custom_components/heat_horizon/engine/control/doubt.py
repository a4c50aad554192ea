"""Notices a pump that is not doing what it was told, as after a lost infrared command."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..decision import Activity
from ..units import DAY_S, HOUR_S
from .context import Context
from .memory import Doubt, RoomMemory
from .thermostat import target_c

MAX_RESENDS = 3
_CONFIRM_S = 900  # longer than a defrost or a quick airing
_RESEND_S = 1800
# A pump that hears again, after a power cut say, does nothing until it is told. So a cold room is
# never given up on.
_PERSIST_S = 2700
_COLD_K = 1.0
_CLEAR_S = HOUR_S
_UNEXPLAINED_K = 7.0  # of heat; weather and people seldom surprise by half as much
_DISTRUST_KEPT_S = 90 * DAY_S


def review(context: Context, index: int, memory: RoomMemory) -> tuple[RoomMemory, bool]:
    """Update the trust in one pump. Return the memory, and whether to resend its setting."""
    now, doubt = context.situation.now, memory.doubt
    if not _is_contradicted(context, index):
        if doubt is not None and now - doubt.seen_at >= (_CLEAR_S if doubt.resends else 0):
            memory = replace(memory, doubt=None)
        return memory, False
    doubt = replace(doubt or Doubt(now), seen_at=now)
    if now - doubt.since < _CONFIRM_S:
        return replace(memory, doubt=doubt), False
    is_due = _is_resend_due(context, index, doubt)
    if is_due:
        doubt = replace(doubt, resends=doubt.resends + 1, resent_at=now)
    memory = replace(memory, doubt=doubt, distrusted=_distrusted(memory, doubt, now))
    # The turn after the last quick resend only reports that it has not helped.
    return memory, is_due and doubt.resends != MAX_RESENDS + 1


def is_unresponsive(memory: RoomMemory) -> bool:
    """Tell whether the last resend has had its time, and has not helped."""
    return memory.doubt is not None and memory.doubt.resends > MAX_RESENDS


def _is_resend_due(context: Context, index: int, doubt: Doubt) -> bool:
    now, room = context.situation.now, context.situation.rooms[index]
    wanted_c, waited_s = target_c(room, now), now - doubt.resent_at
    if np.isfinite(context.situation.quiet.at(now)) and room.temperature_c >= wanted_c:
        return False
    if doubt.resends > MAX_RESENDS:
        return room.temperature_c < wanted_c - _COLD_K and waited_s >= _PERSIST_S
    return waited_s >= _RESEND_S


def _distrusted(memory: RoomMemory, doubt: Doubt, now: int) -> tuple[tuple[int, int], ...]:
    """Return the stretches not to learn from, with this doubt's brought up to now."""
    began = doubt.since - _RESEND_S  # it took a while to show
    earlier = (
        (start, end)
        for start, end in memory.distrusted
        if start != began and start > now - _DISTRUST_KEPT_S
    )
    return (*earlier, (began, now))


def _is_contradicted(context: Context, index: int) -> bool:
    situation, estimate = context.situation, context.estimate
    room, activity = situation.rooms[index], context.duties[index].activity
    if (
        not situation.in_control
        or activity not in (None, Activity.HOLDING)
        or context.sensor_faults[index] is not None
        or room.setting is None
    ):
        return False
    surprise_k, heat_k = float(estimate.surprise_k[:, index].sum()), float(estimate.heat_k[index])
    # Until a unit is learned, its offset alone can explain much.
    if abs(surprise_k) < _UNEXPLAINED_K * (1 if context.model.room(room.key).knows_pump else 2):
        return False
    missing_kw = surprise_k * float(context.house.pumps.kw_per_k[index])
    excess_kw = _meter_excess_kw(context)
    above_k = room.temperature_c - target_c(room, situation.now)
    if surprise_k > 0:
        # Only a meter can tell a unit that runs on from a fire or the sun.
        return bool(excess_kw > missing_kw / 2)
    if np.isnan(excess_kw):
        return above_k < 0 and -surprise_k > heat_k / 2 > 0
    return excess_kw < missing_kw / 2


def _meter_excess_kw(context: Context) -> float:
    """Return how much more the pumps use than they should, or NaN if no meter tells."""
    history, now = context.situation.history, context.situation.now
    recent_kwh = history.between(now - 2 * history.step_s, now).pump_kwh
    if not (context.model.metered and len(recent_kwh)):
        return np.nan
    metered_kw = float(recent_kwh[-1]) * HOUR_S / history.step_s
    return metered_kw - float(context.estimate.power_kw.sum())
