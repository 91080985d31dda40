"""The ways in which one time is written.

Nothing here depends on the value of a digit, so the form of a cell's shape is that of the cell.
"""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from timegrain._base.cells import Digits, count_digits, is_own_shape
from timegrain._time.words import MONTHS, QUARTER, ROMAN_QUARTERS, WEEKDAY

Layout = Literal["date", "either", "dotted", "ordinal", "week", "month", "quarter", "half", "year"]
"""How a date is laid out. In "either" and "dotted", the day and the month may be swapped. An
"ordinal" is a year with the number of a day in it."""

_TIME_OF_DAY = re.compile(
    r"(?:T|,? +(?:at |[-@] )?|(?<=[a-z]\d{4}):|_)(?P<hour>\d{1,2})(?:[:.h](?P<minute>\d\d)"
    r"(?:[:.](?P<second>\d\d)(?:[.,](?P<fraction>\d{1,6})\d*)?)?)?"
    r" ?(?:(?P<meridiem>[AP])\.?M\.?)? ?(?P<utc>Z|UTC|GMT)?"
    r"(?:(?P<sign>[+-])(?P<offset_hours>\d\d?):?(?P<offset_minutes>\d\d)?)?$",
    re.IGNORECASE,
)
# As C writes it: "Jan 13 09:30:00 UTC 2024".
_YEAR_LAST = re.compile(r"(?P<month>[^\W\d]{3}) (?P<day>\d\d?) \d\d:\d\d.{0,12} (?P<year>\d{4})")
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_COMPACT_DAY = re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)")
_COMPACT_STAMP = (
    r"(?P<day>\d{8}|\d{4}[-/]\d\d[-/]\d\d)[T :;_](?P<clock>\d{4}(?:\d\d)?)(?= ?(?:Z|UTC|GMT)?$)"
)
# The year before the first of each Japanese era, by its letter and by its name.
_ERAS = {"S": 1925, "昭和": 1925, "H": 1988, "平成": 1988, "R": 2018, "令和": 2018}
_ERA_DATE = (
    r"(?P<era>[SHR](?=.*\..*\.|.*年)|昭和|平成|令和) ?(?:(?P<year>\d\d?)|元)"
    r"[.年] ?(?P<month>\d\d?)(?:月|[.月] ?(?P<day>\d\d?)日?)"
)
_WEEKDAY = re.compile(rf"^{WEEKDAY}\.?,? |,? \(?{WEEKDAY}\)?$|(?<=\d)\.(?=$| \d\d?:)", re.I)
_PIECES = {
    "Y": r"(?P<year>\d{4})",
    "y": r"(?:'|fy ?)?(?P<year>\d{4}|\d\d)",
    "Z": r"fy ?'?(?P<year>\d\d)",
    "M": r"(?P<month>\d\d?)",
    "N": r"(?P<month>[^\W\d_]{3,12})\.?",
    "D": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "P": r"(?P<part>\d\d?)",
    "O": r"(?P<part>\d)(?:st|nd|rd|th|er|e|ème|[.º°])? ?",
    "R": r"(?P<part>i{1,3}|iv)",
    "Q": QUARTER,
    "_": r"(?:[-/.,] ?| | de )",
    "~": r"(?:[-/.,:_] ?| | de | - )?",
}
# Each layout, and its spellings. Capital letters and two marks stand for the pieces above.
_SPELLINGS: list[tuple[Layout, str]] = [
    ("date", "Y_M_D"),
    ("either", "D[-/]M[-/]y"),
    ("dotted", r"D\. ?M\. ?y"),
    ("date", "D~N~y"),
    ("date", "N_D_y"),
    ("date", "Y_N_D"),
    ("date", "Y[年년m] ?M[月월d] ?D[日일]?"),
    ("ordinal", r"Yd(?P<day>\d{1,3})"),
    ("quarter", "Y~Q ?P"),
    ("quarter", "Q ?P~y"),
    ("quarter", "OQ~y"),
    ("quarter", "Y[- ]OQ"),
    ("quarter", "Y~(?:Q)?R"),
    ("quarter", "R(?: ?Q)?~Y"),
    ("quarter", "YkwP"),
    ("quarter", r"Y[年년] ?第?(?P<part>[一二三四\d])Q"),
    ("half", "Y~[hs]P"),
    ("half", "[hs]P~y"),
    ("week", "Y~(?:w|wk|week) ?P"),
    ("week", "(?:w|wk|week|kw) ?P_Y"),
    ("month", "Y(?:~mm?|[-/:])M"),
    ("month", "Y[年년] ?M[月월]"),
    ("month", r"Y\. ?(?P<month>\d\d)"),
    ("month", "m?M[-/]Y"),
    ("month", "mM Y"),
    ("month", "N~y"),
    ("month", "y~N"),
    ("month", "N (?:qtr|quarter) Y"),
    ("quarter", "Z~QP"),
    ("year", "Z"),
    ("year", r"Yjj\d\d"),
]
# In a file, these may stand around a time.
_LEAD = re.compile(
    r"^(?:(?:week|wk|month|quarter|year) ?(?:end(?:ing|ed)|commencing|beginning|starting|of)?:? "
    r"|w/?[ec]\.? |from |(?:fy|cy|yr|[xyf])[ _]?(?=\d{4})|[pre*] (?=\d{4}))",
    re.IGNORECASE,
)
_MONTH_RANGE = re.compile(
    r"(?P<first>[^\W\d]{3,9})(?:-[^\W\d]{3})?(?: ?[-–] ?| to )(?=[^\W\d]{3,9} \d{4})"
)
_UNTIL = r"(?: ?[-–] ?| to | bis | au )"
# Such as "Dec 31 - Jan 6, 2024" or "7 - 13 Nov 2022", of which only the last day is whole.
_DAY_RANGE = re.compile(
    r"(?:[^\W\d]{3,9}\.? \d\d?|\d\d?\.?(?: [^\W\d]{3,9}\.?)?|\d\d?[./]\d\d?\.?)"
    rf"{_UNTIL}(?P<last>.+\d{{4}})"
)
_DAYS_IN_MONTH = re.compile(
    rf"(?P<month>[^\W\d]{{3,9}}) \d\d?{_UNTIL}(?P<day>\d\d?), (?P<year>\d{{4}})"
)
_WHOLE_FIRST_DAY = re.compile(rf"^.*?\d{{4}}{_UNTIL}")
_FLAG = re.compile(
    r"(?: ?(?:[a-fprA-FPR]|[*†‡#]++|[⁰¹²³⁴-⁹]++⁾?|[(\[][^()\[\]]*[)\]])"
    r"|,? \d[)/]?(?!\d)| [pre]\)|[年년:]| ?\.\.++$)+"
)
_WORDS = re.compile(r",? [^\W\d][^\d]*")
_RANGE_END = re.compile(r"(?: [-–~] | to | bis | au | as of |–).*\d.*|-\d\d:\d\d|[-/,_](?P<end>.+)")
_WORDS_BEFORE = re.compile(r"[^\W\d][^\d:]*\d")
_YEAR = re.compile(r"(?P<year>\d{4})")
_CUT = re.compile(r"(?<=[^\W_])(?![0-9])(?:(?<=\d)|(?![^\W\d⁰¹²³⁴-⁹])|(?=[pre]$))")
# No date is longer, and a long cell would only slow the patterns.
_LONGEST_TEXT = 60
_FORMS_REMEMBERED = 4096


