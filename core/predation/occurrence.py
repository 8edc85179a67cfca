"""Forward stepwise logistic regression of the prey's occurrence, as in Livingston (1989)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.stats.design import Design, Factor
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.logistic_regression import fit_logistic
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.significance import ChiSquareTest, chi_square_p

_ALPHA = 0.05


@dataclass(frozen=True, eq=False)
class OccurrenceCounts:
    """Stomachs with the prey, out of so many, for each combination of the factors' levels."""

    # For each factor, each combination's level.
    labels: Mapping[str, Array]
    hits: Floats
    trials: Floats

    def select(self, rows: Mask) -> "OccurrenceCounts":
        labels = {name: values[rows] for name, values in self.labels.items()}
        return OccurrenceCounts(labels, self.hits[rows], self.trials[rows])

    def factor(self, name: str) -> Factor:
        return Factor.from_labels(self.labels[name], "treatment")

    def design(self, factors: Sequence[str]) -> Design:
        variables = {name: self.factor(name) for name in factors}
        return Design(len(self.hits), variables, tuple((name,) for name in factors))

    def fit(self, factors: Sequence[str]) -> FittedModel:
        return fit_logistic(self.design(factors).matrix, self.hits, self.trials)


@dataclass(frozen=True)
class OccurrenceStep:
    factor: str
    # The fall in deviance when it is added to the factors that entered before it.
    test: ChiSquareTest


@dataclass(frozen=True)
class OddsRatio:
    """The odds of the prey at one level of a factor over those at another, with Wald's p."""

    factor: str
    level: str
    against: str
    estimate: Estimate[float]
    p: float


@dataclass(frozen=True)
class ExtremeLevel:
    """The prey is in none of a level's stomachs or in all, so its odds are 0 or infinite."""

    factor: str
    level: str
    in_every_stomach: bool


@dataclass(frozen=True)
class OccurrenceModel:
    entered: Sequence[OccurrenceStep] = ()
    left_out: Sequence[OccurrenceStep] = ()
    # The residual deviance. None if the model is saturated.
    goodness: ChiSquareTest | None = None
    # These are left out of the odds ratios.
    extreme_levels: Sequence[ExtremeLevel] = ()
    odds_ratios: Sequence[OddsRatio] = ()
    # The other levels are separated or aliased, so there are no odds ratios.
    confounded: bool = False

    @property
    def fits_well(self) -> bool:
        return self.goodness is not None and self.goodness.p > _ALPHA


def fit_occurrence(counts: OccurrenceCounts) -> OccurrenceModel:
    """The factor with the least p enters while p < 0.05. Empty unless occurrence varies."""
    if not 0 < counts.hits.sum() < counts.trials.sum():
        return OccurrenceModel()
    entered, factors, fit = list[OccurrenceStep](), list[str](), counts.fit([])
    while (candidates := _rank_candidates(counts, factors, fit)) and candidates[0].test.p < _ALPHA:
        entered.append(candidates[0])
        factors.append(candidates[0].factor)
        fit = counts.fit(factors)
    df = len(counts.hits) - fit.parameters
    goodness = ChiSquareTest(fit.deviance, df) if df else None

    extremes: list[ExtremeLevel] = []
    # Dropping one factor's level can make a level of the other extreme.
    while found := list(_find_extreme_levels(counts, factors)):
        extremes += found
        counts = counts.select(np.all([counts.labels[e.factor] != e.level for e in found], axis=0))
    if not len(counts.hits):
        return OccurrenceModel(entered, candidates, goodness, extremes)
    fit = counts.fit(factors) if extremes else fit
    confounded = fit.on_boundary or fit.parameters < len(fit.coefficients)
    odds_ratios = [] if confounded else list(_compare_levels(counts, factors, fit))
    return OccurrenceModel(entered, candidates, goodness, extremes, odds_ratios, confounded)


def _rank_candidates(
    counts: OccurrenceCounts, factors: Sequence[str], fit: FittedModel
) -> list[OccurrenceStep]:
    """The other factors that would add a parameter, the most significant first."""
    fits = {name: counts.fit([*factors, name]) for name in counts.labels if name not in factors}
    steps = [
        OccurrenceStep(name, ChiSquareTest(max(fit.deviance - wider.deviance, 0.0), df))
        for name, wider in fits.items()
        if (df := wider.parameters - fit.parameters)
    ]
    return sorted(steps, key=lambda step: (step.test.p, -step.test.statistic))


def _find_extreme_levels(
    counts: OccurrenceCounts, factors: Sequence[str]
) -> Iterator[ExtremeLevel]:
    for name in factors:
        for level in dict.fromkeys(counts.labels[name]):
            rows = counts.labels[name] == level
            if (hits := counts.hits[rows].sum()) in (0, counts.trials[rows].sum()):
                yield ExtremeLevel(name, level, bool(hits))


def _compare_levels(
    counts: OccurrenceCounts, factors: Sequence[str], fit: FittedModel
) -> Iterator[OddsRatio]:
    """Each level against each earlier one of its factor."""
    design = counts.design(factors)
    for name in factors:
        levels = counts.factor(name).levels
        rows = design.at({name: np.arange(len(levels))})
        for earlier, later in combinations(range(len(levels)), 2):
            log_odds = fit.predict(rows[[later]] - rows[[earlier]]).at(0)
            ratio = log_odds.transformed(np.exp, np.exp(log_odds.value))
            p = chi_square_p((log_odds.value / log_odds.se) ** 2, 1)
            yield OddsRatio(name, levels[later], levels[earlier], ratio, p)
