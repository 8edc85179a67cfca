"""A set of models: fitted, ranked by AICc, and asked which effects they support."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np

from crabwise.core.common.steps import Steps, StepTimer, paced
from crabwise.core.recapture.models.family import Family
from crabwise.core.recapture.models.fitting import Fit, fit_model
from crabwise.core.recapture.models.likelihood import Likelihood
from crabwise.core.recapture.models.terms import Formula, Model
from crabwise.core.stats.selection import akaike_weights

MOST_PARAMETERS = 300
# Beyond this many combinations, only the promising ones are fitted.
MOST_COMBINATIONS = 32
_KEPT_PER_RATE = 3
# An effect has support if the best model with it beats the best without by this much AICc.
CLEAR_ADVANTAGE = 2.0


@dataclass(frozen=True, eq=False)
class RankedModel:
    fit: Fit
    # AICc, or QAICc, above the best model's.
    delta: float
    weight: float

    @property
    def model(self) -> Model:
        return self.fit.likelihood.model


@dataclass(frozen=True)
class Effect:
    rate: str
    variable: str
    # The best criterion without it, less the best with it. NaN if every model has it.
    advantage: float
    # Of all the models that have it.
    weight: float

    @property
    def is_supported(self) -> bool:
        return self.advantage > CLEAR_ADVANTAGE


@dataclass(frozen=True, eq=False)
class ModelSet:
    # The best first. Those that did not converge come last, and have no weight.
    ranked: list[RankedModel]
    # Those with more parameters than the data can bear.
    skipped: list[Model]
    # How many there would have been, had every combination been fitted.
    possible: int

    @property
    def effects(self) -> list[Effect]:
        ranked = [each for each in self.ranked if each.fit.converged and np.isfinite(each.delta)]
        pairs = ((r, v) for m in ranked for r in m.model.formulas for v in m.model.variables(r))
        found = []
        for rate, variable in dict.fromkeys(pairs):
            with_it = [each for each in ranked if variable in each.model.variables(rate)]
            others = [each.delta for each in ranked if each not in with_it]
            advantage = min(others, default=np.nan) - with_it[0].delta
            found.append(Effect(rate, variable, advantage, sum(each.weight for each in with_it)))
        return found

    @property
    def interchangeable(self) -> list[Effect]:
        """Two effects of which one is clearly needed, though each can stand in for the other."""
        best = self.ranked[0].model
        weak = [e for e in self.effects if e.advantage <= CLEAR_ADVANTAGE]
        for effect in (each for each in weak if each.variable in best.variables(each.rate)):
            for other in (each for each in weak if each is not effect):
                pair = [effect, other]
                without = (
                    each.delta
                    for each in self.ranked
                    if not any(e.variable in each.model.variables(e.rate) for e in pair)
                )
                alone = max(effect.advantage, other.advantage, 0)
                if min(without, default=0) > alone + 2 * CLEAR_ADVANTAGE:
                    return pair
        return []


class _Fitter:
    """Fits each model once, and tells how far the work has got."""

    def __init__(self, family: Family, c_hat: float, most: float, expected: int) -> None:
        self._family, self._c_hat, self._expected = family, c_hat, expected
        self._most, self._timer = min(most, MOST_PARAMETERS), StepTimer()
        self._fits: list[Fit] = []
        self._skipped: list[Model] = []

    def fit(self, model: Model) -> Steps[float]:
        """Its criterion, which is infinite if it has none."""
        likelihood = Likelihood(self._family, model)
        if likelihood.size > self._most:
            self._skipped.append(model)
            return np.inf
        fraction = min((len(self._fits) + len(self._skipped)) / self._expected, 0.99)
        fit = yield from paced(fit_model(likelihood), fraction, self._timer)
        self._fits.append(fit.inflated(self._c_hat))
        return self._criterion(fit)

    def _criterion(self, fit: Fit) -> float:
        return float(np.nan_to_num(fit.aicc(self._c_hat), nan=np.inf)) if fit.converged else np.inf

    def rank(self, possible: int) -> ModelSet:
        fits = sorted(self._fits, key=lambda fit: (not fit.converged, self._criterion(fit)))
        if not fits:
            return ModelSet([], self._skipped, possible)
        criteria = np.array([fit.aicc(self._c_hat) for fit in fits])
        weights = akaike_weights(np.where([fit.converged for fit in fits], criteria, np.nan))
        ranked = map(RankedModel, fits, (criteria - criteria[0]).tolist(), weights.tolist())
        return ModelSet(list(ranked), self._skipped, possible)


def fit_models(family: Family, models: Sequence[Model], c_hat: float = 1.0) -> Steps[ModelSet]:
    """Each of these, however few the data."""
    fitter = _Fitter(family, c_hat, np.inf, len(models))
    for model in models:
        yield from fitter.fit(model)
    return fitter.rank(len(models))


def search_models(
    family: Family,
    choices: Mapping[str, Sequence[Formula]],
    build: Callable[[Mapping[str, Formula]], Model],
    c_hat: float = 1.0,
) -> Steps[ModelSet]:
    """Every combination of a formula for each rate, the simplest of which come first.

    If they are many, each rate's formulas are tried with the others' at their best so far, twice
    round, and then the best few of each are combined. A model with more parameters than there are
    recaptures is passed over, unless it is the simplest.
    """
    counts = [len(formulas) for formulas in choices.values()]

    def model(picks: Iterable[int]) -> Model:
        return build({rate: choices[rate][at] for rate, at in zip(choices, picks, strict=True)})

    best, shortlists = [0] * len(counts), [list(range(count)) for count in counts]
    most = max(family.encounters.recaptures, Likelihood(family, model(best)).size)
    is_whole = prod(counts) <= MOST_COMBINATIONS
    expected = prod(counts) if is_whole else 2 * sum(counts) + _KEPT_PER_RATE ** len(counts) // 2
    fitter, criteria = _Fitter(family, c_hat, most, expected), dict[tuple[int, ...], float]()

    def try_all(lists: Sequence[Sequence[int]]) -> Steps[list[float]]:
        for picks in product(*lists):
            if picks not in criteria:
                criteria[picks] = yield from fitter.fit(model(picks))
        return [criteria[picks] for picks in product(*lists)]

    # Capture first, which comes after survival: it is the nuisance that the rest depend on.
    for at in [] if is_whole else list(reversed(range(len(counts)))) * 2:
        lists = [range(counts[at]) if own == at else [pick] for own, pick in enumerate(best)]
        order = np.argsort((yield from try_all(lists)), kind="stable").tolist()
        best[at], shortlists[at] = order[0], order[:_KEPT_PER_RATE]
    yield from try_all(shortlists)
    return fitter.rank(prod(counts))
