"""What each source of sea records has of its own: station names, flags and missing values."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from crabwise.core.importers.ocean.flags import DOUBTFUL, GOOD, REJECTED, qartod_verdict, qc_columns
from crabwise.core.importers.ocean.table import SeaTable, measure_in, words_of
from crabwise.core.sheets.sheet import DateOrder

_NINES = (99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, -99.0, -99.9, -99.99, -999.0, -9999.0)


def _no_flags(table: SeaTable, values: int) -> Sequence[int | None]:
    return ()


@dataclass(frozen=True)
class OceanSource:
    name: str
    wrote: Callable[[SeaTable], object]
    # The station's name for a column of values, where the table has no column of names.
    station: Callable[[SeaTable, int], str]
    # The columns that flag a column of values, and what a flag's number means.
    flags: Callable[[SeaTable, int], Sequence[int | None]] = _no_flags
    verdict: Callable[[int], str] = lambda flag: DOUBTFUL if flag else GOOD
    missing: tuple[float, ...] = _NINES
    dates: DateOrder = ""
    # What a column of depths may be called. Elsewhere "Depth" is the tide over a fixed sensor.
    depths: tuple[str, ...] = ()
    # The unit of temperatures, where the file names none.
    degrees: str = "°C"


def _stem(table: SeaTable) -> str:
    return PurePath(table.raw.name).stem


def _named_in_file(table: SeaTable, pattern: str, prefix: str) -> str:
    """So that each year's file of one station gives the same name."""
    match = re.search(pattern, _stem(table), re.IGNORECASE)
    return f"{prefix} {match[1].upper()}" if match else prefix


def _shore_station(table: SeaTable, values: int) -> str:
    in_header = re.match(r"(.+?)_(?:SURF|BOT)_", table.headers[values], re.IGNORECASE)
    if in_header:
        return in_header[1].replace("_", " ").title()
    return (
        table.mentions(r"^([^,]{2,40}),\s*(?:CA|California)\b\W*[0-9]{2}")
        or table.mentions(r"Shore Stations? Program\s*-\s*(.+?)(?:,| Surface)")
        or re.split(r"_(?:TEMP|SALT)", _stem(table), flags=re.IGNORECASE)[0]
    )


def _flag_beside(table: SeaTable, values: int) -> list[int]:
    beside = table.headers[values + 1 : values + 2]
    return [values + 1 for header in beside if "flag" in words_of(header)]


def _lightstation(table: SeaTable, values: int) -> str:
    name = (
        table.mentions(r"^(.+?)\s+light\s?station")
        or table.mentions(r"^(\D+?)\s+[0-9]{2}\.[0-9]+\s+-?[0-9]{3}\.[0-9]+")
        or re.split(r"[\s_-]*(?:daily|month|average)", _stem(table), flags=re.IGNORECASE)[0]
    )
    return name.title() if name.isupper() else name


def _logger(table: SeaTable, values: int) -> str:
    header = table.headers[values]
    label = re.search(r"LBL:\s*([^),]+)", header)
    serial = re.search(r"S/N:\s*([0-9]+)", header)
    # A label such as "Temp" names the channel, not the place.
    name = label[1].strip() if label and not measure_in(label[1]) else ""
    name = name or table.mentions(r"Plot Title:\s*([^\"]+)") or (serial[1] if serial else "")
    return f"Logger {name}" if name.isdigit() else name or _stem(table)


def _is_logger(table: SeaTable) -> bool:
    starts = (r"#$", r"date[ -]time\W+(?:GMT|\(?[A-Z]{3,4}\))", r"ch:\s*[0-9]", r".*LGR S/N")
    signs = sum(any(re.match(s, h, re.IGNORECASE) for h in table.headers) for s in starts)
    return signs > 1 or bool(table.mentions(r"(Plot Title|Serial Number)"))


SOURCES = (
    OceanSource(
        "a Scripps shore station",
        lambda table: any(re.search(r"(?i)(SURF|BOT)_(TEMP|SAL)", h) for h in table.headers),
        _shore_station,
        _flag_beside,
    ),
    OceanSource(
        "a Canadian lightstation",
        lambda table: (
            table.mentions(r"(light\s?station|^(?:monthly )?sea surface (?:temp|sal))")
            or any("pss" in words_of(header) for header in table.headers)
        ),
        _lightstation,
    ),
    OceanSource(
        "an NDBC buoy",
        lambda table: table.find("WTMP", "OTMP") is not None,
        lambda table, _: _named_in_file(table, r"(?:^|[\W_])([a-z0-9]{4}[0-9])(?![0-9])", "Buoy"),
        depths=("DEPTH",),
    ),
    OceanSource(
        "a NERRS reserve",
        lambda table: table.find("F_Temp", "F_Sal") is not None,
        lambda table, _: _named_in_file(table, r"([a-z]{5}wq)", "Reserve"),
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
        lambda table, _: re.sub(r"(?:[_-][0-9a-f]{4}){3}$|[_-][0-9_-]{6,}$", "", _stem(table)),
        qc_columns,
        qartod_verdict,
        depths=("z", "depth"),
    ),
    OceanSource(
        "a NOAA CO-OPS gauge",
        lambda table: (
            table.headers[0] == "Date Time" and table.find("X", "Specific Gravity", "g") is not None
        ),
        lambda table, _: _named_in_file(table, r"(?<![0-9])([0-9]{7})(?![0-9])", "Gauge"),
        # A limit was passed: the greatest value, the least, or the rate of change.
        lambda table, _: [table.find(name) for name in "XNR"],
        degrees="",
    ),
    # In the sun, a logger in °F really does read 99.9.
    OceanSource("a HOBO logger", _is_logger, _logger, missing=(-888.88, -888.9), degrees=""),
)