class TimeForm(NamedTuple):
    """Which digits of a text are the parts of its time. That need not be a possible one."""

    layout: Layout
    year: Digits
    month: Digits = Digits(constant=1)
    day: Digits = Digits(constant=1)
    part: Digits = Digits()
    """The number of a week, a quarter or a half-year."""
    hour: Digits = Digits()
    minute: Digits = Digits()
    second: Digits = Digits()
    fraction: Digits = Digits()
    fraction_length: int = 0
    meridiem: str = ""
    """"A", "P" or none."""
    offset_sign: int = 0
    """0 if it has no offset from UTC."""
    offset_hours: Digits = Digits()
    offset_minutes: Digits = Digits()
    remark: Literal["", "flag", "words", "range", "months", "days"] = ""
    """What stands beside the time, and is no part of it."""


def is_date(text: str) -> bool:
    """Whether it is laid out like a date, with or without a time of day."""
    return time_form(text) is not None


@lru_cache(_FORMS_REMEMBERED)
def time_form(text: str) -> TimeForm | None:
    """None unless it is laid out like a date."""
    if len(text) > _LONGEST_TEXT or not any(map(str.isdecimal, text)):
        return None
    text = _WEEKDAY.sub("", " ".join(text.split()).lstrip("'=").strip('"'))
    text = _with_colons(text)
    is_literal = is_own_shape(text)
    stamp = _YEAR_LAST.fullmatch(text)
    clock = _TIME_OF_DAY.search(text[: -len(" 2024")] if stamp else text)
    if stamp and clock:
        form = _form_of("date", stamp, is_literal)
        return None if form is None else _with_clock(form, clock, is_literal)
    if clock is not None:
        day = text[: clock.start()]
        is_evident = ":" in clock[0] or clock["meridiem"] or _ISO_DAY.fullmatch(day)
        compact = _COMPACT_DAY.fullmatch(day)
        form = _form_of("date", compact, is_literal) if compact else _date_form(day, is_literal)
        if is_evident and form is not None:
            return _with_clock(form, clock, is_literal)
    return _date_form(text, is_literal) or _era_form(text, is_literal)


