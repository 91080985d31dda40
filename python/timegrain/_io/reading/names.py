"""What the words of a heading or a label say."""

from __future__ import annotations

import re
from typing import cast

from timegrain._io.reading.parts import Role, month_range
from timegrain._time.words import time_role

# These are parts of a time only if their columns hold such numbers: "mm" may be rainfall.
_PART_NAMES: dict[Role, str] = {
    "year": "yyyy yy jaar anno år rok vuosi év yıl tahun год 年 年份 年度 년 연도 fy ccyy",
    "quarter": "q kwartaal kvartal квартал 季度 분기",
    "month": "mm mo mn mth maand mese mês måned månad kuukausi hónap miesiąc měsíc bulan "
    "месяц 月 月份 월",
    "week": "kw ww vecka uke uge неделя",
    "day": "dd dy dag giorno doy jday день 日 일",
    "hour": "hh hr he stunde heure hora ora uur час",
    "minute": "minute min mi",
}
_PARTS = {name: role for role, names in _PART_NAMES.items() for name in names.split()}
_OTHER_TIME_WORDS = {"zeit", "période", "periode", "periodo", "perioden", "data", "дата", "日期"}
_CODE_WORDS = {"id", "code", "blz", "iban", "zip", "postcode", "record", "unix", "epoch", "stn"}
# These end a compound, such as "Kontonummer".
_CODE_ENDINGS = ("nummer", "referenz", "单号", "编号", "編號", "番号", "번호", "コード")
_PLACE_WORDS = {"lat", "latitude", "lon", "long", "longitude", "elevation", "altitude", "station"}
_RUN_TOGETHER = re.compile(r"(?:yy|yyyy|year|yr)(?:mm|mo|mon|month|ww|wk|week|q|qtr)(?:dd)?(?:hh)?")
_WORD = re.compile(r"[A-Z]?[^\W\d_A-Z]+|[^\W\d_]+")
_SUMMARY = re.compile(
    r"\b(?:(?:sub|grand )?-?tota(?:l|ls|le|al|ux|lt)|sum|summe|gesamt\w*|insgesamt|ensemble|average"
    r"|avg|ave|ann|annual\w*|mean|median|mittel\w*|\w*durchschnitt|moyenne|promedio|min|max|minimum"
    r"|maximum|std|stdev|count|change|growth|ytd|to date|cumulative|balance|overall|all|year|jahr"
    r"|ann[ée]e|итого|всего)\b|合计|合計|总计|합계",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"(?:sub|grand |daily |monthly )?-?totals?:?|summe|gesamt", re.IGNORECASE)


def _words(name: str) -> list[str]:
    """Of a name in any style: "Order date", "order_date" or "orderDate"."""
    return [word.lower() for word in _WORD.findall(name)]


def role_in_name(name: str) -> Role | None:
    """The part of a time that the first such word of a name stands for."""
    for word in _words(name):
        role = cast("Role | None", time_role(word)) or _PARTS.get(word)
        if role is not None and word not in ("t", "ds"):
            return role
    return None


def speaks_of_time(name: str) -> bool:
    """Whether some word of it is one for a time, as in "Nth day"."""
    words = _words(name)
    is_other = len(words) == 1 and (
        words[0] in _OTHER_TIME_WORDS
        or words[0] in _PARTS
        or bool(_RUN_TOGETHER.fullmatch(words[0]))
    )
    return bool(time_role(name)) or is_other or any(len(x) > 2 and time_role(x) for x in words)


def is_summary(label: str) -> bool:
    """Whether a row that has it in the place of its time sums up others."""
    return bool(_SUMMARY.search(label) or month_range(label))


def is_total(label: str) -> bool:
    """Whether it says so wherever it stands. A shop may well be called Total Energies."""
    return bool(_TOTAL.fullmatch(label))


def names_code(name: str) -> bool:
    """Whether it is a name such as "Customer ID" or "Invoice No"."""
    if name.endswith(" #"):
        return True
    *others, last = _words(name) or [""]
    is_numbered = bool(others) and last in ("no", "nr", "number", "key", "ref")
    return is_numbered or last in _CODE_WORDS or last.endswith(_CODE_ENDINGS)


def names_place(name: str) -> bool:
    """Whether it says where a station is, if it never changes."""
    return any(word in _PLACE_WORDS for word in _words(name))
