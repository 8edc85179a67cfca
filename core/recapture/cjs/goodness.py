"""Goodness of fit of φ(g·t)p(g·t): RELEASE's tests 2 and 3, in U-CARE's four components.

Each asks whether animals have the same prospects whatever their past, by a table of two rows
for each group and occasion. Sparse tables are pooled and tested as U-CARE does it.
"""

from collections import deque
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.recapture.histories import Captures
from crabwise.core.stats.intervals import Z
from crabwise.core.stats.significance import ChiSquareTest

_SPARSE = 2
# Each signed test, and the total, is at 5 %. Transients only ever push 3.SR one way.
_LEVEL, _ONE_SIDED_Z = 0.05, 1.6448536269514722
COMPONENTS = ("3.SR", "3.Sm", "2.CT", "2.CL")


def _tables(captures: Captures) -> Iterator[tuple[str, Floats]]:
    """Test 3 needs whole histories, which a Method B table does not have."""
    old_returns, old_releases = captures.m_array_old, captures.released_old
    for group, m_array in enumerate(captures.m_array):
        released_so_far = m_array.cumsum(axis=0)
        for at in range(1, captures.occasions - 1):
            # Rows: the missed and the caught, among those seen later.
            by_capture = np.array([released_so_far[at - 1], m_array[at]])[:, at + 1 :]
            yield "2.CT", np.array([by_capture[:, 0], by_capture[:, 1:].sum(axis=1)])
            yield "2.CL", _pool_columns(by_capture[:, 1:])
            if old_returns is None or old_releases is None:
                continue
            # Rows: the new and the old, among the released.
            old, released = old_returns[group, at], old_releases[group, at]
            by_age = np.array([m_array[at] - old, old])[:, at + 1 :]
            releases = np.array([captures.released[group, at] - released, released])
            yield "3.SR", np.array([by_age.sum(axis=1), releases - by_age.sum(axis=1)])
            yield "3.Sm", _pool_columns(by_age)


def _pool_columns(table: Floats) -> Floats:
    """Until two columns are left, or no cell expects under 2, the last two are merged.

    After each merger the table is turned round if its first column is the smaller of its ends.
    """
    rows, totals = table.sum(axis=1), table.sum(axis=0)
    if not rows.all():
        return table
    # A column is sparse if its cell in the smaller row is.
    least = float(_SPARSE * rows.sum() / rows.min())
    # Empty columns at the end merge into one without a turn, and a long study has many.
    width = np.flatnonzero(totals)[-1] + 2
    columns = deque(zip(totals[:width].tolist(), table[0, :width].tolist(), strict=True))
    sparse = sum(total < least for total, _ in columns)
    while sparse and len(columns) > 2:
        (last, last_top), (other, other_top) = columns.pop(), columns.pop()
        columns.append((last + other, last_top + other_top))
        sparse += (last + other < least) - (last < least) - (other < least)
        if columns[0][0] < columns[-1][0]:
            columns.reverse()
    totals, top = np.array(columns).T
    return np.array([top, totals - top])


def _signed_z(tables: Sequence[Floats]) -> float:
    """Mantel and Haenszel's Σ(E − O)/√ΣV for the first cell: positive if it falls short.

    NaN unless ΣE could be missed by 5 either way, which Mantel and Fleiss ask of a normal z.
    """
    if not tables:
        return np.nan
    cells = np.array(tables)
    rows, columns, total = cells.sum(axis=2), cells.sum(axis=1), cells.sum(axis=(1, 2))
    expected = rows[:, 0] * columns[:, 0] / total
    variance = rows.prod(axis=1) * columns.prod(axis=1) / (total**2 * (total - 1))
    least, most = np.maximum(rows[:, 0] - columns[:, 1], 0), np.minimum(rows, columns)[:, 0]
    if min((expected - least).sum(), (most - expected).sum()) < 5:
        return np.nan
    return float((expected - cells[:, 0, 0]).sum() / np.sqrt(variance.sum()))


def _test(table: Floats) -> ChiSquareTest:
    """Pearson's, unless a cell expects so few that a single animal could make it enormous.

    Then it is the χ² with the same p as Fisher's exact test. Pooling only leaves such a cell in a
    table of two by two.
    """
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    if expected.min() >= _SPARSE:
        return ChiSquareTest(float(((table - expected) ** 2 / expected).sum()), table.shape[1] - 1)
    return ChiSquareTest(float(scipy.special.ndtri_exp(_fisher_log_p(table) - np.log(2)) ** 2), 1)


def _fisher_log_p(table: Floats) -> float:
    """ln of the chance of a 2 × 2 table with these margins that is no likelier than this one.

    A sparse table of n animals has a margin under √(2n), so there are few such tables to sum.
    """
    (top, bottom), (left, right) = table.sum(axis=1), table.sum(axis=0)
    least = max(0, top - right)
    corner = np.arange(least, min(top, left))
    # Ratios of one table's chance to the last keep their precision where factorials would not.
    ratios = (top - corner) * (left - corner) / ((corner + 1) * (bottom - left + corner + 1))
    logs = np.append(0, np.log(ratios).cumsum())
    is_as_rare = logs <= logs[round(table[0, 0] - least)] + 1e-7
    return float(np.logaddexp.reduce(logs[is_as_rare]) - np.logaddexp.reduce(logs))


def _sum_tests(tests: Collection[ChiSquareTest]) -> ChiSquareTest:
    return ChiSquareTest(sum(test.statistic for test in tests), sum(test.df for test in tests))


@dataclass(frozen=True)
class GoodnessOfFit:
    components: dict[str, ChiSquareTest]
    # 3.SR and 2.CT with a sign. Positive if new animals are seen again less than old ones, and if
    # those just caught are caught next time more than those just missed. NaN if untested.
    transience_z: float
    trap_response_z: float

    @property
    def total(self) -> ChiSquareTest:
        return _sum_tests(self.components.values())

    @property
    def c_hat(self) -> float:
        """χ²/df. NaN if no table could be tested."""
        return self.total.statistic / self.total.df if self.total.df else np.nan

    @property
    def is_poor(self) -> bool:
        return self.total.p < _LEVEL

    @property
    def has_transients(self) -> bool:
        return self.transience_z > _ONE_SIDED_Z

    @property
    def trap_response(self) -> Literal["happy", "shy"] | None:
        if abs(self.trap_response_z) > Z:
            return "happy" if self.trap_response_z > 0 else "shy"
        return None


def goodness_of_fit(captures: Captures) -> GoodnessOfFit:
    """A table adds its χ² if two rows and at least two columns have animals in them."""
    tables: dict[str, list[Floats]] = {name: [] for name in COMPONENTS}
    for name, table in _tables(captures):
        # Pooling leaves an empty column only in a table of two, which then tests nothing.
        if table.shape[1] > 1 and table.sum(axis=0).all() and table.sum(axis=1).all():
            tables[name].append(table)
    return GoodnessOfFit(
        {name: _sum_tests([_test(table) for table in own]) for name, own in tables.items()},
        _signed_z(tables["3.SR"]),
        _signed_z(tables["2.CT"]),
    )