def _with_colons(text: str) -> str:
    """With "20240113 09:30" for "20240113T0930", which has the same digits."""
    stamp = re.match(_COMPACT_STAMP, text)
    if stamp is None:
        return text
    return f"{stamp['day']} {':'.join(re.findall('..', stamp['clock']))}{text[stamp.end() :]}"


def _era_form(text: str, is_literal: bool) -> TimeForm | None:
    """As in "R6.1.13" or "令和6年1月". An era's first year may be written as 元."""
    match = re.fullmatch(_ERA_DATE, text)
    if match is None:
        return None
    year = _digits(match, "year", is_literal) if match["year"] else Digits(constant=1)
    year = year._replace(constant=year.constant + _ERAS[match["era"]])
    form = TimeForm("month", year, _digits(match, "month", is_literal))
    if match["day"] is None:
        return form
    return form._replace(layout="date", day=_digits(match, "day", is_literal))


@lru_cache(_FORMS_REMEMBERED)
def annotated_form(text: str) -> TimeForm | None:
    """Also of a bare year, and of a time with a remark, as in "Jul-19p" or "2001 revised"."""
    form = time_form(text)
    if form is not None or len(text) > 2 * _LONGEST_TEXT or count_digits(text) < 2:
        return form
    text = _LEAD.sub("", " ".join(text.split()))
    # The number of a footnote may be run into a year, as in "20212)".
    text = re.sub(r"(?<=^\d{4})(?=\d\)$)", " ", text)
    form = _last_day(text)
    if form is not None:
        return form._replace(remark="days")
    months = _MONTH_RANGE.match(text)
    if months and months["first"].lower() in MONTHS:
        form = annotated_form(text[months.end() :])
        return None if form is None else form._replace(remark="months")
    for cut in reversed([*(match.start() for match in _CUT.finditer(text)), len(text)]):
        form = _before_remark(text[:cut], text[cut:], is_own_shape(text))
        if form is not None:
            return form
    return _after_words(text)


def without_first_day(text: str) -> str:
    """The last day of a stretch whose first day has its own year."""
    return _WHOLE_FIRST_DAY.sub("", text)


def _last_day(text: str) -> TimeForm | None:
    """That of a stretch whose first day lacks its year."""
    within_month = _DAYS_IN_MONTH.fullmatch(text)
    if within_month:
        return _form_of("date", within_month, is_own_shape(text))
    days = _DAY_RANGE.fullmatch(text)
    form = _date_form(days["last"], is_own_shape(text)) if days else None
    if days is None or form is None or form.layout not in ("date", "either", "dotted"):
        return None
    skipped = count_digits(text[: days.start("last")])
    year, month, day = (
        digits._replace(start=digits.start + skipped)
        for digits in (form.year, form.month, form.day)
    )
    return form._replace(year=year, month=month, day=day)


