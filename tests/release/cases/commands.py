"""The four commands, run on files that each case writes."""

import contextlib
import io
import re
import shlex
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd

import timegrain as tg
from release import inputs
from release.cases.indexes import INDEXES, LENGTH, dates
from release.cases.panels import long_frame
from release.inputs import ar1, with_step
from timegrain._cli import main

# A picture's bytes depend on Matplotlib and on the fonts. The cases of plots check its contents.
PICTURE = re.compile(r"base64,[^\"]+")
QUICK_FORECAST = "forecast in.csv --steps 3 --order 1,0,0"


def run(command, files):
    """The exit status, the two streams and any new files, after a command in an empty folder."""
    output = io.StringIO()
    errors = io.StringIO()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, build in files.items():
            write(Path(name), build())
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
            status = main(shlex.split(command))
        results = {"status": status, "stdout": output.getvalue(), "stderr": errors.getvalue()}
        for path in sorted(Path().iterdir()):
            if path.name not in files:
                text = PICTURE.sub("", path.read_text(encoding="utf-8"))
                results[path.name] = text.replace(f"timegrain {tg.__version__}", "timegrain")
    return results


def write(path, content):
    if path.suffix == ".xlsx":
        content.to_excel(path, sheet_name="data", index=False)
    elif path.suffix == ".parquet":
        content.to_parquet(path, index=False)
    elif isinstance(content, bytes):
        path.write_bytes(content)
    else:
        path.write_bytes(content.encode())


