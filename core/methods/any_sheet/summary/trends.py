"""The value against another column: a fitted line, or its course in time."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.text import format_significant
from crabwise.core.methods.any_sheet.summary.describing import described, error_ends
from crabwise.core.methods.any_sheet.summary.study import Study
from crabwise.core.stats.bins import period_starts
from crabwise.core.stats.lines import StraightLine, fit_line

FITS = {"none": "None", "linear": "Line, a + b·x", "power": "Power, a·xᵇ"}
STATISTICS = {"mean": "Mean", "sum": "Total", "n": "Number of rows"}


@dataclass(frozen=True)
class Fit:
    # Through the logarithms, if it is a power.
    line: StraightLine
    power: bool
    ends: tuple[float, float]

    @property
    def a(self) -> float:
        with np.errstate(over="ignore"):
            return float(np.exp(self.line.intercept)) if self.power else self.line.intercept

    def curve(self) -> tuple[Floats, ...]:
        """Over the range of the data: x, the fit, and the ends of its 95 % band."""
        x = np.linspace(*self.ends, 80)
        if not self.power:
            return x, *self.line.at(x)
        return x, *(np.exp(np.minimum(part, 700)) for part in self.line.at(np.log(x)))

    def __str__(self) -> str:
        a, b = format_significant(self.a), self.line.slope
        if self.power:
            return f"y = {a}·x^{format_significant(b)}"
        return f"y = {a} {'−' if b < 0 else '+'} {format_significant(abs(b))}·x"


def fittable(study: Study) -> Mask:
    if study.settings["fit"] == "power":
        return (study.x > 0) & (study.values > 0)
    return ~np.isnan(study.x + study.values)


def fitted(x: Floats, y: Floats, kind: str) -> Fit | None:
    power = kind == "power"
    if power:
        x, y = x[(usable := (x > 0) & (y > 0))], y[usable]
    if kind == "none" or len(x) < 3:
        return None
    line = fit_line(np.log(x), np.log(y)) if power else fit_line(x, y)
    return Fit(line, power, (x.min(), x.max())) if line else None


def statistic_of(study: Study) -> str:
    return str(study.settings["statistic"]) if study.numeric else "n"


def course(study: Study, rows: Mask) -> dict[str, Floats]:
    """At each time that has any of these rows: their number, statistic and its error."""
    x = period_starts(study.x[rows], study.settings["period"]) if study.dated else study.x[rows]
    times, which = np.unique(x, return_inverse=True)
    found = described(study.values[rows] if study.numeric else np.ones(len(x)), which, len(times))
    statistic, nothing = statistic_of(study), np.full(len(times), np.nan)
    low, high = (
        error_ends(found, study.settings["error_bars"]) if statistic == "mean" else (nothing,) * 2
    )
    return {"x": times, "n": found["n"], "y": found[statistic], "low": low, "high": high}
