"""A study with its fitted models: what every table, figure and sentence is made from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crabwise.core.analysis.table import Field
from crabwise.core.common.steps import Steps, rescale_progress
from crabwise.core.methods.recapture.captures.wording import survival_field
from crabwise.core.methods.recapture.models.candidates import Candidates, fit_candidates, name_model
from crabwise.core.methods.recapture.models.settings import FitSettings
from crabwise.core.methods.recapture.models.study import Study
from crabwise.core.methods.recapture.models.vocabulary import TERM_WORDS, Vocabulary
from crabwise.core.recapture.models.averaging import LevelMeans, Predictions, predict_models
from crabwise.core.recapture.models.family import Family
from crabwise.core.recapture.models.model_set import Effect, ModelSet, RankedModel
from crabwise.core.recapture.models.terms import FLAGS, GROUP, STATE, Formula, Model
from crabwise.core.recapture.open_support import LEAST_RECAPTURES
from crabwise.core.stats.design import Factor
from crabwise.core.stats.estimate import Estimate


@dataclass(frozen=True, eq=False)
class Fitted:
    study: Study
    words: Vocabulary
    candidates: Candidates
    settings: FitSettings
    predictions: Predictions

    @property
    def family(self) -> Family:
        return self.predictions.family

    @property
    def models(self) -> ModelSet:
        return self.predictions.models

    @property
    def best(self) -> RankedModel:
        return self.models.ranked[0]

    @cached_property
    def effects(self) -> list[Effect]:
        return self.models.effects

    def is_supported(self, variable: str, *rates: str) -> bool:
        """Also where every model has it, which leaves no choice."""
        return any(
            each.is_supported or np.isnan(each.advantage)
            for each in self.effects
            if each.variable == variable and (not rates or each.rate in rates)
        )

    def word(self, variable: str) -> str:
        """For the middle of a sentence."""
        words = {**TERM_WORDS, **self.words.terms, GROUP: self.study.grouping}
        return self.study.variables.words.get(variable) or words[variable]

    def field(self, output: str) -> Field:
        kind = self.family.outputs[output].kind
        if kind == "survival":
            field = survival_field(self.study.captures)
            is_by_trip = self.study.session is not None and self.study.captures.gaps is None
            return replace(field, label="Survival between trips") if is_by_trip else field
        if kind == "rate":
            return Field(output, self.words.labels[output], unit="a year")
        return Field(output, self.words.labels[output], "share")

    def levels(self, variable: str) -> tuple[str, ...]:
        """Of a label, a flag or the state."""
        if variable in FLAGS:
            return "", self.words.flagged[variable]
        trait = self.family.encounters.traits.get(variable)
        return trait.levels if isinstance(trait, Factor) else self.study.sites

    def has_recaptures_enough(self, variable: str) -> list[bool]:
        """For each level, to give it a rate of its own."""
        data = self.family.encounters
        if isinstance(trait := data.traits.get(variable), Factor):
            again = data.count * (data.caught.sum(axis=1) - 1)
            counts = np.bincount(trait.codes, again, len(trait.levels))
        elif variable == STATE:
            is_followed = np.arange(data.occasions) < data.last[:, None]
            sites = range(1, len(self.study.sites) + 1)
            counts = np.array([data.count @ (is_followed & (data.seen == s)).sum(1) for s in sites])
        else:
            return [True, True]
        return list(counts >= LEAST_RECAPTURES)

    @cached_property
    def means(self) -> dict[str, Estimate[float]]:
        """Of each output that has a label, over the whole study."""
        return {
            n: self.predictions.mean(n) for n in self.predictions.names if n in self.words.labels
        }

    @cached_property
    def level_means(self) -> dict[str, dict[str, LevelMeans]]:
        """By output, and then by each variable whose levels any model lets differ in it."""
        profiles = self.predictions.profiles
        variables = [*profiles.labels, *[STATE] * bool(self.study.sites), *profiles.flags]
        enough = {variable: self.has_recaptures_enough(variable) for variable in variables}
        return {
            name: {
                variable: found
                for variable in variables
                if (found := self.predictions.by_level(name, variable, enough[variable]))
            }
            for name in self.means
        }


def fit_study(
    family: Family,
    study: Study,
    words: Vocabulary,
    candidates: Candidates,
    settings: FitSettings,
    build: Callable[[Mapping[str, Formula]], Model] = name_model,
) -> Steps[Fitted]:
    end = 0.05 if settings.plan else 0.9
    work = fit_candidates(family, study, words, candidates, settings.c_hat, build)
    models = yield from rescale_progress(work, 0, end)
    predictions = yield from rescale_progress(predict_models(family, models), end, end)
    return Fitted(study, words, candidates, settings, predictions)
