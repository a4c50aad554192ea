from datetime import UTC, datetime, timedelta
import re
from zoneinfo import ZoneInfo

from hypothesis import given
from hypothesis import strategies as st
import pytest

from heat_horizon.cli.readers.csv_file import read_csv
from heat_horizon.cli.readers.source import Format, Source

OSLO = ("--time-zone", "Europe/Oslo")


def one_row(time):
    return f'time,x\n"{time}",1\n'


@pytest.mark.parametrize(
    "spelling",
    [
        "2026-01-13T17:30:00.000Z",
        "2026-01-13 18:30:00+01:00",
        "2026-01-13T23:00:00+0530",
        "2026-01-13 12:30-05",
        "2026-01-13 17:30:00 UTC",
        "2026-01-13 18:30:00 +0100 UTC",
        "2026-01-13 18:30 CET",
        "2026-01-13T18:30:00.123456789+01:00[Europe/Oslo]",
        "20260113T173000Z",
        "2026/01/13 18:30",
        "13.01.2026 18:30",
        "13.1.26 kl. 18.30",
        "13/01/2026 18:30:00",
        "13-01-2026 18:30",
        "1/13/2026, 6:30:00\u202fPM",
        "13 Jan 2026 18:30",
        "13. januar 2026 18:30",
        "January 13, 2026 at 6:30 pm",
        "Tue, 13 Jan 2026 17:30:00 GMT",
        "13.01.2026 18:30 - 13.01.2026 18:45",
        "1768325400",
        "1768325400123",
        "46035.770833333336",
    ],
)
def test_spellings_of_one_instant(inspect, spelling):
    assert inspect(one_row(spelling), *OSLO)["x"]["first"] == "2026-01-13T17:30:00+00:00"


@pytest.mark.parametrize(
    ("spelling", "instant"),
    [("1/13/2026 12:05 AM", "2026-01-13T00:05"), ("2026-01-13 24:00", "2026-01-14T00:00")],
)
def test_midnight(inspect, spelling, instant):
    assert inspect(one_row(spelling), "--time-zone", "utc")["x"]["first"].startswith(instant)


def test_date_and_clock_in_columns_of_their_own(inspect):
    series = inspect("Dato;Klokke;x\n13.01.2026;18:30;1\n13.01.2026;18:45;2\n", *OSLO)
    assert list(series) == ["x"]
    assert series["x"]["last"] == "2026-01-13T17:45:00+00:00"


def test_the_start_is_taken_from_several_time_columns_unless_told(inspect):
    text = "Til,Fra,x\n2026-01-13T11:00Z,2026-01-13T10:00Z,1\n"
    assert inspect(text)["x"]["first"] == "2026-01-13T10:00:00+00:00"
    assert inspect(text, "--time-column", "til")["x"]["first"] == "2026-01-13T11:00:00+00:00"


def test_a_counter_is_not_mistaken_for_spreadsheet_days(refusal):
    assert "no column holds times" in refusal("meter,x\n46035.7,1\n46036.2,2\n", *OSLO)


def test_a_time_without_a_zone_is_asked_about(refusal):
    assert re.search("'2026-01-13 18:30' .*--time-zone", refusal(one_row("2026-01-13 18:30")))


@pytest.mark.parametrize(("order", "day"), [("dmy", "2026-02-01"), ("mdy", "2026-01-02")])
def test_day_against_month_is_asked_about(inspect, refusal, order, day):
    text = one_row("01/02/2026 12:00Z")
    assert re.search("'01/02/2026 12:00Z' .*--date-order", refusal(text))
    assert inspect(text, "--date-order", order)["x"]["first"].startswith(day)


def test_one_late_day_settles_the_order_for_the_whole_file(inspect):
    rows = "".join(f"2/{day}/2026 12:00Z,1\n" for day in range(1, 14))
    assert inspect("time,x\n" + rows)["x"]["first"].startswith("2026-02-01")


def test_a_day_that_does_not_exist_is_left_out(write, command):
    text = "time,x\n2026-02-28T10:00Z,1\n2026-02-30T10:00Z,2\n"
    (file,) = command("inspect", write(text), "--json").json["files"]
    assert file["series"][0]["max"] == 1
    assert "row 3: '2026-02-30'" in file["notes"][0]


def test_a_clock_that_ignores_summer_time_is_noticed(inspect, refusal):
    text = "time,x\n" + "".join(f"2026-03-29 0{hour}:00,1\n" for hour in range(5))
    assert "--time-zone UTC+1" in refusal(text, *OSLO)
    assert inspect(text, "--time-zone", "UTC+1")["x"]["last"] == "2026-03-29T03:00:00+00:00"


@given(
    change=st.sampled_from(
        [
            ("Europe/Oslo", "2025-10-26T01:00"),
            ("Europe/Helsinki", "2026-03-29T01:00"),
            ("America/New_York", "2025-11-02T06:00"),
            ("Australia/Lord_Howe", "2026-04-04T15:00"),
        ]
    ),
    step_min=st.sampled_from([5, 15, 30]) | st.just(60),
    rooms=st.sampled_from([["a"], ["a", "b"]]),
    newest_first=st.booleans(),
)
def test_local_times_keep_their_order_through_a_clock_change(change, step_min, rooms, newest_first):
    zone, middle = ZoneInfo(change[0]), datetime.fromisoformat(change[1]).replace(tzinfo=UTC)
    step = timedelta(minutes=step_min if "Howe" not in zone.key else min(step_min, 30))
    times = [middle + n * step for n in range(-30, 30)]
    rows = [
        f"{time.astimezone(zone):%d.%m.%Y %H:%M},{room},{time.timestamp()}\n"
        for time in (times[::-1] if newest_first else times)
        for room in rooms
    ]
    file = read_csv(iter(["time,room,x\n", *rows]), "", Source(Format(time_zone=zone)))
    assert len(file.series) == len(rooms)
    for series in file.series:
        assert series.time.tolist() == series.values.tolist() == [t.timestamp() for t in times]
