"""Forward stepwise logistic regression of the prey's occurrence on year and size group."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.stats.intervals import Z
from crabwise.core.stats.logistic import Logistic, fit_logistic
from crabwise.core.stats.significance import chi_square_p

_ENTERS = 0.05
Rows = list[dict[str, Any]]


@dataclass(frozen=True, eq=False)
class Cells:
    # For each factor, each cell's level.
    factors: Mapping[str, Array]
    hits: Floats
    trials: Floats

    def only(self, kept: Mask) -> "Cells":
        return Cells(
            {n: v[kept] for n, v in self.factors.items()}, self.hits[kept], self.trials[kept]
        )

    def levels(self, factor: str) -> list[str]:
        return list(dict.fromkeys(self.factors[factor]))

    def design(self, terms: Sequence[str]) -> Floats:
        dummies = (self.factors[term] == level for term in terms for level in self.levels(term)[1:])
        return np.column_stack([np.ones(len(self.hits)), *dummies])

    def fit(self, terms: Sequence[str]) -> tuple[Logistic, int]:
        design = self.design(terms)
        return fit_logistic(design, self.hits, self.trials), int(np.linalg.matrix_rank(design))


def stepwise(cells: Cells) -> tuple[Rows, Rows, list[str]]:
    """The steps, the contrasts between levels of the factors that entered, and warnings."""
    if not 0 < cells.hits.sum() < cells.trials.sum():
        return [], [], []
    terms, steps, (fit, rank) = list[str](), Rows(), cells.fit([])
    while True:
        offers = Rows()
        for term in (term for term in cells.factors if term not in terms):
            wider, wider_rank = cells.fit([*terms, term])
            if df := wider_rank - rank:
                gain = max(fit.deviance - wider.deviance, 0.0)
                offers.append(
                    {"term": term, "chi_square": gain, "df": df, "p": chi_square_p(gain, df)}
                )
        offers.sort(key=lambda offer: (offer["p"], -offer["chi_square"]))
        if not offers or offers[0]["p"] >= _ENTERS:
            break
        steps.append(offers[0] | {"outcome": "entered"})
        terms.append(offers[0]["term"])
        fit, rank = cells.fit(terms)
    steps += [offer | {"outcome": "left out"} for offer in offers]
    warnings = []
    if df := len(cells.hits) - rank:
        p = chi_square_p(fit.deviance, df)
        verdict = "fits" if p > _ENTERS else "fits poorly"
        steps.append(
            {
                "term": "goodness of fit",
                "chi_square": fit.deviance,
                "df": df,
                "p": p,
                "outcome": verdict,
            }
        )
    # Such a level's odds are nought or infinite, and any number for them would be an accident.
    while extremes := list(_extreme_levels(cells, terms)):
        for term, level, words in extremes:
            warnings.append(
                f"The prey {words} in {term} {level}, so that has no odds to compare with the "
                "others."
            )
        cells = cells.only(
            np.all([cells.factors[term] != level for term, level, _ in extremes], axis=0)
        )
    if not len(cells.hits):
        return steps, [], warnings
    fit, rank = cells.fit(terms)
    if fit.separated or rank < len(fit.coefficients):
        return (
            steps,
            [],
            [
                *warnings,
                "Too few groups have the prey to tell year from size, so there are no odds ratios.",
            ],
        )
    return steps, list(_contrasts(cells, terms, fit)), warnings


def _extreme_levels(cells: Cells, terms: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    for term in terms:
        for level in cells.levels(term):
            own = cells.factors[term] == level
            if (hits := cells.hits[own].sum()) in (0, cells.trials[own].sum()):
                yield term, level, "is in every stomach" if hits else "never occurs"


def _contrasts(cells: Cells, terms: Sequence[str], fit: Logistic) -> Iterator[dict[str, Any]]:
    effects = iter(np.eye(len(fit.coefficients))[1:])
    for term in terms:
        first, *others = cells.levels(term)
        effect = {first: np.zeros(len(fit.coefficients))} | {
            level: next(effects) for level in others
        }
        for earlier, later in combinations(effect, 2):
            weights = effect[later] - effect[earlier]
            log_odds, se = weights @ fit.coefficients, np.sqrt(weights @ fit.covariance @ weights)
            odds, low, high = np.exp(log_odds + Z * se * np.array([0, -1, 1]))
            row = {
                "term": term,
                "level": later,
                "against": earlier,
                "p": chi_square_p(float(log_odds / se) ** 2, 1),
            }
            yield row | {"odds_ratio": odds, "odds_ratio_low": low, "odds_ratio_high": high}
