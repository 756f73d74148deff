from datetime import date, timedelta

import numpy as np
import pytest

from reach_assess.problems import InputError, Problems
from reach_assess.project.water.records import read_record
from tests.workbooks import write_xlsx

VALUES = [2.1, 2.6, 2.3, 3.4, 2.2, 2.9, 2.5, 2.4, 2.7, 2.05, 3.1]
RECORD = "year,level\n" + "".join(f"{2000 + n},{value}\n" for n, value in enumerate(VALUES))
BINS = "lower,upper,count\n3,4,1\n1,2,6\n2,3,3\n"


def read(folder, text, family="gumbel", problems=None):
    (folder / "record.csv").write_text(text, encoding="utf-8")
    return read_record(folder, "record.csv", family, problems or Problems())[0]


@pytest.mark.parametrize(
    "text",
    [
        RECORD,
        "\n".join(map(str, VALUES)),
        "jaar;Lobith [cm]\n" + "".join(f"{n};{100 * v:.0f}\n" for n, v in enumerate(VALUES)),
    ],
)
def test_maxima_are_found_and_a_short_record_earns_a_warning(tmp_path, text):
    problems = Problems()
    assert read(tmp_path, text, problems=problems).values == pytest.approx(VALUES)
    assert "11 years" in problems.warnings[0].cause


def test_bins_may_hold_counts_in_any_order(tmp_path):
    levels, exceeded = read(tmp_path, BINS).exceedances()
    assert (levels.tolist(), exceeded.tolist()) == ([2, 3], [0.4, 0.1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RECORD + "2011,-99\n", "mark for no value"),
        (RECORD + "2011,-50\n", "far off the rest"),
        (RECORD + "2011,\n", "empty"),
        (RECORD + "2010,2\n", "occurs twice"),
        ("level\n2\n3\n", "10 or more years"),
        ("a,b\n2,3\n3,4\n", "which column"),
        (BINS + "2.5,3.5,1\n", "overlaps"),
        (BINS + "6,5,1\n", "not an interval"),
        (BINS.replace("3,4,1", "3,4,0"), "3 or more intervals"),
        (BINS.replace("1,2,6", "-1,2,6"), "above 0"),
    ],
)
def test_a_faulty_record_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, "lognormal")


PEAKS = np.round(np.random.default_rng(1).gumbel(4, 0.4, 12), 2)
"""Of the hydrological years 2001 to 2012, each on 15 December."""


def series(first=date(2000, 10, 1), last=date(2012, 9, 30)):
    days = [first + timedelta(n) for n in range((last - first).days + 1)]
    return [
        (day, PEAKS[day.year - 2000] if (day.month, day.day) == (12, 15) else 1 + day.day / 100)
        for day in days
    ]


@pytest.mark.parametrize(
    ("top", "form"),
    [
        ("date,level\n", "{0:%Y-%m-%d},{1}"),
        ("datum;waterstand\n", "{0:%d-%m-%Y} 08:00;{1}"),
        ("moment;Tiel\n", "{0:%m/%d/%Y};{1}"),
        ("", "{0:%Y%m%d},{1}"),
        ("tijdstip;peil\n", "{0:%d-%b-%y};{1}"),
        ("jaar;maand;dag;waterstand\n", "{0.year};{0.month};{0.day};{1}"),
        ("WAARNEMINGDATUM;EENHEID_CODE;NUMERIEKEWAARDE\n", "{0:%d-%m-%Y};cm;{2}"),
    ],
)
def test_a_dated_series_is_reduced_to_hydrological_years(tmp_path, top, form):
    rows = (form.format(day, level, round(100 * level)) for day, level in series())
    problems = Problems()
    assert read(tmp_path, top + "\n".join(rows), problems=problems).values == pytest.approx(PEAKS)
    assert "maxima of 12 hydrological years" in problems.warnings[0].cause


def test_weekends_are_no_gaps(tmp_path):
    rows = (f"{d};{level}\n" for d, level in series() if d.weekday() < 5 or d.day == 15)
    assert read(tmp_path, "date;level\n" + "".join(rows)).values == pytest.approx(PEAKS)


def test_a_series_in_a_workbook(tmp_path):
    rows = [["datum", "waterstand"], *series(), ["Gemiddelde", 1.2]]
    write_xlsx(tmp_path / "r.xlsx", rows)
    assert read_record(tmp_path, "r.xlsx", "gumbel", Problems())[0].values == pytest.approx(PEAKS)


