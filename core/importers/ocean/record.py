"""Turning a sea record into a plain table of date, station, value, quality and depth."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from crabwise.core.common.arrays import Ints
from crabwise.core.common.text import join_words, quote
from crabwise.core.importers.date_columns import joined_dates, stated_order
from crabwise.core.importers.grid import Grid, ReadOptions
from crabwise.core.importers.ocean.flags import qartod_verdict, qc_columns, qualities
from crabwise.core.importers.ocean.places import stations_by_position
from crabwise.core.importers.ocean.sources import SOURCES, OceanSource
from crabwise.core.importers.ocean.table import (
    SeaTable,
    date_columns,
    degrees_in,
    measure_in,
    month_columns,
    sea_table,
    words_of,
)
from crabwise.core.importers.ocean.times import iso_dates
from crabwise.core.importers.questions import Question
from crabwise.core.importers.raw_table import RawColumn, RawTable
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.conventions import infer_kind
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.numbers import readings

# Sea water in °F is never below the first, and in °C never above the second.
_COLDEST_F, _WARMEST_C = 27, 38
_STATION_HEADERS = ("station", "site", "location", "station name", "station id", "locality")


@dataclass(frozen=True, eq=False)
class Tidy:
    table: RawTable
    header_line: int
    options: ReadOptions
    # The file does not say whether it holds temperatures or salinities.
    is_nameless: bool = False


def tidied_sea_record(grid: Grid, measure: str, options: ReadOptions) -> Tidy | None:
    """None for a table that is no sea record."""
    table = sea_table(grid, options)
    if table is None or not len(table.raw):
        return None
    source = next((source for source in SOURCES if source.wrote(table)), None)
    if month_columns(table.headers):
        return _from_months(table, source, measure, options)
    if not date_columns(table.headers):
        return None
    if source:
        return _from_source(table, source, measure, options)
    return _from_anywhere(table, measure, options)


def _with_roles(options: ReadOptions, roles: Mapping[str, str]) -> ReadOptions:
    """What the user has said comes first."""
    said = (*options.columns.values(), *options.own)
    free = {role: header for role, header in roles.items() if not header or header not in said}
    return replace(options, columns=free | options.columns)


def _tidy(table: SeaTable, columns: Mapping[str, Cells], rows: Ints, *notes: str) -> RawTable:
    """`rows` are the positions in the file's table of the tidy table's rows."""
    raw = table.raw.take(rows).holding(RawColumn(*column) for column in columns.items())
    return replace(raw, notes=(*filter(None, notes), *raw.notes))


def _from_anywhere(table: SeaTable, measure: str, options: ReadOptions) -> Tidy:
    """A table of no known source keeps its columns, and gains those that it only implies."""
    raw, when, moments = table.raw, date_columns(table.headers), table.moments()
    if when[1:]:
        rest = (column for at, column in enumerate(raw.columns) if at not in when)
        raw = raw.holding([RawColumn("Date", moments), *rest])
    else:
        raw = raw.changing(when[0], replace(raw.columns[when[0]], cells=moments))
    roles = {"date": raw.headers[0 if when[1:] else when[0]]}
    values = _own_values(table, measure, options)
    if values is not None:
        roles[measure] = header = table.raw.headers[values]
        unit = degrees_in(header) or degrees_in(table.units[values])
        if not unit and measure == "temperature" and table.find("Unit") is None:
            unit = degrees_in(table.mentions(r"\bunits?\b\W*?((?:[°º]|deg\w*)\s*[CF])\b"))
        if measure == "temperature" and unit and not {measure, header} & set(options.units):
            options = replace(options, units={header: unit} | options.units)
        if (flags := qc_columns(table, values)) and table.find("quality") is None:
            quality = qualities([table.cells(at) for at in flags], qartod_verdict)
            raw = raw.holding([*raw.columns, RawColumn("Quality", quality)]).noting(
                f"The flags in {join_words(quote(table.headers[at]) for at in flags)} were read as "
                "QARTOD's: 3 is doubtful, and 4 and 9 are rejected."
            )
    if (
        table.find(*_STATION_HEADERS) is None
        and not options.label
        and "station" not in options.columns
    ):
        stations, note = stations_by_position(table, moments)
        raw = raw.holding([*raw.columns, RawColumn("Station", stations)]) if stations else raw
        raw = raw.noting(*filter(None, [note]))
    return Tidy(raw, table.header_line, _with_roles(options, roles))


def _own_values(table: SeaTable, measure: str, options: ReadOptions) -> int | None:
    """The column that the user named, or else the only one that can hold this measure."""
    if measure in options.columns:
        return (
            find_header(table.raw.headers, named) if (named := options.columns[measure]) else None
        )
    found = [at for at in table.measuring(measure) if infer_kind(table.cells(at)) == "number"]
    value, unit = table.find("Value"), table.find("Unit")
    if not found and measure == "temperature" and value is not None and unit is not None:
        return value if all(map(degrees_in, table.cells(unit).distinct())) else None
    return found[0] if len(found) == 1 else None


def _from_source(table: SeaTable, source: OceanSource, measure: str, options: ReadOptions) -> Tidy:
    told = find_header(table.headers, named) if (named := options.columns.get(measure)) else None
    chosen = _surface_columns(table, source, measure) if told is None else [told]
    when, dates = date_columns(table.headers), table.moments()
    if chosen and not when[1:]:
        stated = stated_order(table.raw.columns[when[0]])
        dates = iso_dates(dates, options.dates or source.dates or stated)
    stations, places = _named_stations(table, dates)
    name = measure.capitalize() if chosen[1:] else "".join(table.headers[at] for at in chosen)
    blocks = [{"Date": dates} | _block(table, source, at, name, stations) for at in chosen]
    shared = [header for header in blocks[0] if all(header in b for b in blocks)] if blocks else []
    columns = {h: reduce(Cells.joined, (block[h] for block in blocks)) for h in shared}
    columns = columns or {"Date": dates}
    wanted = {find_header(table.headers, header) for header in options.columns.values() if header}
    for at, header in enumerate(table.headers):
        if (at in wanted or (measure_in(header) and not chosen[1:])) and header not in columns:
            others = _without_codes(table.cells(at), source)
            columns[header] = reduce(Cells.joined, [others] * max(len(chosen), 1))

    used = join_words(quote(table.headers[at].partition(" (LGR")[0]) for at in chosen)
    if used:
        note = f"Read as the record of {source.name}, with {measure} from {used}."
    else:
        note = f"Read as the record of {source.name}."
    raw = _tidy(
        table, columns, np.tile(np.arange(len(table.raw)), max(len(chosen), 1)), note, places
    )
    roles = {"date": "Date", measure: name}
    roles |= {h.lower(): h if h in shared else "" for h in ("Station", "Quality", "Depth")}
    options = _with_roles(options, roles)
    if chosen and not {measure, name} & set(options.units):
        unit = "ppt" if measure == "salinity" else _degrees(table, source, chosen[0], columns[name])
        options = replace(options, units={name: unit or "°C"} | options.units)
        text = (
            f"The file does not say whether {quote(name)} is in °C or °F, and it could be either."
        )
        answers = {each: {"units": {name: each}} for each in ("°C", "°F")}
        raw = raw if unit else raw.asking(Question(text, f"--read unit.{measure}=C or F", answers))
    return Tidy(raw, table.header_line, options)


def _named_stations(table: SeaTable, dates: Cells) -> tuple[Cells | None, str]:
    if (named := table.find("StationCode", *_STATION_HEADERS)) is None:
        return stations_by_position(table, dates)
    return table.cells(named).rewritten(str.strip), ""


def _surface_columns(table: SeaTable, source: OceanSource, measure: str) -> list[int]:
    """One column for each station in the file."""
    by_station: dict[str, int] = {}
    is_deep = [not {"bot", "bottom"}.isdisjoint(words_of(header)) for header in table.headers]
    for at in sorted(table.measuring(measure), key=is_deep.__getitem__):
        by_station.setdefault(source.station(table, at), at)
    return list(by_station.values())


def _block(
    table: SeaTable, source: OceanSource, values: int, name: str, stations: Cells | None
) -> dict[str, Cells]:
    cells = table.cells(values)
    station = stations or Cells.blank(len(cells)).relabelled({"": source.station(table, values)})
    block = {"Station": station, name: _without_codes(cells, source)}
    if (depth := table.find(*source.depths)) is not None:
        block["Depth"] = _without_codes(table.cells(depth), source).rewritten(
            lambda text: text.strip().removeprefix("-")
        )
    flags, verdict = [at for at in source.flags(table, values) if at is not None], source.verdict
    if not flags:
        flags, verdict = qc_columns(table, values), qartod_verdict
    if flags:
        block["Quality"] = qualities([table.cells(at) for at in flags], verdict)
        block |= {"Source’s flag": table.cells(flags[0])} if len(flags) == 1 else {}
    return block


def _number(text: str) -> float:
    found = readings(text)
    return found.get(".", found.get(",", np.nan))


def _without_codes(cells: Cells, source: OceanSource) -> Cells:
    return cells.compact().rewritten(
        lambda text: "" if text.strip() == "MM" or _number(text) in source.missing else text
    )


def _degrees(table: SeaTable, source: OceanSource, at: int, cells: Cells) -> str:
    """The unit as the file or its source gives it, or else as only one of the two can fit."""
    unit = degrees_in(table.headers[at]) or degrees_in(table.units[at]) or source.degrees
    values = np.array([_number(word) for word in cells.words])[cells.codes]
    if unit or np.isnan(values).all():
        return unit or "°C"
    low, high = np.nanpercentile(values, [5, 95])
    return "°C" if low < _COLDEST_F else "°F" if high > _WARMEST_C else ""


def _from_months(
    table: SeaTable, source: OceanSource | None, measure: str, options: ReadOptions
) -> Tidy:
    """A row for each year and a column for each month becomes a row for each month."""
    years = np.arange(len(table.raw)).repeat(12)
    months = np.tile(np.arange(12), len(years) // 12)
    values = reduce(Cells.joined, map(table.cells, month_columns(table.headers)))
    values = values.take(months * (len(years) // 12) + years)
    dates = joined_dates([table.cells(0).take(years), Cells.of(map(str, months + 1))])
    titles = [*table.preamble, table.raw.name.replace("_", " ")]
    said = next(filter(None, map(measure_in, titles)), "")
    name, columns = (said or measure).capitalize(), {"Date": dates}
    if source:
        columns["Station"] = Cells.of([source.station(table, 1)] * len(years))
    columns[name] = _without_codes(values, source) if source else values
    note = f"Read as monthly means of {name.lower()}, each dated the 15th."
    if any(map(str.isdigit, "".join(table.headers[13:]))):
        note += " Numbers that stand in the header's own line were not read."
    return Tidy(_tidy(table, columns, years, note), table.header_line, options, not said)
