"""The models of `tag-returns`, and what is worked out from them."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.common.steps import Steps, StepTimer, paced
from crabwise.core.methods.recapture.models.candidates import read_candidates
from crabwise.core.methods.recapture.models.fitted import Fitted, fit_study
from crabwise.core.methods.recapture.models.study import Study
from crabwise.core.methods.recapture.tag_returns.settings import WORDS, TagReturnSettings
from crabwise.core.recapture.families.tag_returns import TagReturns
from crabwise.core.recapture.models.returns import ReturnTable, tabulate_returns, vary_reporting
from crabwise.core.recapture.shedding import subtract_rate
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.significance import ChiSquareTest

_CHANCES_TRIED = (0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0)


@dataclass(frozen=True, eq=False)
class Harvest:
    fitted: Fitted
    settings: TagReturnSettings
    table: ReturnTable
    # The chances of a tag being reported that were tried, and the best model's rates at each.
    chances: Floats
    by_chance: dict[str, Estimate[Floats]]

    @property
    def tests(self) -> dict[str, ChiSquareTest]:
        return {"Returns": self.table.test(self.fitted.best.fit.parameters)}

    @property
    def without_shedding(self) -> Estimate[float] | None:
        """Natural mortality less the steady loss of tags, if that is given."""
        shedding, natural = self.settings.shedding, self.fitted.means["natural_mortality"]
        return subtract_rate(natural, shedding.per_year) if shedding.shedding_rate else None


def fit_returns(study: Study, settings: TagReturnSettings) -> Steps[Harvest]:
    candidates = read_candidates(study, WORDS, settings.models, settings.ticked)
    family = TagReturns(study.encounters(), settings.chance_reported)
    fitted = yield from fit_study(family, study, WORDS, candidates, settings.fit)
    best, table = fitted.best.fit, tabulate_returns(family, fitted.best.fit)
    # No fewer can have been reported than came back.
    least = float((table.observed.sum(axis=1) / np.maximum(table.released, 1)).max())
    chances = np.unique([settings.chance_reported, *(own for own in _CHANCES_TRIED if own > least)])
    work = vary_reporting(family, best, fitted.predictions.profiles, chances.tolist())
    return Harvest(fitted, settings, table, chances, (yield from paced(work, 0.9, StepTimer())))
