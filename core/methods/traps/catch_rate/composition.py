"""What the catch is made of: its legal-sized, berried and soft-shelled animals, and their sizes."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.dates import month_number, year_of
from crabwise.core.methods.shared.capture_log.animals import is_returned
from crabwise.core.methods.shared.capture_log.columns import Rows
from crabwise.core.methods.shared.capture_log.hauls import PLACES
from crabwise.core.methods.shared.capture_log.sheets import SEXES
from crabwise.core.recapture.hauls import TrapHauls
from crabwise.core.stats.cluster_samples import clustered_share, design_effect
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import factorize_columns, group_sums

SEX_NAMES = (*SEXES, "unknown")
# A record that is longer than this, in days, is more than one season that runs over New Year.
_ONE_SEASON = 270
# Fewer entries of "no" than this in a year are no habit of writing it.
_HABIT = 5


def spans_years(days: Floats) -> bool:
    return bool(len(days) and np.ptp(days) > _ONE_SEASON and np.ptp(year_of(days)))


@dataclass(frozen=True, eq=False)
class KindCounts:
    """In each haul, the animals of one kind, and those that were examined for it."""

    found: Floats
    examined: Floats
    # How many animals were left out as not examined, and how many blanks were counted as no.
    unrecorded: float
    blanks_as_no: float

    def shares(self, hauls: TrapHauls, period: Ints) -> Estimate[Floats]:
        """The clusters are a period's hauls or its days, whichever differ more."""
        others = self.examined - self.found
        day = factorize_columns([period, hauls.day], len(period))
        period_of_day = period[np.unique(day, return_index=True)[1]]
        effect = max(
            design_effect(self.found, others, period),
            design_effect(group_sums(day, self.found), group_sums(day, others), period_of_day),
        )
        return clustered_share(group_sums(period, self.found), group_sums(period, others), effect)


def count_kinds(
    data: SheetData, animals: Floats, hauls: TrapHauls, legal_size: float | None
) -> dict[str, KindCounts]:
    """By the name of each share that the log can give. `animals` is the number in each row."""

    def count(among: Mask, is_examined: Mask, is_kind: Mask, is_blank: Mask) -> KindCounts:
        found, examined, unrecorded, blanks = (
            hauls.catch(np.where(among & rows, animals, 0))
            for rows in (is_kind, is_examined, ~is_examined, is_examined & is_blank)
        )
        return KindCounts(found, examined, unrecorded.sum(), blanks.sum())

    kinds, everyone = {}, np.ones(len(data), bool)
    size, eggs, shell = data["size"], data["eggs"], data["shell"]
    # Where a filter or a split has picked the sizes, it has also decided this share.
    if legal_size and "size" not in dict(data.filtered_by):
        # An exactly legal size that was converted from inches must not fall short by rounding.
        is_legal = size >= legal_size * (1 - 1e-9)
        kinds["legal_share"] = count(everyone, ~np.isnan(size), is_legal, ~everyone)
    if "eggs" in data.headers and "eggs" not in dict(data.filtered_by):
        is_female = data["sex"] == "female"
        kinds["berried_share"] = count(is_female, _eggs_seen(data), eggs == "yes", eggs == "")
    if "shell" in data.headers and "shell" not in dict(data.filtered_by):
        kinds["soft_share"] = count(everyone, _shell_seen(data), shell == "soft", shell == "")
    return {name: counts for name, counts in kinds.items() if counts.examined.any()}


def _whole_log(data: SheetData) -> tuple[Rows, Ints, Ints]:
    """Its own rows whatever the filters, and the year of each of those and of each row in use.

    How a column was kept is judged from them all, so that a month without eggs stays a zero.
    """
    every = data.every_row
    own = ~np.isnan(every["date"]) & ~is_returned(every)
    rows = {name: every[name][own] for name in ("date", *PLACES, "sex", "eggs", "shell")}
    several = spans_years(rows["date"])
    return rows, year_of(rows["date"]) * several, year_of(data["date"]) * several


def _eggs_seen(data: SheetData) -> Mask:
    """A blank is no, except in a year with no entry, or a haul with none where no is written."""
    rows, year, own_year = _whole_log(data)
    keys = [np.floor(np.append(rows["date"], data["date"]))]
    keys += [np.append(rows[name], data[name]) for name in PLACES]
    haul, own_haul = np.split(factorize_columns(keys, len(keys[0])), [len(year)])
    is_female, is_entered = rows["sex"] == "female", rows["eggs"] != ""
    has_entry = group_sums(haul, is_entered & is_female) > 0
    noes = group_sums(year, is_female & (rows["eggs"] == "no"))
    blanks = group_sums(year, is_female & ~is_entered & has_entry[haul])
    only_yes = (group_sums(year, is_entered) > 0) & ((noes < _HABIT) | (noes <= blanks))
    return np.asarray(only_yes[own_year] | has_entry[own_haul])


def _shell_seen(data: SheetData) -> Mask:
    """A blank is not known, except in a year whose only entries are of soft and new shells."""
    rows, year, own_year = _whole_log(data)
    hard = group_sums(year, (rows["shell"] == "hard") | (rows["shell"] == "old"))
    only_moulted = (group_sums(year, rows["shell"] == "soft") > 0) & (hard == 0)
    return np.asarray(only_moulted[own_year] | (data["shell"] != ""))


@dataclass(frozen=True, eq=False)
class CatchSizes:
    """The measured rows of the catch, recaptures among them. Arrays have shape (rows,)."""

    # Months since January 1970.
    month: Ints
    # Positions in `SEX_NAMES`.
    sex: Array
    size: Floats
    number: Floats


def measure_catch(data: SheetData, animals: Floats, hauls: TrapHauls) -> CatchSizes:
    rows = (hauls.of_row >= 0) & (animals > 0) & ~np.isnan(data["size"])
    sex = np.select([data["sex"] == sex for sex in SEXES], range(len(SEXES)), len(SEXES))
    month = month_number(np.floor(data["date"][rows]))
    return CatchSizes(month, sex[rows], data["size"][rows], animals[rows])
