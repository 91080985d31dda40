"""Meters and power grids."""

import pandas as pd

from layouts.kit import (
    BY_DAY,
    BY_HALF_HOUR,
    BY_HOUR,
    BY_HOUR_END,
    BY_MONTH_START,
    BY_UTC_HOUR,
    COUNTS,
    DAYS,
    HALF_HOURS,
    HOURS,
    MONTHS,
    Span,
    X,
    Y,
    across,
    chunks,
    commas,
    hours_from_one,
    layout,
    lines,
    marked,
    rows,
)

STARTS = HALF_HOURS[:48].strftime("%H:%M").tolist()
METERED_DAYS = HALF_HOURS[::48]
GRID = list(zip(METERED_DAYS, chunks(X, 48, 3), strict=True))
BY_HALF_HOUR_END = BY_HALF_HOUR._replace(first="2024-01-13T00:30:00")


@layout("value", BY_HALF_HOUR)
def half_hours_across():
    return lines(
        across(",", "MPAN,Date", STARTS, "Total"),
        [across(",", "1200012345678", f"{day:%d/%m/%Y}", row, "4800.5") for day, row in GRID],
    )


@layout("value", BY_HALF_HOUR_END)
def half_hours_across_by_their_ends():
    return lines(
        across(",", "Date", STARTS[1:], "00:00"),
        [across(",", f"{day:%F}", row) for day, row in GRID],
    )


@layout("value", BY_HALF_HOUR)
def half_hours_numbered_across():
    return lines(
        across(",", "Site,Date", [f"HH{n:02}" for n in range(1, 49)]),
        [across(",", "Mill", f"{day:%d-%b-%y}", row) for day, row in GRID],
    )


@layout("value", BY_HALF_HOUR)
def stretches_across_with_quality():
    stretches = [
        f"{start} - {end},Quality"
        for start, end in zip(STARTS, [*STARTS[1:], "00:00"], strict=True)
    ]
    return lines(
        across(",", "DATE", stretches),
        [across(",", f"{day:%Y%m%d}", [f"{x},A" for x in row]) for day, row in GRID],
    )


@layout("Consumption", BY_HALF_HOUR, 2, id="CON/GEN")
def two_channels_across():
    body = []
    for day, row in GRID:
        body.append(across(",", "6001234567,Consumption", f"{day:%F}", row))
        body.append(across(",", "6001234567,Generation", f"{day:%F}", Y[:48]))
    return lines(across(",", "NMI,CON/GEN,DATE", STARTS), body)


@layout("value", BY_HALF_HOUR)
def nem12_records():
    return lines(
        "100,NEM12,202401160800,MDP,RETAILER",
        "200,6001234567,E1,E1,E1,N1,12345,KWH,30,",
        [across(",", "300", f"{day:%Y%m%d}", row, "A,,,20240116080000,") for day, row in GRID],
        "900",
    )


@layout("value", BY_HOUR)
def hours_down_dates_across():
    return lines(
        across(",", "Time", HOURS[::24].strftime("%Y-%m-%d")),
        [across(",", f"{hour:%I:%M %p}", X[i:72:24]) for i, hour in enumerate(HOURS[:24])],
    )


@layout("USAGE", BY_HOUR, 2)
def green_button():
    return lines(
        "Name,JANE DOE",
        'Address,"12 MAIN ST, SPRINGFIELD CA 90000"',
        "Account Number,1234567890",
        "Service,Service 1",
        "",
        "TYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST,NOTES",
        rows("Electric usage,{t:%F},{t:%H:%M},{t:%H}:59,{x},kWh,${y},", HOURS),
    )


@layout("Consumption (kWh)", BY_HALF_HOUR._replace(first="2024-01-13T00:00:00+00:00"))
def start_and_end_with_offsets():
    return lines(
        "Consumption (kWh), Start, End",
        rows("{x}, {t:%FT%T}+00:00, {t:%FT%H}:59:00+00:00", HALF_HOURS),
    )


@layout("ND", BY_HALF_HOUR, 2)
def settlement_periods():
    return lines(
        "SETTLEMENT_DATE,SETTLEMENT_PERIOD,ND,TSD",
        [f"{t:%d-%b-%Y},{i % 48 + 1},{X[i]},{Y[i]}".upper() for i, t in enumerate(HALF_HOURS)],
    )


@layout("Day-ahead Price [EUR/MWh]", BY_HOUR, gaps=[70, 71])
def market_time_units():
    stretches = [f"{t:%d.%m.%Y %H:%M} - {t + pd.Timedelta(hours=1):%d.%m.%Y %H:%M}" for t in HOURS]
    return lines(
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency"',
        rows('"{t}","{x}","EUR"', stretches, marked(X, at_70="n/e", at_71="-")),
    )


