"""One row for each haul, whether from the sheet of hauls or from the study's log and effort."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.errors import InputError, NoRowsError
from crabwise.core.common.text import quote
from crabwise.core.methods.shared.capture_log.animals import read_log, unfiltered_catches
from crabwise.core.methods.shared.capture_log.columns import count_columns
from crabwise.core.methods.shared.capture_log.effort import hauls_from, match_rows
from crabwise.core.methods.shared.capture_log.hauls import (
    haul_codes,
    soak_nights,
    with_filtered_animals,
)
from crabwise.core.recapture.occasions import OccasionRule
from crabwise.core.sheets.values import has_value
from crabwise.core.stats.groups import group_sums

Columns = Mapping[str, Array]


@dataclass(frozen=True, eq=False)
class HaulTable:
    """Arrays of shape (hauls,), blank or NaN where nothing is known."""

    # The sheet that lists the hauls.
    sheet: str
    catch: Floats
    traps: Floats
    soak: Floats
    date: Floats
    site: Array
    # For each column setting, the chosen columns by header.
    chosen: Mapping[str, Columns]
    # The columns that could be factors, by header.
    labels: Columns
    # The header of each of the method's own columns.
    headers: Mapping[str, str]
    # Whichever of "year", "month" and "day" have columns of their own.
    date_parts: Columns
    catch_headers: list[str]
    # Where the hauls are only known from a log: their catch before any filter on animals, and
    # whether no trap is named or counted.
    whole_catch: Floats | None = None
    is_date_a_trap: bool = False
    # Animals in the log that belong to no haul of the effort sheet.
    unmatched: float = 0


def read_haul_table(sheets: Mapping[str, SheetData]) -> HaulTable:
    if len(sheets["hauls"]):
        table = _from_sheet(sheets["hauls"])
    else:
        table = _from_study(sheets["captures"], sheets["effort"])
    if not len(table.catch):
        raise NoRowsError("No haul passes the filters.")
    return table


def _from_sheet(data: SheetData) -> HaulTable:
    own = {data.headers["site"]: data["site"]} if "site" in data.headers else {}
    traps = np.nan_to_num(data["traps"], nan=1)
    return HaulTable(
        "hauls",
        data["catch"],
        traps,
        data["soak"] if has_value(data["soak"]).any() else data["trap_nights"] / traps,
        np.floor(data["date"]),
        data["site"],
        {setting: _with_plain_dates(each) for setting, each in data.chosen.items()},
        own | _texts(data.extras),
        data.headers,
        {name: data[name] for name in ("year", "month", "day") if has_value(data[name]).any()},
        [data.headers["catch"]],
    )


def _from_study(data: SheetData, effort: SheetData) -> HaulTable:
    """A haul takes its values from its rows: in the effort sheet if that has the column."""
    log = read_log(data.columns, OccasionRule("day"))
    hauls, animals = hauls_from(data, effort, log), np.where(log.repeated, 0, log.number)
    count, chosen, extras, of_row = len(hauls), data.chosen, data.extras, hauls.of_row
    if not len(effort):
        rows = with_filtered_animals(data, data.columns, data.every_row)
        of_row, extras = haul_codes(rows), with_filtered_animals(data, extras, data.every_extra)
        chosen = {
            s: with_filtered_animals(data, c, data.every_chosen[s]) for s, c in chosen.items()
        }
    sources = [(of_row, chosen, extras)]
    if len(effort):
        sources.append((match_rows(data, effort)[0], effort.chosen, effort.extras))

    headers = {**data.headers, **(effort.headers if len(effort) else {})}
    picked, labels = {setting: dict[str, Array]() for setting in chosen}, dict[str, Array]()
    for haul, by_setting, others in sources:
        for setting, columns in by_setting.items():
            for header, values in _with_plain_dates(columns).items():
                picked[setting][header] = _require_steady(header, values, haul, count)
        for header, values in _texts(others).items():
            common, differs = _values_by_haul(values, haul, count)
            labels |= {} if differs.any() else {header: common}
    # One column may have different headers in the two sheets.
    renamed = {old: headers[name] for name, old in data.headers.items() if old != headers[name]}
    for columns in picked.values():
        for old in [each for each in columns if renamed.get(each) in columns]:
            del columns[old]
    has_soak = not np.isnan(soak_nights(effort.columns if len(effort) else rows)).all()
    return HaulTable(
        "effort" if len(effort) else "captures",
        hauls.catch(animals),
        hauls.traps,
        hauls.trap_nights / hauls.traps if has_soak else np.full(count, np.nan),
        hauls.day,
        hauls.site,
        picked,
        ({headers["site"]: hauls.site} if "site" in headers else {}) | labels,
        headers,
        {},
        [data.headers[name] for name in count_columns(data.headers)],
        None if len(effort) else unfiltered_catches(data, hauls.catch(animals)),
        not (len(effort) or _has_traps(data.every_row)),
        float(np.nansum(animals[hauls.of_row < 0])),
    )


def _has_traps(rows: Columns) -> bool:
    return "count" in rows or bool(has_value(rows["trap"]).any() or has_value(rows["traps"]).any())


def _texts(columns: Columns) -> dict[str, Array]:
    return {header: values for header, values in columns.items() if values.dtype == object}


def _with_plain_dates(columns: Columns) -> dict[str, Array]:
    """Dates as labels that sort in their order."""
    plain = dict(columns)
    for header, values in columns.items():
        if values.dtype.kind == "M":
            plain[header] = np.where(np.isnat(values), "", values.astype("M8[D]").astype(str))
            plain[header] = plain[header].astype(object)
    return plain


def _values_by_haul(values: Array, haul: Ints, count: int) -> tuple[Array, Mask]:
    """What each haul's rows say, blank if none does or they differ; and where they differ."""
    blank = "" if values.dtype == object else np.nan
    rows, common = has_value(values) & (haul >= 0), np.full(count, blank, values.dtype)
    common[haul[rows]] = values[rows]
    differs = group_sums(haul[rows], values[rows] != common[haul[rows]], count) > 0
    common[differs] = blank
    return common, differs


def _require_steady(header: str, values: Array, haul: Ints, count: int) -> Array:
    """A slip in a few hauls only loses those, but what varies in many is about the animals."""
    common, differs = _values_by_haul(values, haul, count)
    several = np.sum(group_sums(haul[haul >= 0]) > 1)
    if differs.sum() > max(several / 4, 1):
        raise InputError(
            f"{quote(header)} differs among the rows of one haul, in {differs.sum():,} hauls, so "
            "it cannot describe a haul. If it describes the animals, filter or split by it. If it "
            "describes the traps, name each in the column Trap."
        )
    return common
