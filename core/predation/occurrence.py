"""Forward stepwise logistic regression of the prey's occurrence, as in Livingston (1989).

The paper takes stomachs as independent. Given their hauls, the tests allow for those of one haul
being alike.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np
import scipy

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.stats.cluster_robust import cluster_contrasts
from crabwise.core.stats.design import Design, Factor
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.logistic_regression import fit_logistic
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.significance import chi_square_p, t_p

_ALPHA = 0.05


@dataclass(frozen=True, eq=False)
class HaulCounts:
    """A row for each haul's stomachs in each combination of levels that it has."""

    haul: Ints
    # The row of `OccurrenceCounts`.
    cell: Ints
    hits: Floats
    trials: Floats

    def select(self, cells: Mask) -> "HaulCounts":
        rows = cells[self.cell] & (self.trials > 0)
        haul = np.unique(self.haul[rows], return_inverse=True)[1]
        cell = (np.cumsum(cells) - 1)[self.cell[rows]]
        return HaulCounts(haul, cell, self.hits[rows], self.trials[rows])


@dataclass(frozen=True, eq=False)
class OccurrenceCounts:
    """Stomachs with the prey, out of so many, for each combination of the factors' levels."""

    # For each factor, each combination's level.
    labels: Mapping[str, Array]
    hits: Floats
    trials: Floats
    # For the tests to allow for hauls: the same stomachs, haul by haul.
    hauls: "HaulCounts | None" = None
    # By their factors. The hauls have no part in a fit, so `ignoring_hauls` shares them.
    fits: dict[tuple[str, ...], FittedModel] = field(default_factory=dict)

    def ignoring_hauls(self) -> "OccurrenceCounts":
        return replace(self, hauls=None)

    def select(self, rows: Mask) -> "OccurrenceCounts":
        labels = {name: values[rows] for name, values in self.labels.items()}
        hauls = self.hauls and self.hauls.select(rows)
        return OccurrenceCounts(labels, self.hits[rows], self.trials[rows], hauls)

    def factor(self, name: str) -> Factor:
        return Factor.from_labels(self.labels[name], "treatment")

    def design(self, factors: Sequence[str]) -> Design:
        variables = {name: self.factor(name) for name in factors}
        return Design(len(self.hits), variables, tuple((name,) for name in factors))

    def fit(self, factors: Sequence[str]) -> FittedModel:
        if (key := tuple(factors)) not in self.fits:
            self.fits[key] = fit_logistic(self.design(factors).matrix, self.hits, self.trials)
        return self.fits[key]


@dataclass(frozen=True)
class DevianceTest:
    """Rao and Scott's (1984): deviance/effect is taken as χ²(df·evenness)/evenness."""

    deviance: float
    df: int
    # The mean of the design effects along the df directions that are tested, and its square over
    # their mean square. Both are 1 for independent stomachs.
    effect: float = 1.0
    evenness: float = 1.0

    @property
    def statistic(self) -> float:
        return self.deviance / self.effect

    @property
    def p(self) -> float:
        return chi_square_p(self.statistic * self.evenness, self.df * self.evenness)


@dataclass(frozen=True)
class OccurrenceStep:
    factor: str
    # The fall in deviance when it is added to the factors that entered before it.
    test: DevianceTest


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
    goodness: DevianceTest | None = None
    # These are left out of the odds ratios.
    extreme_levels: Sequence[ExtremeLevel] = ()
    odds_ratios: Sequence[OddsRatio] = ()
    # The other levels are separated or aliased, so there are no odds ratios.
    confounded: bool = False

    @property
    def fits_well(self) -> bool:
        return self.goodness is not None and self.goodness.p > _ALPHA


def fit_occurrence(counts: OccurrenceCounts) -> Steps[OccurrenceModel]:
    """The factor with the least p enters while p < 0.05. Empty unless occurrence varies."""
    if not 0 < counts.hits.sum() < counts.trials.sum():
        return OccurrenceModel()
    entered, factors, fit = list[OccurrenceStep](), list[str](), counts.fit([])
    while (candidates := _rank_candidates(counts, factors, fit)) and candidates[0].test.p < _ALPHA:
        entered.append(candidates[0])
        factors.append(candidates[0].factor)
        fit = counts.fit(factors)
        yield Progress()
    df, saturated = len(counts.hits) - fit.parameters, np.eye(len(counts.hits))
    goodness = _test(counts, factors, fit, saturated, fit.deviance, df) if df else None

    yield Progress()
    extremes: list[ExtremeLevel] = []
    # Dropping one factor's level can make a level of the other extreme.
    while found := list(_find_extreme_levels(counts, factors)):
        extremes += found
        counts = counts.select(np.all([counts.labels[e.factor] != e.level for e in found], axis=0))
    if not len(counts.hits):
        return OccurrenceModel(entered, candidates, goodness, extremes)
    fit = counts.fit(factors) if extremes else fit
    confounded = fit.on_boundary or fit.parameters < len(fit.coefficients)
    odds_ratios = [] if confounded else (yield from _compare_levels(counts, factors, fit))
    return OccurrenceModel(entered, candidates, goodness, extremes, odds_ratios, confounded)


