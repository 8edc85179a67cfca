"""Turning an ocean record into a plain table of date, station, value, quality and depth."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from crabwise.core.common.arrays import Ints
from crabwise.core.common.text import format_exact, join_words, quote
from crabwise.core.importers.date_columns import find_stated_order, join_date_parts
from crabwise.core.importers.grid import Grid, ReadOptions
from crabwise.core.importers.ocean.flags import combine_flags, find_qc_columns, rate_qartod_flag
from crabwise.core.importers.ocean.sources import NINES, SOURCES, OceanSource
from crabwise.core.importers.ocean.stations import group_by_position, read_positions
from crabwise.core.importers.ocean.table import (
    OceanTable,
    find_date_columns,
    find_month_columns,
    find_ocean_table,
    parse_quantity,
    parse_temperature_unit,
    split_words,
)
from crabwise.core.importers.ocean.times import convert_to_iso
from crabwise.core.importers.questions import Question
from crabwise.core.importers.raw_table import RawColumn, RawTable
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.conventions import infer_kind
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.numbers import parse_by_mark

# Sea water in °F is never below the first, and in °C never above the second.
_COLDEST_F, _WARMEST_C = 27, 38
# A run of nines is a code unless another reading is this near it, as for a logger in the sun in °F.
_NEAR_A_READING = 15
_STATION_HEADERS = ("station", "site", "location", "station name", "station id", "locality")


@dataclass(frozen=True, eq=False)
class OceanRecord:
    """The plain table, with the options that assign its columns and units."""

    table: RawTable
    header_line: int
    options: ReadOptions
    # The file does not say whether it holds temperatures or salinities.
    is_quantity_assumed: bool = False


def read_ocean_record(grid: Grid, quantity: str, options: ReadOptions) -> OceanRecord | None:
    """`quantity` is "temperature" or "salinity". None if the grid is not an ocean record."""
    table = find_ocean_table(grid, options)
    if table is None or not len(table.raw):
        return None
    source = next((source for source in SOURCES if source.detect(table)), None)
    if find_month_columns(table.headers):
        record = _read_monthly_means(table, source, quantity, options)
    elif not find_date_columns(table.headers):
        return None
    elif source:
        record = _read_known_source(table, source, quantity, options)
    else:
        record = _read_unknown_source(table, quantity, options)
    # Reshaping takes away the headers by which the codes are kept.
    return record if options.stack or options.pivot else _mark_missing_codes(record)


def _mark_missing_codes(record: OceanRecord) -> OceanRecord:
    """Nines that no sea could give are read as missing, whatever the source. Their text stays."""
    table, options = record.table, record.options
    for column in (each for each in table.columns if parse_quantity(each.header)):
        numbers = np.array(list(map(_parse_number, column.cells.distinct())))
        is_code = np.isin(numbers, NINES)
        codes = [
            text
            for code in np.unique(numbers[is_code])
            if not (abs(numbers[~is_code] - code) < _NEAR_A_READING).any()
            and (text := format_exact(code)) not in options.real
        ]
        if codes:
            known = (*options.missing_in.get(column.header, ()), *codes)
            options = replace(options, missing_in=options.missing_in | {column.header: known})
            table = table.add_notes(
                f"In {quote(column.header)}, {join_words(codes, joint='or')} was read as a code "
                "for a missing value."
            )
    return replace(record, table=table, options=options)


def _add_default_roles(options: ReadOptions, roles: Mapping[str, str]) -> ReadOptions:
    """Add these roles to the options, except where the user has already chosen."""
    chosen = (*options.columns.values(), *options.extra_headers)
    defaults = {
        role: header for role, header in roles.items() if not header or header not in chosen
    }
    return replace(options, columns=defaults | options.columns)


def _build_table(
    table: OceanTable, columns: Mapping[str, Cells], rows: Ints, *notes: str
) -> RawTable:
    """`rows` gives, for each new row, its position in the file's table."""
    raw = table.raw.take(rows).replace_columns(RawColumn(*column) for column in columns.items())
    return replace(raw, notes=(*filter(None, notes), *raw.notes))


