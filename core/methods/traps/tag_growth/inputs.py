"""From either sheet to pairs of sizes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.remedies import ShowCell
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.methods.shared.capture_log.animals import (
    is_returned,
    normalise_tags,
    read_log,
    whole_tags,
    with_other_trips,
)
from crabwise.core.methods.shared.capture_log.sheets import SEXES
from crabwise.core.methods.traps.tag_growth.sheets import CAPTURES, PAIRS, years_at_liberty
from crabwise.core.recapture.occasions import OccasionRule
from crabwise.core.recapture.sizes import growth_increments
from crabwise.core.stats.groups import factorize
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR, SizePairs


@dataclass(frozen=True, eq=False)
class Recaptures:
    """Pairs, with what their sheet says of each. Arrays have shape (pairs,)."""

    pairs: SizePairs
    sheet: str
    data: SheetData
    # The recapture's place in `data`.
    rows: Ints
    tag: Array
    # Blank unless it is male or female.
    sex: Array
    is_returned: Mask

    @property
    def is_from_log(self) -> bool:
        return self.sheet == CAPTURES.name

    @property
    def every_size(self) -> Floats:
        """At release, in the whole sheet: whatever the filters, and so in every group alike."""
        sizes = self.data.every_row["size" if self.is_from_log else "size_1"]
        return np.asarray(sizes[~np.isnan(sizes)])

    def name(self, at: int) -> str:
        row = f"row {self.data.row_numbers[self.rows[at]]}"
        return f"tag {self.tag[at]} in {row}" if self.tag[at] else row

    def go_to(self, at: int) -> ShowCell:
        column = "size" if self.is_from_log else "size_2"
        return ShowCell("Go to the cell", self.sheet, column, int(self.data.row_ids[self.rows[at]]))


def read_recaptures(sheets: Mapping[str, SheetData]) -> Recaptures:
    """From the log, if it has rows."""
    given, log = sheets[PAIRS.name], sheets[CAPTURES.name]
    return _from_log(log) if len(log) else _from_pairs(given)


def _known_sex(sex: Array) -> Array:
    return np.where(np.isin(sex, SEXES), sex, "").astype(object)


def _from_pairs(data: SheetData) -> Recaptures:
    count, tags = np.nan_to_num(data["count"], nan=1), normalise_tags(data["tag"])
    # A row that stands for several animals is not one animal's, whatever its tag.
    is_one = (tags != "") & (count == 1)
    animal = np.where(is_one, factorize(tags), -1 - np.arange(len(data)))
    days = np.floor(data["date_1"]), np.floor(data["date_2"])
    pairs = SizePairs(
        data["size_1"], data["size_2"], years_at_liberty(data.columns), *days, count, animal
    )
    rows = np.flatnonzero(count > 0)
    tag, sex, returned = data["tag"][rows], _known_sex(data["sex"][rows]), np.zeros(len(rows), bool)
    return Recaptures(pairs.select(count > 0), PAIRS.name, data, rows, tag, sex, returned)


def _from_log(data: SheetData) -> Recaptures:
    captures = with_other_trips(data)
    log, size = read_log(captures, OccasionRule("day")), captures["size"]
    # A capture without a size does not break the chain of an animal's measurements.
    earlier = log.earlier.copy()
    while (is_skipped := (earlier >= 0) & np.isnan(size[earlier])).any():
        earlier[is_skipped] = log.earlier[earlier[is_skipped]]
    earlier[len(data) :] = -1
    found = growth_increments(replace(log, earlier=earlier), size)
    rows, day = found.rows, log.day[found.rows]
    pairs = SizePairs(
        found.size_before,
        size[rows],
        found.days / DAYS_IN_YEAR,
        day - found.days,
        day,
        np.ones(len(rows)),
        log.animal[rows],
    )
    # An animal keeps the first sex that it was given, so that all its pairs are in one group.
    sexed = np.flatnonzero(np.isin(captures["sex"], SEXES))
    sexed = sexed[np.argsort(log.day[sexed], kind="stable")]
    animals, first = np.unique(log.animal[sexed], return_index=True)
    sex = np.full(len(size), "", object)
    sex[animals] = captures["sex"][sexed[first]]
    tag, returned = whole_tags(captures)[rows], is_returned(captures)[rows]
    return Recaptures(pairs, CAPTURES.name, data, rows, tag, sex[pairs.animal], returned)
