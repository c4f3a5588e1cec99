"""Time series as people write them: dates, periods, codes, groups and long tables."""

import csv
import datetime
import io
import json

import numpy as np
import pytest

SIZES = [5, 9, 17, 28, 46, 61, 78, 86, 94, 97]
MONTHS = [datetime.date(2023 + month // 12, month % 12 + 1, 1) for month in range(6, 16)]


def days(first="2023-12-27", step=1):
    return [datetime.date.fromisoformat(first) + datetime.timedelta(step * i) for i in range(10)]


WEEKS = days("2020-11-30", 7)  # through a week 53


def series(header, times, form="{}", sizes=SIZES):
    rows = zip(times, sizes, strict=True)
    return f"{header},N\n" + "".join(f"{form.format(time)},{size}\n" for time, size in rows)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("cases/clean-series.csv", ""),
        ("cases/r-row-names.csv", ""),
        ("cases/yyyymmdd.csv", "as 2024-05-27; times are in days"),
        ("cases/two-digit-year.csv", "as 2023-12-27; times are in days"),
        ("cases/iso-weeks.csv", "times are in weeks"),
        ("cases/series-percent.csv", "5% was read as 5"),
        (series("date", days(), "{:%d/%m/%y}"), "as 2023-12-27"),
        (series("date", days(), "{:%d-%b-%y}"), "as 2023-12-27"),
        (series("date", days("1968-12-27"), "{:%m/%d/%y}"), "as 1968-12-27"),
        (series("date", days("1999-12-27"), "{:%d.%m.%y}"), "as 1999-12-27"),
        (series("date", days(), "{:%y%m%d}"), "as 2023-12-27"),
        (series("date", days(), "{:%d%m%y}"), "as 2023-12-27"),
        (series("date", days(), "{:%m%d%y}"), "as 2023-12-27"),
        (series("t", days(), "{:%d%m%Y}"), "as 2023-12-27"),
        (series("t", days("2024-01-27"), "{:%-m%d%Y}"), "as 2024-01-27"),
        (series("t", days(), "{:%Y%m%d}0830"), "as 2023-12-27T08:30:00"),
        (series("date", days(), "{:%Y%j}"), "as 2023-12-27"),
        (series("date", days("2021-12-27"), "{:%Y%j}"), "as 2021-12-27"),
        (series("date", days(), "{:%d%b%Y}"), ""),
        (series("date", days(), '"{:%A, %B %d, %Y}"'), ""),
        (series("date", days(), "{0.year}年{0.month}月{0.day}日"), ""),
        (series("date", days(), "{:%Y-%m-%d} 08:00:00+0100"), ""),
        (series("day", range(10), "{} days"), ""),
        (series("date", days()) + "NaT,\n", "skipped 1 blank"),
        (series("month", MONTHS, "{0.year}年{0.month}月"), "as 2023-07"),
        (series("week", WEEKS, "{:%G-%V}"), "as 2020-W49"),
        (series("week", WEEKS, "{:%V/%G}"), "as 2020-W49"),
        (series("week", days("2023-01-09", 7), "{:%G-%V}"), "as 2023-W02"),
        (series("week", range(201031, 201041)), ""),
        (series("t", range(240501, 240511)), ""),
        (series("t", range(995, 1005)), ""),
        (series("t", days(), "{:%Y%m%d}.0"), "as 2023-12-27"),
        (series("date", days(), "{:%G-W%V-%u}"), ""),
        (series("year,month,day", days(), "{:%Y,%m,%d}"), "times are in days"),
        (series("date,time", days(), "{:%Y-%m-%d},9:30"), "T09:30:00"),
        (series("when", MONTHS, "{:%Y-%m}"), "times are in months"),
        (series("month", MONTHS, "{:%m/%Y}"), "as 2023-07"),
        (series("month", MONTHS, "{:%b-%y}"), "as 2023-07"),
        (series("month", MONTHS, "{:%B %Y}"), "as 2023-07"),
        (series("month", MONTHS, "{:%Y%m}"), "as 2023-07"),
        (series("Year,Month", MONTHS, "{:%Y,%b}"), "as 2023-07"),
        (series("week", WEEKS, "{:%GW%V}"), "as 2020-W49"),
        (series("week", WEEKS, "{:%G%V}"), "as 2020-W49"),
        (series("week", WEEKS, "{:%G.%V}"), "as 2020-W49"),
        (series("year,week", WEEKS, "{:%G,%V}"), "as 2020-W49"),
        (series("year", range(2001, 2011)), ""),
        (series("id,day", range(10), "{0},{0}"), ""),
        (series("time_h", range(-4, 6)), ""),
        (series("day", range(9, -1, -1), sizes=SIZES[::-1]), ""),
        (series("day", range(10)) + ",521\n", "1 line of totals"),
    ],
    ids=lambda value: value[:24],
)
def test_evident_series(growth, table, said):
    done = growth(table)
    assert done.answer == growth.clean
    assert said in done.stderr if said else done.stderr == ""


