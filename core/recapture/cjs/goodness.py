"""Goodness of fit of φ(g·t)p(g·t): RELEASE's tests 2 and 3, in U-CARE's four components.

Each asks whether animals have the same prospects whatever their past, by a 2 × 2 table for each
group and occasion.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.recapture.histories import Captures
from crabwise.core.stats.significance import ChiSquareTest

_SPARSE = 2
COMPONENTS = ("3.SR", "3.Sm", "2.CT", "2.CL")


def _tables(captures: Captures) -> Iterator[tuple[str, Floats]]:
    assert captures.m_array_old is not None
    assert captures.released_old is not None
    parts = (captures.m_array, captures.released, captures.m_array_old, captures.released_old)
    for m_array, released, m_array_old, released_old in zip(*parts, strict=True):
        for at in range(1, captures.occasions - 1):
            # Rows: new and old among the released; then missed and caught among those seen later.
            by_age = np.array([m_array[at] - m_array_old[at], m_array_old[at]])[:, at + 1 :]
            releases = np.array([released[at] - released_old[at], released_old[at]])
            by_capture = np.array([m_array[:at].sum(axis=0), m_array[at]])[:, at + 1 :]
            yield "3.SR", np.array([by_age.sum(axis=1), releases - by_age.sum(axis=1)])
            for name, when in (("3.Sm", by_age), ("2.CT", by_capture), ("2.CL", by_capture[:, 1:])):
                yield name, np.array([when[:, :1].sum(axis=1), when[:, 1:].sum(axis=1)])


def _chi_square(table: Floats) -> float:
    """Pearson's, unless a cell expects so few that a single animal could make it enormous.

    Then it is the χ² with the same mid-p as Fisher's exact test.
    """
    rows, columns, total = table.sum(axis=1), table.sum(axis=0), table.sum()
    expected = np.outer(rows, columns) / total
    if expected.min() >= _SPARSE:
        return float(((table - expected) ** 2 / expected).sum())
    corner = np.arange(max(0, rows[0] - columns[1]), min(rows[0], columns[0]) + 1)
    cells = np.array([corner, rows[0] - corner, columns[0] - corner, columns[1] - rows[0] + corner])
    chances = scipy.special.softmax(-scipy.special.gammaln(cells + 1).sum(axis=0))
    own = chances[corner == table[0, 0]][0]
    ties = np.isclose(chances, own, rtol=1e-7, atol=0)
    mid_p = chances[(chances < own) & ~ties].sum() + chances[ties].sum() / 2
    return float(scipy.special.chdtri(1, max(mid_p, 1e-300)))


@dataclass(frozen=True)
class GoodnessOfFit:
    components: dict[str, ChiSquareTest]

    @property
    def total(self) -> ChiSquareTest:
        tests = self.components.values()
        return ChiSquareTest(sum(test.statistic for test in tests), sum(test.df for test in tests))

    @property
    def c_hat(self) -> float:
        """χ²/df. NaN if no table could be tested."""
        return self.total.statistic / self.total.df if self.total.df else np.nan


def goodness_of_fit(captures: Captures) -> GoodnessOfFit:
    """Each table with no empty row or column adds its χ² and one degree of freedom."""
    statistics: dict[str, list[float]] = {name: [] for name in COMPONENTS}
    for name, table in _tables(captures):
        if table.sum(axis=0).all() and table.sum(axis=1).all():
            statistics[name].append(_chi_square(table))
    return GoodnessOfFit(
        {name: ChiSquareTest(sum(own), len(own)) for name, own in statistics.items()}
    )
