"""Total mortality from one length frequency, by the length-converted catch curve (Pauly 1983)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.life_history.growth import GrowthErrors, VonBertalanffy
from crabwise.core.life_history.length_classes import LengthClasses
from crabwise.core.life_history.maturity import LOGIT_95
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import Z
from crabwise.core.stats.regression import StraightLine, fit_line

# A class is nearly empty below this count, and its age in much doubt beyond this share of L∞.
_FEWEST, _NEAREST = 5, 0.85
_NUDGE = 1e-6


@dataclass(frozen=True, eq=False)
class AgedClasses:
    """Arrays have shape (classes,), and are NaN where a class is empty or reaches L∞."""

    classes: LengthClasses
    counts: Floats
    growth: VonBertalanffy

    @cached_property
    def ages(self) -> Floats:
        return self.growth.age_at(self.classes.midpoints)

    @cached_property
    def log_rates(self) -> Floats:
        """ln(count/Δa), where Δa is the time that it takes to grow through the class."""
        spans = np.diff(self.growth.age_at(self.classes.edges))
        return np.asarray(np.log(np.where(self.counts > 0, self.counts, np.nan) / spans))

    def usual_range(self, first: float | None = None) -> tuple[float, float]:
        """Midpoints: from one class past the highest point to before the nearly empty ones."""
        middles = self.classes.midpoints
        is_sound = (self.counts >= _FEWEST) & (middles <= _NEAREST * self.growth.l_infinity)
        if first is None:
            heights = np.nan_to_num(np.where(is_sound, self.log_rates, np.nan), nan=-np.inf)
            first = float(middles[heights.argmax()] + self.classes.width)
        start = int(self.classes.edges[1:].searchsorted(first, "right"))
        count = int(np.append(is_sound[start:], False).argmin())
        return first, float(middles[start + count - 1]) if count else first

    def within(self, first: float, last: float) -> Mask:
        """The classes that hold these sizes, and those between."""
        edges = self.classes.edges
        return np.asarray((edges[1:] > first) & (edges[:-1] <= last) & np.isfinite(self.log_rates))


@dataclass(frozen=True, eq=False)
class CatchCurve:
    aged: AgedClasses
    used: Mask
    line: StraightLine

    def total_mortality(self, errors: GrowthErrors) -> Estimate[float]:
        """Z ± t(n − 2)·SE, widened on the log scale by what growth's errors do to it."""
        slope, growth = self.line.slope, self.aged.growth
        own = Estimate(-slope.value, slope.se, -slope.high, -slope.low, "t")
        if own.value <= 0 or not errors.root.any():
            return own
        longer = replace(growth, l_infinity=growth.l_infinity * (1 + _NUDGE))
        other = fit_catch_curve(replace(self.aged, growth=longer), self.used)
        assert other
        # Z is in proportion to k.
        elasticities = np.array([(other.line.slope.value / slope.value - 1) / _NUDGE, 1])
        spread = float(np.linalg.norm(elasticities @ errors.root))
        below, above = own.value * -np.expm1(-Z * spread), own.value * np.expm1(Z * spread)
        low, high = own.value + np.hypot(own.high - own.value, [below, above]) * [-1, 1]
        return Estimate(own.value, float(np.hypot(own.se, own.value * spread)), low, high, "t")

    @property
    def beverton_holt(self) -> float:
        """Z = K(L∞ − L̄)/(L̄ − L′), for the animals above the first used class's lower edge L′."""
        aged, first = self.aged, int(self.used.argmax())
        mean = np.average(aged.classes.midpoints[first:], weights=aged.counts[first:])
        shortfall = aged.growth.l_infinity - mean
        return float(aged.growth.k * shortfall / (mean - aged.classes.edges[first]))

    @cached_property
    def selected(self) -> Floats:
        """Observed over predicted, in the classes below those used. NaN elsewhere."""
        aged = self.aged
        ratios = np.exp(aged.log_rates - self.line.predict(np.nan_to_num(aged.ages)).value)
        return np.where(np.arange(len(ratios)) < self.used.argmax(), ratios, np.nan)

    @cached_property
    def selection(self) -> tuple[float, ...]:
        """The sizes at 50 and 95 %, from ln(1/S − 1) on age. Empty if S does not rise."""
        is_partial = self.selected < 1
        line = fit_line(self.aged.ages[is_partial], np.log(1 / self.selected[is_partial] - 1))
        if not line or line.slope.value >= 0:
            return ()
        ages = -(line.intercept + np.array([0, LOGIT_95])) / line.slope.value
        return tuple(self.aged.growth.length_at(ages).tolist()) if ages[0] > 0 else ()

    @property
    def extended(self) -> "CatchCurve | None":
        """With the next larger classes too, until one is nearly empty. None if there are none."""
        aged, end = self.aged, int(np.flatnonzero(self.used)[-1]) + 1
        is_filled = (aged.counts >= _FEWEST) & np.isfinite(aged.log_rates)
        used = self.used.copy()
        used[end:] = np.logical_and.accumulate(is_filled[end:])
        return fit_catch_curve(aged, used) if used[end:].any() else None

    @cached_property
    def _halves(self) -> list[StraightLine]:
        parts = np.array_split(np.flatnonzero(self.used), 2)
        lines = (fit_line(self.aged.ages[own], self.aged.log_rates[own]) for own in parts)
        return [line for line in lines if line and line.n >= 3]

    @property
    def halves(self) -> list[float]:
        """Z over the younger and the older half of the classes, if each has three."""
        return [-line.slope.value for line in self._halves]

    def is_bent(self, ratio: float) -> bool:
        """Whether one half's Z is so many times the other's, and by over three standard errors."""
        if len(self.halves) < 2:
            return False
        low, high = sorted(self.halves)
        error = np.linalg.norm([line.slope.se for line in self._halves])
        return bool(high > ratio * low and not high - low < 3 * error)


def fit_catch_curve(aged: AgedClasses, used: Mask) -> CatchCurve | None:
    """None with fewer than three classes."""
    line = fit_line(aged.ages[used], aged.log_rates[used]) if used.sum() >= 3 else None
    return CatchCurve(aged, used, line) if line else None
