"""The catch curve, and the natural mortality that parts it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.common.errors import InputError
from crabwise.core.life_history.catch_curve import AgedClasses, CatchCurve, fit_catch_curve
from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.life_history.natural_mortality import Guess, guess_mortality, split_mortality
from crabwise.core.methods.life_history.animals import Animals
from crabwise.core.methods.life_history.catch_curve.settings import GUESSES, CatchCurveSettings
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import lognormal_interval


@dataclass(frozen=True, eq=False)
class Deaths:
    animals: Animals
    settings: CatchCurveSettings
    aged: AgedClasses
    # The first and the last midpoint to fit, and the fit if they hold classes enough.
    span: tuple[float, float]
    curve: CatchCurve | None

    @cached_property
    def total(self) -> Estimate[float]:
        errors = self.settings.growth.errors
        total = self.curve.total_mortality(errors) if self.curve else Estimate(np.nan)
        return total.clipped(0.0) if total.value > 0 else total

    @cached_property
    def guesses(self) -> dict[Guess, Estimate[float]]:
        settings = self.settings
        return guess_mortality(self.aged.growth, settings.oldest_age, settings.temperature)

    @property
    def guess(self) -> Guess | None:
        """The one in use, unless M is given."""
        chosen = self.settings.guess
        if self.settings.mortality:
            return None
        if chosen != "auto" and chosen not in self.guesses:
            needed = "temperature" if chosen == "pauly" else "oldest age"
            raise InputError(f"The guess “{GUESSES[chosen]}” needs the {needed}.")
        return next(iter(self.guesses)) if chosen == "auto" else chosen

    @property
    def natural(self) -> Estimate[float]:
        if self.guess:
            return self.guesses[self.guess]
        assert self.settings.mortality
        return lognormal_interval(self.settings.mortality, self.settings.mortality_se or np.nan)

    @cached_property
    def fishing(self) -> Estimate[float]:
        return split_mortality(self.total, self.natural)


def fit_deaths(animals: Animals, growth: VonBertalanffy, settings: CatchCurveSettings) -> Deaths:
    classes = animals.classes(settings.class_width)
    aged = AgedClasses(classes, classes.tally(animals.sizes, animals.counts)[0], growth)
    first, last = aged.usual_range(settings.from_size)
    span = first, last if settings.to_size is None else settings.to_size
    return Deaths(animals, settings, aged, span, fit_catch_curve(aged, aged.within(*span)))