def csv(times, header="date,sales", delimiter=","):
    values = with_step(ar1(len(times)), len(times) * 5 // 8, 6)
    rows = [f"{time}{delimiter}{value:.2f}" for time, value in zip(times, values, strict=True)]
    return "\n".join([header, *rows]) + "\n"


def formatted(index, pattern):
    """A file whose times are those of a named index, written by `strftime` and quoted."""
    return csv([f'"{text}"' for text in INDEXES[index]().strftime(pattern)])


def numbered(first, step, header="date,sales"):
    return csv([first + step * i for i in range(LENGTH)], header)


def yearly():
    return numbered(1970, 1, "year,sales")


def quarterly():
    return csv(pd.period_range("2005Q1", periods=48, freq="Q"), "quarter,sales")


def monthly():
    return formatted("every_MS", "%Y-%m")


def daily():
    return csv(dates("D", "2020-01-20", length=80).strftime("%Y-%m-%d"))


def two_columns():
    frame = inputs.table(inputs.system(30)[:, :2].round(2), dates("YS", length=30))
    return frame.assign(note="none").to_csv(lineterminator="\n")


def stores():
    return long_frame().round({"y": 2}).to_csv(index=False, lineterminator="\n")


def indicators():
    months = pd.period_range("2004-10", periods=150, freq="M")
    return csv(months, "month,exports")


def workbook():
    return pd.DataFrame({"date": dates("ME"), "sales": ar1(LENGTH).round(2)})


def european():
    text = csv(dates("D").strftime("%d/%m/%Y"), "Datum;Umsätze", ";")
    return text.replace(".", ",").encode("cp1252")


def on(build, command):
    return partial(run, command, {"in.csv": build})


TIME_PATTERNS = {
    "iso_date": ("every_D", "%Y-%m-%d"),
    "iso_minutes": ("every_15min", "%Y-%m-%dT%H:%M"),
    "iso_fractions": ("every_250ms", "%Y-%m-%d %H:%M:%S.%f"),
    "utc": ("utc_hourly", "%Y-%m-%dT%H:%M:%SZ"),
    "offsets": ("hourly_across_autumn", "%Y-%m-%d %H:%M:%S%z"),
    "offsets_daily": ("daily_across_spring", "%Y-%m-%dT%H:%M%z"),
    "twelve_hours": ("every_h", "%d %b %Y %I:%M %p"),
    "slashes": ("every_W", "%Y/%m/%d"),
    "day_first": ("every_B", "%d/%m/%Y"),
    "month_first": ("every_ME", "%m/%d/%Y"),
    "settled_by_spacing": ("every_MS", "%d/%m/%Y"),
    "dotted": ("every_QS", "%d.%m.%Y"),
    "short_years": ("every_W-MON", "%d-%b-%y"),
    "month_name_first": ("every_2W", "%B %d, %Y"),
    "weekday": ("every_D", "%a, %d %b %Y"),
    "compact_date": ("every_D", "%Y%m%d"),
    "compact_month": ("every_MS", "%Y%m"),
    "month": ("every_MS", "%Y-%m"),
    "month_with_m": ("every_MS", "%YM%m"),
    "month_name": ("every_MS", "%b %Y"),
    "month_then_year": ("every_2MS", "%m/%Y"),
    "iso_week": ("every_W-MON", "%G-W%V"),
    "quarter": ("periods_Q", "%Y-Q%q"),
    "quarter_first": ("periods_Q", "Q%q %Y"),
    "year_ends": ("every_YE", "%Y-%m-%d"),
    "business_month_ends": ("every_BME", "%Y-%m-%d"),
    "mid_month": ("mid_month", "%Y-%m-%d"),
    "absent_days": ("absences_D", "%Y-%m-%d"),
    "absent_business_days": ("absences_B", "%Y-%m-%d"),
    "absent_months": ("absences_ME", "%Y-%m-%d"),
    "irregular": ("irregular", "%Y-%m-%d %H:%M"),
}
TIME_FILES = {
    "years": yearly,
    "halves": lambda: csv([f"{2000 + i // 2}H{1 + i % 2}" for i in range(LENGTH)]),
    "fiscal_years": lambda: csv([f"{1950 + i}/{51 + i}" for i in range(LENGTH)]),
    "day_numbers": partial(numbered, 43831, 7),
    "epoch_seconds": partial(numbered, 1_600_000_000, 3600),
    "epoch_milliseconds": partial(numbered, 1_600_000_000_000, 60_000),
    "counts": partial(numbered, 5, 5, "t,sales"),
    "fractions": partial(numbered, 0.5, 0.25, "time,sales"),
    "parts": lambda: csv(dates("MS").strftime("%Y,%m"), "year,month,sales"),
    "newest_first": lambda: csv(dates("D")[::-1].strftime("%Y-%m-%d")),
    "none": lambda: csv([""] * LENGTH, "sales", ""),
    "impossible": lambda: daily().replace("2020-02-03", "2020-02-30"),
    "mixed": lambda: daily().replace("2020-02-03", "Feb 2020"),
    "repeated": lambda: daily().replace("2020-02-03", "2020-02-02"),
}
CASES = {
    "analyze_text": on(yearly, "analyze in.csv"),
    "analyze_json": on(quarterly, "analyze in.csv --json --period 1 --alpha 0.1"),
    "analyze_html": on(yearly, "analyze in.csv --html out.html -o out.txt"),
    "analyze_columns": on(two_columns, "analyze in.csv"),
    "analyze_span": on(yearly, "analyze in.csv --span 2 --how mean"),
    "analyze_ids": on(stores, "analyze in.csv --id unique_id --period 1 --html out.html"),
    "analyze_ids_json": on(stores, "analyze in.csv --id unique_id --period 1 --json"),
    "forecast_selected": on(quarterly, "forecast in.csv"),
    "forecast_json": on(monthly, f"{QUICK_FORECAST} --json --alpha 0.2"),
    "forecast_to_file": on(monthly, f"{QUICK_FORECAST} --output out.csv --span 3 --how last"),
    "forecast_column": on(two_columns, f"{QUICK_FORECAST} --column b --time when"),
    "forecast_ids": on(stores, f"{QUICK_FORECAST} --id unique_id"),
    "forecast_ids_json": on(stores, f"{QUICK_FORECAST} --id unique_id --json"),
    "aggregate_blocks": on(monthly, "aggregate in.csv --span 6 --align end --how mean"),
    "aggregate_weeks": on(daily, "aggregate in.csv --span week"),
    "aggregate_months": on(daily, "aggregate in.csv --span month --incomplete keep --json"),
    "aggregate_quarters": on(monthly, "aggregate in.csv --span quarter --how last"),
    "aggregate_years": on(quarterly, "aggregate in.csv --span year -o out.csv"),
    "aggregate_offsets": on(
        partial(formatted, *TIME_PATTERNS["offsets"]), "aggregate in.csv --span day"
    ),
    "disaggregate_quarters": on(yearly, "disaggregate in.csv --span quarter --rho 0.5"),
    "disaggregate_days": on(
        monthly, "disaggregate in.csv --span day --method denton --nonnegative"
    ),
    "disaggregate_numbered": on(yearly, "disaggregate in.csv --span 5 --method fernandez --json"),
    "disaggregate_indicators": partial(
        run,
        "disaggregate in.csv --span 3 --indicators fine.csv --method litterman --how mean",
        {"in.csv": quarterly, "fine.csv": indicators},
    ),
    "disaggregate_offset": partial(
        run,
        "disaggregate in.csv --span 3 --indicators fine.csv --offset 2",
        {"in.csv": TIME_FILES["none"], "fine.csv": lambda: csv([""] * 125, "exports", "")},
    ),
    "read_workbook": partial(
        run, "forecast in.xlsx --steps 2 --order 1,0,0 --sheet data", {"in.xlsx": workbook}
    ),
    "read_parquet": partial(
        run, "forecast in.parquet --steps 2 --order 1,0,0", {"in.parquet": workbook}
    ),
    "read_european": on(european, QUICK_FORECAST),
    "read_as_told": on(
        european, f"{QUICK_FORECAST} --encoding cp1252 --delimiter ';' --decimal , --day-first"
    ),
    "read_month_first": on(
        partial(formatted, "every_YS", "%m/%d/%Y"), f"{QUICK_FORECAST} --month-first"
    ),
    "read_repeats": on(TIME_FILES["repeated"], f"{QUICK_FORECAST} --repeats mean"),
    "read_marked_numbers": on(
        lambda: 'year\tcost\n2001\t"$1,200.50"\n2002\tNA\n2003\t(300)\n2004\t$950\n',
        "aggregate in.csv --span 1",
    ),
    "refuse_absent_file": on(yearly, "analyze other.csv"),
    "refuse_empty_file": on(str, "analyze in.csv"),
    "refuse_unknown_column": on(yearly, "analyze in.csv --column cost"),
    "refuse_unknown_flag": on(yearly, "analyze in.csv --fast"),
    "refuse_overwriting": on(yearly, "forecast in.csv -o in.csv"),
    "refuse_alpha": on(yearly, "forecast in.csv --alpha 2"),
    "refuse_no_span": on(yearly, "aggregate in.csv"),
    "refuse_undated_unit": on(TIME_FILES["none"], "aggregate in.csv --span month"),
}
for name, (index, pattern) in TIME_PATTERNS.items():
    TIME_FILES[name] = partial(formatted, index, pattern)
for name, build in TIME_FILES.items():
    CASES[f"times_{name}"] = on(build, "forecast in.csv --steps 2 --order 1,0,0")
