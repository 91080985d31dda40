"""Central banks and markets."""

import pandas as pd

from layouts.kit import (
    BY_DAY,
    BY_HOUR,
    BY_MONTH,
    BY_MONTH_END,
    BY_MONTH_START,
    BY_WORKDAY,
    COUNTS,
    DAYS,
    HOURS,
    MONTHS,
    WORKDAYS,
    X,
    Y,
    commas,
    layout,
    lines,
    marked,
    rows,
)


@layout("DGS10", BY_WORKDAY, gaps=[0, 10])
def fred_daily():
    return lines("DATE,DGS10", rows("{t:%F},{x}", WORKDAYS, marked(X, at_0=".", at_10=".")))


@layout("VALUE", BY_MONTH_START)
def fred_text():
    return lines(
        "Title:               Unemployment Rate",
        "Series ID:           UNRATE",
        "Source:              U.S. Bureau of Labor Statistics",
        "Date Range:          2019-01-01 to 2020-12-01",
        "Last Updated:        2021-01-08 7:44 AM CST",
        "Notes:               The rate is that of people 16 years of age and older, who",
        "                     live in 1 of the 50 states, and are not inmates.",
        "",
        "DATE        VALUE",
        rows("{t:%F}  {x:5}", MONTHS),
    )


@layout("RPI", BY_MONTH_START, 2)
def fred_md_with_codes_under_the_header():
    return lines(
        "sasdate,RPI,INDPRO", "Transform:,5,5", rows("{t.month}/1/{t.year},{x},{y}", MONTHS), ",,"
    )


@layout("RIFLGFCY10_N.B", BY_WORKDAY, 2, gaps=[0])
def federal_reserve_download():
    return lines(
        '"Series Description","Yield at 10-year, constant maturity","Market yield at 2-year"',
        '"Unit:","Percent:_Per_Year","Percent:_Per_Year"',
        '"Multiplier:","1","1"',
        '"Currency:","NA","NA"',
        '"Unique Identifier: ","H15/H15/RIFLGFCY10_N.B","H15/H15/RIFLGFCY02_N.B"',
        '"Time Period","RIFLGFCY10_N.B","RIFLGFCY02_N.B"',
        rows("{t:%F},{x},{y}", WORKDAYS, marked(X, at_0="ND")),
    )


@layout("1 Mo", BY_WORKDAY, 2)
def treasury_yields():
    return lines('Date,"1 Mo","10 Yr"', rows("{t:%m/%d/%Y},{x},{y}", WORKDAYS)[::-1])


@layout("FIRMMCRT", BY_MONTH_END, 2)
def rba_table():
    ends = MONTHS.to_timestamp(how="end")
    return lines(
        "F1.1 INTEREST RATES AND YIELDS – MONEY MARKET,,",
        "Title,Cash Rate Target,Interbank Rate",
        'Description,"Cash Rate Target; monthly average",Interbank Overnight Cash Rate',
        "Frequency,Monthly,Monthly",
        "Units,Per cent,Per cent",
        ",,",
        ",,",
        "Source,RBA,RBA",
        "Publication date,04-Jan-2021,05-Jan-2021",
        "Series ID,FIRMMCRT,FIRMMCRI",
        rows("{t:%d/%m/%Y},{x},{y}", ends),
        [",,"] * 5,
    )


@layout("Bank Rate [a] [b] IUMABEDR", BY_MONTH_END)
def bank_of_england():
    ends = MONTHS.to_timestamp(how="end")
    return lines(
        '"Date","Bank Rate   [a] [b]      IUMABEDR"', rows('"{t:%d %b %y}","{x}"', ends)[::-1]
    )


@layout("HICP - Overall index", BY_MONTH_END)
def ecb_portal():
    ends = MONTHS.to_timestamp(how="end")
    return lines(
        '"DATE","TIME PERIOD","HICP - Overall index"', rows('"{t:%F}","{t:%Y%b}","{x}"', ends)
    )


@layout("ICP.M.U2.N.000000.4.ANR", BY_MONTH)
def ecb_warehouse():
    return lines(
        "Data Source in SDW: https://example.org/browse.do?node=1",
        ",ICP.M.U2.N.000000.4.ANR",
        ',"Euro area (changing composition), HICP - Overall index, Annual rate of change"',
        "Collection:,Average of observations through period (A)",
        "Period\\Unit:,[Percentage change]",
        rows("{t:%Y%b},{x}", MONTHS)[::-1],
    )


@layout("USD", BY_WORKDAY, 2)
def ecb_rates_with_a_dead_currency():
    return lines("Date,USD,CYP,JPY,", rows("{t:%F},{x},N/A,{y},", WORKDAYS)[::-1])


