from dataclasses import astuple

import numpy as np
import pytest

from heat_horizon.engine.billing.invoice import invoice
from heat_horizon.engine.billing.settings import preset_tariff
from heat_horizon.engine.periods import Periods

from .common import hourly, norwegian

MARCH = "2026-03-01T00:00+01:00"
MARCH_HOURS = 31 * 24 - 1


def test_a_month_with_a_clock_change_worked_by_hand():
    use, market = hourly(MARCH, np.full(MARCH_HOURS, 3.0)), hourly(MARCH, np.ones(MARCH_HOURS))
    bill = invoice(preset_tariff("bkk", "norgespris"), use, market)
    kwh, day_kwh = 3 * MARCH_HOURS, 3 * 22 * 16  # March 2026 has 22 working days
    grid = 1.25 * (0.2877 * day_kwh + 0.105 * (kwh - day_kwh))
    tax, subsidy = 1.25 * 0.0813 * kwh, 1.25 * (0.40 - 1) * kwh
    assert astuple(bill.charges) == pytest.approx((1.25 * kwh, 0, grid, tax, subsidy))
    assert bill.grid_total == pytest.approx(grid + tax + subsidy + 250)


def test_the_cap_is_reached_within_an_hour_and_renewed_with_the_month():
    tariff = norwegian(contract="norgespris", vat_percent=0, subsidy={"cap_kwh": 15})
    start = "2026-03-31T21:00+02:00"
    bill = invoice(tariff, hourly(start, [10, 10, 10, 10]), hourly(start, [1.4, 2.4, 3.4, 4.4]))
    assert bill.charges.subsidy == pytest.approx(-(10 * 1 + 5 * 2 + 10 * 4))


def test_each_month_has_its_own_peak_fee():
    start = "2026-03-31T23:00+02:00"
    bill = invoice(preset_tariff("bkk"), hourly(start, [6, 1]), hourly(start, [0, 0]))
    assert bill.peak_fee == 415 + 155


def test_a_peak_is_a_clock_hours_use_however_it_is_metered():
    use = Periods.even(int(hourly(MARCH, [0]).start[0]), 300, np.full(12, 5 / 12))
    assert invoice(preset_tariff("bkk"), use, hourly(MARCH, [0])).peak_fee == 415


def test_use_with_no_price_is_reported_and_still_pays_the_grid():
    bill = invoice(preset_tariff("bkk"), hourly(MARCH, [2, 3, np.nan]), hourly(MARCH, [0.4]))
    assert (bill.kwh, bill.unpriced_kwh) == (5, 3)
    assert (bill.charges.energy, bill.charges.grid) == pytest.approx((1.0, 5 * 0.13125))


def test_no_use_costs_nothing():
    assert invoice(preset_tariff("bkk"), Periods.from_rows(), Periods.from_rows()).total == 0
