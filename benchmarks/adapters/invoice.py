"""A Bergen home's grid invoice, from the product's own tariff code."""

from heat_horizon.engine.billing.invoice import invoice as bill
from heat_horizon.engine.billing.settings import preset_tariff
from heat_horizon.engine.billing.tariff import Contract
from heat_horizon.engine.periods import Periods
from heat_horizon.engine.units import HOUR_S, Floats, Ints


def invoice(hour_start: Ints, kwh: Floats, spot: Floats) -> float:
    """Return what BKK bills for a month under Norgespris, in NOK."""
    use, market = (Periods(hour_start, hour_start + HOUR_S, value) for value in (kwh, spot))
    return bill(preset_tariff("bkk", Contract.NORGESPRIS), use, market).grid_total
