"""The yield and the eggs of one recruit, under a fishing mortality F and a legal size.

Of those caught, the share r = legal·(1 − berried share·maturity) is kept and d of the rest die, so
Z = M + F·S·(r + (1 − r)d) for the gear's selection S. F and the legal size may be arrays that
broadcast together, and so may M, L∞ and k with them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.life_history.maturity import logistic_share
from crabwise.core.life_history.size_weight import PowerCurve

# Whom the recruit stands for: females, or sexes alike; half of each; or that, with no female kept.
Sexes = Literal["females", "both", "males"]
Numbers = Floats | float
STEP = 0.01
# The steps of a life that is good for finding a rule, and for a picture or an interval.
FINE, ROUGH = 300, 100
# The share of an unfished cohort that counts as none.
_NONE_LEFT = 1e-7


@dataclass(frozen=True, eq=False)
class OnCurve:
    l_infinity: Numbers
    k: Numbers
    start: float = 0.0


@dataclass(frozen=True, eq=False)
class ByMoults:
    """The classes' midpoints, and the chance G[i, j] of being in class j a year after i."""

    sizes: Floats
    matrix: Floats
    start: float = 0.0


@dataclass(frozen=True, eq=False)
class Stock:
    growth: OnCurve | ByMoults
    mortality: Numbers
    # Each as the sizes at 50 and 95 %.
    selection: Sequence[float] = ()
    maturity: Sequence[Numbers] = ()
    # Of males, and of females.
    weights: tuple[PowerCurve, PowerCurve] = (PowerCurve(1, 3), PowerCurve(1, 3))
    eggs_b: float = 3
    berried_share: float = 0.0
    discard_mortality: float = 0.0
    sexes: Sexes = "females"


class Outcome(NamedTuple):
    # In the unit of the weights; over the weight at the final size; and of an unfished recruit's.
    harvest: Floats
    relative_yield: Floats
    egg_share: Floats


class _Stages(NamedTuple):
    """Along a last axis: steps of time, or size classes."""

    sizes: Floats
    # How far the size moves in each, and its length in years.
    growth: Numbers
    years: Numbers


def _last(values: Numbers) -> Floats:
    return np.asarray(values, float)[..., None]


def _list_stages(stock: Stock, steps: int) -> _Stages:
    if isinstance(growth := stock.growth, ByMoults):
        return _Stages(growth.sizes, 0.0, 1.0)
    final, k = _last(growth.l_infinity), _last(growth.k)
    life = -np.log(_NONE_LEFT) / _last(stock.mortality)
    if steps:
        # Short steps while they are many and growing, and long ones after.
        times = life * np.linspace(0, 1, steps + 1) ** 3
    else:
        times = STEP * np.arange(np.ceil(life.max() / STEP) + 1)
    middles = (times[..., 1:] + times[..., :-1]) / 2
    ends, sizes = (final - (final - growth.start) * np.exp(-k * own) for own in (times, middles))
    return _Stages(sizes, np.diff(ends) if steps else 0.0, np.diff(times))


def _live(stock: Stock, stages: _Stages, deaths: Floats) -> tuple[Floats, Floats]:
    """The time lived in each stage, and the share of a year's breeding that falls in it."""
    if isinstance(growth := stock.growth, ByMoults):
        recruits = 1.0 * (np.arange(len(growth.sizes)) == abs(growth.sizes - growth.start).argmin())
        carried = np.exp(-deaths)[..., None, :] * growth.matrix.T
        present = np.linalg.solve(np.eye(len(recruits)) - carried, recruits)
        return present * -np.expm1(-deaths) / deaths, present
    hazard = deaths * stages.years
    lived = np.exp(hazard - hazard.cumsum(axis=-1)) * -np.expm1(-hazard) / deaths
    return lived, lived


