"""Histories and fits that the tests share, each made once."""

from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks.speed.house import SITE, recorded
from heat_horizon.engine.forecast import Forecaster, Proposal, fit_forecaster, forecast
from heat_horizon.engine.units import DAY_S, HOUR_S


@cache
def house(*, varied=True):
    return recorded(18, rooms=2, varied=varied)


def first_days(history, days):
    return history.between(history.start, history.start + round(days * DAY_S))


@cache
def fitted(*, varied=True):
    return fit_forecaster(first_days(house(varied=varied), 12), SITE, Forecaster())


def proposal_from(history, start, hours):
    ahead = history.between(start, start + hours * HOUR_S)
    series = (ahead.on, ahead.setpoint_c, ahead.fan, ahead.outdoor_c, ahead.cloud_pct)
    return Proposal(start, ahead.step_s, *(values.copy() for values in series))


def forecast_at(forecaster, history, day, hours=12, method=None, **changes):
    """Forecast from a day of a history under the settings that followed, or changed ones."""
    past = first_days(history, day)
    proposal = replace(proposal_from(history, past.end, hours), **changes)
    return forecast(forecaster, past, SITE, history.temperature_c[len(past)], proposal, method)


def followed_c(history, day, hours=12):
    row = len(first_days(history, day))
    return history.temperature_c[row + 1 : row + 1 + 12 * hours]


def followed_kwh(history, meter, day, hours=12):
    row = len(first_days(history, day))
    return getattr(history, meter)[row : row + 12 * hours].reshape(hours, 12).sum(1)


def without(history, *names):
    return replace(
        history, **{name: np.full_like(getattr(history, name), np.nan) for name in names}
    )


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))
