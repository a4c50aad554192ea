"""The house as a running system: it takes commands at any moment, and its instruments are read."""

from dataclasses import dataclass

import numpy as np

from .plant import Exposure, Plant, Settings
from .units import DAY_S, MINUTE_S, STEP_S
from .world import World


@dataclass(frozen=True)
class PumpSetting:
    """What one pump shows on its remote control."""

    mode: str  # heat, cool or off. In winter, a pump set to cool stands idle.
    setpoint_c: float
    fan: int


@dataclass(frozen=True)
class RoomReadings:
    """One room's instruments. None is one that does not answer."""

    pump: PumpSetting | None
    temperature_c: float | None
    window_open: bool = False


@dataclass(frozen=True)
class Readings:
    """All instruments at one moment. None is one that does not answer."""

    time: int
    rooms: tuple[RoomReadings, ...]
    outdoor_c: float | None
    cloud_pct: float | None  # from the weather service
    house_kwh: float | None  # meters that count up
    pump_kwh: float | None
    has_prices: bool = True


class PumpError(Exception):
    """A pump refused a command."""


class LiveHouse:
    """A house that is advanced as its clock runs."""

    def __init__(self, world: World, start: int) -> None:
        self.world = world
        self.time = start // STEP_S * STEP_S
        self.plant = Plant(world.house)
        self.pumps: list[PumpSetting] = []
        self._house_kwh = self._pump_kwh = 0.0
        self._today = world.conditions(self.time, self.time + DAY_S)
        self._follow_habit()

    def live_by_habit(self, until: int) -> list[Readings]:
        """Let the household set the pumps, and return the readings of every five minutes."""
        readings = []
        while self.time <= until:
            self._follow_habit()
            readings.append(self.read())
            if self.time + STEP_S > until:
                break
            self.advance(self.time + STEP_S)
        return readings

    def advance(self, until: int) -> None:
        """Run the whole minutes up to a time."""
        while minutes := max(min(until - self.time, STEP_S - self.time % STEP_S), 0) // MINUTE_S:
            row = self._row()
            pump_kwh = float(self.plant.run(self._settings(), self._exposure(), minutes).sum())
            self._pump_kwh += pump_kwh
            self._house_kwh += pump_kwh + float(self._today.other_kw[row]) * minutes / 60
            self.time += minutes * MINUTE_S

    def command(self, room: int, setting: PumpSetting) -> None:
        """Set a pump."""
        self.pumps[room] = setting

    def read(self) -> Readings:
        """Read every instrument."""
        row = self._row()
        temperature_c = self.world.read_sensors(self.plant.sensor_c[0], self.time).tolist()
        return Readings(
            time=self.time,
            rooms=tuple(map(RoomReadings, self.pumps, temperature_c)),
            outdoor_c=round(float(self._today.outdoor_c[row]), 1),
            cloud_pct=round(float(self._today.cloud_pct[row])),
            house_kwh=round(self._house_kwh, 3),
            pump_kwh=round(self._pump_kwh, 3),
        )

    def _row(self) -> int:
        if self.time >= self._today.time[0] + DAY_S:
            self._today = self.world.conditions(self.time, self.time + DAY_S)
        return int(self.time - self._today.time[0]) // STEP_S

    def _exposure(self) -> Exposure:
        row = self._row()  # may move on to a new day, so it comes first
        return self._today.exposure(row)

    def _received(self) -> list[PumpSetting]:
        """Return what the pumps really do, which need not be what they show."""
        return self.pumps

    def _settings(self) -> Settings:
        pumps = self._received()
        return Settings(
            np.array([pump.mode == "heat" for pump in pumps]),
            np.array([pump.setpoint_c for pump in pumps], dtype=float),
            np.array([pump.fan for pump in pumps], dtype=float),
        )

    def _follow_habit(self) -> None:
        row = self._row()
        habit = self.world.habit(float(self._today.hour[row]))
        self.pumps = [
            PumpSetting("heat", setpoint_c, int(fan))
            for setpoint_c, fan in zip(habit.setpoint_c.tolist(), habit.fan.tolist(), strict=True)
        ]
