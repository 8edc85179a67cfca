"""Sea records load as their sources wrote them."""

import io
import re

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crabwise.core.common.steps import finish
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.methods.larvae.inputs import positions_by_station
from crabwise.core.methods.registry import method_named
from crabwise.core.sheets.checks import check_sheet


def read(path, measure="temperature", **options):
    """Station, moment, value and quality of each row that has a value."""
    imported = finish(
        import_file(path, method_named("larvae").sheet(measure), ReadOptions(**options))
    )
    checked = check_sheet(imported.bound)
    assert (imported.questions, checked.problems(1, ("bad", "unfinished"))) == ([], [])
    data = checked.data
    moments = pd.to_datetime((data["date"] * 86400).round(), unit="s")
    columns = {"station": data["station"], "date": moments, "value": data[measure]}
    return pd.DataFrame(columns | {"quality": data["quality"]}).dropna(subset="value")


def by_pandas(path, header, **how):
    if path.suffix == ".xls":
        return pd.read_excel(path, header=45, engine="calamine")
    lines = path.read_text("latin-1").splitlines()
    start = next(at for at, line in enumerate(lines) if re.search(header, line))
    return pd.read_csv(io.StringIO("\n".join(lines[start:])), **how)


def in_parts(table):
    return pd.to_datetime(dict(zip(("year", "month", "day"), table.values.T[:3], strict=True)))


def buoy_times(table):
    return pd.to_datetime(
        table.iloc[:, :5].astype(str).agg(" ".join, axis=1), format="%Y %m %d %H %M"
    )


@pytest.mark.parametrize(
    ("pattern", "measure", "station", "column", "times", "how"),
    [
        ("LaJolla_TEMP*", "temperature", "La Jolla", "SURF_TEMP_C", in_parts, {}),
        ("LaJolla_SALT*", "salinity", "La Jolla", "SURF_SAL_PSU", in_parts, {}),
        ("TrinidadBeach*", "temperature", "Trinidad Beach", "BEACH_SURF", in_parts, {}),
        ("Trinidad_*", "temperature", "Trinidad Bay", "BAY_SURF", in_parts, {"sep": "\t"}),
        ("Trinidad_*", "temperature", "Trinidad Beach", "BEACH_SURF", in_parts, {"sep": "\t"}),
        ("Amph*", "temperature", "Amphitrite Point", "Temp", in_parts, {"sep": r"\s+"}),
        ("Amph*", "salinity", "Amphitrite Point", "Sal", in_parts, {"sep": r"\s+"}),
        (
            "ndbc*",
            "temperature",
            "Buoy 46097",
            "WTMP",
            buoy_times,
            {"sep": r"\s+", "skiprows": [1]},
        ),
        ("swmp*", "temperature", "gndblwq", "Temp", (2, "%m/%d/%Y %H:%M"), {}),
        ("swmp*", "salinity", "gndblwq", "Sal", (2, "%m/%d/%Y %H:%M"), {}),
        ("hobo_hobo*", "temperature", "Logger 10755220", "Temp", (1, "%Y-%m-%d %H:%M"), {}),
        ("hobo_tid*", "temperature", "QU5-M", "Temp", (1, "%m/%d/%y %I:%M:%S %p"), {}),
        (
            *("erddap*", "temperature", "erddap_point_loma", "sea_water"),
            *((0, "%Y-%m-%dT%H:%M:%SZ"), {"skiprows": [1]}),
        ),
    ],
)
def test_every_public_file_has_the_dates_and_values_that_pandas_finds(
    public_data, pattern, measure, station, column, times, how
):
    path = next((public_data / "ocean").glob(pattern))
    table = by_pandas(path, r"^ *(YEAR|Year|#YY|time,|StationCode)|Date Time", **how)
    values = table[next(header for header in table if column in header)].astype(float)
    table = table[values < 99]
    dates = (
        times(table)
        if callable(times)
        else pd.to_datetime(table.iloc[:, times[0]], format=times[1])
    )
    ours = read(path, measure).query("station == @station")
    assert len(ours) == len(table) > 20
    assert list(ours.date) == list(dates)
    assert list(ours.value) == list(values[values < 99])


