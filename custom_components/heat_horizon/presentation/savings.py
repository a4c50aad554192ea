"""Savings and backtests as plain data."""

from collections.abc import Iterable
from typing import Any

from ..config import RoomConfig
from ..engine.savings.backtest import Backtest, Side
from ..engine.savings.estimate import Savings
from .values import ENERGY_DIGITS, MONEY_DIGITS, difference, iso_time, number, temperature

_AMOUNTS = ("total", "low", "high", "price", "efficiency", "peak_fee")


def describe_savings(savings: Savings | None) -> dict[str, Any] | None:
    """Give a saving with its interval, its parts and what it rests on."""
    if savings is None:
        return None
    amounts = {name: number(getattr(savings, name), MONEY_DIGITS) for name in _AMOUNTS}
    return amounts | {"hours": savings.hours, "hypothetical": savings.hypothetical}


def describe_backtest(found: Backtest, rooms: Iterable[RoomConfig], unit: str) -> dict[str, Any]:
    """Give the saving, and each way of heating with its cost and its warmth."""
    names = {room.key: room.name for room in rooms}
    return {
        "start": iso_time(found.start),
        "end": iso_time(found.end),
        "learning": not found.is_learned,
        "savings": describe_savings(found.savings),
        "recorded": _describe_side(found.recorded, names, unit),
        "thermostat": _describe_side(found.thermostat, names, unit),
        "optimised": _describe_side(found.optimised, names, unit),
        "bills": {name.value: number(bill, MONEY_DIGITS) for name, bill in found.bills.items()},
    }


def _describe_side(side: Side, names: dict[str, str], unit: str) -> dict[str, Any]:
    return {
        "energy": number(side.energy_kwh, ENERGY_DIGITS),
        "cost": number(side.energy_cost, MONEY_DIGITS),
        "peak": number(side.peak_kw, ENERGY_DIGITS),
        "peak_fee": number(side.peak_fee, MONEY_DIGITS),
        "rooms": [
            {
                "name": names[key],
                "mean_temperature": temperature(warmth.mean_c, unit),
                "lowest_temperature": temperature(warmth.lowest_c, unit),
                "degree_hours_below_target": difference(warmth.below_target_kh, unit),
            }
            for key, warmth in side.rooms.items()
        ],
    }
