"""What only tag returns have: the returns that a model expects, and its debt to the reporting."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.common.steps import Steps
from crabwise.core.recapture.families.tag_returns import TagReturns
from crabwise.core.recapture.models.encounters import UNKNOWN
from crabwise.core.recapture.models.fitting import Fit, fit_model
from crabwise.core.recapture.models.likelihood import Likelihood
from crabwise.core.recapture.models.profiles import Profiles, mean_output, predict
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.significance import ChiSquareTest

_LEAST_EXPECTED = 2


@dataclass(frozen=True, eq=False)
class ReturnTable:
    # Shape (years of release,), and then (years of release, years of return).
    released: Floats
    observed: Floats
    expected: Floats

    def test(self, parameters: int) -> ChiSquareTest:
        """Pearson's. Each cohort's years are pooled, from the last, until they expect 2 tags."""
        statistic, cells = 0.0, 0
        for released, observed, expected in zip(
            self.released, self.observed, self.expected, strict=True
        ):
            pooled, pending = [], np.zeros(2)
            for pair in np.column_stack([observed, expected])[::-1]:
                if (pending := pending + pair)[1] >= _LEAST_EXPECTED:
                    pooled.append(pending)
                    pending = np.zeros(2)
            if pooled:
                pooled[-1] = pooled[-1] + pending
                found, wanted = np.vstack([pooled, released - np.sum(pooled, axis=0)]).T
                statistic += float(((found - wanted) ** 2 / np.maximum(wanted, 1e-9)).sum())
                cells += len(pooled)
        return (
            ChiSquareTest(statistic, cells - parameters)
            if cells > parameters
            else ChiSquareTest(0, 0)
        )


def tabulate_returns(family: TagReturns, fit: Fit | None = None) -> ReturnTable:
    """Without a fit, nothing is expected."""
    records = family.records(fit.likelihood.traits if fit else ()).merged()
    years = np.arange(len(records.seen) - 1)[:, None]
    of_cohort = (years == records.first) * records.count
    chances = np.full(of_cohort.shape, np.nan)
    if fit:
        rates = fit.likelihood.rates(fit.point[None], fit.likelihood.bind(records).designs)
        survival, returned = (own[:, 0] for own in family.chances(rates))
        through = np.where(years >= records.first, survival, 1).cumprod(axis=0)
        alive = np.vstack([np.ones(len(records)), through[:-1]])
        chances = alive * returned * (records.seen[1:] != UNKNOWN)
    return ReturnTable(
        of_cohort.sum(axis=1), of_cohort @ (records.seen[1:] > 0).T, of_cohort @ chances.T
    )


def vary_reporting(
    family: TagReturns, fit: Fit, profiles: Profiles, chances: Iterable[float]
) -> Steps[dict[str, Estimate[Floats]]]:
    """The study's mean F and M, with the model refitted at each chance of a tag being reported."""
    found: dict[str, list[Estimate[float]]] = {"fishing_mortality": [], "natural_mortality": []}
    for chance in chances:
        other = TagReturns(family.encounters, chance)
        refit = yield from fit_model(Likelihood(other, fit.likelihood.model))
        outputs = predict(refit.inflated(fit.dispersion), profiles)
        for name, own in found.items():
            own.append(mean_output(other, name, outputs[name], profiles))
    return {name: Estimate.stack(own) for name, own in found.items()}