@pytest.mark.parametrize("program", ["r", "pandas", "workbooks"])
def test_what_programs_write(growth, tables, program):
    paths = sorted(tables.glob(f"{program}/series-*"))
    assert paths
    for path in paths:
        assert growth(f"{program}/{path.name}").answer == growth.clean, path.name


def test_periods_are_shown_as_periods(cli, growth, tables, curve_of):
    command = [*growth.command, tables / "cases/iso-weeks.csv"]
    assert "week = 2023-W47; the model's unit of time is 1 week\n" in cli(*command).stdout
    assert list(csv.DictReader(io.StringIO(cli(*command, "--csv").stdout)))[6]["time"] == "2024-W01"
    done = growth("cases/iso-weeks.csv", "--start 2023-W46")
    assert done.answer == curve_of(np.arange(1, 11), SIZES)
    time = json.loads(done.stdout)["time"]
    assert (time["start_period"], time["counted_in"]) == ("2023-W46", "weeks")


@pytest.mark.parametrize(
    ("table", "options", "code", "words"),
    [
        ("cases/week-wraps.csv", "", 2, ":3: time runs back"),
        ("cases/two-sites.csv", "", 0, 'column "site"'),
        (series("week", WEEKS, "{:%V}"), "", 2, "from 53 to 1"),
        (series("t", WEEKS, "{:%V}"), "", 0, "from 53 to 1"),
        (series("week", WEEKS[::-1], "{:%V}", SIZES[::-1]), "", 2, "from 53 to 1"),
        (series("date", days("2024-03-01"), "{:%d%m%Y}"), "", 2, "may mean"),
        (series("day", range(10)) + "10,-999\n11,999\n", "--missing=-999", 2, ':13: "999"'),
        (
            series("site,day", range(10), ",{}").replace(",0", "a,0") + "b,0,5\n,5,9\n",
            "",
            0,
            '"site"',
        ),
        (series("month", MONTHS, "{:%m}"), "", 2, "time runs back"),
        (series("day", days("2024-04-26"), "{:%d}"), "", 2, "time runs back"),
        (series("day", days("2024-12-27"), "{:%j}"), "", 2, "time runs back"),
        (series("year", [97, 98, 99, *range(7)]), "", 2, "from 99 to 0"),
        (series("t", MONTHS, "{:%Y%m}"), "", 2, "or a plain number"),
        (series("t", MONTHS, "{:%Y.%m}"), "", 2, "or a plain number"),
        (series("date", days("2024-03-01"), "{:%d/%m/%y}"), "", 2, "may mean"),
        (series("date", days("2024-05-13"), "{:%y/%m/%d}"), "", 2, "may mean"),
        (series("day", range(10)) + "10,9999\n", "", 2, ':12: "9999"'),
        (series("day", range(10)) + "10,-1\n", "", 0, ':12: warning: "-1"'),
        (series("day", range(10)) + "-999,50\n", "", 2, ':12: "-999"'),
        *[
            (series(f"year,{name}", days(), "{:%Y,%j}"), "", 0, f"give --time year,{name}")
            for name in ("doy", "julian", "ordinal")
        ],
        (series("year,elapsed", range(10), "2024,{}0"), "--time-unit 10", 0, "--time elapsed"),
        (series("tank,day", range(10), "1,{}") + "2,0,5\n2,5,9\n", "", 0, 'column "tank"'),
    ],
    ids=lambda value: str(value)[:24],
)
def test_in_doubt_the_advice_leads_to_the_answer(growth, table, options, code, words):
    assert words in growth(table, options, code).stderr
    assert growth.clean in list(growth.advised(table, options).values())


