"""The forecast bench's cases, converted for the engine that Home Assistant runs."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

import numpy as np

from heat_horizon.engine.forecast import Forecaster, Proposal, fit_forecaster, forecast
from heat_horizon.engine.history import History
from heat_horizon.engine.situation import Site
from heat_horizon.engine.units import HOUR_S


def forecaster(case: Any) -> SimpleNamespace:
    """Fit on a case's past, as at set-up, and forecast its future.

    A case's last temperature is read one step before `now`. That is the engine's present, so the
    last past interval opens the proposal, and each interval ends at one of the case's future steps.
    """
    site, present = Site(case.time_zone, case.latitude, case.longitude), case.now - case.step
    length = len(case.temperature) - 1
    meter = {} if case.power_kw is None else {"pump_kwh": case.power_kw[:-1] * case.step / HOUR_S}
    history = History.build(
        present - length * case.step,
        length,
        ("room",),
        case.step,
        temperature_c=case.temperature[:-1, None],
        on=np.ones((length, 1)),
        setpoint_c=case.setpoint[:-1, None],
        outdoor_c=case.outdoor[:-1],
        **meter,
    )
    setpoint_c = np.append(case.setpoint[-1], case.future_setpoint)[:, None]
    unknown = np.full(setpoint_c.shape, np.nan)
    proposal = Proposal(
        start=present,
        step_s=case.step,
        on=np.ones(setpoint_c.shape),
        setpoint_c=setpoint_c,
        fan=unknown,
        outdoor_c=np.append(case.outdoor[-1], case.future_outdoor),
        cloud_pct=unknown[:, 0],
    )
    fitted = fit_forecaster(history, site, Forecaster())
    made = forecast(fitted, history, site, case.temperature[-1:], proposal)
    result = SimpleNamespace(
        temperature=made.temperature_c[:-1, 0], low=made.low_c[:-1, 0], high=made.high_c[:-1, 0]
    )
    if made.pumps is not None:
        ahead = made.pumps.hour >= case.now
        result.kwh = made.pumps.kwh[ahead]
        result.kwh_90 = made.pumps.quantile(0.9)[ahead]
        result.kwh_95 = made.pumps.quantile(0.95)[ahead]
    return result
