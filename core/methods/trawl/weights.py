"""What an animal of a given length weighs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.errors import InputError
from crabwise.core.stats.lines import StraightLine, fit_line

EVERY_SEX = "all"
# A sex with fewer weighed animals than this takes the curve of all together.
_ENOUGH = 10


@dataclass(frozen=True, eq=False)
class WeightCurves:
    # For each sex and for all together: a and b, in grams = a·length^b.
    curves: Mapping[str, tuple[float, float]]
    # The same on logs, as fitted to the weighed animals.
    fits: Mapping[str, StraightLine]
    # The user gave a and b, which then hold even for an animal that was weighed.
    is_given: bool
    # Nothing says what a is, so weights are only right relative to each other.
    is_relative: bool

    def curve(self, sex: str) -> tuple[float, float]:
        return self.curves.get(sex, self.curves[EVERY_SEX])

    def grams(self, sex: Array, length: Floats, weighed: Floats) -> Floats:
        a, b = self.curve(EVERY_SEX)
        grams = a * length**b
        for name, (a, b) in self.curves.items():
            grams = np.where(sex == name, a * length**b, grams)
        is_curve = self.is_given or self.is_relative
        return grams if is_curve else np.where(np.isnan(weighed), grams, weighed)


def weight_curves(
    sex: Array, length: Floats, weighed: Floats, settings: Mapping[str, Any]
) -> WeightCurves:
    a, b = settings["weight_a"], settings["weight_b"]
    if a and not b:
        raise InputError("With a, in weight = a·lengthᵇ, enter b too.")
    known = np.isfinite(length + weighed)
    groups = {EVERY_SEX: known} | {
        name: own for name in ("male", "female") if (own := known & (sex == name)).sum() >= _ENOUGH
    }
    logs = {name: (np.log(length[own]), np.log(weighed[own])) for name, own in groups.items()}
    fits = {name: fit for name, pair in logs.items() if (fit := fit_line(*pair))}
    if a:
        return WeightCurves({EVERY_SEX: (a, b)}, fits, True, False)
    curves = {}
    for name, (x, y) in logs.items():
        # Weights from a narrow range of sizes can give any slope at all.
        slope = b or (fits[name].slope if name in fits and 1 < fits[name].slope < 5 else 3.0)
        curves[name] = (float(np.exp((y - slope * x).mean())) if len(x) else 1.0, slope)
    return WeightCurves(curves, fits, False, not known.any())
