"""Exports of monitors, dashboards and fitness trackers."""

from layouts.kit import (
    BY_DAY,
    BY_HOUR,
    BY_MONTH_START,
    BY_UTC_HOUR,
    COUNTS,
    DAYS,
    HOURS,
    MONTHS,
    Span,
    X,
    layout,
    lines,
    marked,
    rows,
)


@layout("Weight", Span("2024-01-01T08:28:00", "day", 30), 2)
def each_date_on_a_row_above_its_time():
    return lines(
        "Time,Weight,BMI,", rows('" {t:%b} {t.day}, 2024",\n8:28 AM,{x} kg,{y},', DAYS)[::-1]
    )


@layout("_value", BY_UTC_HOUR)
def annotations_above_and_constant_stamps_beside():
    return lines(
        "#group,false,false,true,true,false,false,true",
        "#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,dateTime:RFC3339,double,string",
        "#default,_result,,,,,,",
        ",result,table,_start,_stop,_time,_value,_field",
        rows(",,0,2024-01-13T00:00:00Z,2024-01-16T00:00:00Z,{t:%FT%T}Z,{x},used", HOURS),
    )


@layout("Glucose Value (mg/dL)", BY_HOUR, 2, gaps=[5], undated="skip", na="Low")
def settings_on_numbered_rows_without_times():
    return lines(
        "Index,Timestamp (YYYY-MM-DDThh:mm:ss),Event Type,Event Subtype,Patient Info,"
        "Glucose Value (mg/dL),Transmitter Time (Long Integer)",
        "1,,FirstName,,Sam,,",
        "2,,Device,,,,",
        "3,,Alert,High,,250,",
        "4,,Alert,Low,,70,",
        [
            f"{i + 5},{t:%FT%T},EGV,,,{x},{3600 * i + 7800}"
            for i, (t, x) in enumerate(zip(HOURS, marked(X, at_5="Low"), strict=False))
        ],
    )


@layout("%user", BY_UTC_HOUR, given={"column": "%user"})
def a_restart_among_the_readings():
    body = rows("host;3600;{t:%F %T} UTC;-1;{x};{y}", HOURS)
    header = "# hostname;interval;timestamp;CPU;%user;%idle"
    return lines(
        header,
        body[:30],
        "host;-1;2024-01-14 05:12:44 UTC;LINUX-RESTART\t(4 CPU)",
        header,
        body[30:],
    )


@layout(r"\\HOST\Memory\Free", Span("2024-01-13T00:00:00.123000", "hour", 72), 2, gaps=[0])
def counters_with_milliseconds():
    return lines(
        r'"(PDH-CSV 4.0) (Some Time)(-60)","\\HOST\Memory\Free","\\HOST\Disk(0 C:)\% Idle"',
        rows('"{t:%m/%d/%Y %T}.123","{x}","{y}"', HOURS, marked(X, at_0=" ")),
    )


@layout("Steps", BY_DAY, 2, values=COUNTS, given={"table": 2})
def sections_of_a_fitness_tracker():
    return lines(
        "Body",
        "Date,Weight,BMI",
        rows('"{t:%d-%m-%Y}","{x}","{y}"', DAYS),
        "",
        "Activities",
        "Date,Steps,Distance",
        rows('"{t:%d-%m-%Y}","{x:,}","{y}"', DAYS, COUNTS),
        "",
        "Sleep",
        "Start Time,End Time,Minutes Asleep",
        rows('"{t:%d-%m-%Y} 11:02PM","{t:%d-%m-%Y} 11:58PM","{x}"', DAYS[:9]),
    )


@layout("Compute($)", BY_MONTH_START, 2)
def costs_under_a_row_of_their_totals():
    return lines(
        '"Service","Compute($)","Storage($)"',
        '"Service total","2400.5","960.1"',
        rows('"{t:%F}","{x}","{y}"', MONTHS),
    )


@layout("sensor.power", BY_UTC_HOUR, 2, gaps=[3], id="entity_id", given={"na": "unavailable"})
def states_before_their_times():
    return lines(
        "entity_id,state,last_changed",
        rows("sensor.power,{x},{t:%FT%T}.000Z", HOURS, marked(X, at_3="unavailable")),
        rows("sensor.warmth,{y},{t:%FT%T}.000Z", HOURS),
    )


@layout(
    "Duration", BY_DAY, given={"column": "Duration"}, values=[(420 + i) * 60 for i in range(30)]
)
def durations_in_hours_and_minutes():
    return lines("Date,Score,Quality,Duration", rows("{t:%F},{x},Good,7h {i}min", DAYS))


@layout("Free", BY_HOUR, values=[1000 * x if i % 2 else x for i, x in enumerate(X)])
def sizes_whose_unit_changes_with_them():
    return lines(
        '"Time","Free"',
        [
            f"{t:%F %T},{x} {'GB' if i % 2 else 'MB'}"
            for i, (t, x) in enumerate(zip(HOURS, X, strict=False))
        ],
    )


@layout("value", BY_HOUR)
def nanoseconds_since_1970():
    return lines("name,time,value", rows("cpu,{t.value},{x}", HOURS)[::-1])


@layout("Count", Span("2024-01-13T00:00:00", "hour", 72))
def an_at_sign_between_the_date_and_the_time():
    return lines('"@timestamp per hour",Count', rows('"{t:%b %d, %Y @ %T}.000",{x}', HOURS)[::-1])


@layout("Count", Span("13 ~ 00h", None, 72))
def labels_that_count_down():
    return lines("Time,Count", rows("{t:%d} ~ {t:%H}h,{x}", HOURS)[::-1])


@layout("CPU", BY_UTC_HOUR, 2)
def metrics_under_five_rows_of_their_settings():
    return lines(
        "Id,m1,m2",
        "StatusCode,Complete,Complete",
        "Messages,,",
        "Full label,Cloud/EC CPU Id:i-01,Cloud/EC Net Id:i-01",
        "Label,CPU,Net",
        rows("{t:%FT%T}Z,{x},{y}", HOURS)[::-1],
    )
