from datetime import datetime

import numpy as np

from heat_horizon.engine.billing.settings import build_tariff
from heat_horizon.engine.periods import Periods

OSLO = "Europe/Oslo"


def epoch(text):
    return int(datetime.fromisoformat(text).timestamp())


def hourly(start, values):
    return Periods.even(epoch(start), 3600, values)


def norwegian(**stored):
    return build_tariff({"currency": "NOK", "country": "NO", **stored}, OSLO)


def parts_at(tariff, moment, spot=0.0, month_kwh=0.0):
    return tariff.parts(hourly(moment, np.array([spot])), epoch(moment), month_kwh)
