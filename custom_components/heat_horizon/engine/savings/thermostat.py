"""The yardstick: each pump simply set to the room's target, as in a room that is held."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..control.thermostat import holding
from ..situation import PumpRange
from ..units import Bools, Floats
from .twin import Run, Settings, Track, Twin


def run_thermostat(
    twin: Twin, pumps: Mapping[str, PumpRange], steered: Bools, drift: Floats | None = None
) -> Track:
    """Hold the targets where `steered`, by row and room. Elsewhere the real settings stay."""
    settings = Settings(*(series.copy() for series in twin.settings))
    for column, key in enumerate(twin.history.rooms):
        targets_c = np.where(steered[:, column], twin.history.target_c[:, column], np.nan)
        for target_c in np.unique(targets_c[steered[:, column]]):
            held, rows = holding(pumps[key], float(target_c)), targets_c == target_c
            settings.on[rows, column] = held.on
            settings.setpoint_c[rows, column] = held.setpoint_c
            settings.fan[rows, column] = np.nan if held.fan is None else held.fan
    run = Run(twin, drift)
    for row in zip(*settings, strict=True):
        run.advance(Settings(*row))
    return run.track()
