"""Field counts beside simulated scenarios. Only their shapes are compared, since totals differ."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.settlement.simulation import ChoiceReplicates, ChoiceResults, ChoiceScenario
from crabwise.core.stats.groups import factorize, group_means
from crabwise.core.stats.poisson_regression import poisson_deviance

# No larva is a perfect chooser, and one where a scenario has none must not rule it out.
_STRAY_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class ObservedSettlement:
    """A row for each cage, rock or tile. Every pulse has a settler."""

    adults: Floats
    settlers: Floats
    # Each row's pulse, from 0.
    pulse: Ints

    def pulse_means(self, values: Floats) -> Floats:
        """For each row, the mean of these values over its pulse."""
        return group_means(self.pulse, values)[self.pulse]


@dataclass(frozen=True)
class ScenarioRank:
    # None for settlers that have no preference.
    scenario: ChoiceScenario | None
    deviance: float
    # Its deviance above the least, over the best scenario's dispersion.
    delta: float


def keep_settled_pulses(
    adults: Floats, settlers: Floats, pulse: Array
) -> ObservedSettlement | None:
    """The rows of the pulses, given by label, that have any settler. None if no pulse has."""
    codes = factorize(pulse)
    rows = group_means(codes, settlers)[codes] > 0
    if not rows.any():
        return None
    return ObservedSettlement(adults[rows], settlers[rows], factorize(pulse[rows]))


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
