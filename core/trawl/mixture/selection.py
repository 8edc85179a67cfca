"""The number of components in a sample's mixture, as given or as chosen by BIC."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.trawl.mixture.fit import MixtureFit, fit_mixture, sd_bounds
from crabwise.core.trawl.mixture.length_classes import LengthClasses
from crabwise.core.trawl.mixture.model import (
    CURVE_PARAMETERS,
    MixtureFamily,
    MixtureModel,
    MixtureSpread,
)

MOST_COMPONENTS = 10
FEWEST_ANIMALS, _FEWEST_SIZES = 5, 3


@dataclass(frozen=True)
class ConstraintConflict:
    """Why the fixed values cannot hold in a mixture of so many components."""

    kind: Literal["no_such_component", "out_of_range", "mean_on_curve"]
    components: int
    # For "no_such_component": its number.
    number: float | None = None


@dataclass(frozen=True)
class MixtureConstraints:
    family: MixtureFamily = "normal"
    spread: MixtureSpread = "free"
    on_growth_curve: bool = False
    # Rows of a component's number from 1, and its proportion, mean and SD. None is free.
    fixed: tuple[tuple[float | None, ...], ...] = ()

    @property
    def fewest_components(self) -> int:
        highest = max((number or 0 for number, *_ in self.fixed), default=1)
        return int(min(max(highest, 1), MOST_COMPONENTS))

    def fixed_values(self, components: int) -> Floats:
        """Shape (3, components), and NaN where free."""
        by_number = {number: values for number, *values in self.fixed}
        rows = [by_number.get(number, [None] * 3) for number in range(1, components + 1)]
        return np.array(rows, float).T.copy()

    def conflict(self, components: int) -> ConstraintConflict | None:
        for number, *_ in self.fixed:
            if number not in range(1, components + 1):
                return ConstraintConflict("no_such_component", components, number)
        fixed = self.fixed_values(components)
        total, all_given = np.nansum(fixed[0]), not np.isnan(fixed[0]).any()
        if (fixed <= 0).any() or (abs(total - 1) > 1e-6 if all_given else total >= 1):
            return ConstraintConflict("out_of_range", components)
        if self.on_growth_curve and components > CURVE_PARAMETERS and not np.isnan(fixed[1]).all():
            return ConstraintConflict("mean_on_curve", components)
        return None


@dataclass(frozen=True, eq=False)
class MixtureSelection:
    # None if the sample cannot bear one.
    fit: MixtureFit | None = None
    tried: Sequence[MixtureFit] = ()
    # The number of components that proved too many, if even the first that was tried did.
    too_many: int | None = None
    # The number of modes, if they were ignored for being more or fewer than the components.
    ignored_modes: int = 0
    # The fit without the modes, if it is better than the one with them.
    unguided: MixtureFit | None = None


def select_mixture(
    classes: LengthClasses,
    constraints: MixtureConstraints,
    components: int | None = None,
    modes: tuple[float, ...] = (),
) -> Steps[MixtureSelection | ConstraintConflict]:
    """Without `components` or `modes`, it adds components until two more have not lowered BIC.

    If the fit then leans on an open end class, beyond which no animal was measured, the ends are
    closed and it starts again.
    """
    if classes.animals < FEWEST_ANIMALS or np.count_nonzero(classes.counts) < _FEWEST_SIZES:
        return MixtureSelection()
    modes = modes[:MOST_COMPONENTS]
    wanted = components or len(modes)
    asked = [wanted] if wanted else range(constraints.fewest_components, MOST_COMPONENTS + 1)
    conflicts = {count: found for count in asked if (found := constraints.conflict(count))}
    if not (counts := [count for count in asked if count not in conflicts]):
        return conflicts[asked[0]]
    selection = yield from _search(classes, constraints, counts, modes)
    fit = selection.fit
    if fit and classes.extremes and (fit.flaws.is_at_end | fit.flaws.is_too_wide).any():
        return (yield from _search(classes.closed(), constraints, counts, modes))
    return selection


def _search(
    classes: LengthClasses,
    constraints: MixtureConstraints,
    counts: Sequence[int],
    modes: tuple[float, ...],
) -> Steps[MixtureSelection]:
    arrays = (classes.edges, classes.counts, classes.measured)
    data = (tuple(each.tobytes() for each in arrays), classes.width, classes.extremes)
    tried: list[MixtureFit] = []
    for count in counts:
        fit = _cached_fit(data, count, constraints, ())
        yield Progress()
        if fit.df < 0 or fit.parameters >= classes.animals:
            break
        tried.append(fit)
        if count - _best(tried).model.components >= 2:
            break
    if not tried:
        return MixtureSelection(too_many=counts[0])
    best = _best(tried)
    if not modes or len(modes) != counts[0]:
        return MixtureSelection(best, tried, ignored_modes=len(modes))
    guided = _cached_fit(data, len(modes), constraints, modes)
    is_worse = best.deviance < guided.deviance - 0.01 and not best.on_boundary
    return MixtureSelection(guided, [guided], unguided=best if is_worse else None)


def _best(fits: Sequence[MixtureFit]) -> MixtureFit:
    return min(fits, key=lambda fit: (fit.flaws.is_empty.any(), fit.on_boundary, fit.bic))


@lru_cache(maxsize=512)
def _cached_fit(
    data: tuple[tuple[bytes, ...], float, tuple[float, float] | None],
    components: int,
    constraints: MixtureConstraints,
    modes: tuple[float, ...],
) -> MixtureFit:
    """Most edits leave most groups as they were."""
    arrays, width, extremes = data
    edges, counts, measured = map(np.frombuffer, arrays)
    classes = LengthClasses(edges, counts, width, measured, extremes)
    model = MixtureModel(
        components,
        constraints.family,
        constraints.spread,
        constraints.on_growth_curve,
        constraints.fixed_values(components),
        *sd_bounds(classes),
        classes.span,
    )
    return fit_mixture(model, classes, modes)
