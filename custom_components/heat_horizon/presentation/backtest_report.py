"""A backtest's response as Markdown, for a notification."""

from collections.abc import Callable, Iterable
import re
from typing import Any

from homeassistant.util import dt as dt_util

_SIDES = ("recorded", "thermostat", "optimised")
_HOUSE_ROWS = {"energy": 0, "cost": 0, "peak": 2, "peak_fee": 0}  # with their decimals
_ROOM_ROWS = ("mean_temperature", "lowest_temperature", "degree_hours_below_target")
_UNKNOWN = "–"


def backtest_report(response: dict[str, Any], say: Callable[..., str]) -> str:
    """Word a response. `say` gives the translation of a key, with its placeholders filled."""
    savings, currency = response["savings"], response["currency"]
    amounts = {
        name: _figure(savings[name], 0)
        for name in ("total", "low", "high", "price", "efficiency", "peak_fee")
    }
    paragraphs = [
        say(
            "period",
            start=_local(response["start"]),
            end=_local(response["end"]),
            hours=savings["hours"],
            contract=say(f"contract_{response['contract']}"),
        ),
        say("savings", currency=currency, **amounts),
        _table(response, say),
    ]
    if bills := response["bills"]:
        totals = (
            f"{say(f'contract_{name}')} {bill:.0f} {currency}" for name, bill in bills.items()
        )
        paragraphs.append(say("bills", bills=", ".join(totals)))
    if response["learning"]:
        paragraphs.append(say("learning"))
    return "\n\n".join([*paragraphs, say("caveat")])


def _table(response: dict[str, Any], say: Callable[..., str]) -> str:
    sides, unit = [response[side] for side in _SIDES], response["temperature_unit"]
    lines = [_line("", map(say, _SIDES)), _line("---", ["--:"] * len(_SIDES))]
    for name, digits in _HOUSE_ROWS.items():
        if sides[0][name] is not None:
            label = say(f"row_{name}", currency=response["currency"])
            lines.append(_line(label, (_figure(side[name], digits) for side in sides)))
    for rooms in zip(*(side["rooms"] for side in sides), strict=True):
        for name in _ROOM_ROWS:
            label = say(f"row_{name}", room=_literal(rooms[0]["name"]), unit=unit)
            lines.append(_line(label, (_figure(room[name], 1) for room in rooms)))
    return "\n".join(lines)


def _line(label: str, cells: Iterable[str]) -> str:
    return f"| {' | '.join([label, *cells])} |"


def _figure(value: float | None, digits: int) -> str:
    return _UNKNOWN if value is None else f"{value:z.{digits}f}"


def _local(moment: str) -> str:
    return f"{dt_util.as_local(dt_util.parse_datetime(moment, raise_on_error=True)):%Y-%m-%d %H:%M}"


def _literal(text: str) -> str:
    """Keep a user's text on one line, and from being read as Markdown or HTML."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))