def follow_recruit(stock: Stock, fishing: Numbers, legal_size: Numbers, steps: int = 0) -> Outcome:
    """In steps of 0.01 year, at the mid-step size; or in so many `steps`, for many rules at once.

    With a matrix, a year's deaths come before its moult, and animals breed as it starts.
    """
    stages = _list_stages(stock, steps)
    sizes, natural = stages.sizes, _last(stock.mortality)
    mature, caught = logistic_share(sizes, stock.maturity), logistic_share(sizes, stock.selection)
    above = sizes - _last(legal_size)
    if np.ndim(stages.growth):
        legal = (0.5 + above / np.maximum(stages.growth, 1e-12)).clip(0, 1)
    else:
        legal = 1.0 * (above >= 0)
    final = sizes.max() if isinstance(stock.growth, ByMoults) else stock.growth.l_infinity

    def fish(kept: Floats, weight: PowerCurve) -> tuple[Floats, Floats, Floats]:
        dying = caught * (kept + (1 - kept) * stock.discard_mortality)
        lived, breeding = _live(stock, stages, natural + _last(fishing) * dying)
        harvest = fishing * np.einsum("...i,...i", lived, caught * kept * weight.at(sizes))
        return harvest, harvest / weight.at(np.asarray(final)), breeding

    kept = legal * (1 - stock.berried_share * mature) * (stock.sexes != "males")
    harvest, relative, breeding = fish(kept, stock.weights[1])
    if stock.sexes != "females":
        males = fish(legal, stock.weights[0])
        harvest, relative = (harvest + males[0]) / 2, (relative + males[1]) / 2
    eggs = mature * sizes**stock.eggs_b
    left, whole = (
        np.einsum("...i,...i", own, eggs)
        for own in (breeding, _live(stock, stages, natural + 0 * sizes)[1])
    )
    return Outcome(harvest, relative, left / np.where(whole > 0, whole, np.nan))


class ReferencePoints(NamedTuple):
    """Each a fishing mortality, or NaN where none reaches it."""

    # Where yield rises a tenth as fast as at first, and where it is greatest.
    f01: float
    f_max: float
    # Where the given share of the eggs is left.
    f_eggs: float


def reference_points(stock: Stock, legal_size: float, egg_share: float) -> ReferencePoints:
    """Among fishing mortalities up to 30 times M."""
    logs = np.log(stock.mortality) + np.linspace(np.log(1e-4), np.log(30), 240)
    found = follow_recruit(stock, np.exp(logs), legal_size, FINE)
    slopes = np.gradient(found.harvest, logs) / np.exp(logs)

    def first_below(values: Floats, level: float) -> float:
        if not (at := int((values < level).argmax())):
            return np.nan
        return float(np.exp(np.interp(level, values[[at, at - 1]], logs[[at, at - 1]])))

    initial = found.harvest[0] / np.exp(logs[0])
    return ReferencePoints(
        first_below(slopes, initial / 10),
        first_below(slopes, 0),
        first_below(found.egg_share, egg_share),
    )


def smallest_legal_size(stock: Stock, fishing: float, sizes: Floats, egg_share: float) -> float:
    """The first of these rising sizes that leaves this share of the eggs. NaN if none does."""
    is_enough = follow_recruit(stock, fishing, sizes, FINE).egg_share >= egg_share
    return float(sizes[is_enough.argmax()]) if is_enough.any() else np.nan


class Errors(NamedTuple):
    """Standard errors, each as a share of its estimate, but for L50's."""

    # R, for which RRᵀ is the covariance of ln L∞ and ln k.
    growth_root: Floats
    mortality: float
    total_mortality: float
    maturity_l50: float


def draw_stocks(
    stock: Stock, fishing: float, errors: Errors, count: int, random: np.random.Generator
) -> tuple[Stock, Floats]:
    """A stock and F with shape (count, 1) wherever they are in doubt.

    F comes from Z − M where Z has an error, so it is the lower wherever M is the higher.
    """
    draws = random.standard_normal((5, count, 1))
    growth, natural = stock.growth, stock.mortality * np.exp(errors.mortality * draws[2])
    if isinstance(growth, OnCurve):
        final, k = np.exp(np.tensordot(errors.growth_root, draws[:2], 1))
        growth = OnCurve(
            np.maximum(growth.l_infinity * final, growth.start), growth.k * k, growth.start
        )
    total = (fishing + stock.mortality) * np.exp(errors.total_mortality * draws[3])
    drawn = np.maximum(total - natural, 0) if errors.total_mortality else fishing + 0 * natural
    maturity = [own + errors.maturity_l50 * draws[4, ..., None] for own in stock.maturity]
    return replace(stock, growth=growth, mortality=natural, maturity=maturity), drawn
