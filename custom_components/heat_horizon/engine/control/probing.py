"""Gentle experiments, for a room whose history has never seen its set point change."""

from __future__ import annotations

import numpy as np

from ..units import HOUR_S, Floats
from .context import Context
from .horizon import Horizon
from .house import CHANGES_TO_LEARN

_RISE_K = 1.0
_LENGTH_H, _EVERY_H = 2, 6
_AHEAD_H = 12  # the next fit will have ended it by then


def probe_k(context: Context, horizon: Horizon) -> Floats:
    """Return how far to raise each room's floor in each quarter. It stays inside the band."""
    situation = context.situation
    rise_k = np.zeros(horizon.low_c.shape)
    if not (context.parts.probing and situation.in_control):
        return rise_k
    for index, (room, duty) in enumerate(zip(situation.rooms, context.duties, strict=True)):
        model = context.model.room(room.key)
        changes = model.changes + len(context.memory.room(room.key).commands)
        if duty.activity is None and model.hours and changes < CHANGES_TO_LEARN:
            # Rooms take turns, so that a common meter can tell them apart.
            hour = horizon.time // HOUR_S + _LENGTH_H * index
            is_soon = horizon.time < horizon.now + _AHEAD_H * HOUR_S
            rise_k[is_soon & (hour % _EVERY_H < _LENGTH_H), index] = _RISE_K
    return np.minimum(rise_k, (horizon.high_c - horizon.low_c) / 2)
