"""Goodness of fit of φ(g·t)p(g·t): RELEASE's tests 2 and 3, in U-CARE's four components.

Each asks whether animals have the same prospects whatever their past, by a 2 × 2 table for each
group and occasion.
"""

from collections.abc import Iterator, Sequence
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
        for at in range(1, captures.occasions - 1):
            # Rows: the missed and the caught, among those seen later.
            by_capture = np.array([m_array[:at].sum(axis=0), m_array[at]])[:, at + 1 :]
            yield "2.CT", _first_against_later(by_capture)
            yield "2.CL", _first_against_later(by_capture[:, 1:])
            if old_returns is None or old_releases is None:
                continue
            # Rows: the new and the old, among the released.
            old, released = old_returns[group, at], old_releases[group, at]
            by_age = np.array([m_array[at] - old, old])[:, at + 1 :]
            releases = np.array([captures.released[group, at] - released, released])
            yield "3.SR", np.array([by_age.sum(axis=1), releases - by_age.sum(axis=1)])
            yield "3.Sm", _first_against_later(by_age)


def _first_against_later(when: Floats) -> Floats:
    return np.array([when[:, :1].sum(axis=1), when[:, 1:].sum(axis=1)])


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
    # 3.SR and 2.CT with a sign. Positive if new animals are seen again less than old ones, and if
    # those just caught are caught next time more than those just missed. NaN if untested.
    transience_z: float
    trap_response_z: float

    @property
    def total(self) -> ChiSquareTest:
        tests = self.components.values()
        return ChiSquareTest(sum(test.statistic for test in tests), sum(test.df for test in tests))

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
    """Each table with no empty row or column adds its χ² and one degree of freedom."""
    tables: dict[str, list[Floats]] = {name: [] for name in COMPONENTS}
    for name, table in _tables(captures):
        if table.sum(axis=0).all() and table.sum(axis=1).all():
            tables[name].append(table)
    return GoodnessOfFit(
        {name: ChiSquareTest(sum(map(_chi_square, own)), len(own)) for name, own in tables.items()},
        _signed_z(tables["3.SR"]),
        _signed_z(tables["2.CT"]),
    )