SAMPLES = {
    "CO-OPS_9414290_wt.csv": (
        "Date Time, Water Temperature, X, N, R \n2020-01-02 00:00,50.0,0,0,0\n"
        "2020-01-02 00:06,,1,1,1\n2020-01-02 00:12,59.0,0,0,1\n",
        [
            ("Gauge 9414290", "2020-01-02 00:00", 10, "good"),
            (..., "2020-01-02 00:12", 15, "doubtful"),
        ],
    ),
    "46026.txt": (
        "#YY  MM DD hh mm WDIR ATMP  WTMP\n#yr  mo dy hr mn degT degC  degC\n"
        "2024 03 02 10 50  MM   9.0  11.5\n2024 03 02 10 40 200   9.1    MM\n"
        "2024 02 29 23 50 210    MM  11.0\n",
        [("Buoy 46026", "2024-03-02 10:50", 11.5, ""), (..., "2024-02-29 23:50", 11, "")],
    ),
    "ptac1h1989.txt": (
        "YY MM DD hh WD  ATMP  WTMP\n89 01 01 00 330  9.9 999.0\n89 01 01 01 320  9.8  10.4\n",
        [("Buoy PTAC1", "1989-01-01 01:00", 10.4, "")],
    ),
    "lighthouse.csv": (
        "RACE ROCKS LIGHTSTATION: DAILY SEA SURFACE TEMPERATURE (C) AND SALINITY (PSS),,\n"
        "DATE (YYYY-MM-DD),SALINITY (PSS),TEMPERATURE ( C )\n1921-02-10,31.2,999.9\n"
        "1921-02-11,999.9,7.2\n",
        [("Race Rocks", "1921-02-11", 7.2, "")],
    ),
    "daily.txt": (
        "Sea Surface Salinity and Temperature\nPine Island   50.9755  127.7280\n"
        "Year Month Day Salinity(psu) Temperature(C)\n"
        "1937  1  2   31.0  99.9\n1937  1  3   99.9   7.5\n",
        [("Pine Island", "1937-01-03", 7.5, "")],
    ),
    "Farallon.csv": (
        '"Farallon Island, CA 37°41.8\'N",,,,,,\nnotes,,,,,,\n'
        "YEAR,MONTH,DAY,BOT_TEMP_C,BOT_FLAG,SURF_TEMP_C,SURF_FLAG\n1925,4,1,9,0,11.1,3\n",
        [("Farallon Island", "1925-04-01", 11.1, "doubtful")],
    ),
    "logger.csv": (
        '"Plot Title: Dock"\n"#","Date Time, GMT+02:00","Temp, °F (LGR S/N: 1)","Intensity, Lux"\n'
        + "".join(f"{n},0{n}/07/21 01:00:00 PM,{41 + 9 * n},12\n" for n in (1, 2)),
        [("Dock", "2021-07-01 13:00", 10, ""), (..., "2021-07-02 13:00", 15, "")],
    ),
    "year first.csv": (
        "Plot Title: Dock\n#,Date Time,Temp (°C)\n1,21/06/16 01:00,9\n2,21/06/17 01:00,10\n",
        [("Dock", "2021-06-16 01:00", 9, ""), (..., "2021-06-17 01:00", 10, "")],
    ),
    "MX.csv": (
        "#;Date-Time (PDT);Ch: 1 - Temperature   (°C );Host Connected\n"
        "1;06/13/2022 12:00:00;12,345;\n2;06/13/2022 12:15:00;;Logged\n"
        "3;06/13/2022 12:30:00;9,5;\n",
        [("MX", "2022-06-13 12:00", 12.345, ""), (..., "2022-06-13 12:30", 9.5, "")],
    ),
    "reserve.csv": (
        "StationCode,DateTimeStamp,Temp,F_Temp,Depth\nsoschwq ,1/2/2021 0:00,9.5,<-3> [STF],1\n"
        "soschwq ,1/2/2021 0:15,9.6,<1> (CSM),2\nsoschwq ,1/2/2021 0:30,9.7,<4> ,3\n",
        [
            ("soschwq", "2021-01-02 00:00", 9.5, "rejected"),
            (..., "2021-01-02 00:15", 9.6, "doubtful"),
            (..., "2021-01-02 00:30", 9.7, "good"),
        ],
    ),
    "server.csv": (
        "station,time (UTC),air_temperature (degree_C),sea_water_temperature (degree_F),"
        "sea_water_temperature_qc_agg\nPier,2020-06-01T00:00:00Z,20,50,4\n",
        [("Pier", "2020-06-01", 10, "rejected")],
    ),
    "own.csv": (
        "Site,Year,Month,Day,Water temp (°F)\nCove,2020,Feb,29,50\n",
        [("Cove", "2020-02-29", 10, "")],
    ),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_other_files_from_the_same_sources(cli, name):
    text, expected = SAMPLES[name]
    found = read(cli.file(text, name))
    assert set(found.station) == {expected[0][0]}
    assert list(found.date) == [pd.Timestamp(row[1]) for row in expected]
    assert list(found.value) == pytest.approx([row[2] for row in expected])
    assert list(found.quality) == [row[3] for row in expected]


def test_a_table_of_monthly_salinities(cli):
    months = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
    path = cli.file(
        f"Monthly Sea Surface Salinity\nKains Island  50.4413  128.0322\nYear {months}\n"
        f"1935 999.99 {'29.5 ' * 11}\n1936 {'30.5 ' * 11} 31.0\nYear {months}\n",
        "monthly.txt",
    )
    found = read(path, "salinity")
    assert (len(found), found.station[1]) == (23, "Kains Island")
    assert found.iloc[[0, -1]][["date", "value"]].values.tolist() == [
        [pd.Timestamp("1935-02-15"), 29.5],
        [pd.Timestamp("1936-12-15"), 31.0],
    ]
    assert "No column is recognised as “Temperature”" in cli.refusal("larvae", path)


def test_the_bottom_column_can_be_chosen_and_brings_its_own_flag(cli):
    found = read(cli.file(SAMPLES["Farallon.csv"][0]), columns={"temperature": "BOT_TEMP_C"})
    assert found[["value", "quality"]].values.tolist() == [[9, "good"]]


@pytest.mark.parametrize(("drop", "readings"), [("none", 3), ("rejected", 2), ("doubtful", 1)])
def test_the_user_chooses_which_flags_to_honour(cli, drop, readings):
    options = ("--set", "constant_salinity=30", "--set", f"drop_flagged={drop}")
    (record,) = cli.rows("records", "larvae", cli.file(SAMPLES["reserve.csv"][0]), *options)
    assert record["readings"] == readings


def test_a_profile_uses_one_depth(cli, public_data):
    path = next((public_data / "ocean").glob("erddap*"))
    options = ("records", "larvae", path, "--set", "constant_salinity=33")
    assert cli.rows(*options)[0]["mean"] > 19
    assert cli.rows(*options, "--set", "depth=100")[0]["mean"] == pytest.approx(10.02, abs=0.05)


def test_what_a_file_leaves_open_is_asked(cli):
    tropics = cli.file("Date Time, Water Temperature, X, N, R\n2020-01-02 00:00,32,0,0,0\n")
    assert "°C or °F" in cli.refusal("larvae", tropics)
    assert read(tropics, units={"temperature": "F"}).value[0] == pytest.approx(0)
    one_day = cli.file("Plot Title: A\n#,Date Time,Temp (°C)\n1,03/04/21 01:00,9\n")
    assert "order of its dates" in cli.refusal("larvae", one_day)


def test_bad_rows_are_named_by_their_line_in_the_file(cli):
    path = cli.file("Title\n\nYEAR,MONTH,DAY,SURF_TEMP_C\n2021,2,28,9\n2021,2,30,9\n2021,3,1,777\n")
    refusal = cli.refusal("larvae", path)
    assert "row 5, Date: “2021-02-30” is not a date" in refusal
    assert "row 6, SURF_TEMP_C: “777” cannot be a temperature reading" in refusal


def test_a_summer_of_logger_data_serves_a_summer_window(cli, public_data):
    options = (
        "larvae",
        next((public_data / "ocean").glob("hobo_hobo*")),
        "--set=constant_salinity=30",
    )
    assert "Hatching from 30 May to 28 June would fit it." in cli.json(*options)["answer"]
    (year,) = cli.rows("years", *options, "--set=hatch_start=1 June", "--set=hatch_end=06-30")
    assert (year["year"], year["cohorts"], year["observed"]) == (2019, 30, 1)


@settings(max_examples=30)
@given(
    st.lists(
        st.tuples(st.integers(0, 20_000), st.integers(0, 250) | st.none()), min_size=2, max_size=9
    ),
    st.integers(0, 60),
    st.sampled_from([",", "\t", "  "]),
    st.permutations([0, 1]),
)
def test_any_lightstation_file(tmp_path_factory, rows, preamble, gap, order):
    days = [pd.Timestamp("1950-01-01") + pd.Timedelta(days=day) for day, _ in rows]
    lines = [["Year", "Month", "Day", *(("Temperature(C)", "Salinity(pss)")[at] for at in order)]]
    for day, (_, tenths) in zip(days, rows, strict=True):
        pair = (999.9 if tenths is None else tenths / 10, 31.5)
        lines.append([day.year, day.month, day.day, *(pair[at] for at in order)])
    path = tmp_path_factory.mktemp("sea") / "station.txt"
    path.write_text("Remark\n" * preamble + "\n".join(gap.join(map(str, line)) for line in lines))
    expected = [[d, t / 10] for d, (_, t) in zip(days, rows, strict=True) if t is not None]
    assert read(path)[["date", "value"]].values.tolist() == expected


def read_positions(path):
    imported = finish(import_file(path, method_named("larvae").sheet("temperature"), ReadOptions()))
    return positions_by_station(check_sheet(imported.bound).data)


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("LaJolla_TEMP*", {"La Jolla": (-117 - 15 / 60 - 25.7 / 3600, 32 + 52 / 60 + 1 / 3600)}),
        ("Amph*", {"Amphitrite Point": (-125.5423, 48.9528)}),
        (
            "Trinidad_*",
            {"Trinidad Bay": (-124 - 8.8 / 60, 41.055), "Trinidad Beach": (-124 - 8.9 / 60, 41.06)},
        ),
        ("erddap*", {"erddap_point_loma": (-117.32676, 32.66996)}),
        ("hobo_hobo*", {}),
    ],
)
def test_positions_come_from_the_public_files(public_data, pattern, expected):
    found = read_positions(next((public_data / "ocean").glob(pattern)))
    assert found == {name: pytest.approx(place, abs=1e-5) for name, place in expected.items()}