def _read_unknown_source(table: OceanTable, quantity: str, options: ReadOptions) -> OceanRecord:
    """A table of no known source keeps its columns, and gains those that it only implies."""
    raw = table.raw
    date_positions = find_date_columns(table.headers)
    moments = table.read_timestamps()
    if date_positions[1:]:
        rest = (column for at, column in enumerate(raw.columns) if at not in date_positions)
        raw = raw.replace_columns([RawColumn("Date", moments), *rest])
    else:
        raw = raw.replace_column(
            date_positions[0], replace(raw.columns[date_positions[0]], cells=moments)
        )
    roles = {"date": raw.headers[0 if date_positions[1:] else date_positions[0]]}
    values = _find_value_column(table, quantity, options)
    if values is not None:
        roles[quantity] = header = table.raw.headers[values]
        unit = parse_temperature_unit(header) or parse_temperature_unit(table.units[values])
        if not unit and quantity == "temperature" and table.find("Unit") is None:
            unit = parse_temperature_unit(
                table.search_preamble(r"\bunits?\b\W*?((?:[°º]|deg\w*)\s*[CF])\b")
            )
        if quantity == "temperature" and unit and not {quantity, header} & set(options.units):
            options = replace(options, units={header: unit} | options.units)
        if (flags := find_qc_columns(table, values)) and table.find("quality") is None:
            quality = combine_flags([table.cells(at) for at in flags], rate_qartod_flag)
            raw = raw.replace_columns([*raw.columns, RawColumn("Quality", quality)]).add_notes(
                f"The flags in {join_words(quote(table.headers[at]) for at in flags)} were read as "
                "QARTOD's: 3 is doubtful, and 4 and 9 are rejected."
            )
    if (
        table.find(*_STATION_HEADERS) is None
        and not options.label
        and "station" not in options.columns
    ):
        stations, note = group_by_position(table, moments)
        if stations:
            raw = raw.replace_columns([*raw.columns, RawColumn("Station", stations)])
        raw = raw.add_notes(*filter(None, [note]))
    if quantity == "temperature" and table.find("latitude", "lat", "longitude") is None:
        named = table.find(*_STATION_HEADERS)
        positions = read_positions(table, None if named is None else table.cells(named))
        raw = raw.replace_columns([*raw.columns, *(RawColumn(*p) for p in positions.items())])
    return OceanRecord(raw, table.header_line, _add_default_roles(options, roles))


def _find_value_column(table: OceanTable, quantity: str, options: ReadOptions) -> int | None:
    """The column that the user named, or else the only one that can hold this quantity."""
    if quantity in options.columns:
        return (
            find_header(table.raw.headers, named) if (named := options.columns[quantity]) else None
        )
    found = [
        at
        for at in table.find_quantity_columns(quantity)
        if infer_kind(table.cells(at)) == "number"
    ]
    value, unit = table.find("Value"), table.find("Unit")
    if not found and quantity == "temperature" and value is not None and unit is not None:
        return value if all(map(parse_temperature_unit, table.cells(unit).distinct())) else None
    return found[0] if len(found) == 1 else None


def _read_known_source(
    table: OceanTable, source: OceanSource, quantity: str, options: ReadOptions
) -> OceanRecord:
    named = options.columns.get(quantity)
    position = find_header(table.headers, named) if named else None
    chosen = _find_surface_columns(table, source, quantity) if position is None else [position]
    date_positions, dates = find_date_columns(table.headers), table.read_timestamps()
    if chosen and not date_positions[1:]:
        stated = find_stated_order(table.raw.columns[date_positions[0]])
        dates = convert_to_iso(dates, options.dates or source.dates or stated)
    stations, station_note = _find_stations(table, dates)
    name = quantity.capitalize() if chosen[1:] else "".join(table.headers[at] for at in chosen)
    blocks = [
        {"Date": dates} | _build_station_columns(table, source, at, name, stations) for at in chosen
    ]
    for block in blocks if quantity == "temperature" else ():
        block |= read_positions(table, block["Station"])
    shared = [header for header in blocks[0] if all(header in b for b in blocks)] if blocks else []
    columns = {h: reduce(Cells.concat, (block[h] for block in blocks)) for h in shared}
    columns = columns or {"Date": dates}
    wanted = {find_header(table.headers, header) for header in options.columns.values() if header}
    for at, header in enumerate(table.headers):
        if (at in wanted or (parse_quantity(header) and not chosen[1:])) and header not in columns:
            others = _blank_missing_codes(table.cells(at), source)
            columns[header] = reduce(Cells.concat, [others] * max(len(chosen), 1))

    used = join_words(quote(table.headers[at].partition(" (LGR")[0]) for at in chosen)
    if used:
        note = f"Read as the record of {source.name}, with {quantity} from {used}."
    else:
        note = f"Read as the record of {source.name}."
    raw = _build_table(
        table, columns, np.tile(np.arange(len(table.raw)), max(len(chosen), 1)), note, station_note
    )
    roles = {"date": "Date", quantity: name}
    roles |= {h.lower(): h if h in shared else "" for h in ("Station", "Quality", "Depth")}
    options = _add_default_roles(options, roles)
    if chosen and not {quantity, name} & set(options.units):
        if quantity == "salinity":
            unit = "ppt"
        else:
            unit = _infer_temperature_unit(table, source, chosen[0], columns[name])
        options = replace(options, units={name: unit or "°C"} | options.units)
        text = (
            f"The file does not say whether {quote(name)} is in °C or °F, and it could be either."
        )
        answers = {each: {"units": {name: each}} for each in ("°C", "°F")}
        if not unit:
            raw = raw.add_question(Question(text, f"--read unit.{quantity}=C or F", answers))
    return OceanRecord(raw, table.header_line, options)


