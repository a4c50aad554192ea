"""Makers' names for fan speeds, on one scale."""

from __future__ import annotations

import re

_PLAIN_FANS = {
    name: float(level)
    for level, names in enumerate(
        (
            ("low", "min", "minimum", "weak"),
            ("mediumlow", "lowmedium", "middlelow", "midlow", "lowmid", "medlow"),
            ("medium", "middle", "mid", "med", "normal"),
            ("mediumhigh", "highmedium", "middlehigh", "midhigh", "highmid", "medhigh"),
            ("high", "max", "maximum"),
        ),
        start=1,
    )
    for name in names
}
# These often cap the compressor, or end by themselves.
_SPECIAL_FANS = {
    **dict.fromkeys(("quiet", "silent", "silence", "night", "sleep", "lowest", "verylow"), 1.0),
    **dict.fromkeys(("strong", "turbo", "powerful", "boost", "highest", "veryhigh", "top"), 5.0),
}
_NUMBERED_FAN = re.compile(r"(?:fan|speed|level)*([1-5])")
_PERCENT_FAN = re.compile(r"(100|[1-9]\d)%")


def fan_level(name: object) -> float | None:
    """Place a fan name on the scale 1 to 5. Automatic and unknown names give None."""
    word = _fan_word(name)
    if numbered := _NUMBERED_FAN.fullmatch(word):
        return float(numbered[1])
    if percent := _PERCENT_FAN.fullmatch(word):
        return max(int(percent[1]) / 20, 1.0)
    return _PLAIN_FANS.get(word) or _SPECIAL_FANS.get(word)


def is_special_fan(name: str) -> bool:
    """Tell whether a fan name is a programme, such as quiet or turbo, more than a speed."""
    return _fan_word(name) in _SPECIAL_FANS


def _fan_word(name: object) -> str:
    return re.sub(r"[\s_-]", "", str(name).lower())
