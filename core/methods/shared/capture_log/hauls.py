"""What the cells of a log say about its trap hauls."""

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.methods.shared.capture_log.columns import CONDITION_COLUMNS, Rows
from crabwise.core.recapture.hauls import TrapHauls, first_effort
from crabwise.core.stats.groups import cumulative_count, factorize_columns, group_firsts, group_sums

PLACES = ("site", "set", "trap")
OF_ANIMALS = (
    *("tag", "tag_prefix", "second_tag", "sex", "size", "fate", "status", "recapture", "species"),
    *CONDITION_COLUMNS,
)
_LONG_SOAK_NIGHTS = 30


def haul_codes(rows: Rows) -> Ints:
    """A number for each date, site, set and trap.

    Counts with neither traps nor kinds to tell their rows apart are each a haul of their own.
    """
    haul = factorize_columns(
        [np.floor(rows["date"]), *(rows[n] for n in PLACES)], len(rows["date"])
    )
    if "count" in rows and (rows["trap"] == "").all() and np.isnan(rows["size"]).all():
        return factorize_columns(
            [haul, _count_earlier_alike(rows, haul) * (rows["tag"] == "")], len(haul)
        )
    return haul


def _count_earlier_alike(rows: Rows, haul: Ints) -> Ints:
    """How many earlier rows of each row's haul describe their animals as it does."""
    return cumulative_count(
        factorize_columns([haul, *(rows[name] for name in OF_ANIMALS)], len(haul))
    )


def repeats_kind(rows: Rows, haul: Ints) -> Mask:
    """The rows of counts that an earlier one of their haul cannot be told from."""
    if "count" not in rows:
        return np.zeros(len(haul), bool)
    is_batch = (rows["tag"] == "") & np.isnan(rows["size"])
    # Some people write a row for each animal, with a count of 1 or 0.
    return np.asarray((_count_earlier_alike(rows, haul) > 0) & is_batch & (rows["count"] > 1).any())


def soak_nights(rows: Rows) -> Floats:
    """Of each trap: from trap-nights, nights, hours or the two dates. NaN if the row has none."""
    nights: Floats = rows["trap_nights"] / np.nan_to_num(rows["traps"], nan=1)
    for other in (rows["nights"], rows["hours"] / 24):
        nights = np.where(np.isnan(nights), other, nights)
    if "set_date" not in rows:
        return nights
    between = np.maximum(np.floor(rows["date"]) - np.floor(rows["set_date"]), 1)
    return np.where(np.isnan(nights), between, nights)


def find_stale_set_dates(rows: Rows, haul: Ints, nights: Floats) -> Mask:
    """Each haul's first row, where a set date gives a soak that runs through its trap's last haul.

    So does one that gives a soak far beyond the usual, since the trap may be a new one.
    """
    found = np.zeros(len(haul), bool)
    if "set_date" not in rows or np.isnan(rows["set_date"]).all():
        return found
    first = np.unique(haul, return_index=True)[1]
    day, set_on = np.floor(rows["date"][first]), np.floor(rows["set_date"][first])
    soak = nights[first]
    # Nights that are written down count in place of the dates.
    is_used = soak == day - set_on
    setting = factorize_columns(
        [np.nan_to_num(set_on), *(rows[n][first] for n in PLACES)], len(day)
    )
    first_hauled = np.full(setting.max() + 1, np.inf)
    np.minimum.at(first_hauled, setting, day)
    is_again = (day > first_hauled[setting]) & (rows["trap"][first] != "")
    is_long = soak > max(_LONG_SOAK_NIGHTS, 10 * np.nanmedian(np.append(soak, 1)))
    found[first] = is_used & (soak > 1) & (is_again | is_long)
    return found


def trap_names(sets: Array, traps: Array) -> Array:
    """Led by the set if there are several, since trap 1 of one is not trap 1 of another."""
    if len(set(sets)) < 2:
        return traps
    pairs = zip(sets, traps, strict=True)
    return np.array([f"{name}/{trap}" if name and trap else trap for name, trap in pairs], object)


def read_hauls(data: SheetData, number: Floats) -> TrapHauls:
    """`number` is the animals in each row. A haul stays when its animals are filtered out."""
    rows = with_filtered_animals(data, data.columns, data.every_row)
    haul = haul_codes(rows)
    first, of_row = np.unique(haul, return_index=True)[1], haul[: len(data)]
    # A blank soak is one night, unless other hauls state theirs.
    has_soaks = any(not np.isnan(rows[name]).all() for name in ("trap_nights", "nights", "hours"))
    effort = first_effort(haul, rows["traps"], soak_nights(rows), np.nan if has_soaks else 1)
    lacks_count = np.isnan(group_sums(of_row, number, len(first)))
    if "count" in rows:
        # Where only filtered rows are left of a haul, they show whether it was counted at all.
        evidence = np.where(rows["tag"] == "", np.fmin(rows["count"], rows["size"]), 1)
        has_no_rows = group_sums(of_row, None, len(first)) == 0
        lacks_count |= has_no_rows & np.isnan(group_firsts(haul, evidence))
    day, site = np.floor(rows["date"][first]), rows["site"][first]
    trap = trap_names(rows["set"][first], rows["trap"][first])
    return TrapHauls(day, site, trap, *effort, lacks_count, of_row)


def with_filtered_animals(data: SheetData, used: Rows, every_row: Rows) -> dict[str, Array]:
    """Columns over the rows that show the hauls: those used, and then the animals filtered out."""
    filtered = _filtered_animals(data)
    return {name: np.append(values, every_row[name][filtered]) for name, values in used.items()}


def _filtered_animals(data: SheetData) -> Mask:
    """The rows that only fail filters on animals, such as their sex, and pass those on hauls."""
    rows = data.filtered & ~np.isnan(data.every_row["date"])
    if rows.any():
        haul = haul_codes(data.every_row)
        for name, failing in data.filtered_by:
            # One of the user's columns is about animals if it divides a haul.
            divides = not name and np.intersect1d(haul[failing], haul[~failing]).size
            if name not in OF_ANIMALS and not divides:
                rows = rows & ~failing
    return np.asarray(rows)
