"""The words for months and weekdays, and the names that columns of times have."""

from __future__ import annotations

# English, German, French, Spanish, Italian, Portuguese, Dutch, the Nordic languages, Polish,
# Turkish and Russian. The first three letters of the first name are a name too.
_MONTH_NAMES = (
    "january januar jänner jän janvier janv enero ene gennaio gen janeiro januari styczeń sty "
    "ocak oca январь января янв",
    "february februar febr février févr fév fevrier febrero febbraio fevereiro fev februari luty "
    "lut şubat şub февраль февраля фев",
    "march märz maerz mär mrz mars marzo março maart mrt marts marzec mart март марта мар",
    "april avril avr abril abr aprile kwiecień kwi nisan nis апрель апреля апр",
    "may mai mayo maggio mag maio mei maj mayıs май мая",
    "june juni juin junio giugno giu junho czerwiec cze haziran haz июнь июня июн",
    "july juli juillet juil julio luglio lug julho lipiec lip temmuz tem июль июля июл",
    "august août aout agosto ago augustus augusti sierpień sie ağustos ağu август августа авг",
    "september sept septembre septiembre settembre set setembro wrzesień wrz eylül eyl сентябрь "
    "сентября сен",
    "october oktober okt octobre octubre ottobre ott outubro out październik paź ekim eki октябрь "
    "октября окт",
    "november novembre noviembre novembro listopad lis kasım kas ноябрь ноября ноя",
    "december dezember dez décembre déc decembre diciembre dic dicembre dezembro desember des "
    "grudzień gru aralık ara декабрь декабря дек",
)
# Hungarian, Czech, Finnish, Romanian, Indonesian, and the Polish of whole dates.
_MONTHS_IN_TURN = (
    "január február március április május június július augusztus szeptember október november "
    "december",
    "leden únor březen duben květen červen červenec srpen září říjen listopad prosinec",
    "tammikuu helmikuu maaliskuu huhtikuu toukokuu kesäkuu heinäkuu elokuu syyskuu lokakuu "
    "marraskuu joulukuu",
    "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie "
    "decembrie",
    "januari februari maret april mei juni juli agustus september oktober november desember",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada "
    "grudnia",
)
MONTHS = {
    name: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in (names[:3], *names.split())
} | {name: month for names in _MONTHS_IN_TURN for month, name in enumerate(names.split(), 1)}
WEEKDAY = (
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|di|mi|do|fr|sa|so|dienstag|mittwoch|donnerstag"
    r"|freitag|samstag|sonntag|lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche)"
)
"""A pattern."""
QUARTER = (
    r"(?:q|qtr|quarter|quartal|t|trim|trimestre|k|kv|kvartal|kwartaal|vj|kwartał|кв|квартал|季度"
    r"|四半期|분기)\.?"
)
"""A pattern."""
ROMAN_QUARTERS = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "一": 1, "二": 2, "三": 3, "四": 4}

_ROLE_NAMES = {
    "date": "date dates datum fecha time timestamp datetime ds t period "
    "time_period observation_date",
    "year": "year yr jahr année annee año ano",
    "quarter": "quarter qtr quartal trimestre",
    "month": "month mon monat mois mes",
    "week": "week wk woche semaine semana",
    "day": "day tag jour día dia",
    "hour": "hour",
}
_ROLES = {name: role for role, names in _ROLE_NAMES.items() for name in names.split()}


def time_role(name: str) -> str | None:
    """What a column of this name holds, if it is a time or a part of one."""
    return _ROLES.get(name.lower())
