"""The present price and its parts in words, so that a mistake is seen before it is saved."""

from typing import Final

from ...engine.billing.peaks import PeakFee, PerKilowattFee, SteppedFee
from ...engine.billing.presets import OPERATORS
from ...engine.periods import Periods
from .draft import TariffDraft

_NOTHING: Final = "–"
_LINES: Final = ("energy", "vat", "markup", "grid", "tax", "subsidy", "total")
_STEPS_SHOWN: Final = 4


def summary_placeholders(draft: TariffDraft, market: Periods, now: int) -> dict[str, str]:
    """Return what the summary's text has room for."""
    tariff = draft.tariff
    lines = dict.fromkeys((*_LINES, "price"), _NOTHING)
    if parts := tariff.parts(market, now):
        energy = parts.energy / (1 + tariff.vat)
        vat = parts.energy - energy
        amounts = (energy, vat, parts.markup, parts.grid, parts.tax, parts.subsidy, parts.total)
        lines = {
            # Adding zero turns a negative zero into a plain one.
            line: f"{round(draft.unit.shown(amount), 2) + 0:.2f}"
            for line, amount in zip(_LINES, amounts, strict=True)
        }
        lines["price"] = f"{parts.total:.2f}"
    return lines | {
        "unit": draft.unit.label,
        "currency": tariff.currency,
        "peak_fee": _describe(tariff.peak_fee_at(now), tariff.currency),
        "preset": _preset(draft),
    }


def _describe(fee: PeakFee | None, currency: str) -> str:
    if isinstance(fee, PerKilowattFee):
        return f"{fee.price_per_kw:g} {currency}/kW"
    if not isinstance(fee, SteppedFee):
        return f"0 {currency}"
    steps = [
        f"≥ {from_kw:g} kW: {amount:.0f} {currency}"
        for from_kw, amount in zip(fee.from_kw, fee.fees, strict=True)
    ]
    return " · ".join(steps[:_STEPS_SHOWN] + ["…"] * (len(steps) > _STEPS_SHOWN))


def _preset(draft: TariffDraft) -> str:
    if "operator" not in draft.stored or draft.stored.keys() >= {"grid", "peak_fee"}:
        return ""
    operator = OPERATORS[draft.stored["operator"]]
    return f"{operator.name}, {operator.price_lists[-1].since}"
