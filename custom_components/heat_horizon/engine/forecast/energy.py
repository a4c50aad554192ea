"""Turns the energy model's power into use by interval and by clock hour."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..energy.expected import Terms
from ..energy.quantiles import EnergyForecast, quantile_kwh
from ..units import HOUR_S, Floats, Ints
from .forecaster import EnergyFit
from .inputs import Joined, Proposal


@dataclass(frozen=True)
class EnergyForecasts:
    """A forecast for each meter that there is a model of."""

    pumps: EnergyForecast | None = None
    house: EnergyForecast | None = None


def forecast_energy(
    fit: EnergyFit, terms: Terms, joined: Joined, proposal: Proposal
) -> EnergyForecasts:
    """Forecast from the terms of one window that spans the joined history."""
    windows, history = terms.windows, joined.history
    time = windows.signals.time[windows.past - 1 :, 0]
    now = int(time[0])
    hours = np.arange(now - now % HOUR_S, proposal.end + HOUR_S, HOUR_S)
    parts_kw = np.hstack([fit.expected.pump_kw(terms), fit.expected.rest_kw(terms)])
    by_hour = _integrate(time, parts_kw, hours)
    by_interval = _integrate(time, parts_kw, np.append(proposal.time, proposal.end))
    gone = history.between(int(hours[0]), now)
    left = np.minimum((hours[1:] - now) / HOUR_S, 1)

    def meter(coefficients: Floats, parts: int, gone_kwh: Floats) -> EnergyForecast:
        """Forecast a meter that sees one part, the pumps, or two: the rest of the house as well."""
        whole_kwh = by_hour[:, :parts].sum(1)
        # Errors within an hour are far from independent, but not one and the same either.
        spread_kwh = quantile_kwh(coefficients, by_hour[:, :parts]) - whole_kwh[:, None]
        ahead_kwh = np.maximum((left * whole_kwh)[:, None] + left[:, None] ** 0.75 * spread_kwh, 0)
        used_kwh, known = (1 - left) * whole_kwh, gone_kwh[np.isfinite(gone_kwh)]
        unmetered = max(1 - left[0] - len(known) * history.step_s / HOUR_S, 0)
        used_kwh[0] = known.sum() + unmetered * whole_kwh[0]
        return EnergyForecast(
            by_interval[:, :parts].sum(1),
            hours[:-1],
            used_kwh + left * whole_kwh,
            used_kwh[:, None] + ahead_kwh,
        )

    return EnergyForecasts(
        meter(fit.pump_quantiles, 1, gone.pump_kwh),
        None if fit.house_quantiles is None else meter(fit.house_quantiles, 2, gone.house_kwh),
    )


def _integrate(time: Ints, power_kw: Floats, edges: Ints) -> Floats:
    """Return each column's use between edges. What lies before `time` counts at the same rate."""
    total_kwh = np.cumsum(power_kw[:-1] * np.diff(time)[:, None] / HOUR_S, 0)
    ahead = np.maximum(edges, time[0])
    used_kwh = np.diff([np.interp(ahead, time, np.append(0, column)) for column in total_kwh.T]).T
    covered_s = np.diff(ahead)[:, None]
    rate_kw = np.where(covered_s > 0, used_kwh * HOUR_S / np.maximum(covered_s, 1), power_kw[0])
    whole_kwh: Floats = rate_kw * np.diff(edges)[:, None] / HOUR_S
    return whole_kwh
