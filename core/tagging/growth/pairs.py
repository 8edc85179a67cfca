"""An animal's size at two captures, which every model of growth from tags starts from."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.common.dates import month_number
from crabwise.core.stats.groups import distinct_in_columns

DAYS_IN_YEAR = 365.25


@dataclass(frozen=True, eq=False)
class SizePairs:
    """Arrays of shape (pairs,), with sizes in mm."""

    before: Floats
    after: Floats
    # The time at liberty. NaN if it is not known.
    years: Floats
    # The days of release and recapture, since 1970. NaN if they are not known.
    released: Floats
    recaptured: Floats
    # How many animals had this very pair. It is 1 for an animal that has other pairs.
    count: Floats
    # The same number for each of one animal's pairs.
    animal: Ints

    def __len__(self) -> int:
        return len(self.before)

    @property
    def growth(self) -> Floats:
        return self.after - self.before

    @property
    def n(self) -> int:
        return int(self.count.sum())

    @property
    def animals(self) -> int:
        return int(self.count[np.unique(self.animal, return_index=True)[1]].sum())

    @property
    def is_dated(self) -> Mask:
        return ~np.isnan(self.recaptured - self.released)

    @property
    def months_at_liberty(self) -> int:
        """How many months of the year any animal was at liberty in. All pairs must be dated."""
        first, last = month_number(self.released), month_number(self.recaptured)
        return int(((np.arange(12)[:, None] - first) % 12 <= last - first).any(axis=1).sum())

    def select(self, rows: Mask | Ints) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def share(self, rows: Mask) -> float:
        """Of all the recaptures; 0 if there are none."""
        return float(self.count[rows].sum() / max(self.n, 1))

    def quantile(self, values: Floats, share: float) -> float:
        """Of a value for each pair, which counts as often as the pair does."""
        order = np.argsort(values)
        return float(values[order[np.cumsum(self.count[order]).searchsorted(share * self.n)]])

    @property
    def resolution(self) -> float:
        """The largest step of which all differences in size are multiples, down to 0.001 mm."""
        sizes = distinct_in_columns(np.append(self.before, self.after))[0][:, 0]
        steps = np.round(1000 * (sizes - sizes[0])).astype(np.int64)
        return max(int(np.gcd.reduce(steps)), 1) / 1000