@layout("BBK01.WT5511", BY_DAY, gaps=[5, 6])
def bundesbank():
    values = marked(
        [f"{x};" for x in commas(X)], at_5=".;Kein Wert vorhanden", at_6=".;Kein Wert vorhanden"
    )
    return lines(
        '"";BBK01.WT5511;BBK01.WT5511_FLAGS',
        '"";Goldpreis in London / Vormittagsfixing;',
        "Dezimalstellen;1;",
        "Dimension;Eins;",
        "Einheit;USD;",
        "Format der Zeitangabe;P1D;",
        "Stand vom;31.01.2024 10:12:07 Uhr;",
        rows("{t:%F};{x}", DAYS, values),
        '"";"Bemerkung: bis 1998 in DM, ab 1999 in Euro.";',
    )


@layout("FXUSDCAD", BY_WORKDAY, 2)
def bank_of_canada():
    return lines(
        '"TERMS AND CONDITIONS"',
        '"https://example.org/terms/"',
        "",
        '"SERIES"',
        '"id","label","description"',
        '"FXUSDCAD","USD/CAD","US dollar to Canadian dollar daily exchange rate"',
        '"FXEURCAD","EUR/CAD","Euro to Canadian dollar daily exchange rate"',
        "",
        '"OBSERVATIONS"',
        '"date","FXUSDCAD","FXEURCAD"',
        rows('"{t:%F}","{x}","{y}"', WORKDAYS),
    )


@layout("SARON", BY_MONTH, 2, id="D0")
def swiss_national_bank():
    pairs = zip(
        rows('"{p}";"SARON";"{x}"', MONTHS), rows('"{p}";"1TGT";"{y}"', MONTHS), strict=True
    )
    return lines(
        '"CubeId";"zimoma"',
        '"PublishingDate";"2021-01-04 14:30"',
        "",
        '"Date";"D0";"Value"',
        *pairs,
    )


@layout("Call rate", BY_MONTH)
def bank_of_japan():
    return lines(
        "Series code,FM02'STRACLUCON",
        "Name of time-series,Call rate",
        "Unit,percent per annum",
        "Start of the time-series,2019/01",
        "End of the time-series,2020/12",
        "Last update,2021/01/05",
        rows("{t:%Y/%m},{x}", MONTHS),
    )


@layout("Mkt-RF", BY_MONTH, 2, gaps=[4])
def factors_by_month_then_by_year():
    return lines(
        "This file was created using the 202012 database.",
        "Missing data are indicated by -99.99 or -999.",
        "",
        ",Mkt-RF,SMB",
        rows("{t:%Y%m},{x:>8},{y:8}", MONTHS, marked(X, at_4="-99.99")),
        "",
        " Annual Factors: January-December ",
        ",Mkt-RF,SMB",
        rows("  {t},{y:8},{y:8}", range(2019, 2021)),
        "",
        "Copyright 2020",
    )


@layout("P", BY_MONTH, 2)
def shiller_october_as_point_one():
    labels = [f"{month.year}.{month.month:02}".removesuffix("0") for month in MONTHS]
    return lines(",S&P,", ",Comp.,Dividend", "Date,P,D", rows("{t},{x},{y}", labels))


@layout("Vol.", BY_WORKDAY, 3, values=[count * 1000 for count in COUNTS], gaps=[3])
def investing_com():
    volumes = [f"{n / 1000}M" if n >= 1000 else f"{n}.00K" for n in COUNTS]
    return lines(
        '"Date","Price","Vol.","Change %"',
        rows(
            '"{t:%b %d, %Y}","1,{y:05.1f}","{x}","-0.{i}%"'.replace("1,{y:05.1f}", "1,0{y}"),
            WORKDAYS,
            marked(volumes, at_3="-"),
        )[::-1],
    )


@layout("Vol.", BY_WORKDAY, 2, values=[round(x * 1000) for x in X])
def investing_com_in_german():
    return lines(
        '"Datum","Zuletzt","Vol."',
        rows('"{t:%d.%m.%Y}","1.0{y}","{x}K"', WORKDAYS, commas(X), commas(Y))[::-1],
    )


@layout("Close, AAA", BY_WORKDAY, 4)
def yfinance_two_tickers():
    return lines(
        "Price,Close,Close,Open,Open",
        "Ticker,AAA,BBB,AAA,BBB",
        "Date,,,,",
        rows("{t:%F},{x},{y},{y},{y}", WORKDAYS),
    )


@layout("Close", BY_WORKDAY, 2)
def quotes_with_a_dividend_row():
    body = rows('"{t:%b %d, %Y}",{y},{x}', WORKDAYS)[::-1]
    return lines("Date,Open,Close", body, '"*Close price adjusted for splits."')


@layout("AAA", BY_WORKDAY)
def tickers_side_by_side_with_their_own_dates():
    others = rows("{t:%F},{y}", pd.bdate_range("2024-01-15", periods=20)) + [","] * 10
    pairs = zip(rows("{t:%F},{x}", WORKDAYS), others, strict=True)
    return lines("Date,AAA,,Date,BBB", [f"{left},,{right}" for left, right in pairs])


@layout("<CLOSE>", BY_HOUR, 2)
def metastock_date_and_time():
    return lines(
        "<TICKER>,<DATE>,<TIME>,<CLOSE>,<VOL>", rows("AAA,{t:%Y%m%d},{t:%H%M%S},{x},{y}", HOURS)
    )


