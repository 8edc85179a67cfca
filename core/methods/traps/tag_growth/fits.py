"""The model fitted to all the animals and to each sex, with the estimates that follow."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Ints, Mask
from crabwise.core.common.dates import MONTHS
from crabwise.core.common.steps import Progress, Steps, in_background, rescale_progress
from crabwise.core.methods.shared.capture_log.sheets import SEXES
from crabwise.core.methods.traps.tag_growth.inputs import Recaptures
from crabwise.core.methods.traps.tag_growth.settings import GrowthSettings
from crabwise.core.tagging.growth.analysis import (
    GrowthFit,
    GrowthPlan,
    ModelKind,
    Timing,
    count_moults_by_group,
    fit_growth,
    judge_timing,
)
from crabwise.core.tagging.growth.derived import (
    Quantities,
    SizeAtAge,
    estimate_quantities,
    size_at_age,
)
from crabwise.core.tagging.growth.increments import largest_error
from crabwise.core.tagging.growth.pairs import SizePairs
from crabwise.core.tagging.growth.resampling import difference_p
from crabwise.core.tagging.growth.seasons import find_season
from crabwise.core.tagging.growth.size_classes import SizeClasses

_SEXES_DIFFER = 0.01
# The optimiser cannot pause, and with more of them takes longer than a step should.
MANY_PAIRS = 10_000


class QuotedSize(NamedTuple):
    mm: float
    # It is the same for every group of a split, which can then be compared at it.
    is_common: bool = True


@dataclass(frozen=True, eq=False)
class Group:
    # Blank for all the animals.
    sex: str
    growth: GrowthFit
    # Empty, and None, without a fit.
    estimates: Quantities
    staircase: SizeAtAge | None


@dataclass(frozen=True, eq=False)
class GrowthStudy:
    recaptures: Recaptures
    settings: GrowthSettings
    plan: GrowthPlan
    # What the data say, whatever the settings do.
    timing: Timing
    moults: Ints
    # The recaptures that the model is for.
    used: Mask
    reference: QuotedSize
    start: QuotedSize
    whole: Group
    # Only if both are there.
    sexes: list[Group]

    @property
    def groups(self) -> list[Group]:
        return [self.whole, *self.sexes]

    @property
    def fitted(self) -> list[Group]:
        return [group for group in self.groups if group.growth.fit]

    @property
    def drawn(self) -> list[Group]:
        """Each sex if both have a fit, and otherwise all together."""
        sexes = [group for group in self.sexes if group.growth.fit]
        return sexes if len(sexes) == 2 else [self.whole] * bool(self.whole.growth.fit)

    @property
    def classes(self) -> SizeClasses | None:
        """Those on which every group's matrix is shown, though each is fitted on its own."""
        return next((group.growth.classes for group in self.fitted), None)

    @cached_property
    def sexes_p(self) -> float:
        """Of the sexes growing alike, whatever their scatter. NaN unless both have a fit."""
        fits = [group.growth.fit for group in self.sexes if group.growth.fit]
        which = [0, 1, 3, 4] if self.plan.kind in ("yearly", "frequent") else [0, 1]
        return difference_p(fits[0], fits[1], which) if len(fits) == 2 else np.nan

    @property
    def sexes_differ(self) -> bool:
        return self.sexes_p < _SEXES_DIFFER


def fit_study(recaptures: Recaptures, settings: GrowthSettings) -> Steps[GrowthStudy]:
    pairs = recaptures.pairs
    error = largest_error(pairs, settings.measuring_error_mm)
    moults = yield from rescale_progress(count_moults_by_group(pairs, error, recaptures.sex), 0, 0)
    yield Progress(0.1)
    season = _choose_season(pairs, moults, settings)
    timing = judge_timing(pairs, moults, season)
    yield Progress(0.15)
    # A log does not say who moulted once, as a sheet of pairs does by listing them.
    picks_singles = (
        settings.model == "increments" and recaptures.is_from_log and (moults == 1).any()
    )
    used = moults == 1 if picks_singles else np.ones(len(pairs), bool)
    released = pairs.select(used)
    centre = _round_size(released.quantile(released.before, 0.5))
    reference = _choose_size(settings.reference_size_mm, recaptures, released, 0.5, (0.05, 0.95))
    start = _choose_size(settings.start_size_mm, recaptures, released, 0.05, (0, 0.5))
    kind = _choose_model(settings, timing)
    plan = GrowthPlan(kind, centre, error, season, settings.size_class_mm, settings.seed)
    has_both = all((used & (recaptures.sex == sex)).any() for sex in SEXES)
    groups = list[Group]()
    for sex in ("", *SEXES) if has_both else ("",):
        rows = used & (recaptures.sex == sex) if sex else used
        fit = partial(fit_growth, pairs.select(rows), moults[rows], plan)
        growth = yield from in_background(fit, 0.3 * len(groups), rows.sum() > MANY_PAIRS)
        yield Progress(0.3 * len(groups) + 0.25)
        estimates = estimate_quantities(growth, reference.mm, start.mm, settings.legal_size_mm)
        yield Progress(0.3 * len(groups) + 0.35)
        groups.append(
            Group(sex, growth, estimates, size_at_age(growth, start.mm, settings.legal_size_mm))
        )
    return GrowthStudy(
        recaptures, settings, plan, timing, moults, used, reference, start, groups[0], groups[1:]
    )


def _choose_season(pairs: SizePairs, moults: Ints, settings: GrowthSettings) -> str:
    if settings.moult_month == "auto":
        return find_season(pairs, moults)
    return f"{MONTHS.index(settings.moult_month.capitalize()) + 1:02}-15"


def _choose_model(settings: GrowthSettings, timing: Timing) -> ModelKind:
    if settings.model != "moults":
        return settings.model
    if settings.moulting != "auto":
        return settings.moulting
    return "yearly" if timing == "yearly" else "frequent"


def _choose_size(
    given: float | None, found: Recaptures, own: SizePairs, share: float, ends: tuple[float, float]
) -> QuotedSize:
    """A quantile of the whole sheet's sizes, if that lies between these two of the group's own."""
    if given:
        return QuotedSize(given)
    common = _round_size(float(np.quantile(found.every_size, share)))
    low, high = (own.quantile(own.before, end) for end in ends)
    if 0.95 * low <= common <= high:
        return QuotedSize(common)
    return QuotedSize(_round_size(own.quantile(own.before, share)), is_common=False)


def _round_size(size: float) -> float:
    """To two figures, and to 5 mm from 100 on."""
    return 5.0 * round(size / 5) if size >= 100 else float(f"{size:.2g}")
