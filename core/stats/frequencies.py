"""Rows that each stand for several observations, without writing those out."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask, safe_divide
from crabwise.core.stats.groups import group_sums

# A spreadsheet's 2.9999999999 is 3.
_WHOLE_TO = 1e-9


@dataclass(frozen=True, eq=False)
class Frequencies:
    """How many observations each row stands for."""

    # Shape (rows,), all above zero. None if each row is one observation.
    counts: Floats | None = None
    # They were scaled, as from a sample to its catch. So they weight the rows, but do not say how
    # many observations there were. It holds for every part of the rows if it does for the whole.
    are_raised: bool = False

    @classmethod
    def from_column(cls, counts: Floats) -> Self:
        """Raised, unless all are whole."""
        whole = np.round(counts)
        return cls(whole) if np.allclose(counts, whole, _WHOLE_TO, 0) else cls(counts, True)

    def __getitem__(self, rows: Mask | Ints) -> Self:
        return self if self.counts is None else replace(self, counts=self.counts[rows])

    def weigh(self, values: Floats) -> Floats:
        return values if self.counts is None else values * self.counts

    def total(self, rows: int) -> float:
        return rows if self.counts is None else float(self.counts.sum())

    def sample_size(self, rows: int) -> int:
        """The observations or, where those are not known, the rows."""
        return rows if self.are_raised else round(self.total(rows))

    def mean(self, values: Floats) -> float:
        return float(np.average(values, weights=self.counts))

    def group_counts(self, group: Ints, size: int = 0) -> Floats:
        sums = group_sums(group, self.counts, size)
        # Or 0.1 and 0.2 would make 0.30000000000000004.
        return _round_to_figures(sums, 12) if self.are_raised else sums

    def group_sums(self, group: Ints, values: Array, size: int = 0) -> Floats:
        return group_sums(group, self.weigh(values), size)

    def group_quantiles(self, values: Floats, group: Ints, n: Floats, shares: Floats) -> Floats:
        """Shape (shares, groups), given each group's total frequency `n`. No value is missing.

        They are those of the rows written out, interpolated linearly as numpy's are. Raised
        frequencies have no ranks, so theirs is the value at which the running total passes the
        share, or halfway to the next if it meets it exactly.
        """
        by_value = np.argsort(values)
        # numpy sorts small integers by counting.
        codes = group[by_value].astype(np.min_scalar_type(len(n)))
        order = by_value[np.argsort(codes, kind="stable")]
        rows = np.bincount(group, minlength=len(n))
        first = np.cumsum(rows) - rows
        if self.are_raised:
            # As shares of their group, so that a small group is not lost in a large one's rounding.
            running = np.cumsum(self.weigh(safe_divide(np.ones(len(n)), n)[group])[order])
            place = np.append(0, running)[first] + shares[:, None]
            below, above = (running.searchsorted(place + side * _WHOLE_TO) for side in (-1, 1))
            below[shares == 1], above[shares == 0] = len(values), 0
            between = np.full(place.shape, 0.5)
        else:
            rank, before = shares[:, None] * (n - 1), np.cumsum(n) - n
            below, above, between = before + np.floor(rank), before + np.ceil(rank), rank % 1
            if self.counts is not None:
                running = np.cumsum(self.counts[order])
                below, above = (running.searchsorted(each, "right") for each in (below, above))
        ordered = np.append(values[order], np.nan)
        low, high = (
            ordered[np.where(rows > 0, at.astype(int).clip(first, first + rows - 1), -1)]
            for at in (below, above)
        )
        return np.asarray(low + (high - low) * between)


EACH_ONCE = Frequencies()


def _round_to_figures(values: Floats, figures: int) -> Floats:
    return np.array([float(f"{value:.{figures}g}") for value in values.tolist()])
