"""Weather, climate and rivers."""

import pandas as pd

from layouts.kit import (
    BY_DAY,
    BY_HALF_HOUR,
    BY_HOUR,
    BY_HOUR_END,
    BY_MONTH,
    COUNTS,
    DAYS,
    HALF_HOURS,
    HOURS,
    MONTH_NAMES,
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


def middle(month):
    """As a decimal year."""
    return month.year + (month.month - 0.5) / 12


@layout("Land-Ocean: Global Means", Span("2019-01", "month", 21))
def giss_csv():
    return lines(
        "Land-Ocean: Global Means",
        across(",", "Year", MONTH_NAMES, "J-D,D-N,DJF,MAM,JJA,SON"),
        across(",", "2019", X[:12], ".98,***,***,.99,.93,.97"),
        across(",", "2020", X[12:21], ["***"] * 5, "1.1,1.0,.87,***"),
    )


@layout("value", Span("2019-01", "month", 45), values=[count // 20 for count in COUNTS])
def giss_text_with_its_header_again():
    values = [count // 20 for count in COUNTS[:45]] + ["****"] * 3
    header = "Year " + "".join(f"{name:>5}" for name in MONTH_NAMES) + "    J-D D-N  Year"
    grid = [
        f"{2019 + i} " + "".join(f"{x:>5}" for x in row) + f"     98 ***  {2019 + i}"
        for i, row in enumerate(chunks(values, 12, 4))
    ]
    return lines(
        "        GLOBAL Land-Ocean Index in 0.01 degrees Celsius   base period: 1951-1980",
        "",
        "                    sources:  GHCN-v4 1880-09/2022 + SST: ERSST v5 1880-09/2022",
        "",
        " " * 68 + "AnnMean",
        header,
        grid[:2],
        "",
        header,
        grid[2:],
        header,
        "",
        "Divide by 100 to get changes in degrees Celsius (deg-C).",
        "Example      --      Table Value :      40",
        "                        change :    0.40 deg-C  or  0.72 deg-F",
    )


@layout("tmax", BY_MONTH, 3, gaps=[2])
def met_office_station():
    values = [x if x.endswith("*") else f"{x} " for x in marked(X, at_2="---", at_7="{}*")]
    body = rows("   {t.year}  {t.month:2}  {x:>7}   {y:5}    {y:5}#", MONTHS, values)
    return lines(
        "Heathrow (London Airport)",
        "Location 507800E 176700N, Lat 51.479 Lon -0.449, 25m amsl",
        "Estimated data is marked with a * after the value.",
        "Missing data (more than 2 days missing in month) is marked by  ---.",
        "   yyyy  mm    tmax     rain      sun",
        "               degC       mm    hours",
        body[:-3],
        [f"{line}  Provisional" for line in body[-3:]],
    )


@layout("Areal values", Span("2019-01", "month", 17))
def met_office_regional_with_blank_months():
    def row(year, months, seasons):
        return f"{year}" + "".join(
            f"{x:>7}" for x in [*months, *[""] * (12 - len(months)), *seasons]
        )

    return lines(
        "Areal values",
        "Monthly, seasonal and annual mean air temperature",
        "Last updated 01-Jun-2020 09:33",
        row("year", [name.lower() for name in MONTH_NAMES], ["win", "spr", "ann"]),
        row(2019, X[:12], ["---", 8.4, 9.4]),
        row(2020, X[12:17], [5.3, 8.7]),
    )


@layout("value", Span("2019-01-01", "day", 731))
def hadcet_days_down_months_across():
    days = pd.Series(X[:731], pd.date_range("2019", periods=731))
    by_date = {(day.year, day.month, day.day): value for day, value in days.items()}
    return lines(
        f" {year} {day:4}"
        + "".join(f"{by_date.get((year, m, day), -999):>7}" for m in range(1, 13))
        for year in (2019, 2020)
        for day in range(1, 32)
    )


@layout("value", Span("2019-01", "month", 36), gaps=[34, 35])
def psl_index_with_its_years_on_top():
    grid = chunks([*X[:34], -99.99, -99.99], 12, 3)
    return lines(
        "  2019  2021",
        [f" {2019 + i}" + "".join(f"{x:8.2f}" for x in row) for i, row in enumerate(grid)],
        "  -99.99",
        "  NINA34",
        " Anomaly from 1981-2010",
    )


@layout("average", BY_MONTH, 3)
def mauna_loa_csv():
    body = [
        f"{m.year},{m.month},{middle(m):.4f},{X[i]},{Y[i]},{-1 if i < 9 else 20 + i % 9}"
        for i, m in enumerate(MONTHS)
    ]
    return lines(
        ["# Use of these data, and their terms, are described here, at length."] * 400,
        "year,month,decimal date,average,deseasonalized,ndays",
        body,
    )


@layout("CO2", BY_MONTH, 2, gaps=[0, 1])
def scripps_with_three_header_rows():
    values = marked(X, at_0="-99.99", at_1="-99.99")
    body = [
        f"  {m.year}, {m.month:02}, {43480 + 30 * i}, {middle(m):.4f}, {values[i]:>8}, {Y[i]:8}"
        for i, m in enumerate(MONTHS)
    ]
    return lines(
        '"-----------------------------------"',
        '" Missing values are denoted by -99.99   "',
        "  Yr, Mn,    Date,      Date,     CO2,seasonally",
        "    ,   ,        ,          ,        ,  adjusted",
        "    ,   ,   Excel,          ,   [ppm],    [ppm] ",
        body,
    )


@layout("Value", BY_MONTH, 2, gaps=[6])
def noaa_climate_at_a_glance():
    return lines(
        '"Contiguous U.S., Average Temperature"',
        "Units: Degrees Fahrenheit",
        "Base Period: 1901-2000",
        "Missing: -99",
        "Date,Value,Anomaly",
        rows("{t:%Y%m},{x},{y}", MONTHS, marked(X, at_6="-99")),
    )


@layout("TMAX", BY_DAY, 2)
def noaa_daily_summaries():
    return lines(
        '"STATION","NAME","LATITUDE","ELEVATION","DATE","PRCP","PRCP_ATTRIBUTES","TMAX","TMAX_QC"',
        rows(
            '"USW00094728","PARK, NY US","40.77","42.7","{t:%F}","{y}",",,W,2400","{x}",",,W"',
            DAYS,
        ),
    )


@layout("PRES", BY_HOUR, 2, gaps=[9])
def buoy():
    return lines(
        "#YY  MM DD hh mm  WSPD   PRES",
        "#yr  mo dy hr mn   m/s    hPa",
        rows("{t:%Y %m %d %H %M} {y:5} {x:>6}", HOURS, marked(X, at_9="MM"))[::-1],
    )


@layout("TOTAL", BY_MONTH, 2)
def oni_seasons():
    seasons = ["DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ"]
    return lines(
        " SEAS  YR   TOTAL   ANOM",
        [f"  {seasons[i % 12]} {m.year} {X[i]:6} {Y[i]:6}" for i, m in enumerate(MONTHS)],
    )


@layout("T2M", BY_DAY, 2, gaps=[29])
def nasa_power_day_of_year():
    return lines(
        "-BEGIN HEADER-",
        "Dates (month/day/year): 01/01/2024 through 01/30/2024",
        "Location: Latitude  52.1   Longitude 4.3",
        "The value for missing source data: -999",
        "-END HEADER-",
        "YEAR,DOY,T2M,RH2M",
        rows("{t.year},{t:%j},{x},{y}", DAYS, marked(X, at_29="-999.0")),
    )


@layout("01_00060_00003", BY_DAY)
def usgs_with_a_row_of_formats():
    return lines(
        "# Data provided for site 01646500",
        "#    TS   parameter     statistic     Description",
        "#    01   00060     00003     Discharge, cubic feet per second (Mean)",
        "agency_cd\tsite_no\tdatetime\t01_00060_00003\t01_00060_00003_cd",
        "5s\t15s\t20d\t14n\t10s",
        rows("USGS\t01646500\t{t:%F}\t{x}\tA", DAYS),
    )


@layout("TT_TU", BY_HOUR, 2, gaps=[4])
def dwd_hourly():
    return lines(
        "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;eor",
        rows("        433;{t:%Y%m%d%H};    3;{x:>6};eor", HOURS, marked(X, at_4="-999")),
    )


@layout("T", Span("2024-01-13T01:00:00", "hour", 72), 2)
def knmi_hours_to_24():
    body = [
        f"  260,{hour:%Y%m%d},{hour.hour + 1:5},{X[i]:6},{Y[i]:6}" for i, hour in enumerate(HOURS)
    ]
    return lines(
        "# BRON: KNMI",
        "# STN      LON(east)   LAT(north)",
        "# 260:         5.180       52.100",
        "# STN,YYYYMMDD,   HH,    T,    P",
        "#",
        body,
    )


@layout("temperature_2m (°C)", BY_HOUR)
def open_meteo_with_a_table_of_facts():
    return lines(
        "latitude,longitude,elevation,utc_offset_seconds,timezone",
        "52.52,13.41,38.0,0,GMT",
        "",
        "time,temperature_2m (°C)",
        rows("{t:%FT%H:%M},{x}", HOURS),
    )


@layout("GHI", BY_HALF_HOUR, 2)
def solar_with_facts_right_above():
    return lines(
        "Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Version,Units",
        "NSRDB,149190,39.73,-105.18,-7,1820,v3.2.2,w/m2",
        "Year,Month,Day,Hour,Minute,GHI,DNI,",
        rows("{t.year},{t.month},{t.day},{t.hour},{t.minute},{x},{y},", HALF_HOURS),
    )


@layout("column 4", BY_MONTH, 2, gaps=[3], given={"na": -1})
def sunspots_without_a_header():
    values = marked(X, at_3="-1")
    return lines(
        f"{m.year};{m.month:02};{middle(m):.3f};{values[i]:>6};{Y[i]:5}"
        for i, m in enumerate(MONTHS)
    )


@layout("AirT", BY_HOUR, 2, gaps=[8])
def data_logger():
    return lines(
        '"TOA5","Station","CR1000","1234","CR1000.Std.32","CPU:met.CR1","5678","Hourly"',
        '"TIMESTAMP","RECORD","AirT","RH"',
        '"TS","RN","Deg C","%"',
        '"","","Avg","Smp"',
        rows('"{t:%F %T}",{i},{x},{y}', HOURS, marked(X, at_8='"NAN"')),
    )


@layout("Anomaly", BY_MONTH, 2)
def percent_comments():
    return lines(
        "% This file contains a summary of the land-surface average, 1951-1980: 8.59 +/- 0.04",
        "%",
        "%                  Monthly",
        "% Year, Month,  Anomaly, Unc.",
        " ",
        rows("  {t.year}    {t.month:2}    {x:6}  {y:5}", MONTHS),
    )


@layout("Rain", BY_DAY, gaps=[2], na="Tr")
def rain_with_traces():
    return lines("Date,Rain", rows("{t:%F},{x}", DAYS, marked(X, at_2="Tr")))


@layout("Rainfall amount (millimetres)", BY_DAY, 2)
def a_station_with_its_product_code():
    return lines(
        "Product code,Bureau of Meteorology station number,Year,Month,Day,"
        "Rainfall amount (millimetres),Period over which rainfall was measured (days),Quality",
        rows("IDCJAC0009,066062,{t:%Y,%m,%d},{x},1,Y", DAYS),
    )


@layout("Mean Temp (°C)", BY_DAY)
def a_date_beside_its_own_parts():
    return lines(
        '"Longitude (x)","Station Name","Date/Time","Year","Month","Day","Mean Temp (°C)","Flag"',
        rows('"-75.72","OTTAWA","{t:%F}","{t:%Y}","{t:%m}","{t:%d}","{x}",""', DAYS),
    )


@layout("Lufttemperatur", BY_HOUR)
def remarks_in_columns_beside_the_first_rows():
    body = rows("{t:%F;%T};{x};G", HOURS)
    body[0] += ";;Kvalitetskontrollerade historiska data"
    body[1] += ";;Tidsperiod (fr.o.m.) = 2024-01-13 00:00:00 (UTC)"
    return lines(
        "Stationsnamn;Stationsnummer;Mäthöjd (meter över marken)",
        "Stockholm;98210;2.0",
        "",
        "Tidsperiod (fr.o.m);Tidsperiod (t.o.m);Höjd (meter över havet);Latitud",
        "1858-12-01 00:00:00;1995-12-31 23:59:59;44.0;59.34",
        "1996-01-01 00:00:00;2024-03-01 06:00:00;43.1;59.34",
        "",
        "Datum;Tid (UTC);Lufttemperatur;Kvalitet;;Tidsutsnitt:",
        body,
    )


@layout("Chuva (mm)", BY_HOUR, 2, gaps=[4])
def hours_as_four_digits_and_a_zone():
    return lines(
        "REGIAO:;SE",
        "LATITUDE:;-24,50",
        "ALTITUDE:;10,5",
        "DATA DE FUNDACAO:;07/05/00",
        "Data;Hora UTC;Chuva (mm);Vento (m/s);",
        rows("{t:%Y/%m/%d;%H%M} UTC;{x};{y};", HOURS, marked(commas(X), at_4="-9999"), commas(Y)),
    ).encode("cp1252")


@layout("湿度(％)", BY_HOUR, 4)
def codes_of_quality_under_the_name_of_their_measure():
    return lines(
        "取得時刻：2024/02/08 12:19:10",
        "",
        ",北町,北町,北町,北町,北町,北町",
        "年月日時,気温(℃),気温(℃),気温(℃),湿度(％),湿度(％),湿度(％)",
        ",,品質情報,均質番号,,品質情報,均質番号",
        rows("{t.year}/{t.month}/{t.day} {t.hour}:00:00,{y},8,1,{x},8,1", HOURS),
    ).encode("cp932")


@layout("Value", BY_DAY, gaps=[3])
def a_river_with_dashes_for_its_times_of_day():
    return lines(
        "# Title:  STATION FILE",
        "# missing values are indicated by -999.000",
        "# Time series: 2024-01 - 2024-01",
        "# DATA",
        "YYYY-MM-DD;hh:mm; Value",
        rows("{t:%F};--:--;{x:>11}", DAYS, marked(X, at_3="-999.000")),
    )


@layout("2", BY_DAY, 2, id="PARAM")
def flow_and_level_by_a_numbered_parameter():
    return lines(
        "Flow (m3/s) (PARAM = 1) and Level (m) (PARAM = 2)",
        " ID,PARAM,Date,Value,SYM",
        rows("08XX005,1,{t:%Y/%m/%d},{y},B", DAYS),
        rows("08XX005,2,{t:%Y/%m/%d},{x},", DAYS),
    )


@layout("TG", BY_DAY, 4, values=COUNTS, gaps=[2])
def a_legend_of_positions_above_padded_fields():
    return lines(
        "DAILY SERIES, file created on 22-02-2024",
        "",
        "FILE FORMAT (MISSING VALUE CODE IS -9999):",
        "",
        "01-06 STAID: Station",
        "08-13 SOUID: Source",
        "15-22 DATE : Date YYYYMMDD",
        "24-28 TG   : warmth in 0.1 C",
        "30-34 Q_TG : code (0='valid'; 1='suspect'; 9='missing')",
        "",
        "STAID, SOUID,    DATE,   TG, Q_TG",
        rows("  1860,107054,{t:%Y%m%d},{x:>5},    0", DAYS, marked(COUNTS, at_2="-9999")),
    )


@layout("RR1", BY_HOUR, 3)
def a_stamp_named_by_its_pattern_in_french():
    return lines(
        "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJHH;RR1;QRR1",
        rows("13001009;VILLE;43.53;5.42;173;{t:%Y%m%d%H};{x};1", HOURS),
    )


@layout("Maks (mnd)", BY_MONTH, 2, gaps=[1])
def months_as_decimals_after_a_station():
    return lines(
        "Navn;Stasjon;Tid(norsk normaltid);Maks (mnd);Min (mnd)",
        rows("Vik;SN10050;{t:%m.%Y};{x};{y}", MONTHS, marked(commas(X), at_1="-"), commas(Y)),
        "Gyldig per 18.03.2023 (CC BY 4.0), Etaten;;;;",
    )


@layout("Lämpötila (degC)", BY_HOUR, 2)
def parts_of_dates_under_finnish_names():
    return lines(
        "Vuosi,Kk,Pv,Klo,Aikavyöhyke,Sade (mm/h),Lämpötila (degC)",
        rows("{t.year},{t.month},{t.day},{t:%H:%M},UTC,{y},{x}", HOURS),
    )


@layout("數值/Value", BY_DAY, gaps=[2, 5], na="Trace")
def parts_of_dates_under_two_languages():
    return lines(
        '"每日雨量"',
        '"Daily rain (mm)"',
        '年/Year,月/Month,日/Day,數值/Value,"完整性/Completeness"',
        rows("{t.year},{t.month},{t.day},{x},C", DAYS, marked(X, at_2="***", at_5="Trace")),
        "",
        '"*** no data"',
        '"# incomplete"',
        '"C complete"',
    )


@layout("T2m", BY_HOUR, 2)
def a_colon_between_compact_dates_and_times():
    return lines(
        "Latitude (decimal degrees):\t45.000",
        "Elevation (m):\t250",
        "",
        "time,G(i),T2m",
        rows("{t:%Y%m%d:%H%M},{y},{x}", HOURS),
        "",
        "G(i): Light on the plane (W/m2)",
        "T2m: 2-m warmth (degree Celsius)",
    )


@layout("VALUE", BY_HOUR, gaps=[7])
def a_space_between_compact_dates_and_times():
    return lines(
        "STATION_ID,DURATION,SENSOR_NUMBER,SENSOR_TYPE,DATE TIME,OBS DATE,VALUE,DATA_FLAG,UNITS",
        rows(
            "ABC,H,1,RIV STG,{t:%Y%m%d %H%M},{t:%Y%m%d %H%M},{x}, ,FEET",
            HOURS,
            marked(X, at_7="---"),
        ),
    )


@layout("Temp, °F (S/N: 10360568)", BY_HOUR)
def a_logger_with_events_on_rows_of_their_own():
    body = [
        f"{i + 1},{t:%m/%d/%y %I:%M:%S %p},{x},,"
        for i, (t, x) in enumerate(zip(HOURS, X, strict=False))
    ]
    return lines(
        '"Plot Title: Creek"',
        '"#","Date Time, GMT-07:00","Temp, °F (S/N: 10360568)",'
        '"Coupler Attached (S/N: 10360568)","End Of File (S/N: 10360568)"',
        body,
        "73,01/15/24 11:24:31 PM,,Logged,",
        "74,01/15/24 11:24:48 PM,,,Logged",
    )


@layout("temp", BY_HOUR, 4)
def indicators_of_one_name_under_a_legend():
    body = [line.lower() for line in rows("{t:%d-%b-%Y %H:%M},0,{y},0,{x}", HOURS)]
    return lines(
        "Station Name: TEST",
        "Station Height: 71 M ",
        "Latitude:53.428  ,Longitude: -6.241",
        "",
        "date:  -  Date and Time (utc)",
        "rain:  -  Rain (mm)\t  ",
        "",
        "date,ind,rain,ind,temp",
        body,
    )


@layout("GHI (W/m^2)", BY_HOUR_END, 2)
def a_row_of_facts_above_hours_to_24():
    return lines(
        '727000,"FIELD",WA,-8.0,46.267,-119.117,136',
        "Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),DNI (W/m^2)",
        hours_from_one("{t:%m/%d/%Y},{h:02}:00,{x},{y}"),
    )


@layout("tre200d0", BY_DAY, 2)
def days_with_their_midnights():
    return lines(
        "station_abbr;reference_timestamp;tre200d0;rre150d0",
        rows("TST;{t:%d.%m.%Y} 00:00;{x};{y}", DAYS),
    )


@layout("p01i", Span("2024-01-13T00:53:00", "hour", 72), 2, gaps=[2, 4], na="T")
def an_airport_with_traces_and_reports():
    return lines(
        "station,valid,tmpf,p01i,skyc1,metar",
        rows(
            "ABC,{t:%F %H}:53,{y},{x},FEW,KABC {t:%d%H}53Z 01005KT 10SM",
            HOURS,
            marked(X, at_2="M", at_4="T"),
        ),
    )


@layout("Water Level", BY_HOUR, 4)
def tides_with_spaces_after_the_commas_of_names():
    return lines(
        "Date Time, Water Level, Sigma, I, L, Quality ", rows("{t:%F %H:%M},{x},{y},0,0,v", HOURS)
    )


@layout("TMAX", BY_DAY, 2, values=COUNTS, id="column 3")
def elements_of_a_station_without_a_header():
    return lines(
        rows(
            "USC00000001,{t:%Y%m%d},TMAX,{x},,,7,0700\nUSC00000001,{t:%Y%m%d},PRCP,{i},,,7,0700",
            DAYS,
            COUNTS,
        )
    )


@layout("Temp", BY_HOUR, 2)
def the_day_of_the_year_and_hours_in_hundreds():
    return lines(
        "Year,DOY,Hour,Temp,Wind",
        [
            f"{t.year},{t.day_of_year},{t.hour * 100},{x},{y}"
            for t, x, y in zip(HOURS, X, Y, strict=False)
        ],
    )


@layout("Maximum temperature (°C)", BY_DAY, 2)
def an_empty_first_column_and_unpadded_days():
    return lines(
        '"Daily Observations for January 2024"',
        '"Prepared at 13:00 UTC on Thursday 1 February 2024"',
        "",
        ',"Date","Maximum temperature (°C)","Gust from","Gust at","9am wind speed (km/h)"',
        rows(",{t.year}-{t:%m}-{t.day},{x},NW,14:{i:02},{y}", DAYS),
    ).encode("cp1252")


@layout("TEMP", BY_DAY, 3, gaps=[3])
def padded_values_in_quotes_with_nines():
    return lines(
        '"STATION","DATE","LATITUDE","NAME","TEMP","TEMP_ATTRIBUTES","PRCP"',
        rows(
            '"72500014700","{t:%F}","40.77","FIELD, NY US","{x:>6}","24"," {y}"',
            DAYS,
            marked(X, at_3="9999.9"),
            marked(Y, at_5="99.99"),
        ),
    )


@layout("Temperature", BY_HOUR, 2)
def parts_of_dates_under_two_rows_of_facts():
    return lines(
        "Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation",
        "MODEL,149190,-,39.73,-105.18,-7,1820",
        "Year,Month,Day,Hour,Minute,GHI,Temperature",
        rows("{t.year},{t.month},{t.day},{t.hour},0,{y},{x}", HOURS),
    )


@layout("평균기온(℃)", BY_DAY, 2)
def a_tab_before_each_date():
    return lines(
        "기온분석",
        "[검색조건]",
        "자료구분 : 일",
        "기간 : 20240101~20240130",
        "",
        "날짜,지점,평균기온(℃)",
        rows("\t{t:%F},108,{x}", DAYS),
    ).encode("cp949")


@layout("Wert", BY_HOUR)
def a_gauge_with_its_name_over_the_values():
    return lines(
        "Messstellen-Name:;Brücke",
        "Messstellen-Nr.:;16005701",
        "Ostwert:;691234;Nordwert:;5334567",
        "",
        "Datum;Wert;Prüfstatus",
        rows('"{t:%F %H:%M}";{x};Rohdaten', HOURS, commas(X)),
    )