@pytest.mark.parametrize(
    ("preamble", "expected"),
    [
        ("Latitude: -36.5\nLongitude: 174.75", (174.75, -36.5)),
        ("Lat,36.5 S\nLong,73.25 W", (-73.25, -36.5)),
        ("Moored at 54°30'N 3°15'E", (3.25, 54.5)),
        ("Moved from 54.5N 3.25E\nto 55.5N 3.25E", None),
        ("Latitude: 95.5\nLongitude: 10", None),
        ("Latitude: 36 30.0 S\nLongitude: 73 15.0 W", (-73.25, -36.5)),
        ("Latitude: 36,5\nLongitude: 73,25", None),
    ],
)
def test_a_position_above_any_header_is_taken_unless_it_is_in_doubt(tmp_path, preamble, expected):
    path = tmp_path / "sea.csv"
    path.write_text(f"{preamble}\ndate,temp,note\n2020-01-01,10,a\n2020-01-02,11,b\n", "utf-8")
    assert read_positions(path).get("") == expected


@pytest.mark.parametrize(
    ("header", "measure", "cells", "expected"),
    [
        ("Salinity", "salinity", (33, 99, 34), [33, 34]),
        ("Salinity", "salinity", (33, "99.90", -999), [33]),
        ("Temp (°F)", "temperature", (50, 99, 59), [10, 15]),
        ("Temp (°F)", "temperature", (95, 99, 95), [35, 335 / 9, 35]),
    ],
)
def test_nines_are_missing_in_any_file_unless_the_readings_come_near(
    tmp_path, header, measure, cells, expected
):
    rows = "".join(f"2020-01-0{day},{cell}\n" for day, cell in enumerate(cells, 1))
    (path := tmp_path / "sea.csv").write_text(f"Date,{header}\n{rows}", "utf-8")
    assert list(read(path, measure).value) == pytest.approx(expected)


