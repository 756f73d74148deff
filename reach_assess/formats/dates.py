"""Dates in the columns of a table, as Dutch and English programs write them."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

_MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "jan feb mrt apr mei jun jul aug sep okt nov dec",
        "jan feb maa",
    )
    for number, name in enumerate(names.split(), start=1)
}
_NUMERIC = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d{2})(?!\d)")
_FORMS = (
    re.compile(r"(?P<y>\d{4})[-/.](?P<m>\d{1,2})[-/.](?P<d>\d{1,2})(?!\d)"),
    re.compile(r"(?P<y>(1[6-9]|2\d)\d\d)(?P<m>\d\d)(?P<d>\d\d)(?=$|\D|\d{4}$|\d{6}$)"),
    re.compile(r"((?P<d>\d{1,2})[- ])?(?P<m>[a-z]{3})[a-z]*\.?[- ](?P<y>\d{4}|\d\d)(?!\d)", re.I),
    re.compile(r"(?P<y>\d{4})[-/](?P<m>\d{1,2})$"),
    re.compile(r"(?P<y>(1[89]|20)\d\d)(?P<m>\d\d)$"),
    re.compile(r"(?P<m>\d{1,2})[-/](?P<y>(1[89]|20)\d\d)$"),
)
_CLOCK = re.compile(r"(\d{1,2})[:.]?(\d\d)(?::?(\d\d)(?:\.\d+)?)?\s*([ap]m)?$", re.I)
_EXCEL_DAY = re.compile(r"[1-5]\d{4}([.,]\d+)?")
_EXCEL_EPOCH = datetime(1899, 12, 30)


def read_dates(cells: Sequence[str], *, as_day_numbers: bool = False) -> list[datetime | None]:
    """None for a cell that is no date. The day comes first, unless the column shows otherwise.

    `as_day_numbers` also takes Excel's count of days, for a column that is known to hold dates.
    """
    pairs = [(int(m[1]), int(m[2])) for cell in cells if (m := _NUMERIC.match(cell))]
    firsts, seconds = ({pair[index] for pair in pairs} for index in (0, 1))
    month_first = max(firsts, default=13) <= 12 and (
        max(seconds) > 12 or (len(seconds) == 1 and len({*pairs}) < len(pairs) and len(firsts) > 1)
    )
    return [_date(cell, month_first, as_day_numbers) for cell in cells]


def could_be_american(cells: Sequence[str]) -> bool:
    """Whether dates such as 01/02/2021 leave it open which number is the month."""
    found = [match for cell in cells if (match := _NUMERIC.match(cell)) and "/" in match[0]]
    return bool(found) and all(int(part) <= 12 for match in found for part in match.group(1, 2))


def month_number(cell: str) -> int | None:
    number = int(cell) if cell.isdecimal() else _MONTHS.get(cell[:3].lower(), 0)
    return number if 1 <= number <= 12 else None


def _date(cell: str, month_first: bool, as_day_numbers: bool) -> datetime | None:
    if as_day_numbers and _EXCEL_DAY.fullmatch(cell):
        return _EXCEL_EPOCH + timedelta(float(cell.replace(",", ".")))
    if match := _NUMERIC.match(cell):
        day, month, year = match.group(2, 1, 3) if month_first else match.groups()
    elif match := next(filter(None, (form.match(cell) for form in _FORMS)), None):
        day, month, year = match.groupdict().get("d") or "1", match["m"], match["y"]
    else:
        return None
    try:
        date = datetime(_full_year(year), month_number(month) or 0, int(day))
        return _at_time(date, cell, cell[match.end() :].strip(" T,"))
    except ValueError:
        return None


def _full_year(text: str) -> int:
    """Two digits stand for the latest such year that is not yet to come."""
    now = datetime.now(UTC).year
    return int(text) if len(text) > 2 else now - (now - int(text)) % 100


def _at_time(date: datetime, cell: str, rest: str) -> datetime:
    if not rest:
        return date
    if clock := _CLOCK.match(rest):
        hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[1])
        return date + timedelta(hours=hour, minutes=int(clock[2]), seconds=int(clock[3] or 0))
    moment = datetime.fromisoformat(cell)
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
