"""Turning a sea record into a plain table of date, station, value, quality and depth."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from crabwise.core.arrays import Array, Ints
from crabwise.core.files.grid import Grid, Question, ReadOptions
from crabwise.core.files.sea.sources import DOUBTFUL, GOOD, REJECTED, SOURCES, Source
from crabwise.core.files.sea.table import (
    SeaTable,
    date_columns,
    degrees_in,
    measure_in,
    month_columns,
    sea_table,
    words_of,
)
from crabwise.core.files.sea.times import iso_dates, joined_dates
from crabwise.core.files.structure import Structure
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.numbers import readings
from crabwise.core.words import listed, quoted, unused

_VERDICTS = (GOOD, DOUBTFUL, REJECTED)
# Sea water in °F is never below the first, and in °C never above the second.
_COLDEST_F, _WARMEST_C = 27, 38


@dataclass(frozen=True, eq=False)
class Tidy:
    grid: Grid
    shape: Structure
    options: ReadOptions
    questions: list[Question] = field(default_factory=list)
    # The file does not say whether it holds temperatures or salinities.
    is_nameless: bool = False


def tidied_sea_record(grid: Grid, measure: str, options: ReadOptions) -> Tidy | None:
    """None for a table that needs no tidying, or is no sea record."""
    table = sea_table(grid, options.header_row)
    if table is None or not table.shape.body.any():
        return None
    source = next((source for source in SOURCES if source.wrote(table)), None)
    if month_columns(table.headers):
        return _from_months(table, source, measure, options)
    if source:
        return _from_source(table, source, measure, options)
    when = date_columns(table.headers)
    if len(when) < 2:
        return None
    columns = {"Date": joined_dates([table.cells(at) for at in when])}
    units = {}
    for at, header in enumerate(table.headers):
        if at not in when:
            columns[name := unused(header or f"Column {at + 1}", columns)] = table.cells(at)
            units[name] = table.shape.units[at]
    return _tidy(table, columns, _with_roles(options, {"date": "Date"}), units=units)


def _with_roles(options: ReadOptions, roles: Mapping[str, str]) -> ReadOptions:
    """What the user has said comes first."""
    free = {r: h for r, h in roles.items() if not h or h not in options.columns.values()}
    return replace(options, columns=free | options.columns)


def _tidy(
    table: SeaTable,
    columns: Mapping[str, Cells],
    options: ReadOptions,
    note: str = "",
    units: Mapping[str, str] | None = None,
    rows: Ints | None = None,
) -> Tidy:
    """`rows` are the positions in the file of the tidy table's rows."""
    old, shape = table.grid, table.shape
    rows = np.flatnonzero(shape.body) if rows is None else rows

    def moved(remarks: Mapping[int, str]) -> dict[int, str]:
        return {int(at): remarks[rows[at]] for at in np.flatnonzero(np.isin(rows, list(remarks)))}

    grid = replace(
        old, columns=tuple(columns.values()), lines=old.lines[rows], widths=old.widths[rows]
    )
    shape = replace(
        shape,
        headers=list(columns),
        units=[(units or {}).get(header, "") for header in columns],
        body=np.ones(len(rows), bool),
        totals=moved(shape.totals),
        slipped=moved(shape.slipped),
        notes=[*filter(None, [note]), *shape.notes],
    )
    return Tidy(grid, shape, options)


def _from_source(table: SeaTable, source: Source, measure: str, options: ReadOptions) -> Tidy:
    told = find_header(table.headers, named) if (named := options.columns.get(measure)) else None
    chosen = _surface_columns(table, source, measure) if told is None else [told]
    when = [table.cells(at) for at in date_columns(table.headers)]
    dates = joined_dates(when) if when[1:] else when[0]
    if chosen and not when[1:]:
        dates = iso_dates(dates, options.dates or source.dates)
    name = measure.capitalize() if chosen[1:] else "".join(table.headers[at] for at in chosen)
    blocks = [{"Date": dates} | _block(table, source, at, name) for at in chosen]
    shared = [header for header in blocks[0] if all(header in b for b in blocks)] if blocks else []
    columns = {h: reduce(Cells.joined, (block[h] for block in blocks)) for h in shared}
    columns = columns or {"Date": dates}
    wanted = {find_header(table.headers, header) for header in options.columns.values() if header}
    for at, header in enumerate(table.headers):
        if (at in wanted or (measure_in(header) and not chosen[1:])) and header not in columns:
            others = _without_codes(table.cells(at), source)
            columns[header] = reduce(Cells.joined, [others] * max(len(chosen), 1))

    roles = {"date": "Date", measure: name}
    roles |= {h.lower(): h if h in shared else "" for h in ("Station", "Quality", "Depth")}
    options, questions = _with_roles(options, roles), []
    if chosen and not {measure, name} & set(options.units):
        unit = "ppt" if measure == "salinity" else _degrees(table, source, chosen[0], columns[name])
        options = replace(options, units={name: unit or "°C"} | options.units)
        text = (
            f"The file does not say whether {quoted(name)} is in °C or °F, and it could be either."
        )
        questions = [] if unit else [Question(text, f"--read unit.{measure}=C or F")]
    used = listed(quoted(table.headers[at].partition(" (LGR")[0]) for at in chosen)
    note = f"Read as the record of {source.name}" + (
        f", with {measure} from {used}." if used else "."
    )
    rows = np.tile(np.flatnonzero(table.shape.body), max(len(chosen), 1))
    return replace(_tidy(table, columns, options, note, rows=rows), questions=questions)


