"""Rows sorted into named groups, in the order in which a reader expects them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Array, Ints, Mask
from crabwise.core.methods.shared.group_names import label_sort_key, name_group
from crabwise.core.stats.frequencies import Frequencies
from crabwise.core.stats.groups import factorize, representative_rows

BLANK, ALL = "(blank)", "All"


@dataclass(frozen=True, eq=False)
class RowGroups:
    # For each column, by header, each group's label in it.
    labels: Mapping[str, Array]
    # Each row's group.
    codes: Ints

    def __len__(self) -> int:
        return len(next(iter(self.labels.values()), [ALL]))

    @property
    def title(self) -> str:
        return ", ".join(self.labels)

    @property
    def names(self) -> list[str]:
        return [", ".join(parts) for parts in zip(*self.labels.values(), strict=True)] or [ALL]

    def quoted(self, at: int) -> str:
        """One group's name, for a sentence."""
        return name_group(self.labels, (labels[at] for labels in self.labels.values()))

    def rows_of_largest(self, most: int, frequencies: Frequencies) -> Mask:
        """The rows of the groups that have the most records."""
        order = np.argsort(-frequencies.group_counts(self.codes, len(self)), kind="stable")
        return np.isin(self.codes, order[:most])


def to_labels(values: Array) -> Array:
    """Labels as they are, and moments as their days."""
    if values.dtype == object:
        return values
    days, which = np.unique(values.astype("M8[D]"), return_inverse=True)
    labels: Array = np.where(np.isnat(days), "", days.astype(str)).astype(object)[which]
    return labels


def group_by_labels(
    columns: Mapping[str, Array], length: int, ranks: Mapping[str, Ints] | None = None
) -> RowGroups:
    """A group for each combination of labels. `ranks` saves finding each column's `label_ranks`."""
    codes = np.zeros(length, np.int64)
    for header, column in columns.items():
        column_ranks = ranks[header] if ranks else label_ranks(column)
        codes = _renumber(codes * (column_ranks.max(initial=0) + 1) + column_ranks)
    rows = representative_rows(codes)
    labels = {h: np.where(c[rows] == "", BLANK, c[rows]) for h, c in columns.items()}
    return RowGroups(labels, codes)


def _renumber(codes: Ints) -> Ints:
    """Without gaps. Counting is much quicker than sorting, while the codes are small."""
    if codes.max(initial=0) > 10 * len(codes):
        return np.unique(codes, return_inverse=True)[1]
    return (np.cumsum(np.bincount(codes) > 0) - 1)[codes]


def label_ranks(column: Array) -> Ints:
    """Where each row's label comes among the column's labels."""
    codes = factorize(column)
    keys = [label_sort_key(label) for label in column[representative_rows(codes)]]
    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))[codes]
