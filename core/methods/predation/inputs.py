"""Matching prey by name, and rows by year."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.stats.groups import factorize, representative_rows

# Between the names of several kinds that count as one prey.
KINDS_JOINT = " + "


@lru_cache(maxsize=8192)
def name_key(name: str) -> frozenset[str]:
    """The same for "Chionoecetes bairdi (Tanner crab)" and "Tanner crab Chionoecetes bairdi"."""
    return frozenset(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold()))


def match_names(names: Array, wanted: Sequence[str]) -> Mask:
    # On the command line, a name with a comma in it arrives as several.
    keys = {*map(name_key, wanted), name_key(" ".join(wanted))}
    distinct, codes = list_names(names)
    return np.array([name_key(name) in keys for name in distinct], bool)[codes]


def list_names(names: Array) -> tuple[list[str], Ints]:
    """Each name once, in the order of their first rows, and each row's place among them."""
    codes = factorize(names)
    return names[representative_rows(codes)].tolist(), codes


def match_measured_prey(sizes: SheetData, wanted: Sequence[str], or_blank: bool = True) -> Mask:
    """The rows that stand for an animal, and have one of these names or, if asked, none."""
    is_wanted: Mask = match_names(sizes["prey"], wanted) | ((sizes["prey"] == "") & or_blank)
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
