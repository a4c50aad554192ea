"""The engine in closed loop with the simulated house, given what Home Assistant would give it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from demo.simulator import household, market, weather
from demo.simulator.place import LONGITUDE, ZONE
from demo.simulator.plant import FANS, SETPOINTS_C, Plant, Settings
from demo.simulator.units import DAY_S, HOUR_S, QUARTER_S, STEP_S, Floats, Ints
from heat_horizon.engine.billing.peaks import SteppedFee
from heat_horizon.engine.comfort.priority import DEFAULT_PRIORITY, discomfort_price
from heat_horizon.engine.control.parts import ALL_PARTS, Parts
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
from heat_horizon.engine.step import Decision, Memory, step

from .month import Month, Outcome, Tally

PUMP = PumpRange(tuple(map(float, SETPOINTS_C)), tuple(map(float, FANS)))
PEAK_FEE = SteppedFee(from_kw=tuple(market.PEAK_STEPS), fees=tuple(market.PEAK_STEPS.values()))

_BAND_AHEAD_S = 50 * HOUR_S
_USUAL_PRICE_DAYS = 30


@dataclass(frozen=True)
class Moment:
    """One step: what the engine knew, and what it decided."""

    situation: Situation
    models: Models
    decision: Decision


class ClosedLoop:
    """One month under the engine with a user's defaults. Iterate it to watch each step."""

    def __init__(
        self,
        month: Month,
        parts: Parts = ALL_PARTS,
        *,
        learning: bool = True,
        in_control: bool = True,
    ) -> None:
        self.month, self.plant = month, Plant(month.world.house)
        self._parts, self._learning, self._in_control = parts, learning, in_control
        self._tally = Tally(month)
        self._history = _blank_history(month)
        self._settings = month.habit(0)
        self._band = _runs(month.conditions.time, month.low_c)
        self._prices = Periods.even(
            self._history.start, QUARTER_S, month.price[:: QUARTER_S // STEP_S]
        )
        self._forecast = lru_cache(maxsize=1)(self._issue_forecast)
        self._moments = self._run()

    def __iter__(self) -> Iterator[Moment]:
        return self._moments

    @property
    def history(self) -> History:
        """What the instruments recorded. Rows that have not been run yet are missing."""
        return self._history

    def outcome(self) -> Outcome:
        """Run what is left of the month, and settle it."""
        for _ in self:
            pass
        return self._tally.outcomes()[0]

    def _run(self) -> Iterator[Moment]:
        month, models, memory = self.month, Models(), Memory()
        for row in range(month.rows.start):
            self._settings = month.habit(row)
            self._record(row, self._read(row), month.run(self.plant, row, self._settings))
        for row in month.rows:
            room_c = self._read(row)
            situation = self._situation(row, room_c)
            if self._learning and models.is_due(situation):
                models = learn(situation, models, memory)
            decision = step(situation, models, memory, self._parts)
            memory = decision.memory
            self._settings = (
                self._obey(situation, decision) if self._in_control else month.habit(row)
            )
            self._record(row, room_c, self._tally.run(self.plant, row, self._settings))
            yield Moment(situation, models, decision)

    def _read(self, row: int) -> Floats:
        now = int(self.month.conditions.time[row])
        return self.month.world.read_sensors(self.plant.sensor_c[0], now)

    def _record(self, row: int, room_c: Floats, pump_kwh: Floats) -> None:
        history, month, settings = self._history, self.month, self._settings
        conditions = month.conditions
        history.temperature_c[row], history.target_c[row] = room_c, month.low_c[row]
        history.on[row], history.fan[row] = settings.on, settings.fan
        history.setpoint_c[row] = settings.setpoint_c
        history.outdoor_c[row] = conditions.outdoor_c[row].round(1)
        history.cloud_pct[row] = conditions.cloud_pct[row].round()
        history.pump_kwh[row] = pump_kwh[0]
        history.house_kwh[row] = pump_kwh[0] + conditions.other_kw[row] * STEP_S / HOUR_S

    def _situation(self, row: int, room_c: Floats) -> Situation:
        month, history, settings = self.month, self._history, self._settings
        now = int(month.conditions.time[row])
        low_c = self._band.between(now, now + _BAND_AHEAD_S)
        high_c = Periods(low_c.start[:1], low_c.end[-1:], np.array([household.WARMEST_C]))
        rooms = tuple(
            Room(
                key,
                float(room_c[at]),
                low_c,
                high_c,
                PUMP,
                _setting_of(settings, at),
                day_c=household.DAY_C,
            )
            for at, key in enumerate(history.rooms)
        )
        midnight = now - now % DAY_S
        usual_prices = history.between(midnight - _USUAL_PRICE_DAYS * DAY_S, midnight).price
        return Situation(
            now=now,
            site=Site(ZONE.key, month.world.latitude, LONGITUDE),
            rooms=rooms,
            history=history.between(history.start, now),
            weather=self._forecast(now // HOUR_S),
            prices=self._prices.between(market.midnight(now, -1), market.published_until(now)),
            discomfort_price=discomfort_price(DEFAULT_PRIORITY, usual_prices),
            billing=BillingPeriod(month.start, month.end, PEAK_FEE),
            in_control=self._in_control,
        )

    def _issue_forecast(self, hour: int) -> WeatherForecast:
        ahead = weather.forecast(self.month.world.chance, hour * HOUR_S)
        return WeatherForecast(ahead.time, ahead.outdoor_c, ahead.cloud_pct)

    def _obey(self, situation: Situation, decision: Decision) -> Settings:
        rows = []
        for room in situation.rooms:
            assert room.setting is not None
            wanted = decision.rooms[room.key].setting or room.setting
            fan = room.setting.fan if wanted.fan is None else wanted.fan
            if wanted.setpoint_c not in PUMP.setpoints_c or fan not in PUMP.fans:
                raise ValueError(f"{room.key} cannot take {wanted}")
            rows.append((wanted.on, wanted.setpoint_c, fan))
        on, setpoint_c, fans = np.array(rows, dtype=float).T
        return Settings(on > 0, setpoint_c, fans)


def _setting_of(settings: Settings, room: int) -> Setting:
    return Setting(
        bool(settings.on[room]), float(settings.setpoint_c[room]), float(settings.fan[room])
    )


def _blank_history(month: Month) -> History:
    time = month.conditions.time[: month.rows.stop]
    return History.build(
        int(time[0]),
        len(time),
        tuple(room.name for room in month.world.house.rooms),
        market_price=market.spot_price(month.world.chance, time),
        price=month.price[: len(time)],
    )


def _runs(time: Ints, value: Floats) -> Periods:
    """Join the rows that share a value."""
    first = np.flatnonzero(np.diff(value, prepend=np.nan) != 0)
    return Periods(time[first], np.append(time[first[1:]], time[-1] + STEP_S), value[first])
