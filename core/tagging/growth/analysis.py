"""From pairs to a fitted model of growth: what all groups share, and what stops a fit."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.steps import Steps
from crabwise.core.tagging.growth import seasons
from crabwise.core.tagging.growth.fabens import fit_fabens
from crabwise.core.tagging.growth.increments import (
    FEWEST_MOULTS,
    Increments,
    count_moults,
    fit_increments,
)
from crabwise.core.tagging.growth.moults import (
    FLOOR,
    MoultModel,
    fit_frequent,
    fit_yearly,
    recapture_chances,
)
from crabwise.core.tagging.growth.pairs import SizePairs
from crabwise.core.tagging.growth.resampling import ResampledFit, Solution, resample_animals
from crabwise.core.tagging.growth.size_classes import SizeClasses, choose_classes

ModelKind = Literal["yearly", "frequent", "increments", "fabens"]
Flaw = Literal["no-growth", "too-few", "one-size", "not-converged", "not-identified", "no-limit"]
# Why moults are not taken to be yearly.
Timing = Literal["yearly", "short-liberty", "extra-moults"]
FEWEST_ANIMALS = 8
# With more of the moulted than this beyond one moult a season, there is no one season.
_MOST_UNEXPLAINED = 0.15


@dataclass(frozen=True, eq=False)
class GrowthPlan:
    """What is the same for all groups, so that their coefficients can be compared."""

    kind: ModelKind
    # The size on which the coefficients are centred, and the most that error can add to a size.
    centre: float
    error: float
    # The day of the year that stands for the moulting season, such as 03-15.
    season: str
    class_width: float | None
    seed: int


@dataclass(frozen=True, eq=False)
class GrowthFit:
    plan: GrowthPlan
    pairs: SizePairs
    # The likeliest number in each pair, from its growth alone.
    moults: Ints
    # None if there is a flaw.
    fit: ResampledFit | None = None
    flaw: Flaw | None = None
    classes: SizeClasses | None = None

    @property
    def seasons(self) -> Floats:
        return seasons.seasons_crossed(self.pairs, self.plan.season)

    @property
    def informative(self) -> Mask:
        """The pairs that had a chance to grow."""
        return self.seasons > 0 if self.plan.kind == "yearly" else np.ones(len(self.pairs), bool)

    @property
    def grown(self) -> SizePairs:
        """The pairs that the amount of growth is learnt from."""
        counted = self.moults == 1 if self.plan.kind == "frequent" else self.moults > 0
        return self.pairs.select(counted & self.informative)

    def increments(self, sets: Floats) -> Increments:
        return Increments.from_coefficients(sets, self.plan.centre)

    def moulting(self, sets: Floats) -> MoultModel:
        return MoultModel(sets, self.plan.centre, self.plan.kind == "yearly")

    @property
    def skipped(self) -> int:
        """How many recaptures had a chance to moult that they did not take."""
        chances = np.round(self.seasons) if self.plan.kind == "yearly" else 1
        return self.pairs.select(self.moults < chances).n

    @property
    def knows_moulting(self) -> bool:
        """Whether it is a model of moults in which their frequency is identified."""
        return bool(self.fit and self.classes and not self.fit.model.on_boundary)

    def matrix(self, classes: SizeClasses) -> Floats:
        """G, shape (classes, classes). They need not be those that it was fitted on."""
        assert self.fit
        model = self.moulting(self.fit.model.coefficients[None])
        return np.asarray(np.clip(model.matrix(classes.midpoints)[0], 0, 1))

    @property
    def ruled_out(self) -> Mask:
        """The pairs that a yearly fit gives less chance than the floor does."""
        assert self.classes
        matrix = self.matrix(self.classes)[None]
        first, second = self.classes.classify(self.pairs, self.plan.error)
        return np.asarray(recapture_chances(matrix, first, second, self.seasons)[0] < FLOOR)


def count_moults_by_group(pairs: SizePairs, error: float, groups: Array) -> Steps[Ints]:
    """Within each group that is large enough, since one male's moult may equal two females'."""
    moults = yield from count_moults(pairs, error)
    for group in set(groups.tolist()):
        rows = groups == group
        if not rows.all() and pairs.count[rows & (moults > 0)].sum() >= 4 * FEWEST_MOULTS:
            moults[rows] = yield from count_moults(pairs.select(rows), error)
    return moults


def judge_timing(pairs: SizePairs, moults: Ints, season: str) -> Timing:
    """Without dates, nothing shows whether a part of a year held the season."""
    if pairs.share(~pairs.is_dated & (pairs.years < 0.9)) > 0.5:
        return "short-liberty"
    unexplained = seasons.unexplained_share(pairs, moults, seasons.seasons_crossed(pairs, season))
    return "extra-moults" if unexplained > _MOST_UNEXPLAINED else "yearly"


def fit_growth(pairs: SizePairs, moults: Ints, plan: GrowthPlan) -> GrowthFit:
    data = GrowthFit(plan, pairs, moults)
    if flaw := _find_flaw_in_data(data):
        return GrowthFit(plan, pairs, moults, flaw=flaw)
    grown, classes = data.grown, None
    if plan.kind in ("yearly", "frequent"):
        singles = pairs.select(moults == 1)
        guess = fit_increments(singles if singles.n > 2 else grown, plan.centre).model.coefficients
        sd = data.increments(guess[None]).sd.item()
        classes = choose_classes(pairs, sd, plan.class_width)
        solution = (
            fit_yearly(pairs, data.seasons, classes, plan.error, plan.centre, guess)
            if plan.kind == "yearly"
            else fit_frequent(pairs, moults, plan.centre)
        )
    else:
        solution = (fit_fabens if plan.kind == "fabens" else fit_increments)(pairs, plan.centre)
    if flaw := _find_flaw_in_fit(solution):
        return GrowthFit(plan, pairs, moults, flaw=flaw)
    fit = resample_animals(solution, pairs, grown.animals - 2, plan.seed)
    if plan.kind == "fabens" and not fit.derive_one(lambda sets: sets[:, 1]).low > 0:
        return GrowthFit(plan, pairs, moults, flaw="no-limit")
    return GrowthFit(plan, pairs, moults, fit, classes=classes)


def _find_flaw_in_data(data: GrowthFit) -> Flaw | None:
    if not data.moults.any():
        return "no-growth"
    if data.grown.animals < FEWEST_ANIMALS:
        return "too-few"
    # Fabens's curve can be learnt from one size, at several times.
    is_one_size = np.ptp(data.grown.before) == 0 and data.plan.kind != "fabens"
    return "one-size" if is_one_size else None


def _find_flaw_in_fit(solution: Solution) -> Flaw | None:
    """The coefficients of moulting, which follow the first three, may be left open."""
    if np.isnan(solution.model.standard_errors[:3]).any():
        return "not-identified"
    return None if solution.model.converged else "not-converged"
