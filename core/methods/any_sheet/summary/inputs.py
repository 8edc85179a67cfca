"""From the sheet and the settings of `summary` to the columns that it describes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.analysis.figure import Sample
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import quote
from crabwise.core.methods.any_sheet.summary.row_groups import (
    RowGroups,
    group_by_labels,
    label_ranks,
    to_labels,
)
from crabwise.core.methods.any_sheet.summary.settings import SummarySettings
from crabwise.core.methods.shared.group_means import bounds_of
from crabwise.core.stats.descriptive import (
    GroupStatistics,
    TrendCurve,
    describe_groups,
    fit_trend,
    histogram_width,
)
from crabwise.core.stats.frequencies import EACH_ONCE, Frequencies
from crabwise.core.stats.means import UNBOUNDED, Bounds

MOST_CLASSES, MOST_TRENDS = 2000, 1000
# Beyond this, floating-point numbers skip whole ones.
_MOST_RECORDS = 1e15


@dataclass(frozen=True, eq=False)
class SummaryData:
    header: str
    # Numbers or labels.
    values: Array
    # The labels of each grouping by its header, and their `label_ranks`.
    by: Mapping[str, Array]
    ranks: Mapping[str, Ints]
    # What the values are plotted against, if anything: numbers, or days if `is_dated`.
    x_header: str
    x: Floats
    is_dated: bool
    row_numbers: Ints
    row_ids: Ints
    # Of the whole column, so that a part of it gets the same limits in a figure as in the table.
    bounds: Bounds
    # Blank if each row counts once. A row whose frequency is zero or blank is not here.
    frequency_header: str = ""
    frequencies: Frequencies = EACH_ONCE

    def __len__(self) -> int:
        return len(self.values)

    @property
    def is_numeric(self) -> bool:
        return bool(self.values.dtype != object)

    @property
    def has_two_numbers(self) -> bool:
        return self.is_numeric and bool(self.x_header) and not self.is_dated

    @property
    def known(self) -> Mask:
        return ~np.isnan(self.values) if self.is_numeric else self.values != ""

    @property
    def sample(self) -> Sample:
        size = self.frequencies.sample_size(len(self))
        return Sample(size, "record" if self.frequency_header and not self.is_raised else "row")

    @property
    def is_raised(self) -> bool:
        return self.frequencies.are_raised

    def count(self, groups: RowGroups, rows: Mask) -> Floats:
        """The records that these rows stand for, in each group."""
        return self.frequencies[rows].group_counts(groups.codes[rows], len(groups))

    def subset(self, rows: Mask) -> "SummaryData":
        if rows.all():
            return self
        return replace(
            self,
            values=self.values[rows],
            by={header: labels[rows] for header, labels in self.by.items()},
            ranks={header: ranks[rows] for header, ranks in self.ranks.items()},
            x=self.x[rows],
            row_numbers=self.row_numbers[rows],
            row_ids=self.row_ids[rows],
            frequencies=self.frequencies[rows],
        )

    def groups(self, columns: slice = slice(None)) -> RowGroups:
        return group_by_labels(dict(list(self.by.items())[columns]), len(self), self.ranks)

    def group_by_values(self) -> "SummaryData":
        """With the labels that are being counted as the first grouping."""
        ranks = {self.header: label_ranks(self.values), **self.ranks}
        return replace(self, by={self.header: self.values, **self.by}, ranks=ranks)


def select_columns(sheet: SheetData) -> SummaryData:
    data = select_rows(sheet)
    for header, counts in sheet.chosen["frequency"].items():
        data = _with_frequencies(data, header, counts)
    if not data.known.any():
        raise InputError(f"The column {quote(data.header)} has no value in the rows in use.")
    return replace(data, bounds=bounds_of(data.header, data.values)) if data.is_numeric else data


def select_rows(sheet: SheetData) -> SummaryData:
    """Every row once, whatever its frequency."""
    chosen, by = dict(sheet.chosen["value"]), dict(sheet.chosen["by"])
    if not by and (sheet["group"] != "").any():
        by = {sheet.headers["group"]: sheet["group"]}
    if not chosen and not np.isnan(sheet["value"]).all():
        chosen = {sheet.headers["value"]: sheet["value"]}
    if not chosen and not by:
        raise InputError("Choose the column to summarise, in the settings.")
    header, values = (chosen or by).popitem()
    if values.dtype.kind != "f":
        values = to_labels(values)
        # Labels counted within themselves would each be all of their group.
        by.pop(header, None)
    by = {name: to_labels(labels) for name, labels in by.items()}
    ranks = {name: label_ranks(labels) for name, labels in by.items()}
    x_header, x = next(iter(sheet.chosen["against"].items()), ("", np.full(len(sheet), np.nan)))
    if is_dated := x.dtype.kind == "M":
        x = (x - np.datetime64(0, "s")) / np.timedelta64(1, "D")
    rows = sheet.row_numbers, sheet.row_ids
    return SummaryData(header, values, by, ranks, x_header, x, is_dated, *rows, UNBOUNDED)


def _with_frequencies(data: SummaryData, header: str, counts: Floats) -> SummaryData:
    if not (rows := counts > 0).any():
        raise InputError(
            f"The frequencies in {quote(header)} are zero or blank in every row in use."
        )
    if counts[rows].sum() > _MOST_RECORDS:
        raise InputError(
            f"The frequencies in {quote(header)} add up to over 10¹⁵, which is too many to count."
        )
    frequencies = Frequencies.from_column(counts[rows])
    return replace(data.subset(rows), frequency_header=header, frequencies=frequencies)


def describe_values(data: SummaryData, groups: RowGroups) -> GroupStatistics:
    """All blank, for labels."""
    values = data.values if data.is_numeric else np.full(len(data), np.nan)
    return describe_groups(values, groups.codes, len(groups), data.bounds, data.frequencies)


def fit_trends(
    data: SummaryData, groups: RowGroups, settings: SummarySettings
) -> dict[str, TrendCurve]:
    """For each group that has one, by name."""
    if settings.fit == "none" or not data.has_two_numbers or len(groups) > MOST_TRENDS:
        return {}
    trends = {}
    for code, name in enumerate(groups.names):
        rows = groups.codes == code
        if trend := fit_trend(
            data.x[rows], data.values[rows], settings.fit, data.frequencies[rows]
        ):
            trends[name] = trend
    return trends


def choose_class_width(data: SummaryData, settings: SummarySettings) -> float:
    """The user's, unless it is blank or makes too many classes. NaN for labels."""
    if not data.is_numeric:
        return np.nan
    values, width = data.values[data.known], settings.class_width
    if width and np.ptp(values) / width <= MOST_CLASSES:
        return width
    return histogram_width(values, data.frequencies[data.known])