def _rank_candidates(
    counts: OccurrenceCounts, factors: Sequence[str], fit: FittedModel
) -> list[OccurrenceStep]:
    """The other factors that would add a parameter, the most significant first."""
    fits = {name: counts.fit([*factors, name]) for name in counts.labels if name not in factors}
    steps = []
    for name, wider in fits.items():
        if df := wider.parameters - fit.parameters:
            fall, added = max(fit.deviance - wider.deviance, 0.0), counts.design([name]).matrix
            steps.append(OccurrenceStep(name, _test(counts, factors, fit, added, fall, df)))
    return sorted(steps, key=lambda step: (step.test.p, -step.test.statistic))


def _test(
    counts: OccurrenceCounts,
    factors: Sequence[str],
    fit: FittedModel,
    added: Floats,
    deviance: float,
    df: int,
) -> DevianceTest:
    """Of the columns `added` to the fit of `factors`.

    The design effects are the eigenvalues of Σuuᵀ, where u is a haul's score for those columns
    under the narrower model, scaled so that independent stomachs give the identity. None is taken
    to be less than 1.
    """
    if (hauls := counts.hauls) is None:
        return DevianceTest(deviance, df)
    narrow = counts.design(factors).matrix
    p = np.clip(scipy.special.expit(narrow @ fit.coefficients), 1e-9, 1 - 1e-9)
    root = np.sqrt(counts.trials * p * (1 - p))[:, None]
    new = added * root - narrow * root @ np.linalg.lstsq(narrow * root, added * root)[0]
    directions = np.linalg.svd(new, full_matrices=False)[0][:, :df] / root
    share = (hauls.trials / counts.trials[hauls.cell])[:, None]
    fitted = np.linalg.svd(narrow * root, full_matrices=False)[0][:, : fit.parameters]
    # A haul draws the fit towards itself, and so shrinks its own residuals.
    leverage = np.minimum(np.sum(share * fitted[hauls.cell] ** 2, axis=1), 0.75)
    residuals = (hauls.hits - hauls.trials * p[hauls.cell]) / np.sqrt(1 - leverage)
    scores = scipy.sparse.csr_array((residuals, (hauls.haul, hauls.cell))) @ directions
    effects = np.maximum(np.linalg.eigvalsh(scores.T @ scores), 1)
    mean = float(effects.mean())
    return DevianceTest(deviance, df, mean, mean**2 / float(np.mean(effects**2)))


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
) -> Steps[list[OddsRatio]]:
    """Each level against each earlier one of its factor."""
    design, pairs, contrasts = counts.design(factors), [], []
    for name in factors:
        levels = counts.factor(name).levels
        rows = design.at({name: np.arange(len(levels))})
        for earlier, later in combinations(range(len(levels)), 2):
            pairs.append((name, levels[later], levels[earlier]))
            contrasts.append(rows[later] - rows[earlier])
    if not pairs:
        return []
    log_odds = fit.predict(np.array(contrasts))
    p_values = [chi_square_p(z**2, 1) for z in _z_scores(log_odds)]
    if hauls := counts.hauls:
        matrix = scipy.sparse.csr_array(design.matrix)[hauls.cell]
        p = scipy.special.expit(matrix @ fit.coefficients)
        weights = hauls.trials * p * (1 - p)
        residuals = (hauls.hits - hauls.trials * p) / np.sqrt(weights)
        arguments = log_odds.value, np.array(contrasts), matrix, weights, residuals, hauls.haul
        robust = yield from cluster_contrasts(*arguments)
        log_odds = robust.estimate
        # As no interval is narrower than that of independent stomachs, so no p is smaller.
        p_values = list(map(max, p_values, map(t_p, _z_scores(log_odds), robust.df)))
    ratios = log_odds.transformed(np.exp, np.exp(log_odds.value))
    return [OddsRatio(*pair, ratios.at(at), p_values[at]) for at, pair in enumerate(pairs)]


def _z_scores(estimate: Estimate[Floats]) -> list[float]:
    return list(estimate.value / np.maximum(estimate.se, 1e-12))
