"""How large each measured or noted effect is: the rate along it."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.recapture.models.encounters import Variable, values_of
from crabwise.core.recapture.models.model_set import Effect, RankedModel
from crabwise.core.recapture.models.profiles import effect_at, find_variable
from crabwise.core.stats.design import Covariate, Factor
from crabwise.core.stats.estimate import Estimate

_POINTS = 40


def best_with(fitted: Fitted, effect: Effect) -> RankedModel:
    ranked = fitted.models.ranked
    return next(m for m in ranked if effect.variable in m.model.variables(effect.rate))


@dataclass(frozen=True, eq=False)
class EffectCurve:
    fitted: Fitted
    effect: Effect
    output: str
    variable: Variable

    @property
    def is_supported(self) -> bool:
        return self.fitted.is_supported(self.effect.variable, self.effect.rate)

    @property
    def is_continuous(self) -> bool:
        return isinstance(self.variable, Covariate) and len(np.unique(self._known)) > 2

    @property
    def _known(self) -> Floats:
        values = values_of(self.variable).ravel()
        return values[values >= 0 if isinstance(self.variable, Factor) else ~np.isnan(values)]

    @property
    def span(self) -> Floats:
        """All that it takes: the codes of a label, or steps along a measurement."""
        if self.is_continuous:
            return np.linspace(self._known.min(), self._known.max(), _POINTS)
        return np.unique(self._known)

    @property
    def quoted(self) -> Floats:
        """Of a measurement, a low and a high value that were seen."""
        if self.is_continuous:
            return np.unique(np.quantile(self._known, [0.1, 0.9], method="nearest"))
        return self.span

    def at(self, x: Floats) -> Estimate[Floats]:
        """From the best model that has the effect."""
        fit, profiles = best_with(self.fitted, self.effect).fit, self.fitted.predictions.profiles
        return effect_at(fit, self.output, self.effect.variable, x, profiles)


def list_curves(fitted: Fitted) -> list[EffectCurve]:
    """Of the measurements, and of the labels of occasions. The best supported is first."""
    found, family = [], fitted.family
    for effect in sorted(fitted.effects, key=lambda e: -np.nan_to_num(e.advantage, nan=np.inf)):
        variable = find_variable(family, effect.rate, effect.variable)
        outputs = (name for name in fitted.means if family.outputs[name].rates[0] == effect.rate)
        is_drawn = (
            isinstance(variable, Covariate) or effect.variable in family.encounters.conditions
        )
        if variable and is_drawn and (output := next(outputs, "")):
            found.append(EffectCurve(fitted, effect, output, variable))
    return found
