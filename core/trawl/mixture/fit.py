"""The multinomial likelihood of a mixture, maximised from many starting points."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import normal_interval
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.optimize import fisher_scoring
from crabwise.core.stats.significance import chi_square_p
from crabwise.core.trawl.mixture.flaws import ComponentFlaws, find_flaws
from crabwise.core.trawl.mixture.length_classes import LengthClasses
from crabwise.core.trawl.mixture.model import MixtureModel, component_jacobian

_STARTS = 40
# Each round takes so many steps, from so many of the best starts.
_ROUNDS = ((20, _STARTS), (30, 10), (200, 3))
_LEAST_PROBABILITY = 1e-200


@dataclass(frozen=True, eq=False, kw_only=True)
class MixtureFit(FittedModel):
    """The coefficients are the proportions, then the means, then the SDs, each by rising mean.

    It is `on_boundary` if a component has a flaw that rules it out as a year-class.
    """

    model: MixtureModel
    classes: LengthClasses
    # The model's own parameters at the maximum.
    theta: Floats
    # Each of shape (components,), by rising mean.
    flaws: ComponentFlaws
    # How the coefficients move with one more animal in each class, shape (3·components, classes).
    influence: Floats
    # How the expected numbers do, as the product of shapes (classes, k) and (k, classes).
    response: tuple[Floats, Floats]

    @cached_property
    def components(self) -> Estimate[Floats]:
        """The coefficients in shape (3, components), with no SE for what was not estimated."""
        values, errors = self.coefficients.reshape(3, -1), self.standard_errors.reshape(3, -1)
        return normal_interval(values, np.where(errors > 1e-9 * abs(values), errors, np.nan))

    @property
    def means(self) -> Floats:
        return self.components[1].value

    def expected_between(self, edges: Floats) -> Floats:
        """The animals of each component in any classes, shape (components, len(edges) + 1)."""
        probabilities = self.model.component_probabilities(self.theta[None], edges)[0]
        expected: Floats = self.sample_size * probabilities
        return expected

    @cached_property
    def expected(self) -> Floats:
        """The animals in each of the sample's classes."""
        expected: Floats = self.expected_between(self.classes.edges).sum(axis=0)
        return expected

    @property
    def df(self) -> int:
        return len(self.classes.counts) - 1 - self.parameters

    @property
    def bic(self) -> float:
        """Deviance + K·ln n."""
        return self.deviance + self.parameters * float(np.log(self.sample_size))

    @cached_property
    def joined_classes(self) -> Ints:
        """A group for each class, in which neighbours are joined until they expect about five."""
        joined, so_far, group = np.zeros(len(self.expected), np.int64), 0.0, 0
        for at, count in enumerate(self.expected.tolist()):
            group, so_far = (group + 1, 0.0) if so_far >= 5 else (group, so_far)
            joined[at], so_far = group, so_far + count
        return np.minimum(joined, max(group - (so_far < 5), 0))

    @property
    def p(self) -> float:
        return self.pearson_p()

    def pearson_p(self, dispersion: float = 1.0) -> float:
        """Of Pearson's χ²/ĉ, over the joined classes."""
        joined = self.joined_classes
        observed, expected = (group_sums(joined, n) for n in (self.classes.counts, self.expected))
        if (df := len(observed) - 1 - self.parameters) <= 0:
            return np.nan
        return chi_square_p(float(((observed - expected) ** 2 / expected).sum()) / dispersion, df)

    @property
    def spikes(self) -> Floats:
        """The lengths with far more animals than curves or neighbours allow."""
        most = np.maximum(2 * self.expected, self.expected + 6 * np.sqrt(self.expected + 1))
        padded = np.pad(self.classes.counts, 1, "reflect")
        excess: Mask = self.classes.counts > np.maximum(most, 0.75 * (padded[:-2] + padded[2:]))
        return self.classes.midpoints[excess]


def sd_bounds(classes: LengthClasses) -> tuple[float, float]:
    """Anything narrower is tied values, and anything wider spreads far beyond the animals."""
    (low, high), (_, sd) = classes.span, classes.moments
    least = max(classes.width / 2, sd / 40)
    return least, max(min((high - low) / 2, 1.5 * sd), 2 * least)


