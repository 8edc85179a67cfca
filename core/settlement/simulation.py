"""Replicates of Donahue's (2006) scenarios of habitat choice, each analysed by regression."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.settlement.habitat import HabitatModel, draw_habitat
from crabwise.core.settlement.life import Life
from crabwise.core.settlement.patch_choice import ChoiceRule, settle
from crabwise.core.stats.design import polynomial
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import percentile_interval, plus_minus_sd
from crabwise.core.stats.poisson_regression import poisson_coefficients

_CLASSES, _STEADY_PATCHES = 24, 20
# Replicates advance together in blocks of about this many patches, or of draws.
_PATCHES_AT_ONCE, _DRAWS_AT_ONCE = 50_000, 1_000_000
# A small block comes first, so that there is soon something to see.
_FIRST_BLOCK = 20
# Regressions are fitted to about this many patches between yields.
_PATCHES_PER_FIT = 10_000


class ChoiceScenario(NamedTuple):
    allee: bool
    # The correlation between a patch's adults and its quality.
    rho: float
    rule: ChoiceRule = "best"
    predators_vary: bool = False

    @property
    def family(self) -> tuple[ChoiceRule, bool]:
        """What the scenarios in one grid of Allee effect × ρ have in common."""
        return self.rule, self.predators_vary


# The paper's Table 4: the intercept, slope and curvature of one run, each with its SE.
PUBLISHED_FITS = {
    ChoiceScenario(allee=True, rho=0.0): ((12.4, 0.842), (0.260, 0.0491), (-0.0137, 0.00153)),
    ChoiceScenario(allee=True, rho=0.45): ((11.9, 0.701), (0.460, 0.0312), (-0.0153, 0.00202)),
    ChoiceScenario(allee=True, rho=0.9): ((10.8, 0.314), (0.694, 0.0201), (-0.0060, 0.0016)),
}
# Its slopes and curvatures.
PUBLISHED = {scenario: (fit[1][0], fit[2][0]) for scenario, fit in PUBLISHED_FITS.items()}
PUBLISHED_RHOS = tuple(scenario.rho for scenario in PUBLISHED)


@dataclass(frozen=True, eq=False)
class ChoiceReplicates:
    """What is kept of a scenario's replicates."""

    # Intercept, slope and curvature of settlers on centred adults, identity link: (replicates, 3).
    coefficients: Floats
    # The share of patches with a settler: (replicates,).
    occupied: Floats
    # By class of adults, the sums of 1, adults, settlers and settlers²: (4, classes).
    class_sums: Floats
    # The patches of the first replicate.
    first_adults: Floats
    first_settlers: Floats

    @property
    def count(self) -> int:
        return len(self.occupied)

    @property
    def intercept(self) -> Estimate[float]:
        return _median_interval(self.coefficients[:, 0])

    @property
    def slope(self) -> Estimate[float]:
        return _median_interval(self.coefficients[:, 1])

    @property
    def curvature(self) -> Estimate[float]:
        return _median_interval(self.coefficients[:, 2])

    @property
    def median_occupied(self) -> float:
        return float(np.median(self.occupied))

    @property
    def mean_curve(self) -> tuple[Floats, Estimate[Floats]]:
        """In each class that has patches: the mean adults, and the settlers' mean ± SD."""
        return self._curve(1)

    @property
    def steady_curve(self) -> tuple[Floats, Estimate[Floats]]:
        """`mean_curve`, without classes so rare that their mean is mostly chance."""
        enough = max(min(self.count, _STEADY_PATCHES), self.count / 2)
        # With few patches in all, no class is rare beside the others.
        return self._curve(min(enough, self.class_sums[0].max() / 10))

    def _curve(self, fewest_patches: float) -> tuple[Floats, Estimate[Floats]]:
        patches, *sums = self.class_sums[:, self.class_sums[0] >= fewest_patches]
        adults, mean, square = np.array(sums) / patches
        return adults, plus_minus_sd(mean, np.sqrt(np.maximum(square - mean**2, 0))).clipped(0)

    def extend(self, later: "ChoiceReplicates") -> "ChoiceReplicates":
        return replace(
            self,
            coefficients=np.vstack([self.coefficients, later.coefficients]),
            occupied=np.append(self.occupied, later.occupied),
            class_sums=self.class_sums + later.class_sums,
        )


ChoiceResults = Mapping[ChoiceScenario, ChoiceReplicates]


def simulate_choice(
    life: Life,
    habitat: HabitatModel,
    scenarios: Sequence[ChoiceScenario],
    *,
    settlers: int,
    replicates: int,
    seed: int,
) -> Iterator[tuple[float, ChoiceResults]]:
    """Yields the share done and the results so far, after every settler and at the end.

    The results are a new mapping whenever they have changed.
    """
    size = max(min(_PATCHES_AT_ONCE // habitat.patch_count, _DRAWS_AT_ONCE // settlers), 1)
    edges = [0, *range(min(_FIRST_BLOCK, size), replicates, size), replicates]
    done, total = 0, replicates * settlers * len(scenarios)
    results: dict[ChoiceScenario, ChoiceReplicates] = {}
    for start, end in pairwise(edges):
        # Each replicate has its own stream, so the blocks' size changes nothing.
        randoms = [np.random.default_rng([seed, each]) for each in range(start, end)]
        yield done / total, results
        block = draw_habitat(habitat, randoms)
        yield done / total, results
        draws = np.array([random.random(settlers) for random in randoms])
        adults, classes = block.adults, _classify_adults(block.adults, habitat)
        for scenario in scenarios:
            scenario_life = life if scenario.allee else replace(life, beta_ratio=0.0)
            patches = block.patches(scenario.rho, scenario.predators_vary)
            counts, fits = np.zeros(adults.shape), []
            for _ in settle(scenario_life, patches, scenario.rule, draws, counts):
                done += len(randoms)
                yield done / total, results
            for rows in np.array_split(np.arange(len(counts)), counts.size // _PATCHES_PER_FIT + 1):
                fits.append(_fit_quadratics(adults[rows], counts[rows]))
                yield done / total, results
            terms = (np.ones(counts.shape), adults, counts, counts**2)
            sums = np.array([group_sums(classes, term.ravel(), _CLASSES) for term in terms])
            occupied = (counts > 0).mean(axis=1)
            new = ChoiceReplicates(np.vstack(fits), occupied, sums, adults[0], counts[0])
            results = results | {scenario: results[scenario].extend(new) if start else new}
    yield 1.0, results


def _median_interval(replicates: Floats) -> Estimate[float]:
    """The median, with the middle 95 % of replicates."""
    return percentile_interval(float(np.median(replicates)), replicates)


def _fit_quadratics(adults: Floats, settlers: Floats) -> Floats:
    designs = polynomial(adults - adults.mean(axis=1, keepdims=True), 2)
    return poisson_coefficients(designs, settlers, "identity")


def _classify_adults(adults: Floats, habitat: HabitatModel) -> Ints:
    """Equal classes up to the most adults surveyed, or to 4.3 SD above the simulated mean."""
    shape, scale, surveyed = habitat.adults_shape, habitat.adults_scale, habitat.surveyed
    top = surveyed.adults.max() if surveyed else scale * (shape + 4.3 * shape**0.5)
    return np.asarray(np.minimum(adults // (top / _CLASSES), _CLASSES - 1), np.int64).ravel()