def _surface_columns(table: SeaTable, source: Source, measure: str) -> list[int]:
    """One column for each station in the file."""
    by_station: dict[str, int] = {}
    is_deep = [not {"bot", "bottom"}.isdisjoint(words_of(header)) for header in table.headers]
    for at in sorted(table.measuring(measure), key=is_deep.__getitem__):
        by_station.setdefault(source.station(table, at), at)
    return list(by_station.values())


def _block(table: SeaTable, source: Source, values: int, name: str) -> dict[str, Cells]:
    cells, named = table.cells(values), table.find("StationCode", "station")
    station = (
        Cells.blank(len(cells)).rewritten(lambda _: source.station(table, values))
        if named is None
        else table.cells(named).rewritten(str.strip)
    )
    block = {"Station": station, name: _without_codes(cells, source)}
    if (depth := table.find(*source.depths)) is not None:
        block["Depth"] = _without_codes(table.cells(depth), source).rewritten(
            lambda text: text.strip().removeprefix("-")
        )
    if flags := [table.cells(at) for at in source.flags(table, values) if at is not None]:
        worst = np.max([_severity(flag, source) for flag in flags], axis=0)
        block["Quality"] = Cells(worst, np.array(_VERDICTS, object))
        block |= {"Source’s flag": flags[0]} if len(flags) == 1 else {}
    return block


def _severity(flags: Cells, source: Source) -> Array:
    numbers = (re.search(r"-?[0-9]+", word) for word in flags.words)
    verdicts = [source.verdict(int(number[0])) if number else GOOD for number in numbers]
    return np.array(list(map(_VERDICTS.index, verdicts)), np.int32)[flags.codes]


def _number(text: str) -> float:
    found = readings(text)
    return found.get(".", found.get(",", np.nan))


def _without_codes(cells: Cells, source: Source) -> Cells:
    return cells.compact().rewritten(
        lambda text: "" if text.strip() == "MM" or _number(text) in source.missing else text
    )


def _degrees(table: SeaTable, source: Source, at: int, cells: Cells) -> str:
    """The unit as the file or its source gives it, or else as only one of the two can fit."""
    unit = degrees_in(table.headers[at]) or degrees_in(table.shape.units[at]) or source.degrees
    values = np.array([_number(word) for word in cells.words])[cells.codes]
    if unit or np.isnan(values).all():
        return unit or "°C"
    low, high = np.nanpercentile(values, [5, 95])
    return "°C" if low < _COLDEST_F else "°F" if high > _WARMEST_C else ""


def _from_months(
    table: SeaTable, source: Source | None, measure: str, options: ReadOptions
) -> Tidy:
    """A row for each year and a column for each month becomes a row for each month."""
    years = np.arange(int(table.shape.body.sum())).repeat(12)
    months = np.tile(np.arange(12), len(years) // 12)
    values = reduce(Cells.joined, map(table.cells, month_columns(table.headers)))
    values = values.take(months * (len(years) // 12) + years)
    dates = joined_dates([table.cells(0).take(years), Cells.of(map(str, months + 1))])
    titles = [*table.preamble, table.grid.name.replace("_", " ")]
    said = next(filter(None, map(measure_in, titles)), "")
    name, columns = (said or measure).capitalize(), {"Date": dates}
    if source:
        columns["Station"] = Cells.of([source.station(table, 1)] * len(years))
    columns[name] = _without_codes(values, source) if source else values
    note = f"Read as monthly means of {name.lower()}, each dated the 15th."
    if any(map(str.isdigit, "".join(table.headers[13:]))):
        note += " Numbers that stand in the header's own line were not read."
    rows = np.flatnonzero(table.shape.body)[years]
    return replace(_tidy(table, columns, options, note, rows=rows), is_nameless=not said)