def test_a_code_is_named_and_can_be_skipped(growth, curve_of):
    assert ':8: "-999" in column "N"' in growth("cases/minus-999.csv", code=2).stderr
    answers = growth.advised("cases/minus-999.csv")
    assert answers["--missing=-999"] == curve_of(np.delete(range(10), 6), np.delete(SIZES, 6))


@pytest.mark.parametrize(
    ("table", "options", "code", "words"),
    [
        (series("date", days(), "{:%Y%m%d}").replace("1231", "1232"), "", 2, ':6: "20231232"'),
        ("week,N\n2023-W51,5\n2023-W52,9\n2023-W53,17\n", "", 2, ':4: "2023-W53"'),
        (series("date", days("2024-07-11"), "{:%b-%d}"), "", 2, "a day without its year"),
        ("year,N\n2008-09,5\n2009-10,9\n2010-11,17\n", "", 2, "a season"),
        ("day,N\n0,5%\n1,0.09\n2,17%\n", "", 2, ':3: "0.09" in column "N" has no % sign'),
        (series("date", days("2024-05-27"), "{:%m%d}"), "", 0, "if these are dates"),
        (series("t", days("2024-05-27"), "{:%m%d}"), "", 0, "if these are dates"),
        (series("t", days("2024-05-27"), "{:%m%d%y}"), "", None, "if these are dates"),
        (series("month", MONTHS, "{:%y%m}"), "", 0, "weeks or months"),
        (series("week", WEEKS, "{:%g%V}"), "", 0, "weeks or months"),
        (series("day", ["NA", *range(1, 10)]), "", 0, ":2: warning: left out this observation"),
        ("time,N\n800,5\n830,9\n900,17\n930,28\n", "", 0, "if these are times of day"),
        ("day,N,dead\n0,5,0\n1,9,1\n2,17,4\n", "", 0, 'did not use "dead"'),
        (series("year,week", WEEKS, "{:%G,%V}"), "--time year", 0, "give --time year,week"),
        (series("year,week", WEEKS, "{:%G,%V}"), "--time week", 2, "give --time year,week"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_what_could_change_the_answer_is_named(growth, table, options, code, words):
    assert words in growth(table, options, code).stderr


@pytest.mark.parametrize(
    "top", [[2001, 2002, 2003, 2004], [0, 1, 2, 3], ["X0", "X7", "X14", "X21"], days()[:4]]
)
@pytest.mark.parametrize("corner", ["", "year"])
def test_times_along_a_row_are_to_be_transposed(growth, corner, top):
    table = ",".join(map(str, [corner, *top])) + "\nN,5,9,17,28\n"
    assert "transpose" in growth(table, code=2).stderr


def test_totals_can_be_asked_for(growth):
    rows = "".join(f"{t},a,2\n{t},b,{n - 2}\n{t},total,{n}\n" for t, n in enumerate(SIZES))
    assert growth("day,stage,N\n" + rows, "--where stage=total").answer == growth.clean


@pytest.mark.parametrize(
    ("prey", "predator", "options"),
    [
        ("prey", "predator", ""),
        ("H", "P", ""),
        ("Hare", "Lynx", "--observe H=hare,P=lynx"),
        ("1", "2", "--names-from species --values-from count --observe H=1,P=2"),
    ],
)
def test_a_long_table_gives_the_fit_of_the_wide_one(cli, tables, prey, predator, options):
    def fit(text, *more, code=0):
        (cli.folder / "t.csv").write_text(text)
        free = ["--free=rH,a,rP,b,H,P", "--starts=2", "--threads=1", "--json"]
        return cli("fit", tables / "cases/lv.toml", "t.csv", *free, *more, code=code)

    wide = "week,H,P\n1,50,5\n2,80,7\n3,110,14\n4,90,30\n5,40,35\n"
    long = (tables / "cases/long-species.csv").read_text()
    long = long.replace("prey", prey).replace("predator", predator)
    result = json.loads(fit(long, *options.split()).stdout)
    assert result["estimates"] == json.loads(fit(wide).stdout)["estimates"]
    assert ([one["name"] for one in result["series"]], result["notes"]) == ([prey, predator], [])
    if options:
        assert "--names-from species --observe VARIABLE=NAME" in fit(long, code=2).stderr
