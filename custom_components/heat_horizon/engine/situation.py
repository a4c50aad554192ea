"""All that is known at one moment: the input of a step."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum

from .billing.peaks import PeakFee
from .history import History
from .periods import Periods
from .units import Floats, Ints


@dataclass(frozen=True)
class Site:
    """Where the house stands, for local time and the sun."""

    time_zone: str
    latitude: float
    longitude: float


@dataclass(frozen=True)
class Setting:
    """What a pump is told. When on, it is always in heating mode."""

    on: bool
    setpoint_c: float
    fan: float | None = None  # 1 to 5; None leaves the fan as it is


@dataclass(frozen=True)
class PumpRange:
    """The settings that a pump can take, in rising order."""

    setpoints_c: tuple[float, ...]
    fans: tuple[float, ...] = ()  # on the scale 1 to 5; empty with no fan control
    can_switch_off: bool = True


class RoomMode(StrEnum):
    """What the engine is to do with a room."""

    OPTIMISE = "optimise"
    HOLD = "hold"  # follow the target as a plain thermostat would
    LEAVE = "leave"  # the pump is someone else's, or cannot be reached


@dataclass(frozen=True)
class Room:
    """One room and its pump."""

    key: str
    temperature_c: float  # as read now; the engine judges whether to believe it
    low_c: Periods  # the comfort band, from now to at least 48 hours ahead
    high_c: Periods
    pump: PumpRange
    setting: Setting | None  # believed to be in force; None if unknown, or not heating or off
    mode: RoomMode = RoomMode.OPTIMISE
    window_open: bool = False
    day_c: float | None = None  # the ordinary day's target, which a holiday's band does not show
    left_until: int | None = None  # when a pump that is left alone comes back, if that is known


@dataclass(frozen=True)
class WeatherForecast:
    """Values at points in time. It may be short, or empty."""

    time: Ints
    outdoor_c: Floats
    cloud_pct: Floats


@dataclass(frozen=True)
class BillingPeriod:
    """The period over which the peak fee is settled."""

    start: int
    end: int
    fee: PeakFee
    # The house's use in each finished hour. None takes it from the history.
    hourly_kwh: Periods | None = None


@dataclass(frozen=True)
class Situation:
    """The house and its surroundings at `now`."""

    now: int
    site: Site
    rooms: tuple[Room, ...]  # in the order of the history's columns
    history: History  # up to the last interval that has ended
    weather: WeatherForecast
    prices: Periods  # all-in and marginal, as far as published; the engine estimates the rest
    discomfort_price: float  # for each kelvin-hour that a room is outside its band
    billing: BillingPeriod | None = None  # None with no peak fee
    power_limits_kw: Periods = field(default_factory=Periods.from_rows)  # on the pumps together
    quiet: Periods = field(default_factory=Periods.from_rows)  # when commands would disturb
    in_control: bool = True  # False: the settings will not be sent
