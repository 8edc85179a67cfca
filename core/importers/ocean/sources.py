"""How each source of ocean records is recognised, and its station names, flags and codes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from crabwise.core.importers.ocean.flags import (
    DOUBTFUL,
    GOOD,
    REJECTED,
    find_qc_columns,
    rate_qartod_flag,
)
from crabwise.core.importers.ocean.table import OceanTable, parse_quantity, split_words
from crabwise.core.sheets.sheet import DateOrder

NINES = (99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, -99.0, -99.9, -99.99, -999.0, -9999.0)


def _find_no_flags(table: OceanTable, values: int) -> Sequence[int | None]:
    return ()


@dataclass(frozen=True)
class OceanSource:
    name: str
    detect: Callable[[OceanTable], object]
    # The station's name for a column of values, where the table has no column of names.
    name_station: Callable[[OceanTable, int], str]
    # The columns that flag a column of values, and what a flag's number means.
    find_flags: Callable[[OceanTable, int], Sequence[int | None]] = _find_no_flags
    rate_flag: Callable[[int], str] = lambda flag: DOUBTFUL if flag else GOOD
    missing: tuple[float, ...] = NINES
    dates: DateOrder = ""
    # What a column of depths may be called. Elsewhere "Depth" is the tide over a fixed sensor.
    depth_headers: tuple[str, ...] = ()
    # The unit of temperatures, where the file names none.
    temperature_unit: str = "°C"


def _get_file_stem(table: OceanTable) -> str:
    return PurePath(table.raw.name).stem


def _name_from_file(table: OceanTable, pattern: str, prefix: str) -> str:
    """A station's name from the id in the file's name, so that each year's file gives the same."""
    match = re.search(pattern, _get_file_stem(table), re.IGNORECASE)
    return f"{prefix} {match[1].upper()}" if match else prefix


def _name_shore_station(table: OceanTable, values: int) -> str:
    in_header = re.match(r"(.+?)_(?:SURF|BOT)_", table.headers[values], re.IGNORECASE)
    if in_header:
        return in_header[1].replace("_", " ").title()
    return (
        table.search_preamble(r"^([^,]{2,40}),\s*(?:CA|California)\b\W*[0-9]{2}")
        or table.search_preamble(r"Shore Stations? Program\s*-\s*(.+?)(?:,| Surface)")
        or re.split(r"_(?:TEMP|SALT)", _get_file_stem(table), flags=re.IGNORECASE)[0]
    )


def _find_adjacent_flag(table: OceanTable, values: int) -> list[int]:
    beside = table.headers[values + 1 : values + 2]
    return [values + 1 for header in beside if "flag" in split_words(header)]


def _name_lightstation(table: OceanTable, values: int) -> str:
    name = (
        table.search_preamble(r"^(.+?)\s+light\s?station")
        or table.search_preamble(r"^(\D+?)\s+[0-9]{2}\.[0-9]+\s+-?[0-9]{3}\.[0-9]+")
        or re.split(r"[\s_-]*(?:daily|month|average)", _get_file_stem(table), flags=re.IGNORECASE)[
            0
        ]
    )
    return name.title() if name.isupper() else name


def _name_logger(table: OceanTable, values: int) -> str:
    header = table.headers[values]
    label = re.search(r"LBL:\s*([^),]+)", header)
    serial = re.search(r"S/N:\s*([0-9]+)", header)
    # A label such as "Temp" names the channel, not the place.
    name = label[1].strip() if label and not parse_quantity(label[1]) else ""
    name = name or table.search_preamble(r"Plot Title:\s*([^\"]+)") or (serial[1] if serial else "")
    return f"Logger {name}" if name.isdigit() else name or _get_file_stem(table)


def _is_logger(table: OceanTable) -> bool:
    starts = (r"#$", r"date[ -]time\W+(?:GMT|\(?[A-Z]{3,4}\))", r"ch:\s*[0-9]", r".*LGR S/N")
    signs = sum(any(re.match(s, h, re.IGNORECASE) for h in table.headers) for s in starts)
    return signs > 1 or bool(table.search_preamble(r"(Plot Title|Serial Number)"))


SOURCES = (
    OceanSource(
        "a Scripps shore station",
        lambda table: any(re.search(r"(?i)(SURF|BOT)_(TEMP|SAL)", h) for h in table.headers),
        _name_shore_station,
        _find_adjacent_flag,
    ),
    OceanSource(
        "a Canadian lightstation",
        lambda table: (
            table.search_preamble(r"(light\s?station|^(?:monthly )?sea surface (?:temp|sal))")
            or any("pss" in split_words(header) for header in table.headers)
        ),
        _name_lightstation,
    ),
    OceanSource(
        "an NDBC buoy",
        lambda table: table.find("WTMP", "OTMP") is not None,
        lambda table, _: _name_from_file(table, r"(?:^|[\W_])([a-z0-9]{4}[0-9])(?![0-9])", "Buoy"),
        depth_headers=("DEPTH",),
    ),
    OceanSource(
        "a NERRS reserve",
        lambda table: table.find("F_Temp", "F_Sal") is not None,
        lambda table, _: _name_from_file(table, r"([a-z]{5}wq)", "Reserve"),
        lambda table, values: [table.find(f"F_{table.headers[values]}")],
        # −3 is rejected, and −4 and −5 are beyond the sensor's range.
        lambda flag: REJECTED if flag <= -3 else DOUBTFUL if flag == 1 else GOOD,
        dates="mdy",
    ),
    OceanSource(
        "an ERDDAP server",
        lambda table: (
            "UTC" in table.units
            or any(re.match(r"sea_water_|time \(UTC\)", header) for header in table.headers)
        ),
        lambda table, _: re.sub(
            r"(?:[_-][0-9a-f]{4}){3}$|[_-][0-9_-]{6,}$", "", _get_file_stem(table)
        ),
        find_qc_columns,
        rate_qartod_flag,
        depth_headers=("z", "depth"),
    ),
    OceanSource(
        "a NOAA CO-OPS gauge",
        lambda table: (
            table.headers[0] == "Date Time" and table.find("X", "Specific Gravity", "g") is not None
        ),
        lambda table, _: _name_from_file(table, r"(?<![0-9])([0-9]{7})(?![0-9])", "Gauge"),
        # A limit was passed: the greatest value, the least, or the rate of change.
        lambda table, _: [table.find(name) for name in "XNR"],
        temperature_unit="",
    ),
    # In the sun, a logger in °F really does read 99.9.
    OceanSource(
        "a HOBO logger", _is_logger, _name_logger, missing=(-888.88, -888.9), temperature_unit=""
    ),
)
