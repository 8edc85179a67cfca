"""A year's diet by size group, with intervals from drawing its hauls again."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask, safe_divide
from crabwise.core.methods.predation.diet.areas import Area, squares_of
from crabwise.core.methods.predation.diet.stomachs import Hauls
from crabwise.core.stats.intervals import TAIL, mean_and_sd

# Hauls × replicates drawn at once: few enough that each block reuses the last one's memory.
# Four times as many take twice as long, in asking the system for fresh pages.
_BLOCK = 1 << 15
_COUNTS = ("stomachs", "empty", "with_prey", "with_legs")
# What is divided by what.
_RATIOS = {
    "percent_weight": ("prey_inside", "content_inside"),
    "percent_occurrence": ("with_prey", "base"),
    "mean_content_g": ("content", "stomachs"),
    "prey_per_stomach": ("kills", "stomachs"),
    "item_weight_g": ("item_weight", "items"),
    "predator_weight_g": ("predator_weight", "stomachs"),
    "temperature": ("degrees", "with_degrees"),
}


class YearsDiet:
    def __init__(
        self, hauls: Hauls, rows: Ints, area: Area | None, settings: Mapping[str, Any]
    ) -> None:
        self._settings, own = settings, {name: values[rows] for name, values in hauls.sums.items()}
        self.by_squares = bool(area) and settings["averaging"] == "squares"
        self.inside: Mask = np.ones(len(rows), bool)
        if area and (self.by_squares or settings["area"]):
            self.inside = area.holds(hauls.points[rows])
        temperature, has_stomachs = hauls.temperature[rows, None], own["stomachs"] > 0
        own |= {
            f"{name}_inside": own[name] * self.inside[:, None]
            for name in ("prey", "content", "stomachs")
        }
        own["base"] = own["stomachs"] - own["empty"] * (settings["occurrence_base"] == "food")
        own["degrees"] = np.nan_to_num(temperature) * has_stomachs
        own["with_degrees"] = ~np.isnan(temperature) * has_stomachs * 1.0
        self.sums = own
        # By numerator or denominator, ratio, size group and haul.
        self._parts = np.array(
            [[own[name].T for name in names] for names in zip(*_RATIOS.values(), strict=True)]
        )
        self._in_squares: list[tuple[Any, Any]] = []
        if self.by_squares:
            at = np.flatnonzero(self.inside)
            square = squares_of(hauls.points[rows][at])
            for prey, content in zip(own["prey"].T, own["content"].T, strict=True):
                fed = content[at] > 0
                which = np.unique(square[fed], return_inverse=True)[1]
                shape = (which.max(initial=-1) + 1, len(rows))
                prey, content = (
                    scipy.sparse.csr_array((v[at][fed], (which, at[fed])), shape, dtype=float)
                    for v in (prey, content)
                )
                self._in_squares.append((prey, content))

    def _ratios(self, times: Floats) -> Floats:
        """By ratio, size group and replicate, with each haul counted so many times."""
        top, bottom = (self._parts.reshape(-1, len(times)) @ times).reshape(
            *self._parts.shape[:3], -1
        )
        ratios = safe_divide(top, bottom)
        for group, (prey, content) in enumerate(self._in_squares):
            eaten, held = prey @ times, content @ times
            squares = np.count_nonzero(held, axis=0)
            eaten /= np.maximum(held, 1e-300, out=held)
            ratios[0, group] = safe_divide(eaten.sum(axis=0), squares * 1.0)
        ratios[:2] *= 100
        return ratios

    def _resampled(self, random: np.random.Generator) -> Floats:
        hauls, replicates = len(self.inside), self._settings["replicates"]
        size, blocks = max(_BLOCK // hauls, 16), []
        for start in range(0, replicates, size):
            count = min(size, replicates - start)
            drawn = random.integers(0, hauls, (hauls, count), np.int32) * count + np.arange(
                count, dtype=np.int32
            )
            times = np.bincount(drawn.ravel(), minlength=hauls * count).reshape(hauls, count)
            blocks.append(self._ratios(times.astype(float)))
        return np.concatenate(blocks, axis=-1)

    def columns(self, random: np.random.Generator) -> dict[str, Floats]:
        """Each with a value for each size group."""
        estimates, drawn = (
            self._ratios(np.ones((len(self.inside), 1)))[..., 0],
            np.sort(self._resampled(random)),
        )
        count = np.count_nonzero(~np.isnan(drawn), axis=-1)
        ends = [
            np.take_along_axis(
                drawn, np.round(share * (count - 1)).astype(np.int64)[..., None], -1
            )[..., 0]
            for share in (TAIL, 1 - TAIL)
        ]
        se = mean_and_sd(drawn, -1)[1]
        # One haul, or none with the prey, gives the same value every time: that is no certainty.
        varies = ends[1] - ends[0] > 1e-9 * abs(estimates)
        columns = {name: self.sums[name].sum(axis=0) for name in (*_COUNTS, "stomachs_inside")}
        for suffix, values in {"_low": ends[0], "_high": ends[1], "_se": se}.items():
            columns |= {
                name + suffix: v
                for name, v in zip(_RATIOS, np.where(varies, values, np.nan), strict=True)
            }
        squares = [content.shape[0] for _, content in self._in_squares] or np.full(
            estimates.shape[1], np.nan
        )
        hauls = np.count_nonzero(self.sums["stomachs"], axis=0)
        return (
            columns
            | dict(zip(_RATIOS, estimates, strict=True))
            | {"hauls": hauls, "squares": np.array(squares, float)}
        )