@layout("Valeur", BY_HALF_HOUR._replace(first="2024-01-13T00:00:00+01:00"), values=COUNTS)
def linky():
    return lines(
        "Identifiant PRM;Type de donnees;Date de debut;Date de fin;Grandeur physique;Unite",
        "12345678901234;Courbe de charge;13/01/2024;16/01/2024;Energie active;W",
        "Horodate;Valeur",
        rows("{t:%FT%T}+01:00;{x}", HALF_HOURS, COUNTS),
    )


@layout("Consumo_kWh", Span("2024-01-13T01:00:00", "hour", 72))
def spanish_hours_from_one():
    return lines(
        "CUPS;Fecha;Hora;Consumo_kWh;Metodo_obtencion",
        [
            f"ES0021000000000001AB;{t:%d/%m/%Y};{t.hour + 1};{commas(X)[i]};R"
            for i, t in enumerate(HOURS)
        ],
    )


@layout("kWh", BY_HALF_HOUR_END)
def midnight_under_the_day_that_it_ends():
    ends = [*STARTS[1:], "00:00"] * 3
    return lines(
        "Date,Time,kWh", [f"{t:%d/%m/%Y},{ends[i]},{X[i]}" for i, t in enumerate(HALF_HOURS)]
    )


@layout("kWh", BY_HOUR)
def date_only_at_the_first_hour():
    return lines(
        "Date,Time,kWh",
        [f"{t:%F}" * (t.hour == 0) + f",{t:%H:%M},{X[i]}" for i, t in enumerate(HOURS)],
    )


@layout("Verbrauch", BY_DAY)
def units_in_the_cells():
    return lines("Datum;Verbrauch", rows("{t:%a}, {t:%d.%m.%Y};{x} kWh", DAYS, commas(X)))


@layout("Use", Span("Sep 20", None, 20))
def days_of_two_digits_without_a_year():
    return lines("Day,Use", rows("{t:%b %d},{x}", pd.date_range("2023-09-20", periods=20))[::-1])


@layout("Use", Span("20-Dec", None, 20))
def days_across_new_year():
    return lines("Day,Use", rows("{t.day}-{t:%b},{x}", pd.date_range("2023-12-20", periods=20)))


@layout("value", Span("2024-01-01", "day", 91))
def months_down_days_across():
    body = [
        across(",", "2024", name, X[start:stop], [""] * (31 - stop + start))
        for name, start, stop in (("Jan", 0, 31), ("Feb", 31, 60), ("Mar", 60, 91))
    ]
    return lines(across(",", "Year,Month", range(1, 32)), body)


@layout("Total Load", BY_HOUR_END)
def rows_tagged_as_comment_header_or_data():
    return lines(
        '"C","Hourly Load"',
        '"C","Report for: 01/13/2024 - 01/15/2024"',
        '"H","Date","Hour Ending","Total Load"',
        '"H","Date","HE","MWh"',
        hours_from_one('"D","{t:%m/%d/%Y}","{h:02}",{x}'),
        '"T","72 lines"',
    )


@layout("column 5", BY_HOUR_END, 2)
def nameless_parts_of_dates_and_hours():
    return lines("PRICES;", hours_from_one("{t:%Y;%m;%d};{h};{x};{y};"), "*")


@layout("NORTH", BY_HOUR, 2, id="REGIONID")
def tagged_rows_with_a_count_at_the_end():
    return lines(
        "C,MARKET,DEMAND,OPERATOR,PUBLIC,2024/01/16,08:00:03,0000000531718665,DEMAND,"
        "0000000531718665",
        "I,DEMAND,ACTUAL,2,INTERVAL_DATETIME,REGIONID,POWER,LASTCHANGED",
        rows(
            'D,DEMAND,ACTUAL,2,"{t:%Y/%m/%d %T}",NORTH,{x},'
            '"{t:%Y/%m/%d %H}:19:02"\n'
            'D,DEMAND,ACTUAL,2,"{t:%Y/%m/%d %T}",SOUTH,{y},"{t:%Y/%m/%d %H}:19:02"',
            HOURS,
        ),
        'C,"END OF REPORT",147',
    )


@layout("Import (kW)", BY_HALF_HOUR, 2, id="Read Type")
def the_time_last_and_two_kinds_of_reading():
    return lines(
        "MPRN,Meter Serial Number,Read Value,Read Type,Read Date and End Time",
        rows(
            "10000000001,000031774820,{x},Import (kW),"
            "{t:%d-%m-%Y %H:%M}\n10000000001,000031774820,{y},Export (kW),{t:%d-%m-%Y %H:%M}",
            HALF_HOURS,
        )[::-1],
    )


