"""Matching prey by name, and rows by year."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints, Mask

# Between the names of several kinds that count as one prey.
KINDS_JOINT = " + "


@lru_cache(maxsize=8192)
def name_key(name: str) -> frozenset[str]:
    """The same for "Chionoecetes bairdi (Tanner crab)" and "Tanner crab Chionoecetes bairdi"."""
    return frozenset(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold()))


def match_names(names: Array, wanted: Sequence[str]) -> Mask:
    # On the command line, a name with a comma in it arrives as several.
    keys = {*map(name_key, wanted), name_key(" ".join(wanted))}
    listed = names.tolist()
    matching = {name for name in set(listed) if name_key(name) in keys}
    return np.fromiter(map(matching.__contains__, listed), bool, len(listed))


def match_measured_prey(sizes: SheetData, wanted: Sequence[str]) -> Mask:
    """The rows that stand for an animal, and have one of these names or none."""
    is_wanted: Mask = match_names(sizes["prey"], wanted) | (sizes["prey"] == "")
    return is_wanted & (frequencies(sizes) > 0)


def match_year(data: SheetData, year: float) -> Mask:
    """A row with no year belongs to every year, and a year of NaN takes every row."""
    rows: Mask = (data["year"] == year) | np.isnan(data["year"]) | np.isnan(year)
    return rows


def frequencies(sizes: SheetData) -> Floats:
    return np.nan_to_num(sizes["frequency"], nan=1)


def year_codes(years: Floats) -> Ints:
    """A number for each year, from 0. Rows with none share one."""
    return np.unique(np.nan_to_num(years, nan=-1), return_inverse=True)[1]
