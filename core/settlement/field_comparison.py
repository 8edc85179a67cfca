"""Field counts beside simulated scenarios. Only their shapes are compared, since totals differ."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.settlement.simulation import ChoiceReplicates, ChoiceResults, ChoiceScenario
from crabwise.core.stats.design import has_full_rank, polynomial
from crabwise.core.stats.groups import factorize, group_means, group_sums
from crabwise.core.stats.poisson_regression import (
    inverse_link,
    poisson_coefficients,
    poisson_deviance,
)
from crabwise.core.stats.significance import chi_square_p

# No larva is a perfect chooser, and one where a scenario has none must not rule it out.
_STRAY_SHARE = 0.02
# A pulse with fewer settlers, or on fewer rows, has no shape to rescale.
LEAST_PULSE_SETTLERS, LEAST_PULSE_ROWS = 10, 4
# The fewest settlers in all for a ranking.
LEAST_SETTLERS = 30
# How far a curve is held level past its ends, as a share of its last density; and the share of
# the rows, or of the settlers, that may lie beyond that.
_REACH, _MOST_OUTSIDE = 0.2, 0.1
# The least share of the simulated densities that the rows must span.
_LEAST_SPAN = 0.1
# Settlers crowd each other, so a curve's shape only holds within this factor of their number.
_MOST_RESCALING = 5

Mismatch = Literal["one_density", "outside", "narrow", "settlers_per_patch"]


@dataclass(frozen=True, eq=False)
class ObservedSettlement:
    """A row for each cage, rock or tile. Every pulse has enough settlers to have a shape."""

    adults: Floats
    settlers: Floats
    # Each row's pulse, from 0.
    pulse: Ints

    def pulse_means(self, values: Floats) -> Floats:
        """For each row, the mean of these values over its pulse."""
        return group_means(self.pulse, values)[self.pulse]

    @property
    def crowding(self) -> float:
        """Settlers per row in a pulse, averaged over settlers, so that heavy pulses count most."""
        return float(np.average(self.pulse_means(self.settlers), weights=self.settlers))


@dataclass(frozen=True)
class Overlap:
    """How the field's rows lie among the simulated patches."""

    mismatch: Mismatch | None
    # The adults at the ends of the simulated curves, and how many rows lie well beyond those.
    simulated_range: tuple[float, float]
    rows_outside: int


@dataclass(frozen=True)
class ScenarioRank:
    # None for settlers that have no preference.
    scenario: ChoiceScenario | None
    deviance: float
    # Its deviance above the least, over the best scenario's dispersion.
    delta: float


def find_thin_pulses(settlers: Floats, pulse: Array) -> Mask:
    """The rows of the pulses, given by label, that have too few settlers to have a shape."""
    codes = factorize(pulse)
    totals, occupied = group_sums(codes, settlers), group_sums(codes, settlers > 0)
    return np.asarray(((totals < LEAST_PULSE_SETTLERS) | (occupied < LEAST_PULSE_ROWS))[codes])


def keep_settled_pulses(
    adults: Floats, settlers: Floats, pulse: Array
) -> ObservedSettlement | None:
    """The rows of the pulses that are not thin. None if they have too few settlers in all."""
    rows = ~find_thin_pulses(settlers, pulse)
    if settlers[rows].sum() < LEAST_SETTLERS:
        return None
    return ObservedSettlement(adults[rows], settlers[rows], factorize(pulse[rows]))


def spread_evenly(values: Floats, most: int) -> Floats:
    """At most this many of the values, evenly spaced in rank from the least to the greatest."""
    ranks = np.linspace(0, len(values) - 1, min(most, len(values)))
    return np.asarray(np.sort(values)[ranks.round().astype(int)])


def find_overlap(observed: ObservedSettlement, replicates: ChoiceReplicates) -> Overlap:
    """Any scenario's replicates will do, since all have the same patches and settlers."""
    curve_adults = replicates.mean_curve[0]
    low, high = float(curve_adults.min()), float(curve_adults.max())
    outside = abs(observed.adults - observed.adults.clip(low, high)) > _REACH * high
    span = max(np.ptp(observed.adults[observed.pulse == at]) for at in np.unique(observed.pulse))
    rescaling = observed.crowding / replicates.first_settlers.mean()
    mismatches: dict[Mismatch, bool] = {
        "one_density": not span,
        "outside": max(outside.mean(), np.average(outside, weights=observed.settlers))
        > _MOST_OUTSIDE,
        "narrow": span < _LEAST_SPAN * (high - low),
        "settlers_per_patch": max(rescaling, 1 / rescaling) > _MOST_RESCALING,
    }
    first = next((kind for kind, holds in mismatches.items() if holds), None)
    return Overlap(first, (low, high), int(outside.sum()))


def lack_of_fit_p(observed: ObservedSettlement, best: ScenarioRank) -> float:
    """Whether a free curve fits better: log-quadratic in adults, with a level for each pulse.

    The fall in deviance, over the free curve's dispersion, is taken as χ² on 2 df. The models are
    not nested, so it is a guide. NaN if the free curve cannot be fitted.
    """
    powers = polynomial(observed.adults - observed.adults.mean(), 2)[:, 1:]
    design = np.hstack([np.eye(observed.pulse.max() + 1)[observed.pulse], powers])
    if (df := len(design) - design.shape[1]) < 1 or not has_full_rank(design):
        return np.nan
    predictor = design @ poisson_coefficients(design[None], observed.settlers[None], "log")[0]
    deviance = float(poisson_deviance(observed.settlers, inverse_link(predictor, "log")))
    return chi_square_p(max(best.deviance - deviance, 0) / max(deviance / df, 1), 2)


def rescale_counts(observed: ObservedSettlement, simulated: Iterable[ChoiceReplicates]) -> Floats:
    """The counts, with each pulse scaled to the mean that the scenarios give these densities."""
    level = float(np.mean([_predict(observed, each) for each in simulated]))
    return observed.settlers / observed.pulse_means(observed.settlers) * level


def rank_scenarios(observed: ObservedSettlement, results: ChoiceResults) -> list[ScenarioRank]:
    """By the Poisson deviance of each mean curve, scaled to each pulse's total. Best first."""
    level = observed.pulse_means(observed.settlers)
    means: dict[ChoiceScenario | None, Floats] = {None: level}
    for scenario, replicates in results.items():
        curve = _predict(observed, replicates)
        means[scenario] = level * (curve / observed.pulse_means(curve))
    deviances = {key: float(poisson_deviance(observed.settlers, m)) for key, m in means.items()}
    least, df = min(deviances.values()), len(level) - int(observed.pulse.max()) - 1
    dispersion = max(least / max(df, 1), 1)
    ranks = (ScenarioRank(key, d, (d - least) / dispersion) for key, d in deviances.items())
    return sorted(ranks, key=lambda rank: rank.deviance)


def _predict(observed: ObservedSettlement, replicates: ChoiceReplicates) -> Floats:
    adults, settlers = replicates.mean_curve
    strays = _STRAY_SHARE * float(replicates.first_settlers.mean())
    return np.asarray(np.interp(observed.adults, adults, settlers.value) + strays)
