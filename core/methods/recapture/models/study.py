"""From the sheets of a model method to its histories, its occasions and its variables."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crabwise.core.analysis.figure import Axis
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.methods.recapture.captures.figures import time_axis
from crabwise.core.methods.recapture.captures.inputs import (
    captures_from,
    captures_from_log,
    name_grouping,
    read_groups,
)
from crabwise.core.methods.recapture.captures.settings import TimeSettings
from crabwise.core.methods.recapture.captures.tables import occasion_columns
from crabwise.core.methods.recapture.models.variables import Variables
from crabwise.core.methods.shared.capture_log.animals import read_log
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.recapture.histories import Captures, Histories, tally_histories
from crabwise.core.recapture.models.encounters import UNKNOWN, Encounters, Variable
from crabwise.core.recapture.models.terms import GROUP
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.stats.design import Factor


@dataclass(frozen=True, eq=False)
class Study:
    data: SheetData
    captures: Captures
    # Shape (histories, occasions), as in `Encounters`; and which of them have a capture.
    seen: Array
    is_used: Mask
    variables: Variables
    # The names of the states, if there are several, and where each could be caught.
    sites: tuple[str, ...] = ()
    visited: Mask | None = None
    # In a robust design: each occasion's session, and the gaps, which are 0 within a session.
    session: Ints | None = None
    gaps: Floats | None = None
    # In place of dates or numbers, the year that each occasion starts.
    years: Ints | None = None

    @property
    def histories(self) -> Histories:
        assert self.captures.histories
        return self.captures.histories

    @property
    def has_groups(self) -> bool:
        return len(self.captures.groups) > 1

    @property
    def grouping(self) -> str:
        return name_grouping(self.data)

    @property
    def timeline(self) -> tuple[Axis, Floats]:
        """The axis of time, and each occasion's place on it."""
        if self.years is None:
            return time_axis(self.captures)
        return Axis(
            "Year", range=(self.years[0] - 0.5, self.years[-1] - 0.5), whole=True
        ), self.years * 1.0

    @cached_property
    def occasion_columns(self) -> dict[str, Array]:
        columns = occasion_columns(self.captures)
        return (
            columns
            if self.years is None
            else columns | {"date": self.years.astype(str).astype(object)}
        )

    def encounters(self, with_groups: bool = True) -> Encounters:
        """With the variables that have been read so far."""
        used, groups = self.is_used, dict[str, Variable]()
        if self.has_groups and with_groups:
            groups[GROUP] = Factor(
                tuple(self.captures.groups), self.histories.group[used], "treatment"
            )
        return Encounters(
            self.seen[used],
            self.histories.frequency[used],
            self.captures.intervals if self.gaps is None else self.gaps,
            groups | self.variables.traits,
            self.variables.conditions,
            self.visited,
            self.session,
        )

    def covariates(self) -> dict[str, Floats]:
        """For MARK, for every history. A label is a 0 or 1 for each level but the first."""
        found: dict[str, Floats] = {}
        for key, own in self.variables.traits.items():
            if isinstance(own, Factor):
                levels = list(enumerate(own.levels))[1:]
                found |= {f"{key} {level}": 1.0 * (own.codes == code) for code, level in levels}
            else:
                found[key] = own.values
        place = np.maximum(self.is_used.cumsum() - 1, 0)
        return {name: values[place] for name, values in found.items()}


def build_study(
    sheets: Mapping[str, SheetData],
    captures: Captures,
    log: CaptureLog | None = None,
    seen: Array | None = None,
    sheet: str = "captures",
    rows: Ints | None = None,
) -> Study:
    """`rows` is each history's row in the sheet, if that is not its own or its first capture's."""
    histories = captures.histories
    assert histories
    if seen is None:
        seen = histories.caught.astype(np.int8)
        if histories.symbols is not None:
            seen[histories.symbols == ord(".")] = UNKNOWN
    if rows is None:
        rows = np.arange(len(seen)) if log is None else log.first_captures
    is_used = (seen > 0).any(axis=1) & (histories.frequency != 0)
    animals = abs(histories.frequency[is_used])
    variables = Variables(sheets, sheet, rows[is_used], animals, captures.occasions, log)
    data = sheets[sheet]
    grouping = list(data.chosen.get("groups", ())) or [data.headers.get("group", "")]
    if len(grouping) == 1 and len(captures.groups) > 1:
        variables.group_header = grouping[0]
    return Study(data, captures, seen, is_used, variables)


def build_census(
    sheets: Mapping[str, SheetData], captures: Captures, log: CaptureLog | None
) -> Study:
    """For the methods that count animals. One with no tag is caught once, and never released."""
    if log is None or not len(untagged := np.flatnonzero(~log.tagged & (log.number > 0))):
        return build_study(sheets, captures, log)
    rows, tagged = np.append(log.first_captures, untagged), captures.histories
    assert tagged
    group, groups = read_groups(sheets["captures"], rows)
    once = log.occasions.of_row[untagged, None] == np.arange(captures.occasions)
    histories = Histories(
        np.vstack([tagged.caught, once]), np.append(tagged.frequency, -log.number[untagged]), group
    )
    every = tally_histories(histories, groups)
    every = replace(every, dates=captures.dates, gaps=captures.gaps, unit=captures.unit)
    return build_study(sheets, every, log, rows=rows)


def read_captures(
    data: SheetData, time: TimeSettings, least: int = 3
) -> tuple[Captures, CaptureLog | None]:
    """`least` is how many occasions there must be."""
    if data.layout != LOG.name:
        return captures_from(data, time, least), None
    log = read_log(data.columns, time.occasions.rule)
    return captures_from_log(data, log, time.time_unit, least), log