@layout("当日実績(万kW)", Span("2024-01-13T00:00:00", "hour", 24), 2)
def peaks_of_the_day_above_its_hours():
    return lines(
        "2024/1/13 23:55 UPDATE",
        "供給力(万kW),時間帯,更新日,更新時刻,予備率(%)",
        "3839,13:00-14:00,1/13,6:10,14",
        "",
        "予想(万kW),時間帯,更新日,更新時刻",
        "3363,13:00-14:00,1/13,6:10",
        "",
        "DATE,TIME,当日実績(万kW),予測値(万kW)",
        rows("2024/1/13,{t.hour}:00,{x},{y}", HOURS[:24]),
        "",
        "最大使用率(%),時間帯",
        "88,4:00-5:00",
    ).encode("cp932")


@layout("NORTH", BY_HOUR_END, 2, id="SettlementPoint")
def hours_ending_at_24_for_several_places():
    return lines(
        "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag",
        hours_from_one("{t:%m/%d/%Y},{h:02}:00,NORTH, {x},N\n{t:%m/%d/%Y},{h:02}:00,WEST, {y},N"),
    )


@layout("Market Demand", BY_HOUR_END, 2)
def titles_after_backslashes():
    return lines(
        r"\\Hourly Report,,,",
        r"\\Created at 2024-01-31 07:30:13,,,",
        r"\\For 2024,,,",
        "Date,Hour,Market Demand,Home Demand",
        hours_from_one("{t:%F},{h},{x},{y}"),
    )


@layout(
    "Preis [€/MWh]",
    Span("2023-10-28T00:00:00", "hour", 72),
    repeats="mean",
    values=[*X[:26], (X[26] + X[27]) / 2, *X[28:]],
)
def local_hours_over_the_autumn_change():
    times = pd.date_range("2023-10-28", periods=73, freq="h", tz="Europe/Berlin")
    return lines(
        "Datum;Anfang;Ende;Preis [€/MWh]",
        [
            f"{t:%d.%m.%Y;%H:%M};{t + pd.Timedelta(hours=1):%H:%M};{x}"
            for t, x in zip(times, commas(X), strict=False)
        ],
    )


@layout("Afname", BY_HALF_HOUR, 2, id="Register")
def a_start_and_an_end_in_four_columns():
    step = pd.Timedelta(minutes=30)
    body = [
        f'{t:%d-%m-%Y;%T};{t + step:%d-%m-%Y;%T};="541400000000000001";1SAG32001;'
        f"{name};{value};kWh;"
        for t, x, y in zip(HALF_HOURS, commas(X), commas(Y), strict=False)
        for name, value in (("Afname", x), ("Injectie", y))
    ]
    return lines(
        "Van (datum);Van (tijdstip);Tot (datum);Tot (tijdstip);EAN-code;Meter;"
        "Register;Volume;Eenheid;Omschrijving",
        body,
    )


@layout("Usage(kWh)", BY_HOUR)
def a_section_and_a_header_for_each_day():
    body = [
        f'"{t:%F %T}\xa0to\xa0{t + pd.Timedelta(hours=1):%F %T}","{x}",""'
        for t, x in zip(HOURS, X, strict=False)
    ]
    days = [
        [
            f"Data for period starting: {day[0][1:20]}\xa0 for 24\xa0hours",
            "Time period,Usage(kWh),Reading quality",
            *day,
            "",
        ]
        for day in chunks(body, 24, 3)
    ]
    return lines("Usage Information", '"For location: 1 MAIN ST"', "", *days)


@layout("価格(円/kWh)", BY_HALF_HOUR, 2)
def numbered_half_hours_under_an_unknown_name():
    return lines(
        "受渡日,時刻コード,約定量(kWh),価格(円/kWh)",
        [f"{t:%Y/%m/%d},{i % 48 + 1},{Y[i]},{X[i]}" for i, t in enumerate(HALF_HOURS)],
    ).encode("cp932")


@layout("Consumption", BY_HALF_HOUR, 2, id="DIRECTION")
def a_date_of_revision_between_the_day_and_its_times():
    step = pd.Timedelta(minutes=30)
    body = [
        f"'1234567890,{t:%m/%d/%Y},{t + 48 * step:%m/%d/%Y} 07:40:29, {t:%H:%M},"
        f" {t + step:%H:%M},{x},A,{name}"
        for name, values in (("Consumption", X), ("Surplus", Y))
        for t, x in zip(HALF_HOURS, values, strict=False)
    ]
    return lines(
        "ESIID,USAGE_DATE,REVISION_DATE,USAGE_START_TIME,USAGE_END_TIME,USAGE_KWH,"
        "ESTIMATED_ACTUAL,DIRECTION",
        body,
    )