@layout("close", BY_DAY, 2)
def crypto_with_epochs_and_a_link():
    body = [
        f"{int(day.timestamp()) * 1000},{day:%F %T},BTC/USD,{X[i]},{Y[i]}"
        for i, day in enumerate(DAYS)
    ]
    return lines("https://example.org", "unix,date,symbol,close,Volume BTC", body[::-1])


@layout("2年", BY_WORKDAY, 2)
def days_of_a_japanese_era():
    return lines(
        "金利,,(単位 : %)", "基準日,1年,2年", rows("R6.{t.month}.{t.day},{y},{x}", WORKDAYS)
    ).encode("cp932")


@layout("收盤價", BY_WORKDAY, 2)
def days_of_the_taiwanese_calendar():
    return lines(
        '"113年01月 1234 各日成交"',
        '"日期","成交股數","收盤價",',
        rows('"113/{t:%m/%d}","{y:,}","{x}",', WORKDAYS, X, COUNTS),
        '"說明:"',
    ).encode("cp950")


@layout("1USD", BY_WORKDAY, 3)
def rates_with_rows_of_codes_below():
    return lines(
        "data;1THB;1USD;nr tabeli;pełny numer tabeli;",
        ";bat;dolar;;;",
        rows("{t:%Y%m%d};{y};{x};{i};{i:03}/A/BANK/2024;", WORKDAYS, commas(X), commas(Y)),
        "",
        "kod ISO;THB;USD;",
        "nazwa waluty;bat;dolar;",
        "liczba jednostek;1;1;",
    ).encode("cp1250")


@layout("Bonos. A 10 años", BY_MONTH, 2, gaps=[2])
def six_rows_of_facts_in_spanish():
    names = ["ENE", "FEB", "MAR", "ABR", "MAY", "JUN", "JUL", "AGO", "SEP", "OCT", "NOV", "DIC"]
    return lines(
        '"CÓDIGO DE LA SERIE",D_AA1,D_AA2',
        '"NÚMERO SECUENCIAL",905793,905796',
        '"ALIAS DE LA SERIE","TI_1.1","TI_1.2"',
        '"DESCRIPCIÓN DE LA SERIE","Letras. A 12 meses","Bonos. A 10 años"',
        '"DESCRIPCIÓN DE LAS UNIDADES","Porcentaje","Porcentaje"',
        '"FRECUENCIA","MENSUAL","MENSUAL"',
        [
            f'"{names[t.month - 1]} {t.year}",{y},{x}'
            for t, x, y in zip(MONTHS, marked(X, at_2='"_"'), Y, strict=False)
        ],
        '"FUENTE","Banco","Banco"',
        '"NOTAS","",""',
    ).encode("cp1252")


@layout("1 EUR", BY_WORKDAY, 3, values=[round(x / 4, 3) for x in X], decimal=",")
def bars_and_a_header_that_gains_a_currency():
    rates = [f"{x / 4:.3f}".replace(".", ",") for x in X]
    return lines(
        "Datum|1 AUD|1 EUR",
        rows("{t:%d.%m.%Y}|15,278|{x}", WORKDAYS[:20], rates),
        "Datum|1 AUD|1 BRL|1 EUR",
        rows("{t:%d.%m.%Y}|15,201|4,612|{x}", WORKDAYS[20:], rates[20:]),
    )


@layout("Taux des crédits", BY_MONTH, 2)
def facts_with_french_colons():
    return lines(
        "Titre :;Taux des crédits;Taux des dépôts",
        "Code série :;MIR.M.A;MIR.M.B",
        "Unité :;Pourcentage (PC);Pourcentage (PC)",
        "Magnitude :;Unités (0);Unités (0)",
        "Source :;Banque;Banque",
        rows("{t:%Y-%m};{x};{y}", MONTHS, commas(X), commas(Y))[::-1],
    )


@layout("USD", BY_WORKDAY, 2, values=X)
def a_rate_with_its_nominal_and_day_first_dashes():
    return lines(
        "Tarih,USD,EUR",
        rows("{t:%d-%m-%Y},{x},{y}", WORKDAYS),
        "",
        "Seri Açıklamaları",
        "USD,(USD) Dolar (Alış),Kaynak: Banka",
        "EUR,(EUR) Avro (Alış),Kaynak: Banka",
    )


@layout("Close/Last", BY_WORKDAY, 3, undated="skip")
def quotes_whose_first_row_has_only_a_time():
    return lines(
        '"date","Close/Last","volume","open"',
        '"16:00","101.2","1,234,567","100.9"',
        rows('"{t:%Y/%m/%d}","{x}","1234567.0000","{y}"', WORKDAYS)[::-1],
    )


@layout("valor", BY_WORKDAY)
def quoted_decimal_commas_and_a_source_below():
    return lines(
        '"data";"valor"', rows('"{t:%d/%m/%Y}";"{x}"', WORKDAYS, commas(X)), "Fonte;Banco-Depto"
    )
