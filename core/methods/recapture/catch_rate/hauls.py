"""The effort sheet, and the hauls that it or the log gives."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.sheets import Layout, SheetSpec, UniqueKey
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.dates import format_day
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, join_words, name_items, quote
from crabwise.core.methods.shared.capture_log.columns import (
    DATE,
    HOURS,
    NIGHTS,
    SET,
    SITE,
    TRAP,
    TRAP_NIGHTS,
    TRAPS,
)
from crabwise.core.methods.shared.capture_log.hauls import PLACES, hauls_in, soak_nights
from crabwise.core.stats.groups import factorize_columns, group_sums

EFFORT = SheetSpec(
    "effort",
    "Effort",
    "Enter a row for each trap hauled, empty or not; or a row for each date, with its "
    "number of traps.",
    (
        Layout(
            "hauls",
            "Hauls",
            (DATE, replace(SITE, need="offered"), TRAP, TRAPS, NIGHTS, HOURS, TRAP_NIGHTS, SET),
            keys=(UniqueKey(("date", *PLACES), given=("trap", "traps")),),
        ),
    ),
    required=False,
    study_part="effort",
)


@dataclass(frozen=True, eq=False)
class Hauls:
    """Those that give a rate. Any that the log cannot tell apart are one, with all their nights."""

    day: Floats
    site: Array
    trap: Array
    traps: Floats
    nights: Floats
    # For each row of the log: its haul, or −1 if it has none here; and its number of animals.
    of_row: Ints
    number: Floats
    warnings: list[str]

    def catch(self, rows: Mask) -> Floats:
        rows = rows & (self.of_row >= 0)
        return group_sums(self.of_row[rows], self.number[rows], len(self.day))


def hauls_of(log: SheetData, number: Floats, effort: SheetData) -> Hauls:
    """`number` is how many animals each row of the log stands for."""
    if len(effort):
        hauls = _from_effort(log, number, effort)
    else:
        own = hauls_in(log, number)
        site, trap = own.places["site"], _trap_names(own.places)
        warnings = list(_about_effort(log, own.is_empty))
        hauls = Hauls(own.day, site, trap, own.traps, own.nights, own.of_row, number, warnings)
        hauls = _leaving_out(hauls, own.lacks_count, "no count")
        hauls = _leaving_out(hauls, np.isnan(hauls.nights), "no soak")
    if not len(hauls.day):
        raise InputError(f"No haul can give a rate. {hauls.warnings[-1]}")
    return replace(hauls, warnings=[*_about_rows(log), *hauls.warnings, *_about_names(log)])


def _trap_names(places: Mapping[str, Array]) -> Array:
    """Trap 1 of one set is not trap 1 of another."""
    if len(set(places["set"])) < 2:
        return places["trap"]
    pairs = zip(places["set"], places["trap"], strict=True)
    return np.array([f"{own}/{trap}" if own and trap else trap for own, trap in pairs], object)


def _from_effort(log: SheetData, number: Floats, effort: SheetData) -> Hauls:
    """Animals are matched to hauls by date, and by site, set and trap where both sheets say."""
    shared = [name for name in PLACES if (effort[name] != "").any() and (log[name] != "").any()]
    keys = [np.floor(np.append(effort["date"], log["date"]))]
    keys += [np.append(effort[name], log[name]) for name in shared]
    haul, of_row = np.split(factorize_columns(keys, len(keys[0])), [len(effort)])
    first = np.unique(haul, return_index=True)[1]
    of_row = np.where(of_row < len(first), of_row, -1)
    if (of_row < 0).all():
        raise InputError(
            f"No row of the log matches a haul in the effort sheet. The log has "
            f"{_some_keys(log, shared)}, and the effort sheet {_some_keys(effort, shared)}."
        )

    def common(labels: Array) -> Array:
        return np.where(group_sums(haul, labels != labels[first][haul]) > 0, "", labels[first])

    traps, soak = np.nan_to_num(effort["traps"], nan=1), soak_nights(effort.columns)
    nights = group_sums(haul, traps * np.nan_to_num(soak, nan=1))
    trap = _trap_names(effort.columns)
    warnings = []
    if (lost := (of_row < 0) & (number > 0)).any():
        warnings.append(
            f"The effort sheet has no haul for {count_of(int(number[lost].sum()), 'animal')} "
            f"({name_items('row', log.row_numbers[lost])}), left out of the rates."
        )
    if np.isnan(soak).all() and (abs(soak_nights(log.columns) - 1) > 0).any():
        warnings.append(
            "The effort sheet has no soak, so each haul counts as one night, whatever the log says."
        )
    site, day = common(effort["site"]), keys[0][first]
    hauls = Hauls(
        day, site, common(trap), group_sums(haul, traps), nights, of_row, number, warnings
    )
    return _leaving_out(hauls, np.isnan(hauls.catch(of_row >= 0)), "no count")


def _some_keys(data: SheetData, names: list[str]) -> str:
    rows = zip(map(format_day, data["date"][:200]), *(data[name] for name in names), strict=False)
    return join_words(dict.fromkeys(quote(" / ".join(row)) for row in rows), 3)


def _leaving_out(hauls: Hauls, gone: Mask, lack: str) -> Hauls:
    if not (count := int(gone.sum())):
        return hauls
    moved = np.append(np.where(gone, -1, np.cumsum(~gone) - 1), -1)
    have = "has" if count == 1 else "have"
    warning = f"{count_of(count, 'haul')} {have} {lack}: left out of the rates, not taken as empty."
    kept = {n: getattr(hauls, n)[~gone] for n in ("day", "site", "trap", "traps", "nights")}
    return replace(hauls, **kept, of_row=moved[hauls.of_row], warnings=[*hauls.warnings, warning])


def _about_rows(log: SheetData) -> Iterator[str]:
    """Rows that were pasted, or came from another method, have not been asked about."""
    is_told = any((log[name] != "").any() for name in ("tag", "sex", "fate", "status"))
    has_numbers = any(values.dtype != object for values in log.extras.values())
    if has_numbers and not is_told and np.isnan(log["size"]).all() and "count" not in log.columns:
        yield "Each row is counted as one animal. If a column holds their number, use it as Count."


def _about_effort(log: SheetData, is_empty: Mask) -> Iterator[str]:
    has_counts = "count" in log.columns
    # A filter leaves hauls empty too, but only those that caught something else.
    shows_empty = (
        (log.every_row["count"] == 0).any()
        if has_counts
        else is_empty.any() and not log.filtered.any()
    )
    if np.isnan(soak_nights(log.columns)).all():
        yield "The log gives no soak, so each haul counts as one night."
    if (log["trap"] == "").all() and np.isnan(log["traps"]).all():
        unit = "row of counts" if has_counts else "date"
        yield f"The log names no traps and there is no effort sheet, so each {unit} is one trap."
    elif not shows_empty:
        yield (
            "The log shows no empty trap and there is no effort sheet. If some came up empty, "
            "the rates are too high."
        )


def _about_names(log: SheetData) -> Iterator[str]:
    names = set(log["trap"].tolist())
    if alike := sorted(
        f"“{name[1:]}” and “{name}”"
        for name in names
        if name[:1].isalpha() and name[1:].isdigit() and name[1:] in names
    ):
        yield f"These may be one trap, but are counted as two: {join_words(alike)}."
