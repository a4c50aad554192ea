"""An endless winter, and forecasts of it that are somewhat wrong."""

from dataclasses import dataclass

import numpy as np

from .chance import Chance
from .place import local_hour
from .units import HOUR_S, Floats, Ints

_MEAN_C = -4.0
_FORECAST_HOURS = 48
_ERROR_A_DAY_AHEAD_K = 1.3
_ERROR_A_DAY_AHEAD_PCT = 20.0


@dataclass(frozen=True)
class Weather:
    """Values at points in time."""

    time: Ints
    outdoor_c: Floats
    cloud_pct: Floats


def cold_spell(chance: Chance, time: Ints) -> Floats:
    """Return the week's slow swing, from about -2 when mild to 2 when cold, clear and dear."""
    return chance.wander("cold spell", time, period_h=190)


def weather(chance: Chance, time: Ints) -> Weather:
    """Return the weather as it turns out."""
    cold = cold_spell(chance, time)
    cloud_pct = np.clip(68 - 16 * cold + 32 * chance.wander("cloud", time, period_h=30), 0, 100)
    afternoon = np.cos(2 * np.pi * (local_hour(time) - 14) / 24)
    daily_k = (2.6 - 0.018 * cloud_pct) * afternoon
    fronts_k = 1.1 * chance.wander("fronts", time, period_h=28)
    return Weather(time, _MEAN_C - 4.2 * cold + daily_k + fronts_k, cloud_pct)


def forecast(chance: Chance, now: int) -> Weather:
    """Return the hours after this one, as a weather service sees them now."""
    hour = now // HOUR_S
    ahead_h = np.arange(1, _FORECAST_HOURS + 1)
    truth = weather(chance, (hour + ahead_h) * HOUR_S)
    doubt: Floats = np.sqrt(ahead_h / 24)

    def error(name: str) -> Floats:
        revision: Floats = chance.draw(name, hour).normal(0, 0.2, _FORECAST_HOURS)
        return doubt * (chance.wander(name, truth.time, period_h=60) + revision)

    return Weather(
        truth.time,
        np.round(truth.outdoor_c + _ERROR_A_DAY_AHEAD_K * error("temperature error"), 1),
        np.clip(truth.cloud_pct + _ERROR_A_DAY_AHEAD_PCT * error("cloud error"), 0, 100).round(),
    )
