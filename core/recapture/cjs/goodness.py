"""Whether animals have the same prospects whatever their past: RELEASE's tests 2 and 3."""

from collections.abc import Iterator

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.methods.recapture.captures.tally import Captures

_SPARSE = 2
COMPONENTS = {
    "3.SR": "New animals are seen again as often as old ones. Passers-by break this.",
    "3.Sm": "New animals come back as soon as old ones.",
    "2.CT": "Being caught does not change the chance of being caught next time.",
    "2.CL": "Nor does it change when an animal is caught later on.",
}


def _tables(captures: Captures) -> Iterator[tuple[str, Floats]]:
    assert captures.again_old is not None
    assert captures.released_old is not None
    parts = (captures.again, captures.released, captures.again_old, captures.released_old)
    for again, released, again_old, released_old in zip(*parts, strict=True):
        for at in range(1, captures.count - 1):
            # Rows: new and old among the released; then missed and caught among those seen later.
            by_age = np.array([again[at] - again_old[at], again_old[at]])[:, at + 1 :]
            let_go = np.array([released[at] - released_old[at], released_old[at]])
            by_capture = np.array([again[:at].sum(axis=0), again[at]])[:, at + 1 :]
            yield "3.SR", np.array([by_age.sum(axis=1), let_go - by_age.sum(axis=1)])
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


def goodness_of_fit(captures: Captures) -> dict[str, tuple[float, int]]:
    """Each component's χ² and degrees of freedom, summed over tables of two by two."""
    totals = dict.fromkeys(COMPONENTS, (0.0, 0))
    for name, table in _tables(captures):
        if table.sum(axis=0).all() and table.sum(axis=1).all():
            totals[name] = (totals[name][0] + _chi_square(table), totals[name][1] + 1)
    return totals
