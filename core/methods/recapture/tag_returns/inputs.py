"""From a log, a table of returns or MARK's pairs to the fate of each tag."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.dates import day_in_years, year_of
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import find_year, quote
from crabwise.core.methods.recapture.captures.inputs import histories_from, read_groups
from crabwise.core.methods.recapture.models.study import Study, build_study
from crabwise.core.methods.recapture.tag_returns.settings import TagReturnSettings
from crabwise.core.methods.recapture.tag_returns.sheets import RETURNED, return_table
from crabwise.core.methods.shared.capture_log.animals import is_returned, read_log
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.recapture.histories import Captures, Histories, tally_histories
from crabwise.core.recapture.models.encounters import UNKNOWN
from crabwise.core.recapture.occasions import OccasionRule

_MOST_YEARS, _NEVER = 60, -1


@dataclass(frozen=True, eq=False)
class Tags:
    """Arrays have shape (batches of tags with one fate,), and years count from 0."""

    sheet: str
    rows: Ints
    count: Floats
    released: Ints
    # −1 for those that never came back.
    returned: Ints
    first_year: int
    years: int
    # From a log: the year from which one was no longer at large, and its release's day since 1970.
    ended: Ints | None = None
    days: Floats | None = None

    def in_pairs(self, study: Study) -> Captures:
        """As MARK writes them."""
        years = np.arange(self.years)
        pairs = np.stack([own[:, None] == years for own in (self.released, self.returned)], axis=2)
        histories = Histories(pairs.reshape(len(pairs), -1), self.count, study.histories.group)
        return tally_histories(histories, study.captures.groups)


def read_tags(inputs: Inputs[TagReturnSettings]) -> Tags:
    if not len(data := inputs.sheets["captures"]):
        tags = _from_table(inputs.sheets["returns"])
    elif data.layout == LOG.name:
        tags = _from_log(data, inputs.settings.year_starts)
    else:
        histories = histories_from(data)[0]
        live, dead = histories.caught[:, ::2], histories.caught[:, 1::2]
        returned = np.where(dead.any(axis=1), dead.argmax(axis=1), _NEVER)
        count, rows = abs(histories.frequency), np.arange(len(data))
        tags = Tags("captures", rows, count, live.argmax(axis=1), returned, 1, live.shape[1])
    if not tags.count.any():
        raise InputError("No tagged animal has been released yet.")
    if not 2 <= tags.years <= _MOST_YEARS:
        raise InputError(
            f"The returns must span from 2 to {_MOST_YEARS} years, and these span {tags.years}."
        )
    return tags


def _read_years(data: SheetData) -> tuple[int, Floats]:
    """The first year, and the returns in each from then on."""
    names, table = RETURNED.among(data.columns), return_table(data.columns)
    years = [find_year(data.headers[name]) for name in names]
    if not all(years):
        years = [int(data["year"].min()) + RETURNED.number(name) - 1 for name in names]
        # A new sheet has more columns than a short study has years.
        used = np.flatnonzero(~np.isnan(table).all(axis=0)).max(initial=0) + 1
        years, table = years[:used], table[:, :used]
    for at in np.flatnonzero(np.diff(years) != 1):
        before, after = (quote(data.headers[name]) for name in names[at : at + 2])
        raise InputError(f"The returns must be of years in a row, but {after} follows {before}.")
    return years[0], table


def _from_table(data: SheetData) -> Tags:
    first, table = _read_years(data)
    count, released = table.shape[1], data["year"].astype(np.int64) - first
    is_out = np.arange(count) >= released[:, None]
    faults = {
        "{year} is not among the years of the returns, {first} to {last}.": ~is_out[:, -1]
        | (released < 0),
        "tags come back before {year}, when they went out. Each column must be one year of the "
        "study, and not a time since release.": (~is_out & (table > 0)).any(axis=1),
        "a year's returns are blank. Type 0 if none came back.": (is_out & np.isnan(table)).any(
            axis=1
        ),
    }
    for fault, rows in faults.items():
        for at in np.flatnonzero(rows):
            words = fault.format(year=released[at] + first, first=first, last=first + count - 1)
            raise InputError(f"Row {data.row_numbers[at]} of the returns: {words}")
    fates = np.nan_to_num(np.column_stack([table, data["released"] - np.nansum(table, axis=1)]))
    row, year = np.nonzero(fates)
    returned = np.where(year < count, year, _NEVER)
    return Tags("returns", row, fates[row, year], released[row], returned, first, count)


def _from_log(data: SheetData, year_starts: str) -> Tags:
    log = read_log(data.columns, OccasionRule("day"))
    year = year_of(log.day) - (log.day < day_in_years(year_of(log.day), year_starts))
    # The study's own recaptures tell a fisher nothing, unless they end the animal's time at large.
    taken = np.flatnonzero(log.tagged & log.removed)
    rows = log.first_captures[~log.removed[log.first_captures]]
    first = int(year[rows].min(initial=year.max()))
    last_row = np.full(len(data), -1)
    last_row[log.animal[taken]] = taken
    end, count = last_row[rows], int(year.max()) - first + 1
    came_back = (end >= 0) & is_returned(data.columns)[end]
    returned = np.where(came_back, year[end] - first, _NEVER)
    ended = np.where((end >= 0) & ~came_back, year[end] - first, count)
    return Tags(
        "captures",
        rows,
        np.ones(len(rows)),
        year[rows] - first,
        returned,
        first,
        count,
        ended,
        log.day[rows],
    )


def build_return_study(sheets: Mapping[str, SheetData], tags: Tags) -> Study:
    """An occasion is the start of a year, and a return is seen at the start of the next."""
    occasion = np.arange(tags.years + 1)
    is_return = (occasion == tags.returned[:, None] + 1) & (tags.returned[:, None] != _NEVER)
    caught = (occasion == tags.released[:, None]) | is_return
    seen = caught.astype(np.int8)
    if tags.ended is not None:
        seen[occasion > tags.ended[:, None]] = UNKNOWN
    group, groups = read_groups(sheets[tags.sheet], tags.rows)
    captures = replace(tally_histories(Histories(caught, tags.count, group), groups), unit="year")
    study = build_study(sheets, captures, seen=seen, sheet=tags.sheet, rows=tags.rows)
    return replace(study, years=occasion + tags.first_year)
