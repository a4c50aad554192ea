"""The product's controller, in the types of the closed-loop bench."""

from collections.abc import Callable
from typing import Any

import numpy as np

from heat_horizon.engine.billing.clock import LocalTimes
from heat_horizon.engine.billing.peaks import SteppedFee
from heat_horizon.engine.history import History
from heat_horizon.engine.learning import Models, learn
from heat_horizon.engine.periods import Periods
from heat_horizon.engine.situation import (
    BillingPeriod,
    PumpRange,
    Room,
    Setting,
    Site,
    Situation,
    WeatherForecast,
)
from heat_horizon.engine.step import Memory, step
from heat_horizon.engine.units import HOUR_S

_DAY_HOURS = (6, 23)


def controller(home: Any) -> Callable[[Any], tuple[np.ndarray, ...]]:
    """Return a function from what is known to on, set point, fan and resend for each room."""
    models, memory = Models(), Memory()

    def decide(view: Any) -> tuple[np.ndarray, ...]:
        nonlocal models, memory
        situation = _situation(home, view)
        if models.is_due(situation):
            models = learn(situation, models, memory)
        decision = step(situation, models, memory)
        memory = decision.memory
        rows = [
            (setting.on, setting.setpoint_c, setting.fan, room.resend)
            for room in decision.rooms.values()
            if (setting := room.setting)
        ]
        return tuple(np.array(column) for column in zip(*rows, strict=True))

    return decide


def _situation(home: Any, view: Any) -> Situation:
    hours = view.now - view.now % HOUR_S + HOUR_S * np.arange(50)
    is_day = LocalTimes.of(hours, home.time_zone).in_hours(_DAY_HOURS)
    lowest_c, highest_c = home.setpoint_range
    pump = PumpRange(
        tuple(np.arange(lowest_c, highest_c + 1e-6, home.setpoint_step).tolist()),
        tuple(np.linspace(1, 5, home.fans).tolist()),
    )
    rooms = tuple(
        Room(
            key,
            float(view.current[i]),
            Periods(hours, hours + HOUR_S, np.where(is_day, home.day_low[i], home.night_low[i])),
            Periods(hours, hours + HOUR_S, np.full(len(hours), home.high[i])),
            pump,
            Setting(bool(view.on[-1, i]), float(view.setpoint[-1, i]), float(view.fan[-1, i])),
        )
        for i, key in enumerate(home.rooms)
    )
    meters = {"house_kwh": view.house_kwh, "pump_kwh": view.pump_kwh}
    history = History.build(
        int(view.time[0]),
        len(view.time),
        home.rooms,
        temperature_c=view.temperature,
        on=view.on.astype(float),
        setpoint_c=view.setpoint,
        fan=view.fan.astype(float),
        outdoor_c=view.outdoor,
        cloud_pct=view.cloud,
        **{name: kwh for name, kwh in meters.items() if kwh is not None},
    )
    billing = None
    if home.peak_steps:
        below_kw, fees = zip(*home.peak_steps, strict=True)
        fee = SteppedFee(from_kw=(0.0, *below_kw[:-1]), fees=fees)
        billing = BillingPeriod(home.billing_start, home.billing_end, fee)
    return Situation(
        now=view.now,
        site=Site(home.time_zone, home.latitude, home.longitude),
        rooms=rooms,
        history=history,
        weather=WeatherForecast(view.forecast_time, view.forecast_outdoor, view.forecast_cloud),
        prices=Periods(view.price_time, view.price_time + HOUR_S, view.price),
        discomfort_price=home.discomfort_price,
        billing=billing,
    )