def _after_words(text: str) -> TimeForm | None:
    """As in "Population 2019" or "sales_2019Q1"."""
    if not _WORDS_BEFORE.match(text):
        return None
    is_literal = is_own_shape(text)
    first_digit = next(i for i, mark in enumerate(text) if mark.isdigit())
    starts = [match.end() for match in re.finditer("[ _(]", text[:first_digit])]
    if _YEAR.match(text, first_digit):
        starts.append(first_digit)
    for start in starts[-3:] if _YEAR.search(text) else ():
        form = _before_remark(text[start:].removesuffix(")"), "", is_literal)
        if form is not None:
            return form._replace(remark="words")
    return None


def _before_remark(time: str, remark: str, is_literal: bool) -> TimeForm | None:
    is_flag = bool(_FLAG.fullmatch(remark))
    is_range = _ends_range(remark)
    if remark and not (is_flag or is_range or _WORDS.fullmatch(remark)):
        return None
    year = _YEAR.fullmatch(time)
    form = _form_of("year", year, is_literal) if year else time_form(time)
    if form is None or not remark:
        return form
    return form._replace(remark="flag" if is_flag else "range" if is_range else "words")


def _ends_range(remark: str) -> bool:
    """After a bare hyphen, only a whole time does. "2021-04-3O" is a slip, and no range."""
    match = _RANGE_END.fullmatch(remark)
    end = match["end"] if match else None
    return match is not None and (end is None or bool(_YEAR.fullmatch(end)) or is_date(end))


@cache
def _patterns() -> list[tuple[Layout, re.Pattern[str]]]:
    """Compiled on first use, since most programs parse no text."""
    pieces = re.compile(r"\(\?P<.*?\)|.")

    def spelt_out(spelling: str) -> str:
        return pieces.sub(lambda piece: _PIECES.get(piece[0], piece[0]), spelling)

    return [(layout, re.compile(spelt_out(each), re.IGNORECASE)) for layout, each in _SPELLINGS]


def _date_form(text: str, is_literal: bool) -> TimeForm | None:
    for layout, pattern in _patterns():
        match = pattern.fullmatch(text)
        form = None if match is None else _form_of(layout, match, is_literal)
        if form is not None:
            return form
    return None


def _form_of(layout: Layout, match: re.Match[str], is_literal: bool) -> TimeForm | None:
    """None if a word in the place of the month is no month."""
    fields = {}
    for name, written in match.groupdict().items():
        number = (MONTHS if name == "month" else ROMAN_QUARTERS).get(written.lower())
        if written.isdecimal():
            fields[name] = _digits(match, name, is_literal)
        elif number is None:
            return None
        else:
            fields[name] = Digits(constant=number)
    first = Digits(constant=1)
    month = fields.get("month", first)
    day = fields.get("day", first)
    return TimeForm(layout, fields["year"], month, day, fields.get("part", first))


def _with_clock(form: TimeForm, clock: re.Match[str], is_literal: bool) -> TimeForm:
    is_zoned = clock["sign"] or clock["utc"]
    return form._replace(
        hour=_digits(clock, "hour", is_literal),
        minute=_digits(clock, "minute", is_literal),
        second=_digits(clock, "second", is_literal),
        fraction=_digits(clock, "fraction", is_literal),
        fraction_length=len(clock["fraction"] or ""),
        meridiem=(clock["meridiem"] or "").upper(),
        offset_sign=-1 if clock["sign"] == "-" else 1 if is_zoned else 0,
        offset_hours=_digits(clock, "offset_hours", is_literal),
        offset_minutes=_digits(clock, "offset_minutes", is_literal),
    )


def _digits(match: re.Match[str], group: str, is_literal: bool) -> Digits:
    written = match[group]
    if written is None:
        return Digits()
    if is_literal:
        return Digits(constant=int(written))
    return Digits(count_digits(match.string[: match.start(group)]), len(written))