@pytest.mark.parametrize("mark", ["", "0", "-999", "999999999", "-", None])
def test_a_year_without_its_winter_is_left_out(tmp_path, mark):
    def cell(day, level):
        return mark if date(2003, 11, 1) < day < date(2004, 2, 1) else level

    cells = ((day, cell(day, level)) for day, level in series(date(2000, 6, 1)))
    text = "date;level\n" + "".join(f"{day};{c}\n" for day, c in cells if c is not None)
    problems = Problems()
    assert read(tmp_path, text, problems=problems).values == pytest.approx(np.delete(PEAKS, 3))
    assert "their winter: 2000, 2004" in problems.warnings[0].cause


def test_a_flood_stays_in_although_its_year_has_a_gap(tmp_path):
    year = 2001 + int(PEAKS.argmax())
    text = "date;level\n" + "".join(
        f"{d};{level}\n" for d, level in series() if d.year != year or d.month > 9
    )
    assert read(tmp_path, text).values == pytest.approx(PEAKS)


def test_maxima_with_their_dates_stay_as_they_are(tmp_path):
    dates = [f"{2000 + n}-{'01' if n % 2 else '12'}-20" for n in range(len(VALUES))]
    text = "date,level\n" + "".join(f"{d},{v}\n" for d, v in zip(dates, VALUES, strict=True))
    assert read(tmp_path, text).values == pytest.approx(VALUES)


@pytest.mark.parametrize(
    "footer",
    ["Gemiddelde,2.57\nMax,3.4\n", ",2.57\n", "2000-2010,2.57\n1/100,4.1\n", "Bron: RWS\n"],
)
def test_a_footer_is_no_year(tmp_path, footer):
    assert read(tmp_path, RECORD + footer).values == pytest.approx(VALUES)


def by_number(row):
    return "".join(f"{row(number, value)}\n" for number, value in enumerate(3 * VALUES))


def test_discharges_with_a_thousands_point(tmp_path):
    discharges = [round(450 * value) for value in VALUES]
    rows = "".join(f"{2000 + n}  {q:,}\n" for n, q in enumerate(discharges)).replace(",", ".")
    assert read(tmp_path, "jaar  afvoer\n" + rows).values.tolist() == discharges
    with pytest.raises(InputError, match="two ways"):
        read(tmp_path, "jaar  afvoer\n" + rows.replace("  9", "  1.9"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RECORD + "2011,0\n", "missing year"),
        (
            "year,level (cm)\n"
            + "".join(f"{n},{100 * v:.0f}\n" for n, v in enumerate([*VALUES, -0.99])),
            "far off",
        ),
        (RECORD.replace("level", "mean level"), "no annual maxima"),
        ("year,level,max\n2000,1,3\n", "which column"),
        ("year,level\n" + "".join(f"{2000 + n / 7:.2f},{n}\n" for n in range(70)), "not a year"),
        ("level\n" + "".join(f"{level}\n" for _, level in series()), "have no years"),
        ("date,station,level\n2000-01-01,a,1\n2000-01-01,b,2\n", "mixes records"),
        ("date,level\n" + "".join(f"{d},{v}\n" for d, v in series()[:800]), "has 2 usable"),
        ("month,level\n" + by_number(lambda n, v: f"{n % 12 + 1},{v}"), "several values a year"),
        ("period,level\n" + by_number(lambda n, v: f"{1990 + n // 4}-Q{n % 4},{v}"), "several"),
        ("date,mean\n" + by_number(lambda n, v: f"{1990 + n // 12}-{n % 12 + 1}-1,{v}"), "heading"),
        ("year,level\n" + by_number(lambda n, v: f"{n},{v * 100 ** (n > 15):.2f}"), "unit changes"),
    ],
    ids=lambda value: value[:24],
)
def test_what_is_no_record_of_maxima_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_a_fit_that_its_record_contradicts_is_refused(tmp_path):
    values = np.random.default_rng(0).gumbel(4, 0.3, 100)
    values[[10, 50]] = 6.8, 7.0
    text = "year,level\n" + "".join(f"{1900 + n},{v:.2f}\n" for n, v in enumerate(values))
    with pytest.raises(InputError, match="contradicts its normal fit"):
        read(tmp_path, text, "normal")


def test_a_flood_that_the_fit_hardly_explains_earns_a_warning(tmp_path):
    problems = Problems()
    read(tmp_path, RECORD.replace("3.4", "7.5"), problems=problems)
    assert "casts doubt on its gumbel fit: it reaches 7.5" in str(problems.warnings)
