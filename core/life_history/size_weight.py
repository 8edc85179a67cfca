"""Weight, or fecundity, as a power of size."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.regression import StraightLine, fit_line
from crabwise.core.stats.significance import t_p

EVERY_SEX = "all"
# A sex with fewer weighed animals than this takes the curve of all together.
_FEWEST_WEIGHED = 10


@dataclass(frozen=True)
class PowerCurve:
    """y = a·sizeᵇ."""

    a: float
    b: float

    def at(self, size: Floats) -> Floats:
        value: Floats = self.a * size**self.b
        return value

    def mean_over(self, mean: Floats, sd: Floats) -> Floats:
        """The mean of y where sizes vary: a·μᵇ·(1 + b(b − 1)/2·(σ/μ)²), to second order."""
        mean = np.maximum(mean, 1e-9)
        value: Floats = self.at(mean) * (1 + self.b * (self.b - 1) / 2 * (sd / mean) ** 2)
        return value


@dataclass(frozen=True, eq=False)
class PowerFit:
    """ln y = ln a + b·ln size, by least squares."""

    line: StraightLine

    @property
    def curve(self) -> PowerCurve:
        """Of the median."""
        return PowerCurve(float(np.exp(min(self.line.intercept, 700))), self.line.slope.value)

    @property
    def scatter(self) -> float:
        """s, the SD of the residuals of ln y."""
        return float(np.sqrt(self.line.model.dispersion))

    @property
    def correction(self) -> float:
        """exp(s²/2), which takes the median to the mean (Baskerville 1972)."""
        return float(np.exp(np.nan_to_num(self.scatter) ** 2 / 2))

    def mean_at(self, size: Floats) -> Estimate[Floats]:
        logs = self.line.predict(np.log(size))
        return logs.transformed(np.exp, np.exp(logs.value)).scaled(self.correction)

    def p_of_exponent(self, b: float) -> float:
        slope = self.line.slope
        return t_p((slope.value - b) / slope.se, self.line.n - 2)

    def outliers(self, size: Floats, y: Floats) -> Mask:
        """Those over five robust SDs off the line, and off by at least a half."""
        residuals = np.log(y) - self.line.predict(np.log(size)).value
        apart = abs(residuals - np.median(residuals))
        return np.asarray(apart > max(5 * 1.4826 * np.median(apart), np.log(1.5)))


def fit_power(size: Floats, y: Floats) -> PowerFit | None:
    """None unless the sizes vary."""
    line = fit_line(np.log(size), np.log(y))
    return PowerFit(line) if line else None


def compare_fits(first: PowerFit, second: PowerFit, size: float) -> tuple[float, float]:
    """Welch's p of their having one exponent, and of their having one median at this size."""

    def test(estimates: list[Estimate[float]]) -> float:
        variances, df = np.array([own.se for own in estimates]) ** 2, np.array(counts) - 2
        t = (estimates[0].value - estimates[1].value) / np.sqrt(variances.sum())
        return t_p(float(t), float(variances.sum() ** 2 / (variances**2 / df).sum()))

    lines = first.line, second.line
    counts = [line.n for line in lines]
    heights = [line.predict(np.log([size])).at(0) for line in lines]
    return test([line.slope for line in lines]), test(heights)


@dataclass(frozen=True, eq=False)
class WeightCurves:
    # Grams from size, for EVERY_SEX and then for each sex that has a curve of its own.
    curves: Mapping[str, PowerCurve]
    # ln weight on ln size, wherever the weighed animals allow a line.
    fits: Mapping[str, StraightLine]
    # The curves whose a and b were given. They hold even for an animal that was weighed.
    given: frozenset[str]
    # Nothing says what a is, so weights are only right relative to each other.
    is_relative: bool

    def for_sex(self, sex: str) -> PowerCurve:
        return self.curves.get(sex, self.curves[EVERY_SEX])

    def grams(self, sex: Array, size: Floats, weighed: Floats) -> Floats:
        """Each animal's weight: as weighed, or from its curve where `weighed` is NaN."""
        grams = np.full(len(size), np.nan)
        for name, curve in self.curves.items():
            own = curve.at(size)
            if name not in self.given and not self.is_relative:
                own = np.where(np.isnan(weighed), own, weighed)
            grams = own if name == EVERY_SEX else np.where(sex == name, own, grams)
        return grams


def fit_weight_curves(
    sex: Array,
    size: Floats,
    weighed: Floats,
    a: float | None = None,
    b: float | None = None,
    female_a: float | None = None,
    female_b: float | None = None,
) -> WeightCurves:
    """Least squares on logs, for "male", "female" and all together. Unweighed animals are NaN.

    `b` may be given alone, or with `a`. It is 3 where the weights cannot say what it is.
    `female_a` and `female_b` take their places for females.
    """
    known = np.isfinite(size + weighed)
    by_sex = {name: known & (sex == name) for name in ("male", "female")}
    groups = {EVERY_SEX: known} | {
        name: rows for name, rows in by_sex.items() if rows.sum() >= _FEWEST_WEIGHED
    }
    logs = {name: (np.log(size[rows]), np.log(weighed[rows])) for name, rows in groups.items()}
    found = {name: fit_power(size[rows], weighed[rows]) for name, rows in groups.items()}
    fits = {name: fit.line for name, fit in found.items() if fit}
    general = {name: _power_curve(*logs[name], fits.get(name), b) for name in logs}
    curves, given = ({EVERY_SEX: PowerCurve(a, b)}, {EVERY_SEX}) if a and b else (general, set())
    is_relative = not given and not known.any()
    if female_a and (slope := female_b or b):
        curves["female"] = PowerCurve(female_a, slope)
        given.add("female")
        if is_relative:
            # Nothing else puts the other animals' weights on the females' scale.
            curves[EVERY_SEX], is_relative = curves["female"], False
    elif female_b and known.any():
        rows = by_sex["female"] if by_sex["female"].any() else known
        curves["female"] = _power_curve(np.log(size[rows]), np.log(weighed[rows]), None, female_b)
    return WeightCurves(curves, fits, frozenset(given), is_relative)


def _power_curve(x: Floats, y: Floats, fit: StraightLine | None, b: float | None) -> PowerCurve:
    """Through the mean of ln size `x` and ln weight `y`."""
    fitted = fit.slope.value if fit else np.nan
    # Weights from a narrow range of sizes can give any slope at all.
    slope = b or (fitted if 1 < fitted < 5 else 3.0)
    return PowerCurve(float(np.exp((y - slope * x).mean())) if len(x) else 1.0, slope)
