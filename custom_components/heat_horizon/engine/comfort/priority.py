"""The one setting from "most saving" to "most comfort"."""

import numpy as np

from ..units import Floats

DEFAULT_PRIORITY = 50.0
_KWH_PER_KELVIN_HOUR = 2.0  # at the default; ten times less and more at the two ends


def discomfort_price(priority: float, prices: Floats) -> float:
    """Price a kelvin-hour outside the band, for a priority from 0 to 100.

    It is counted in kWh at the household's usual price, and so needs no currency.
    """
    known = np.abs(prices[np.isfinite(prices)])
    # With no price to compare with, any scale gives the same plan.
    usual = float(known.mean()) if known.any() else 1.0
    return usual * _KWH_PER_KELVIN_HOUR * float(10 ** (priority / DEFAULT_PRIORITY - 1))
