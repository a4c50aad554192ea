"""However a table was saved, it gives the same series or a message that names the remedy."""

import gzip
import re

import pytest

CLEAN = """\
time,stue_°c,power_w,mode
2026-01-13T10:00:00+01:00,20.5,1234.5,varme på
2026-01-13T10:15:00+01:00,-0.25,980,av
2026-01-13T10:30:00+01:00,,2100,av
2026-01-13T10:45:00+01:00,21.125,15,varme på
"""
HEADER, *ROWS = CLEAN.splitlines(keepends=True)
SEMICOLONS = CLEAN.replace(",", ";")


def each_line(change):
    return "".join(change(line.split(",")) + "\n" for line in CLEAN.splitlines())


SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "unmarked utf-16": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.encode("cp1252"),
    "one stray byte": CLEAN.encode().replace("å".encode(), b"\xe5", 1),
    "accent stored apart": CLEAN.replace("å", "a\u030a", 1),
    "keyword in other letters": CLEAN.replace("av\n", "ＡV.\n", 1),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "separator line": "sep=;\n" + SEMICOLONS,
    "spaces around cells": CLEAN.replace(",", " , "),
    "quotes": each_line(lambda cells: ",".join(f'"{cell}"' for cell in cells)),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "time last": each_line(lambda cells: ",".join(cells[::-1])),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"').replace("2100", '"2,100"'),
    "thousands points": SEMICOLONS.replace(".", ",").replace("2100", "2.100"),
    "thousands spaces": SEMICOLONS.replace(".", ",").replace("1234", "1\xa0234"),
    "typographic minus": CLEAN.replace("-0.25", "−0.25"),
    "minus in brackets": CLEAN.replace("-0.25", "(0.25)"),
    "exponent": CLEAN.replace("980", "9.8E+02"),
    "units in cells": CLEAN.replace("980", "980 W"),
    "spreadsheet error": CLEAN.replace(",,", ",#DIV/0!,"),
    "unavailable": CLEAN.replace(",,", ",unavailable,"),
    "infinity": CLEAN.replace(",,", ",inf,"),
    "title rows": "Stua, January\n\n" + CLEAN,
    "dates above the table": "2026-02-01,exported\nTo,2026-01-31\n\n" + CLEAN,
    "group names above the header": ",Values,,\n" + CLEAN,
    "units row": HEADER + ",°C,W,\n" + "".join(ROWS),
    "empty rows": CLEAN.replace("av\n", "av\n\n,,,\n  \n"),
    "total row": CLEAN + "Total,41.375,4329.5,\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "cut-off last row": CLEAN + "2026-01-13T1",
    "newest first": HEADER + "".join(ROWS[::-1]),
    "pasted twice": CLEAN + CLEAN,
}


def test_clean_table(inspect):
    assert inspect(CLEAN)["stue_°c"] == {
        "unit": "°C",
        "values": 3,
        "missing": 1,
        "first": "2026-01-13T09:00:00+00:00",
        "last": "2026-01-13T09:45:00+00:00",
        "step_s": 900,
        "min": -0.25,
        "mean": pytest.approx(41.375 / 3),
        "max": 21.125,
        "labels": None,
        "gaps": [{"start": "2026-01-13T09:30:00+00:00", "end": "2026-01-13T09:45:00+00:00"}],
    }


@pytest.mark.parametrize("form", SAME)
def test_other_forms_give_the_same(inspect, form):
    assert inspect(SAME[form]) == inspect(CLEAN)


def test_a_table_longer_than_the_blocks_it_is_read_in(inspect):
    rows = "".join(f"{1768000000 + 60 * n},{n // 9000},{n}.{'0' * 30}\n" for n in range(40_000))
    series = inspect("time,slow,fast\n" + rows)
    assert (series["slow"]["max"], series["fast"]["mean"]) == (4, 19_999.5)
    assert series["fast"]["gaps"] == []


