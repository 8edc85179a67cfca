"""The trap hauls that a log shows, and how many animals each of its rows stands for."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.methods.shared.capture_log.columns import ADDED
from crabwise.core.stats.groups import cumulative_count, factorize_columns, group_firsts, group_sums

Rows = Mapping[str, Array]
PLACES = ("site", "set", "trap")
_OF_ANIMALS = ("tag", "tag_prefix", "sex", "size", "fate", "status", "recapture", "species")
EMPTY_WORDS = {"empty", "emptytrap", "emptypot", "nocatch", "nocrab", "nocrabs", "nothing"}


def _says_empty(labels: Array, *also: str) -> Mask:
    words = {*EMPTY_WORDS, *also}
    found = {t for t in set(labels.tolist()) if "".join(filter(str.isalpha, t.lower())) in words}
    return np.isin(labels, list(found)) if found else np.zeros(len(labels), bool)


def count_columns(present: Collection[str]) -> list[str]:
    """The names of those that add up to a row's count."""
    return ["count"] * ("count" in present) + ADDED.among(present)


def entered_counts(rows: Rows) -> Floats:
    """The sum of the columns of counts; NaN if one is blank, or there is none."""
    columns = [rows[name] for name in count_columns(rows)] or [np.full(len(rows["date"]), np.nan)]
    return np.asarray(np.sum(columns, axis=0))


def animals_in(rows: Rows, tagged: Mask) -> Floats:
    """How many each row stands for: 0 for an empty trap, and NaN where the count is missing."""
    is_sized, count = ~np.isnan(rows["size"]), entered_counts(rows)
    if count_columns(rows):
        # Counts are often only written for batches, and not beside each measured animal.
        return np.where(tagged | (is_sized & np.isnan(count)), 1, count)
    is_told = is_sized | (rows["sex"] != "")
    is_bare = ~is_told & np.all([rows[n] == "" for n in ("tag", "fate", "status")], axis=0)
    if (said := ~is_told & ~tagged).any():
        said[said] = _says_empty(rows["tag"][said]) | _says_empty(rows["species"][said], "none")
    if not (said | is_bare).any():
        return np.ones(len(tagged))
    haul = haul_codes(rows)
    # Where animals are described, a trap's one row with nothing in it is how people write "empty".
    is_alone = is_bare & (np.bincount(haul)[haul] == 1) & (rows["trap"] != "")
    is_empty = said | (is_alone & (is_told.any() and (is_told | is_alone | said).mean() > 0.8))
    return np.where(is_empty, 0.0, 1.0)


def haul_codes(rows: Rows) -> Ints:
    """A number for each date, site, set and trap.

    Counts with neither traps nor kinds to tell their rows apart are each a haul of their own.
    """
    haul = factorize_columns(
        [np.floor(rows["date"]), *(rows[n] for n in PLACES)], len(rows["date"])
    )
    if "count" in rows and (rows["trap"] == "").all() and np.isnan(rows["size"]).all():
        return factorize_columns(
            [haul, _earlier_alike(rows, haul) * (rows["tag"] == "")], len(haul)
        )
    return haul


def _earlier_alike(rows: Rows, haul: Ints) -> Ints:
    """How many earlier rows of each row's haul describe their animals as it does."""
    return cumulative_count(
        factorize_columns([haul, *(rows[name] for name in _OF_ANIMALS)], len(haul))
    )


def repeats_kind(rows: Rows, haul: Ints) -> Mask:
    """The rows of counts that an earlier one of their haul cannot be told from."""
    if "count" not in rows:
        return np.zeros(len(haul), bool)
    is_batch = (rows["tag"] == "") & np.isnan(rows["size"])
    # Some people write a row for each animal, with a count of 1 or 0.
    return np.asarray((_earlier_alike(rows, haul) > 0) & is_batch & (rows["count"] > 1).any())


def soak_nights(rows: Rows) -> Floats:
    """Of each trap: from trap-nights, nights, hours or the two dates. NaN if the row has none."""
    nights: Floats = rows["trap_nights"] / np.nan_to_num(rows["traps"], nan=1)
    for other in (rows["nights"], rows["hours"] / 24):
        nights = np.where(np.isnan(nights), other, nights)
    if "set_date" not in rows:
        return nights
    between = np.maximum(np.floor(rows["date"]) - np.floor(rows["set_date"]), 1)
    return np.where(np.isnan(nights), between, nights)


@dataclass(frozen=True, eq=False)
class LogHauls:
    """Arrays have a value for each haul, but for the last."""

    day: Floats
    places: Mapping[str, Array]
    traps: Floats
    # Trap-nights. NaN where other hauls state their soak and this one does not.
    nights: Floats
    lacks_count: Mask
    # It is known to have been hauled, and to have held none of the animals that are used.
    is_empty: Mask
    # For each row of the log that is used, its haul.
    of_row: Ints


def hauls_in(log: SheetData, number: Floats) -> LogHauls:
    """`number` is what each row stands for. A haul stays when its animals are filtered out."""
    zeros = _filtered_animals(log)
    rows = {name: np.append(own, log.every_row[name][zeros]) for name, own in log.columns.items()}
    haul = haul_codes(rows)
    first, of_row = np.unique(haul, return_index=True)[1], haul[: len(log)]
    soak, traps = (
        group_firsts(haul, soak_nights(rows)),
        np.nan_to_num(group_firsts(haul, rows["traps"]), nan=1),
    )
    if all(np.isnan(rows[name]).all() for name in ("trap_nights", "nights", "hours")):
        soak = np.nan_to_num(soak, nan=1)
    catch = group_sums(of_row, number, len(first))
    lacks_count = np.isnan(catch)
    if "count" in rows:
        # Where only filtered rows are left of a haul, they show whether it was counted at all.
        lacks_count |= (group_sums(of_row, None, len(first)) == 0) & np.isnan(
            group_firsts(haul, np.where(rows["tag"] == "", np.fmin(rows["count"], rows["size"]), 1))
        )
    places = {name: rows[name][first] for name in PLACES}
    day = np.floor(rows["date"][first])
    return LogHauls(day, places, traps, soak * traps, lacks_count, catch == 0, of_row)


def _filtered_animals(log: SheetData) -> Mask:
    """The rows that only fail filters on animals, such as their sex, and pass those on hauls."""
    rows = log.filtered & ~np.isnan(log.every_row["date"])
    if rows.any():
        haul = haul_codes(log.every_row)
        for name, failing in log.filtered_by:
            # One of the user's columns is about animals if it divides a haul.
            divides = not name and np.intersect1d(haul[failing], haul[~failing]).size
            if name not in _OF_ANIMALS and not divides:
                rows = rows & ~failing
    return rows