LOGGERS = {
    "unit in the middle": (
        "Date Time\tTemp (*F) c:2\n06/13/21 08:00:00.0\t50\n06/14/21 08:00:00.0\t59\n"
    ),
    "a column of units": (
        "Part Number: DS1922L\n\nDate/Time,Unit,Value\n13/06/21 8:00:00 AM,F,50\n"
        "14/06/21 8:00:00 AM,F,59\n"
    ),
    "a row of units": (
        "Date,Time,Temp,SpCond,DO\nD/M/Y,hh:mm:ss,F,mS/cm,mg/L\n13/06/21,08:00:00,50,41,7\n"
        "14/06/21,08:00:00,59,42,7\n"
    ),
    "unit above the header": (
        "TEMPERATURE\nUNIT: °F\nDate,Time,TEMPERATURE\n2021/06/13,08:00,50\n2021/06/14,08:00,59\n"
    ),
    "kelvin": "Date,SST (K)\n2021-06-13 08:00,283.15\n2021-06-14 08:00,288.15\n",
    "miniDOT": (
        "7450-000001\nOS REV: 2.3\nTime (sec),  BV (Volts),  T (deg C),  DO (mg/l),  Q ()\n"
        "1623571200,+3.45,+10.000,+8.1,+0.98\n1623657600,+3.45,+15.000,+8.2,+0.98\n"
    ),
    "miniDOT, joined": (
        "MiniDOT Logger Concatenated Data File\nSensor: 7450-000001\n\n"
        "Unix Timestamp, UTC_Date_&_Time, Battery, Temperature, Q\n"
        "(Second), (none), (Volt), (deg C), (none)\n"
        "1623571200, 2021-06-13 08:00:00, 3.4, 10.000, 0.9\n"
        "1623657600, 2021-06-14 08:00:00, 3.4, 15.000, 0.9\n"
    ),
    "Star-Oddi": (
        "#B\tCreated:\t01.07.2021 10:00:00\n#6\tDecimal point:\t,\n#7\tDate def.:\tdd.mm.yyyy\t.\n"
        "##\tSeries\t0\tTemp(°F)\tclRed\n1\t13.06.2021 08:00:00\t50,000\n"
        "2\t14.06.2021 08:00:00\t59,000\n"
    ),
    "Star-Oddi, older": (
        "#0\tDate-time:\t01.07.2021 10:00:00\n#6\tDecimal point:\t1\n#7\tDate def.:\t1\t0\n"
        "#9\tChannel 1:\tTemperature(°C)\tTemp(°C)\t2\t1\n"
        "#10\tChannel 2:\tDepth(m)\tDepth(m)\t2\t2\n"
        "1\t06.13.21\t08:00:00\t10.000\t3.1\n2\t06.13.21\t20:00:00\t____\t3.0\n"
        "3\t06.14.21\t08:00:00\t15.000\t3.4\n"
    ),
}