@layout("Määrä", BY_UTC_HOUR)
def long_codes_under_unknown_names():
    return lines(
        "Tunnus;Tuotteen tyyppi;Resoluutio;Yksikkö;Alkuaika;Määrä;Laatu",
        rows("643000000000000001;8716867000030;PT1H;kWh;{t:%FT%T}Z;{x}00000;OK", HOURS, commas(X)),
    )


@layout("AE_kWh", Span("2023-10-28T01:00:00", "hour", 73))
def a_day_of_25_numbered_hours():
    hours = [
        (day, hour) for day, count in ((28, 24), (29, 25), (30, 24)) for hour in range(1, count + 1)
    ]
    return lines(
        "CUPS;Fecha;Hora;AE_kWh;REAL/ESTIMADO",
        [
            f"ES0031TF0F;{day}/10/2023;{hour};{x};R"
            for (day, hour), x in zip(hours, commas(X), strict=False)
        ],
    )


@layout("Load", BY_HALF_HOUR, time="Date,Block")
def numbers_that_may_be_half_hours_or_ids():
    return lines(
        "Date,Block,Load", [f"{t:%F},{i % 48 + 1},{X[i]}" for i, t in enumerate(HALF_HOURS)]
    )


@layout("Consommation", Span("2024-01-13T00:00:00", "30 minutes", 144), 2)
def quarter_hours_of_which_every_other_is_empty():
    body = rows("Pays\tDéfinitives\t{t:%F\t%H:%M}\t{x}\t{y}\t", HALF_HOURS)
    return lines(
        "Périmètre\tNature\tDate\tHeures\tConsommation\tGaz",
        body,
        "L'opérateur ne pourra être tenu responsable de l'usage des données.",
    )


@layout("column 4", BY_HALF_HOUR, 2, time="column 2,column 3")
def a_header_record_and_a_footer_record():
    return lines(
        "HDR,HALF HOURLY OUTTURN",
        [f"FUEL,{t:%Y%m%d},{i % 48 + 1},{X[i]},{Y[i]}" for i, t in enumerate(HALF_HOURS)],
        "FTR,144",
    )


@layout("Price", BY_HOUR, 2)
def hours_as_ranges_without_minutes():
    return lines(
        "Prices in EUR/MWh",
        ",Hours,Price,North",
        [
            f"{t:%d-%m-%Y},{t:%H}\xa0-\xa0{(t.hour + 1) % 24:02},{x},{y}"
            for t, x, y in zip(HOURS, X, Y, strict=False)
        ],
    )


@layout("kWh", BY_MONTH_START, 2)
def bills_from_one_date_to_another():
    return lines(
        "Name,SOMEONE",
        "Account Number,1234567890",
        "",
        "TYPE,START DATE,END DATE,kWh,COST,NOTES",
        [
            f"Electric billing,{t.start_time:%F},{t.end_time:%F},{x},${y},"
            for t, x, y in zip(MONTHS, X, Y, strict=False)
        ],
    )


@layout(
    "Import",
    Span("2023-10-28T00:00:00", "hour", 72),
    2,
    repeats="mean",
    given={"id": "Type"},
    values=[*X[:26], (X[26] + X[27]) / 2, *X[28:]],
)
def two_registers_over_the_autumn_change():
    times = pd.date_range("2023-10-28", periods=73, freq="h", tz="Europe/Berlin")
    return lines("Time,Type,kWh", rows("{t:%F %H:%M},Import,{x}\n{t:%F %H:%M},Export,{y}", times))


@layout(
    "Load", Span("2023-03-26T00:00:00", "30 minutes", 46 + 48 * 216 + 50), values=[100.5] * 20000
)
def settlement_periods_over_both_changes_of_the_clocks():
    days = pd.date_range("2023-03-26", "2023-10-29")
    counts = [46, *[48] * 216, 50]
    return lines(
        "SETTLEMENT_DATE,SETTLEMENT_PERIOD,Load",
        [
            f"{t:%d-%b-%Y},{n + 1},100.5"
            for t, count in zip(days, counts, strict=False)
            for n in range(count)
        ],
    )


@layout("Wert (kWh)", BY_HALF_HOUR)
def a_range_of_times_within_one_cell():
    step = pd.Timedelta(minutes=30)
    return lines(
        "Zählpunkt;AT001000000000000000000000000001",
        "",
        "Zeitraum;Wert (kWh);Status",
        [
            f"{t:%d.%m.%Y %H:%M} - {t + step:%H:%M};{x};W"
            for t, x in zip(HALF_HOURS, commas(X), strict=False)
        ],
    )
