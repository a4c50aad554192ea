"""A fixed price, which needs no sensor."""

import numpy as np

from ...engine.billing.tariff import Tariff
from ...engine.periods import Periods
from ...engine.units import HOUR_S


def fixed_prices(tariff: Tariff, start: int, end: int) -> Periods:
    """Return the contract's price, without VAT as a market's is, in every hour of a window."""
    first = start // HOUR_S * HOUR_S
    hours = len(range(first, end, HOUR_S))
    return Periods.even(first, HOUR_S, np.full(hours, tariff.fixed_price / (1 + tariff.vat)))
