"""Recognising a column of counts by its header and cells, and the group that it counts."""

import re
from typing import NamedTuple

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import is_year
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.importers.raw_table import RawTable
from crabwise.core.sheets import dates
from crabwise.core.sheets.header_words import is_identifier_header, split_header
from crabwise.core.sheets.headers import TIER_SEPARATOR, split_unit
from crabwise.core.sheets.roles import LayoutMatch, read_raw_cells
from crabwise.core.sheets.units import parse_unit

_AMOUNT = ColumnSpec("", "", "number", low=0)
_SEXES = {
    "male": {"m", "male", "males", "machos", "macho"},
    "female": {"f", "female", "females", "hembras", "hembra"},
    "unknown": {"u", "unknown", "unsexed", "juvenile", "juveniles", "indet", "undetermined"},
}
_OVIGEROUS_WORDS = {"berried", "ovigerous", "ovig", "gravid", "egged"}
_FILLER_WORDS = {"number", "count", "frequency", "catch", "caught", "measured", "animals", "total"}
_TOTALS = {"total", "sum", "all", "both", "combined"}
# Whole numbers that are no catch.
_NOT_COUNTS = {
    *("time", "depth", "weight", "temperature", "salinity", "length", "width", "height", "%"),
    *("pair", "factor", "subfactor", "age"),
}


class CountHeader(NamedTuple):
    """The sex that a header names, and whatever else it says."""

    sex: str
    rest: str

    @property
    def is_time(self) -> bool:
        rest = self.rest.rpartition(TIER_SEPARATOR)[2]
        return bool(
            is_year(rest)
            or dates.parse_by_order(rest)
            or re.fullmatch(r"[0-9]{4}[-.][0-9]{2}(?:\.[0-9]{2})?", rest)
            or dates.parse_month(re.sub(r"[\W0-9_]", "", rest))
        )


def parse_count_header(header: str) -> CountHeader:
    # R puts an X before a header that starts with a digit.
    header = re.sub(r"^X(?=[0-9])", "", header)
    words = [word for word in split_header(header) if word not in _FILLER_WORDS]
    sexes = [sex for sex, names in _SEXES.items() if names & set(words)]
    sexes = sexes or ["female"] * bool(_OVIGEROUS_WORDS & set(words))
    if len(sexes) != 1 or dates.parse_by_order(header):
        return CountHeader("", header)
    return CountHeader(sexes[0], " ".join(word for word in words if word not in _SEXES[sexes[0]]))


def is_total_header(header: str) -> bool:
    words = set(split_header(header))
    return bool(words & _TOTALS) and words <= _TOTALS | _FILLER_WORDS


def list_unassigned_columns(table: RawTable, match: LayoutMatch, options: ReadOptions) -> list[int]:
    """Those with no role, the one only guessed to be the count, and such as Berried."""
    count = match.layout.counts.column if match.layout.counts else ""
    taken = {
        at
        for name, at in match.roles.items()
        if name != count or name not in match.guessed
        if name in options.columns or not match.layout.column(name).descriptive
    }
    return [
        at
        for at, h in enumerate(table.headers)
        if at not in taken and h not in options.extra_headers
    ]


def read_amounts(table: RawTable, at: int) -> Floats:
    return read_raw_cells(table.included_cells(at), _AMOUNT)[0]


def holds_amounts(table: RawTable, at: int, whole: bool = False) -> bool:
    values, unreadable = read_raw_cells(table.included_cells(at), _AMOUNT)
    known = values[~np.isnan(values)]
    return len(known) > 4 * unreadable.sum() and not (whole and (known % 1).any())


def may_hold_counts(table: RawTable, at: int, whole: bool = True) -> bool:
    header = table.headers[at]
    words, unit = split_header(header), split_unit(header)[1]
    is_other = "number" not in words[:-1] and (
        is_identifier_header(header) or _NOT_COUNTS & set(words)
    )
    # M and F are sexes here, not metres and degrees.
    if is_other or (len(unit) > 1 and parse_unit(unit)) or not holds_amounts(table, at, whole):
        return False
    values = read_amounts(table, at)
    # Row numbers count up.
    return len(values) < 4 or not (np.diff(values) == 1).all()


def has_size_classes(table: RawTable, match: LayoutMatch) -> bool:
    """Whether the sizes are a frequency table's classes: in order, evenly spaced, not repeated."""
    along = match.layout.counts.along if match.layout.counts else ""
    if along not in match.roles:
        return False
    sizes = read_amounts(table, match.roles[along])
    steps = np.diff(sizes[~np.isnan(sizes)])
    if len(steps) < 4 or not (sign := np.sign(np.median(steps))):
        return False
    onward = sign * steps[sign * steps > 0]
    multiples = onward / onward.min()
    on_grid = np.allclose(multiples, np.round(multiples)) and np.median(multiples) < 5
    return bool(on_grid and len(onward) > 0.8 * len(steps) and steps.all())