def _find_stations(table: OceanTable, dates: Cells) -> tuple[Cells | None, str]:
    if (named := table.find("StationCode", *_STATION_HEADERS)) is None:
        return group_by_position(table, dates)
    return table.cells(named).map_texts(str.strip), ""


def _find_surface_columns(table: OceanTable, source: OceanSource, quantity: str) -> list[int]:
    """One column for each station in the file."""
    by_station: dict[str, int] = {}
    is_deep = [not {"bot", "bottom"}.isdisjoint(split_words(header)) for header in table.headers]
    for at in sorted(table.find_quantity_columns(quantity), key=is_deep.__getitem__):
        by_station.setdefault(source.name_station(table, at), at)
    return list(by_station.values())


def _build_station_columns(
    table: OceanTable, source: OceanSource, values: int, name: str, stations: Cells | None
) -> dict[str, Cells]:
    cells = table.cells(values)
    station = stations or Cells.blank(len(cells)).relabel({"": source.name_station(table, values)})
    block = {"Station": station, name: _blank_missing_codes(cells, source)}
    if (depth := table.find(*source.depth_headers)) is not None:
        block["Depth"] = _blank_missing_codes(table.cells(depth), source).map_texts(
            lambda text: text.strip().removeprefix("-")
        )
    flags = [at for at in source.find_flags(table, values) if at is not None]
    rate_flag = source.rate_flag
    if not flags:
        flags, rate_flag = find_qc_columns(table, values), rate_qartod_flag
    if flags:
        block["Quality"] = combine_flags([table.cells(at) for at in flags], rate_flag)
        block |= {"Source’s flag": table.cells(flags[0])} if len(flags) == 1 else {}
    return block


def _parse_number(text: str) -> float:
    found = parse_by_mark(text)
    return found.get(".", found.get(",", np.nan))


def _blank_missing_codes(cells: Cells, source: OceanSource) -> Cells:
    return cells.compact().map_texts(
        lambda text: "" if text.strip() == "MM" or _parse_number(text) in source.missing else text
    )


def _infer_temperature_unit(table: OceanTable, source: OceanSource, at: int, cells: Cells) -> str:
    """The unit that the file or its source gives, or else the only one that fits the values."""
    unit = (
        parse_temperature_unit(table.headers[at])
        or parse_temperature_unit(table.units[at])
        or source.temperature_unit
    )
    values = np.array([_parse_number(word) for word in cells.words])[cells.codes]
    if unit or np.isnan(values).all():
        return unit or "°C"
    low, high = np.nanpercentile(values, [5, 95])
    return "°C" if low < _COLDEST_F else "°F" if high > _WARMEST_C else ""


def _read_monthly_means(
    table: OceanTable, source: OceanSource | None, quantity: str, options: ReadOptions
) -> OceanRecord:
    """A row for each year and a column for each month becomes a row for each month."""
    years = np.arange(len(table.raw)).repeat(12)
    months = np.tile(np.arange(12), len(years) // 12)
    values = reduce(Cells.concat, map(table.cells, find_month_columns(table.headers)))
    values = values.take(months * (len(years) // 12) + years)
    dates = join_date_parts([table.cells(0).take(years), Cells.of(map(str, months + 1))])
    titles = [*table.preamble, table.raw.name.replace("_", " ")]
    stated = next(filter(None, map(parse_quantity, titles)), "")
    name, columns = (stated or quantity).capitalize(), {"Date": dates}
    if source:
        columns["Station"] = Cells.of([source.name_station(table, 1)] * len(years))
    columns[name] = _blank_missing_codes(values, source) if source else values
    if quantity == "temperature":
        station = Cells.of([source.name_station(table, 1)] * len(table.raw)) if source else None
        columns |= {h: cells.take(years) for h, cells in read_positions(table, station).items()}
    note = f"Read as monthly means of {name.lower()}, each dated the 15th."
    if any(map(str.isdigit, "".join(table.headers[13:]))):
        note += " Numbers that stand in the header's own line were not read."
    return OceanRecord(
        _build_table(table, columns, years, note), table.header_line, options, not stated
    )