@pytest.mark.parametrize("name", LOGGERS)
def test_loggers_load_with_no_options_and_in_their_own_unit(cli, name):
    found = read(cli.file(LOGGERS[name].encode("cp1252"), "logger.txt"))
    assert list(found.date) == [pd.Timestamp(f"2021-06-{day} 08:00") for day in (13, 14)]
    assert list(found.value) == pytest.approx([10, 15])


@pytest.mark.parametrize(
    ("header", "flags"),
    [("temp_qc", "1 3 4"), ("QC_flag", "pass suspect fail"), ("Temperature_QARTOD_x", "2 3 9")],
)
@pytest.mark.parametrize("units", ["", "UTC,degree_C,,\n"])
def test_flags_in_any_qc_column(cli, header, flags, units):
    rows = "".join(f"2021-06-1{n}T00:00:00Z,9,{flag},4\n" for n, flag in enumerate(flags.split()))
    found = read(cli.file(f"time,temperature,{header},oxygen_qc\n{units}{rows}"))
    assert list(found.quality) == ["good", "doubtful", "rejected"]


@pytest.mark.parametrize(
    ("rows", "stations"),
    [
        ([(1, 44.01), (1, 44.02), (2, 44.01), (2, 44.02)], {"44.01°N 63°W", "44.02°N 63°W"}),
        ([(1, 44.01), (2, 44.02), (3, 46.5), (4, 46.5)], {"44°N 63°W", "46.5°N 63°W"}),
        ([(1, 44.01), (2, 44.02), (3, 44.011)], {""}),
    ],
)
def test_positions_are_stations_unless_a_mooring_swings(cli, rows, stations):
    text = "".join(f"2021-06-0{day},{north},-63,9\n" for day, north in rows)
    assert set(read(cli.file("date,lat,lon,sst\n" + text)).station) == stations


def depths_record(cli, header, rows):
    path = cli.file(header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    (record,) = cli.rows("records", "larvae", path, "--set=constant_salinity=30")
    return record["readings"], record["mean"]


@pytest.mark.parametrize("with_time", [True, False])
def test_a_logger_under_the_tide_keeps_every_reading(cli, with_time):
    rows = [("2021-06-01", "01:00", 9, 0.2)] + [
        (f"2021-06-{1 + n // 4:02}", f"{2 + n % 4 * 6:02}:00", 9, round(12 + (n * 0.37) % 2.3, 2))
        for n in range(100)
    ]
    header = "Date,Time,Temp,Depth" if with_time else "Date,Note,Temp,Depth"
    assert depths_record(cli, header, rows) == (101, 9)


def test_casts_each_give_their_shallowest_reading(cli):
    rows = [
        (f"2021-06-{day:02}", value, round(depth + day / 100, 2))
        for day in range(1, 21)
        for value, depth in ((14, 0.5), (10, 10), (7, 30))
    ]
    assert depths_record(cli, "Date,Temp,Depth", rows) == (20, 14)


def test_a_cast_that_takes_minutes_is_still_a_profile(cli):
    rows = [
        (f"2021-06-{day:02} 09:0{minute}", value, depth)
        for day in range(1, 11)
        for minute, (value, depth) in enumerate(((14, 1), (10, 10), (7, 20)))
    ]
    assert depths_record(cli, "Date,Temp,Depth", rows) == (10, 14)