@pytest.mark.parametrize(("mark", "value"), [("point", 1.234), ("comma", 1234)])
def test_an_ambiguous_decimal_mark_is_asked_for(inspect, refusal, mark, value):
    text = "time;use\n2026-01-13T10:00Z;1.234\n2026-01-13T11:00Z;7.500\n"
    assert re.search("'1.234' in the column 'use'.*--decimal", refusal(text))
    assert inspect(text, "--decimal", mark)["use"]["min"] == value


def test_another_code_page_is_asked_for(inspect, refusal):
    text = CLEAN.replace("stue_°c", "Гостиная").replace("å", "a").encode("cp1251")
    assert "--encoding" in refusal(text)
    assert "Гостиная" in inspect(text, "--encoding", "cp1251")


def test_an_unusual_separator_is_asked_for(inspect, refusal):
    text = CLEAN.replace(",", "~")
    assert "--separator" in refusal(text)
    assert inspect(text, "--separator", "~") == inspect(CLEAN)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (HEADER, "no rows"),
        ("".join(ROWS), "no header"),
        ("a,b\n1,2\n3,4\n", "no column holds times"),
        ("time\n2026-01-13T10:00Z\n", "no values"),
        (CLEAN.replace(".", ","), "row 2 has 6 cells"),
        (CLEAN.replace("980", '"980'), "quote before '980,av'"),
        (CLEAN.replace("980", "980 W").replace("2100", "2.1 kW"), "mixes W and kW"),
        (CLEAN + "soon,1,2,av\n" * 200, "no column holds times"),
        (HEADER + ROWS[0] * 100 + "soon,1,2,av\n" * 9, "9 of 109 rows .* row 102"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
        (gzip.compress(CLEAN.encode()), "compressed"),
        (b"PK\x03\x04\x14\0", "workbook"),
        (b"SQLite format 3\0", "History panel"),
        (bytes(range(128)) * 9, "not a text file"),
        (b"x" * 3_000_000, "over a million characters"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_unusable_files_name_the_cause(refusal, content, cause):
    assert re.search(f"data.csv: .*{cause}", refusal(content))


@pytest.mark.parametrize(
    ("form", "note"),
    [
        ("total row", "row 6: 'Total,41.375,4329.5,'"),
        ("spreadsheet error", "such as '#DIV/0!'"),
        ("windows-1252", "Windows-1252"),
        ("pasted twice", "repeat a time (4 do)"),
    ],
)
def test_what_is_assumed_or_left_out_is_said(write, command, form, note):
    assert note in command("inspect", write(SAME[form])).out


def test_a_room_column_splits_the_series(inspect):
    series = inspect(
        "time,room,temp\n"
        "2026-01-13T10:00:00Z,Stue,20\n2026-01-13T10:00:30Z,loft,15\n"
        "2026-01-13T10:01:30Z,stue,22\n2026-01-13T10:02:00Z,loft,16\n"
    )
    assert {name: each["mean"] for name, each in series.items()} == {
        "Stue.temp": 21,
        "loft.temp": 15.5,
    }


def test_a_column_that_tells_equal_times_apart_splits_the_series(inspect):
    series = inspect(
        "time,måler,value,unit\n"
        "2026-01-13T10:00Z,inne,20,°C\n2026-01-13T10:00Z,hus,900,W\n"
        "2026-01-13T11:00Z,inne,21,°C\n2026-01-13T11:00Z,hus,800,W\n"
    )
    assert {name: each["unit"] for name, each in series.items()} == {"inne": "°C", "hus": "W"}


def test_columns_of_one_name_are_both_kept(inspect):
    series = inspect("time,temp,temp\n2026-01-13T10:00Z,1,2\n")
    assert (series["temp"]["max"], series["temp 2"]["max"]) == (1, 2)


def test_a_change_of_step_is_no_gap(inspect):
    clocks = [f"0{h}:00" for h in range(4)] + [f"0{4 + n // 4}:{n % 4 * 15:02}" for n in range(9)]
    rows = "".join(f"2025-10-01T{clock}Z,1\n" for clock in clocks)
    assert inspect("time,price\n" + rows)["price"]["gaps"] == []
