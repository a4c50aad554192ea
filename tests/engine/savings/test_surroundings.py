from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from heat_horizon.engine.history import History
from heat_horizon.engine.periods import Periods
from heat_horizon.engine.savings.surroundings import Surroundings
from heat_horizon.engine.situation import Site
from heat_horizon.engine.units import DAY_S, HOUR_S


def helsinki(day, hour, minute=0):
    return int(datetime(2026, 3, day, hour, minute, tzinfo=ZoneInfo("Europe/Helsinki")).timestamp())


FIRST = helsinki(25, 0)


def surroundings(days=8, quiet=()):
    rows = np.arange(days * 288)
    targets_c = np.where(rows % 288 < 72, 18.0, 21.0)[:, None]
    course = History.build(FIRST, len(rows), ("den",), price=np.ones(len(rows)), target_c=targets_c)
    site = Site("Europe/Helsinki", 60.2, 24.9)
    return Surroundings(course, site, {}, {"den": 21.5}, 1.0, Periods.from_rows(quiet))


@pytest.mark.parametrize(
    ("now", "until"),
    [
        (helsinki(27, 0, 30), helsinki(28, 1)),
        (helsinki(27, 13, 55), helsinki(28, 1)),
        (helsinki(27, 14), helsinki(29, 1)),
        (helsinki(28, 14), helsinki(30, 1)),  # over the change to summer time
    ],
)
def test_prices_are_known_from_the_auction_to_the_end_of_the_central_european_day(now, until):
    assert surroundings().prices(now).end[-1] == until


def test_the_schedule_goes_on_after_the_history_with_room_to_heat_in():
    end = FIRST + 2 * DAY_S

    low_c, high_c = surroundings(days=2).band("den", end)

    times = end + HOUR_S * np.array([1, 7, 25, 47])
    assert low_c.at(times).tolist() == [18, 21, 18, 21]
    assert high_c.at(times).tolist() == [21.5, 22, 21.5, 22]


def test_quiet_hours_hold_on_past_days():
    tonight = FIRST + 9 * DAY_S

    quiet = surroundings(quiet=[(tonight - HOUR_S, tonight + 6 * HOUR_S, 1.0)]).quiet

    assert np.isfinite(quiet.at(FIRST + HOUR_S * np.array([1, 12, 25]))).tolist() == [1, 0, 1]
