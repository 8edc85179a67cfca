"""From the captures of `popan` to its numbers."""

from collections.abc import Mapping
from dataclasses import dataclass

from crabwise.core.common.arrays import Floats
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.common.text import quote
from crabwise.core.methods.recapture.models.candidates import read_candidates
from crabwise.core.methods.recapture.models.fitted import Fitted, fit_study
from crabwise.core.methods.recapture.models.notation import format_model
from crabwise.core.methods.recapture.models.study import Study
from crabwise.core.methods.recapture.popan.settings import WORDS, PopanSettings
from crabwise.core.recapture.families.popan import Popan
from crabwise.core.recapture.models.abundance import average_abundance, popan_abundance
from crabwise.core.recapture.models.terms import GROUP, TIME, Formula, Model
from crabwise.core.stats.estimate import Estimate

TIED = "end occasions like their neighbours"


@dataclass(frozen=True, eq=False)
class Flow:
    fitted: Fitted
    # Averaged, for the whole and then each group. The last two have a column for each occasion.
    total: Estimate[Floats]
    recruits: Estimate[Floats]
    population: Estimate[Floats]
    seen: Floats
    # Each model's total, for the whole.
    by_model: Estimate[Floats]


def _name_model(formulas: Mapping[str, Formula]) -> Model:
    is_tied = any(TIME in term for term in formulas["p"])
    return Model(format_model(formulas), formulas, TIED * is_tied)


def follow_population(study: Study, settings: PopanSettings) -> Steps[Flow]:
    variables = study.variables
    candidates = read_candidates(study, WORDS, settings.models, settings.ticked)
    for name in variables.traits:
        raise InputError(
            f"Animals that were never seen have no {quote(variables.headers[name])}, so this "
            "method cannot use it. If it is a label, choose it as the Groups."
        )
    has_groups = bool(settings.groups) or any(name == GROUP for _, name in candidates.uses())
    is_ticked = not candidates.typed
    family = Popan(study.encounters(has_groups), ties_ends=is_ticked, scales_entries=is_ticked)
    fitted = yield from fit_study(family, study, WORDS, candidates, settings.fit, _name_model)
    each = yield from map_steps(lambda own: popan_abundance(own.fit, family), fitted.models.ranked)
    average, count = average_abundance(fitted.models.ranked, each), study.captures.occasions
    numbers, by_model = (
        average.with_limits,
        Estimate.stack(own.with_limits.at(0, 0) for own in each),
    )
    recruits, population = numbers[:, 1 : count + 1], numbers[:, count + 1 :]
    return Flow(fitted, numbers[:, 0], recruits, population, average.seen[:, 0], by_model)
