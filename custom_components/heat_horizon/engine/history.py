"""What the house has done, on an even grid."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .units import STEP_S, Bools, Floats, Ints

ROOM_SERIES = ("temperature_c", "on", "setpoint_c", "fan", "target_c", "disturbed")
HOUSE_SERIES = (
    "outdoor_c",
    "cloud_pct",
    "irradiance_w_m2",
    "house_kwh",
    "pump_kwh",
    "market_price",
    "price",
)


@dataclass(frozen=True)
class History:
    """One row per interval, oldest first. Room series have a column per room.

    Only measured values are kept. A series with no source, such as a meter that the house lacks,
    is NaN throughout.
    """

    start: int
    step_s: int
    rooms: tuple[str, ...]
    temperature_c: Floats  # at the start of the interval
    on: Floats  # 1 in heating mode, 0 when off
    setpoint_c: Floats
    fan: Floats  # 1 to 5; NaN on automatic, or with no fan control
    target_c: Floats  # the lowest comfortable temperature at the time
    disturbed: Bools  # not to be learned from: an open window, or a unit that cools
    outdoor_c: Floats
    cloud_pct: Floats
    irradiance_w_m2: Floats
    house_kwh: Floats  # the whole house, pumps included
    pump_kwh: Floats  # all pumps together
    market_price: Floats  # the price source's, per kWh, before the tariff is applied
    price: Floats  # all-in

    @classmethod
    def build(
        cls, start: int, length: int, rooms: tuple[str, ...], step_s: int = STEP_S, **series: Any
    ) -> History:
        """Build from the series that are known, by field name. The others are missing."""
        shape = (length, len(rooms))
        missing: dict[str, Any] = {name: np.full(shape, np.nan) for name in ROOM_SERIES}
        missing |= {name: np.full(length, np.nan) for name in HOUSE_SERIES}
        missing["disturbed"] = np.zeros(shape, dtype=bool)
        return cls(start, step_s, rooms, **(missing | series))

    def __len__(self) -> int:
        return len(self.outdoor_c)

    @property
    def end(self) -> int:
        """When the last interval ends."""
        return self.start + len(self) * self.step_s

    @property
    def time(self) -> Ints:
        """When each interval starts."""
        return self.start + self.step_s * np.arange(len(self), dtype=np.int64)

    def between(self, start: int, end: int) -> History:
        """Return a view of the intervals that start within a window."""
        first, last = (
            min(max(-((self.start - moment) // self.step_s), 0), len(self))
            for moment in (start, end)
        )
        series = {name: getattr(self, name)[first:last] for name in ROOM_SERIES + HOUSE_SERIES}
        return replace(self, start=self.start + first * self.step_s, **series)

    def reframed(self, start: int, end: int, rooms: tuple[str, ...] | None = None) -> History:
        """Return a copy over another window on the same grid, or with other rooms."""
        rooms = self.rooms if rooms is None else rooms
        framed = History.build(start, max((end - start) // self.step_s, 0), rooms, self.step_s)
        kept = self.between(start, framed.end)
        first = (kept.start - start) // self.step_s
        rows = slice(first, first + len(kept))
        for name in HOUSE_SERIES:
            getattr(framed, name)[rows] = getattr(kept, name)
        for column, room in enumerate(rooms):
            if room in self.rooms:
                for name in ROOM_SERIES:
                    values = getattr(kept, name)[:, self.rooms.index(room)]
                    getattr(framed, name)[rows, column] = values
        return framed

    def filled_from(self, other: History) -> History:
        """Return a copy with missing values taken from another history on the same grid."""
        other = other.reframed(self.start, self.end, self.rooms)
        series: dict[str, Any] = {"disturbed": self.disturbed | other.disturbed}
        for name in {*ROOM_SERIES, *HOUSE_SERIES} - {"disturbed"}:
            own = getattr(self, name)
            series[name] = np.where(np.isnan(own), getattr(other, name), own)
        return replace(self, **series)
