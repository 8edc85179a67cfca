"""Growth at one moult: Hiatt's line, and telling how many moults lie between two sizes.

Its coefficients are the increment at a central size c in units of c/10, B, and ln σ in the same
unit. So they are near 1, and nearly independent, for a crab of any size.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.stats.groups import distinct_in_columns, group_sums
from crabwise.core.tagging.growth.fitting import solve_least_squares
from crabwise.core.tagging.growth.pairs import SizePairs
from crabwise.core.tagging.growth.resampling import Solution

FEWEST_MOULTS = 5
_MOST_MOULTS = 8
# Two measurements of one shell differ by a per cent or two, and never by a tenth.
_USUAL_ERROR, _GROSS_ERROR = 0.02, 0.1
_ERRORS_IN_A_MOULT = 4


@dataclass(frozen=True, eq=False)
class Increments:
    """After a moult, size x becomes Normal(x + A − Bx, σ). Each array has shape (sets, 1)."""

    a: Floats
    b: Floats
    sd: Floats

    @classmethod
    def from_coefficients(cls, sets: Floats, centre: float) -> "Increments":
        unit, b = centre / 10, sets[:, [1]]
        return cls(unit * sets[:, [0]] + b * centre, b, unit * np.exp(sets[:, [2]]))

    def mean(self, size: Floats | float) -> Floats:
        return self.a - self.b * size

    def transitions(self, midpoints: Floats, is_top_open: bool = True) -> Floats:
        """X, shape (sets, classes, classes): the normal's mass in each class, from each midpoint.

        What falls below a class stays in it. The upper tail is in the top class if that is open.
        """
        width = midpoints[1] - midpoints[0]
        mean = (midpoints + self.mean(midpoints))[:, :, None]
        below = np.triu(scipy.special.ndtr((midpoints + width / 2 - mean) / self.sd[:, :, None]))
        if is_top_open:
            below[:, :, -1] = 1
        return np.asarray(np.diff(below, axis=2, prepend=0))


def scaled_size(size: Floats | float, centre: float) -> Floats:
    return np.asarray(10 * (size / centre - 1))


def fit_increments(pairs: SizePairs, centre: float) -> Solution:
    """Hiatt's (1948) line by least squares, for over two pairs that each span one moult.

    Size after = A + (1 − B)·size before, and Var(ln σ) = 1/(2(n − 2)).
    """
    design = np.column_stack([np.ones(len(pairs)), -scaled_size(pairs.before, centre)])
    growth, root = 10 * pairs.growth / centre, np.sqrt(pairs.count)
    line = np.linalg.lstsq(design * root[:, None], growth * root, rcond=None)[0]
    residuals = growth - design @ line
    solution = solve_least_squares(line, design, residuals, pairs.count)
    # Rounding alone scatters sizes by this much.
    variance = max(solution.model.dispersion, (10 * pairs.resolution / centre) ** 2 / 12)
    model = replace(
        solution.model,
        coefficients=np.append(line, np.log(variance) / 2),
        covariance=scipy.linalg.block_diag(solution.model.covariance, 0.5 / (pairs.n - 2)),
    )
    on_sd = (residuals**2 / variance - 1) / (2 * pairs.n)
    on_sd -= np.average(on_sd, weights=pairs.count)
    return Solution(model, np.column_stack([solution.influence, on_sd]))


def largest_error(pairs: SizePairs, measuring_sd: float | None = None) -> float:
    """The most that two measurements of one shell are taken to differ by: 4 SDs of a difference.

    Unless the SD of one measurement is given, it is judged from the animals that shrank or stayed
    the same, since error is symmetric and growth is not. The limit is then at least 2 % of the
    median size and, for sizes that are not in wider classes than 1 mm, 2.5 steps of the scale.
    """
    if measuring_sd is not None:
        return _ERRORS_IN_A_MOULT * 2**0.5 * measuring_sd
    least = _USUAL_ERROR * pairs.quantile(pairs.before, 0.5)
    least = max(least, 2.5 * pairs.resolution if pairs.resolution <= 1 else 0)
    errors = pairs.select((pairs.growth <= 0) & (pairs.growth > -_GROSS_ERROR * pairs.before))
    limit = max(least, -6 * errors.quantile(errors.growth, 0.5)) if len(errors) else least
    for _ in range(3):
        if len(kept := errors.select(errors.growth >= -1.5 * limit)):
            # Half of the zeros belong to the other side.
            weights = kept.count * np.where(kept.growth == 0, 0.5, 1)
            sd = float(np.average(kept.growth**2, weights=weights)) ** 0.5
            limit = max(least, _ERRORS_IN_A_MOULT * sd)
    return limit


def count_moults(pairs: SizePairs, error: float) -> Steps[Ints]:
    """For each pair: 0 if it grew by no more than `error`, else its likeliest number of moults.

    Growth is a mixture over m moults, each along Hiatt's line. The line is fitted to the pairs
    classed as one moult and the classes to the line, in turn, from several first guesses.
    """
    has_grown = pairs.growth > error
    moults, grown = has_grown.astype(np.int64), pairs.select(has_grown)
    if grown.n < 2 * FEWEST_MOULTS:
        return moults
    # A large study repeats the same two sizes many times.
    kind = distinct_in_columns(grown.before, grown.after)[1]
    first = np.unique(kind, return_index=True)[1]
    grown = replace(grown.select(first), count=group_sums(kind, grown.count))
    ratio = np.log(grown.after / grown.before)
    guesses = {grown.quantile(ratio, share) for share in (0.05, 0.25, 0.5)}
    tried = yield from map_steps(
        lambda guess: _refine_classes(grown, np.round(ratio / guess).astype(np.int64)),
        sorted(guesses),
    )
    moults[has_grown] = max(tried, key=lambda each: each[0])[1][kind]
    return moults


def _refine_classes(grown: SizePairs, moults: Ints) -> tuple[float, Ints]:
    """The mixture's log-likelihood, less ln(n)/2 for each class that it uses, and the classes."""
    moults, score = np.clip(moults, 1, _MOST_MOULTS), -np.inf
    centre, number = grown.quantile(grown.before, 0.5), np.arange(_MOST_MOULTS)[:, None]
    for _ in range(20):
        if (single := grown.select(moults == 1)).n < FEWEST_MOULTS:
            return -np.inf, np.ones_like(moults)
        sets = fit_increments(single, centre).model.coefficients[None]
        line = Increments.from_coefficients(sets, centre)
        # Each moult passes on 1 − B of the one before, and of its scatter.
        carried = np.clip(1 - line.b, 0.5, 1.5) ** number
        mean = line.mean(grown.before) * np.cumsum(carried, axis=0)
        sd = line.sd * np.sqrt(np.cumsum(carried**2, axis=0))
        shares = group_sums(moults - 1, grown.count, _MOST_MOULTS)[:, None] / grown.n
        distance = ((grown.growth - mean) / sd) ** 2
        density = np.log(np.maximum(shares, 1e-4) / sd) - distance / 2
        # A slip, far from every class, must not choose among the guesses.
        each = np.logaddexp(scipy.special.logsumexp(density, axis=0), np.log(1e-4 / centre))
        score = float(grown.count @ each - np.count_nonzero(shares) * np.log(grown.n) / 2)
        previous, moults = moults, density.argmax(axis=0) + 1
        if (moults == previous).all():
            break
    return score, moults