def fit_mixture(
    model: MixtureModel, classes: LengthClasses, modes: Sequence[float] = ()
) -> MixtureFit:
    """The best solution in which every component could be a year-class, if there is one.

    With `modes`, the search starts from those means alone.
    """
    counts, animals = classes.counts, classes.animals
    saturated = scipy.special.xlogy(counts, counts / animals).sum()

    def scorer(theta: Floats, _fits: Ints) -> tuple[Floats, Floats, Floats]:
        probabilities, gradient = model.class_probabilities(theta, classes.edges)
        probabilities = np.maximum(probabilities, _LEAST_PROBABILITY)
        deviance = 2 * (saturated - np.log(probabilities) @ counts)
        relative = gradient / probabilities[:, None]
        return deviance, relative @ counts, animals * relative @ gradient.transpose(0, 2, 1)

    theta = _starting_values(model, classes, modes)
    for steps, kept in _ROUNDS:
        found = fisher_scoring(
            scorer, theta[:kept], steps=steps, damping=0.01, longest_step=1, tolerance=1e-9
        )
        flaws = find_flaws(model, classes, found.parameters)
        # Where all are ruled out, the least harm is a class that at least has animals.
        ranking = np.lexsort((found.deviance, flaws.rule_out, flaws.is_empty.any(axis=-1)))
        theta = model.pull_inside(found.parameters[ranking])
    best, values = ranking[0], model.unpack(theta[0])
    by_mean = np.argsort(values[1], kind="stable")
    size = theta.shape[1]
    unsorted = component_jacobian(model.unpack, theta[:1]).reshape(size, 3, -1)
    jacobian = unsorted[..., by_mean].reshape(size, -1)
    probabilities, gradient = (
        each[0] for each in model.class_probabilities(theta[:1], classes.edges)
    )
    relative = gradient / np.maximum(probabilities, _LEAST_PROBABILITY)
    inverse = np.linalg.pinv(animals * relative @ gradient.T, 1e-13, hermitian=True)
    # A parameter that has stopped at a bound lowers the rank, but was still fitted.
    counts_all = np.isnan(model.fixed).all()
    return MixtureFit(
        coefficients=values[:, by_mean].ravel(),
        covariance=jacobian.T @ inverse @ jacobian,
        log_likelihood=float(saturated - found.deviance[best] / 2),
        parameters=size if counts_all else int(np.linalg.matrix_rank(jacobian, 1e-7)),
        sample_size=animals,
        deviance=max(float(found.deviance[best]), 0.0),
        converged=bool(found.converged[best]),
        on_boundary=bool(flaws.rule_out[best]),
        model=model,
        classes=classes,
        theta=theta[0],
        flaws=ComponentFlaws(*(flaw[best, by_mean] for flaw in flaws)),
        influence=jacobian.T @ inverse @ relative,
        response=(animals * gradient.T, inverse @ relative),
    )


def _starting_values(model: MixtureModel, classes: LengthClasses, modes: Sequence[float]) -> Floats:
    """Means spread by quantile and by length, evenly and at random: the same every time."""
    count, midpoints, (_, sd) = model.components, classes.midpoints, classes.moments
    shares = (classes.counts.cumsum() - classes.counts / 2) / classes.animals
    random = np.random.default_rng(count)
    places = (np.arange(count) + random.random((_STARTS, count))) / count
    places[_STARTS // 2 :] = np.sort(random.random((_STARTS // 2, count)))
    places[:2] = (np.arange(count) + 0.5) / count
    means = np.interp(places, shares, midpoints)
    means[1::2] = np.interp(places[1::2], [0, 1], np.interp([0.003, 0.997], shares, midpoints))
    means = np.tile(sorted(modes), (3, 1)) if modes else means[: 1 if count == 1 else None]
    means = np.where(np.isnan(model.fixed[1]), np.maximum(means, classes.width / 2), model.fixed[1])
    nearest = abs(midpoints[:, None] - means[:, None]).argmin(axis=2)
    proportions = classes.counts @ (nearest[..., None] == np.arange(count)) + 0.02 * classes.animals
    sds = sd / count * np.resize([1, 0.6, 1.4], len(means))[:, None] * np.ones(count)
    widest = np.minimum(means.clip(*model.span), model.most_sd)
    sds = np.maximum(np.minimum(sds, 0.95 * widest), 1.5 * model.least_sd)
    return model.pull_inside(model.pack(proportions, means, sds))
