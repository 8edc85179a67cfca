"""A set's rates averaged over its models, and over the whole study."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.recapture.models.family import Family
from crabwise.core.recapture.models.model_set import ModelSet, RankedModel
from crabwise.core.recapture.models.profiles import (
    Profiles,
    list_profiles,
    mean_weights,
    predict,
    with_limits,
)
from crabwise.core.recapture.models.terms import FLAGS, STATE
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import TAIL
from crabwise.core.stats.linearised import Linearised
from crabwise.core.stats.selection import akaike_weights, model_average


@dataclass(frozen=True)
class Contrast:
    """The levels with the highest and the lowest mean."""

    highest: int
    lowest: int
    # At 5 %, with Bonferroni's allowance for the number of pairs.
    is_significant: bool


@dataclass(frozen=True, eq=False)
class LevelMeans:
    # NaN for a level that is not compared.
    means: Estimate[Floats]
    contrast: Contrast | None


def average(
    models: Sequence[RankedModel], estimates: Sequence[Estimate[Floats]]
) -> Estimate[Floats]:
    """With the weights of these models among themselves."""
    criteria = np.array([each.delta if each.fit.converged else np.nan for each in models])
    return model_average(Estimate.stack(estimates), akaike_weights(criteria))


@dataclass(frozen=True, eq=False)
class Predictions:
    family: Family
    models: ModelSet
    profiles: Profiles
    # For each ranked model: its outputs by name, of shape (*cells, profiles).
    outputs: list[dict[str, Linearised]]

    @cached_property
    def names(self) -> list[str]:
        """The outputs that any model has."""
        return [name for name in self.family.outputs if any(name in own for own in self.outputs)]

    def _having(self, name: str, variable: str = "") -> list[tuple[RankedModel, Linearised]]:
        rates = self.family.outputs[name].rates
        return [
            (each, own[name])
            for each, own in zip(self.models.ranked, self.outputs, strict=True)
            if name in own and (not variable or variable in each.model.variables(*rates))
        ]

    def of_model(self, at: int, name: str) -> Estimate[Floats]:
        return with_limits(self.family, name, self.outputs[at][name].estimate)

    def averaged(self, name: str) -> Estimate[Floats]:
        models, found = zip(*self._having(name), strict=True)
        return with_limits(self.family, name, average(models, [own.estimate for own in found]))

    def weights(self, name: str, but: str = "") -> Floats:
        """Of each cell in the output's mean, which leaves out flagged animals but for `but`."""
        shape = self._having(name)[0][1].value.shape
        return np.asarray(
            mean_weights(self.family, name, self.profiles, shape) * self.profiles.is_plain(but)
        )

    def means(self, name: str, weights: Floats) -> Estimate[Floats]:
        """For weights of shape (means, *cells, profiles)."""
        models, found = zip(*self._having(name), strict=True)
        means = [own.mean(weights).estimate for own in found]
        return with_limits(self.family, name, average(models, means))

    def mean(self, name: str) -> Estimate[float]:
        return self.means(name, self.weights(name)[None]).at(0)

    def by_level(self, name: str, variable: str, compared: Sequence[bool]) -> LevelMeans | None:
        """The means at each level of a label, a flag or the state. None if no model has it.

        They come only from the models that let the levels differ: the others would pull them
        together, and make their intervals too narrow.
        """
        if not (
            having := self._having(
                name, "" if name == "leaving" and variable == STATE else variable
            )
        ):
            return None
        whole = self.weights(name, variable if variable in FLAGS else "")
        codes = np.indices(whole.shape)[1] if variable == STATE else self.profiles.values[variable]
        weights = np.array([whole * (codes == at) * is_in for at, is_in in enumerate(compared)])
        models, means = [each for each, _ in having], [own.mean(weights) for _, own in having]
        averaged = average(models, [own.estimate for own in means])
        contrast = _contrast(models, means, averaged.value)
        return LevelMeans(with_limits(self.family, name, averaged), contrast)


def predict_models(family: Family, models: ModelSet) -> Steps[Predictions]:
    profiles = list_profiles(family, (v for each in models.ranked for v in each.model.variables()))
    outputs = yield from map_steps(lambda each: predict(each.fit, profiles), models.ranked)
    return Predictions(family, models, profiles, outputs)


def _contrast(
    models: Sequence[RankedModel], means: Sequence[Linearised], values: Floats
) -> Contrast | None:
    known = np.flatnonzero(~np.isnan(values))
    if len(known) < 2:
        return None
    pair, signs = known[np.argsort(values[known], kind="stable")[[-1, 0]]], np.array([[1.0, -1.0]])
    difference = average(models, [own[pair].combined(signs).estimate for own in means]).at(0)
    z = -scipy.special.ndtri(TAIL / (len(known) * (len(known) - 1) / 2))
    return Contrast(int(pair[0]), int(pair[1]), bool(difference.value > z * difference.se))
