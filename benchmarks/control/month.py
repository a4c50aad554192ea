"""A billing month in the simulated house, and what a way of heating costs in it."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from demo.simulator import household, market
from demo.simulator.place import ZONE
from demo.simulator.plant import Plant, Settings
from demo.simulator.units import DAY_S, HOUR_S, MINUTE_S, STEP_S, Floats
from demo.simulator.world import Conditions, World
from heat_horizon.engine.comfort.priority import DEFAULT_PRIORITY, discomfort_price

FEBRUARY = int(datetime(2026, 2, 1, tzinfo=ZONE).timestamp())
ROWS_A_DAY = DAY_S // STEP_S
_LOOKAHEAD_DAYS = 3


@dataclass(frozen=True)
class Outcome:
    """A month's figures. Energy is the pumps' alone; the peak is the whole house's."""

    energy_kwh: float
    energy_cost: float
    peak_kw: float
    peak_fee: float
    discomfort_kh: float  # kelvin-hours outside the band, summed over the rooms
    commands_per_day: float  # for each pump
    score: float  # cost and fee, with the discomfort at its default price


@dataclass(frozen=True)
class Month:
    """Whole days with no clock change, after some days in which the household sets the pumps.

    Rows are five minutes long, and count from the start of those earlier days.
    """

    world: World = World()  # noqa: RUF009 - frozen
    start: int = FEBRUARY
    days: int = 28
    history_days: int = 10

    @property
    def end(self) -> int:
        """When the bill is settled."""
        return self.start + self.days * DAY_S

    @property
    def rows(self) -> range:
        """The rows that are billed."""
        return range(self.history_days * ROWS_A_DAY, (self.history_days + self.days) * ROWS_A_DAY)

    @cached_property
    def conditions(self) -> Conditions:
        """The world's rows, with some days more for a planner to look into."""
        first = self.start - self.history_days * DAY_S
        return self.world.conditions(first, self.end + _LOOKAHEAD_DAYS * DAY_S)

    @cached_property
    def price(self) -> Floats:
        """The all-in price in each row."""
        return market.all_in_price(self.world.chance, self.conditions.time)

    @cached_property
    def low_c(self) -> Floats:
        """The lowest comfortable temperature in each row."""
        return household.lowest_comfortable_c(self.conditions.hour)

    @cached_property
    def discomfort_price(self) -> float:
        """What a kelvin-hour counts for in the score."""
        return discomfort_price(DEFAULT_PRIORITY, self.price[self.rows])

    def habit(self, row: int) -> Settings:
        """Return what the household would set."""
        return self.world.habit(float(self.conditions.hour[row]))

    def run(self, plant: Plant, row: int, settings: Settings) -> Floats:
        """Advance a plant through one row, and return each copy's kWh."""
        kwh = plant.run(settings, self.conditions.exposure(row), STEP_S // MINUTE_S)
        return np.asarray(kwh.sum(axis=1))


class Tally:
    """Adds up a month for each of a batch of houses."""

    def __init__(self, month: Month, batch: int = 1) -> None:
        self._month = month
        self._pump_kwh = np.zeros((len(month.rows), batch))
        self._discomfort_kh, self._commands = np.zeros(batch), np.zeros(batch)
        self._settings = month.habit(month.rows.start - 1)

    def run(self, plant: Plant, row: int, settings: Settings) -> Floats:
        """Advance a plant through one billed row, and return each copy's kWh."""
        month, before, room_c = self._month, self._settings, plant.sensor_c
        outside_k = np.maximum(month.low_c[row] - room_c, room_c - household.WARMEST_C)
        self._discomfort_kh += np.maximum(outside_k, 0).sum(axis=1) * STEP_S / HOUR_S
        changed = (settings.setpoint_c != before.setpoint_c) | (settings.fan != before.fan)
        self._commands += (changed | (settings.on != before.on)).mean(axis=-1)
        self._settings = settings
        self._pump_kwh[row - month.rows.start] = kwh = month.run(plant, row, settings)
        return kwh

    def outcomes(self) -> list[Outcome]:
        """Settle the month."""
        month, pump_kwh = self._month, self._pump_kwh
        other_kwh = month.conditions.other_kw[month.rows, None] * STEP_S / HOUR_S
        hourly_kwh = (
            (pump_kwh + other_kwh).reshape(month.days, 24, HOUR_S // STEP_S, -1).sum(axis=2)
        )
        peak_kw = np.sort(hourly_kwh.max(axis=1), axis=0)[-3:].mean(axis=0)
        cost, fee = month.price[month.rows] @ pump_kwh, market.peak_fee(peak_kw)
        columns = {
            "energy_kwh": pump_kwh.sum(axis=0),
            "energy_cost": cost,
            "peak_kw": peak_kw,
            "peak_fee": fee,
            "discomfort_kh": self._discomfort_kh,
            "commands_per_day": self._commands / month.days,
            "score": cost + fee + month.discomfort_price * self._discomfort_kh,
        }
        return [
            Outcome(**{name: float(column[copy]) for name, column in columns.items()})
            for copy in range(len(cost))
        ]
