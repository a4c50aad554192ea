"""Forecasts from a situation: under the plan, or under settings that a caller proposes."""

from __future__ import annotations

import numpy as np

from .decision import Plan
from .forecast import Forecast, Method, Proposal, forecast
from .learning import Models
from .situation import Situation


def forecast_proposal(
    situation: Situation, models: Models, proposal: Proposal, method: Method | None = None
) -> Forecast:
    """Forecast from the rooms' present temperatures."""
    current_c = np.array([room.temperature_c for room in situation.rooms])
    return forecast(
        models.forecaster, situation.history, situation.site, current_c, proposal, method
    )


def forecast_plan(situation: Situation, models: Models, plan: Plan) -> Forecast:
    """Forecast under the plan's own settings."""
    proposal = Proposal(
        start=int(plan.time[0]),
        step_s=plan.step_s,
        on=plan.on.astype(float),
        setpoint_c=plan.setpoint_c,
        fan=plan.fan,
        outdoor_c=plan.outdoor_c,
        cloud_pct=plan.cloud_pct,
    )
    return forecast_proposal(situation, models, proposal)


def unchanged_proposal(situation: Situation, plan: Plan, duration_s: int) -> Proposal:
    """Propose the present settings, in arrays that may be edited, under the plan's weather."""
    steps = min(duration_s // plan.step_s, len(plan.time))
    on, setpoint_c, fan = np.full((3, steps, len(situation.rooms)), np.nan)
    for column, room in enumerate(situation.rooms):
        if (setting := room.setting) is not None:
            on[:, column], setpoint_c[:, column] = setting.on, setting.setpoint_c
            fan[:, column] = np.nan if setting.fan is None else setting.fan
    return Proposal(
        start=int(plan.time[0]),
        step_s=plan.step_s,
        on=on,
        setpoint_c=setpoint_c,
        fan=fan,
        outdoor_c=plan.outdoor_c[:steps],
        cloud_pct=plan.cloud_pct[:steps],
    )
