"""A set of Cormack–Jolly–Seber models: fitted, ranked by AICc and averaged."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.recapture.cjs.likelihood import SufficientCounts
from crabwise.core.recapture.cjs.model import CjsModel, Structure, fit_cjs, maximize
from crabwise.core.recapture.histories import Captures
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import logit_interval
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.selection import akaike_weights, model_average

MOST_PARAMETERS = 300


@dataclass(frozen=True, eq=False)
class RankedModel:
    model: CjsModel
    fit: FittedModel
    # AICc, or QAICc, above the best model's.
    delta: float
    weight: float
    # φ per unit of time, and p, with logit intervals. Shape (2, groups, intervals).
    rates: Estimate[Floats]


@dataclass(frozen=True, eq=False)
class ModelSet:
    # The best first. Empty if even the smallest has more than MOST_PARAMETERS.
    ranked: list[RankedModel]
    # Those with more parameters than there are recaptures.
    skipped: list[CjsModel]
    average: Estimate[Floats]


def fit_model_set(
    captures: Captures, structures: Iterable[tuple[Structure, Structure]], c_hat: float = 1.0
) -> Steps[ModelSet]:
    """A model for each structure of φ and of p. The smallest is fitted however few the data."""
    counts, interval = SufficientCounts.from_captures(captures), float(captures.intervals.mean())
    lengths = captures.intervals / interval
    models = [CjsModel.build(counts, lengths, *pair) for pair in structures]
    most = min(max(captures.m_array.sum(), min(model.size for model in models)), MOST_PARAMETERS)
    skipped = [model for model in models if model.size > most]
    if not (models := [model for model in models if model.size <= most]):
        return ModelSet([], skipped, Estimate(np.zeros(0)))
    start, _ = maximize(CjsModel.build(counts, lengths, "constant", "constant"), np.full(2, 0.5))
    fits = yield from map_steps(
        lambda model: (model, fit_cjs(model, start).inflated(c_hat)), models
    )
    fits.sort(key=lambda pair: np.nan_to_num(pair[1].aicc(c_hat), nan=np.inf))
    criteria = np.array([fit.aicc(c_hat) for _, fit in fits])
    weights, rates = akaike_weights(criteria), [model.rates(fit) for model, fit in fits]
    power = np.array([1 / interval, 1.0])[:, None, None]
    ranked = [
        RankedModel(*fits[at], criteria[at] - criteria[0], weights[at], rates_per_unit(own, power))
        for at, own in enumerate(rates)
    ]
    average = model_average(Estimate.stack(rates), weights)
    return ModelSet(ranked, skipped, rates_per_unit(average, power))


def rates_per_unit(rates: Estimate[Floats], power: Floats | float) -> Estimate[Floats]:
    """Logit intervals, raised to a power: 1/Δ for φ over a mean interval Δ, and 1 for p."""
    derivative = power * safe_divide(rates.value**power, rates.value)
    return logit_interval(rates.value, rates.se).transformed(lambda rate: rate**power, derivative)
