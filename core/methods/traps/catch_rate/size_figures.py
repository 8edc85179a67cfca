"""The size frequencies of `catch-rate`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    Figure,
    Guide,
    Panel,
    Sample,
    stack_panels,
)
from crabwise.core.analysis.grids import choose_columns, share_scales
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.dates import MONTHS
from crabwise.core.methods.shared.figure_parts import sex_colour
from crabwise.core.methods.traps.catch_rate.composition import SEX_NAMES, CatchSizes
from crabwise.core.methods.traps.catch_rate.inputs import CatchSummary
from crabwise.core.recapture.sizes import SizeSample
from crabwise.core.stats.bins import bin_index
from crabwise.core.stats.groups import group_sums

_MOST_CLASSES = 500


@dataclass(frozen=True)
class _Histograms:
    """Classes start at multiples of their width, so that those of different months line up."""

    width: float
    first: float
    last: float
    legal_size: float | None

    @classmethod
    def covering(cls, sizes: Floats, width: float, legal_size: float | None) -> "_Histograms":
        width *= max(float(np.ceil(np.ptp(sizes) / width / _MOST_CLASSES)), 1)
        first, last = bin_index(np.array([sizes.min(), sizes.max()]), width)
        return cls(width, first, last, legal_size)

    def panel(self, name: str, samples: Mapping[str, SizeSample], title: str = "") -> Panel:
        """With the sexes stacked."""
        x = self.width * (np.arange(self.first, self.last + 1) + 0.5)
        marks, base = list[Bars | Guide](), np.zeros(len(x))
        for sex, sample in samples.items():
            classes = (bin_index(sample.sizes, self.width) - self.first).astype(int)
            top = base + group_sums(classes, sample.number, len(x))
            bars = Bars(x, top, self.width, base, series="sizes", group=sex, colour=sex_colour(sex))
            marks.append(replace(bars, label=sex.capitalize(), keyed=name != sex))
            base = top
        low, high = (self.first - 1) * self.width, (self.last + 2) * self.width
        if legal := self.legal_size:
            marks.append(
                Guide("x", legal, series="legal", label="Legal size", colour=INK, keyed=True)
            )
            low, high = min(low, legal - self.width), max(high, legal + self.width)
        x_axis = Axis("Size (mm)", range=(max(low, 0), high))
        return Panel(
            name, x_axis, Axis("Animals", range=(0, None), whole=True), tuple(marks), title
        )

    def caption(self, what: str) -> str:
        legal = f" The line is the legal size, {self.legal_size:g} mm." if self.legal_size else ""
        return f"{what}, by sex, in classes of {self.width:g} mm.{legal}"


def draw_sizes(samples: dict[str, SizeSample], width: float, legal_size: float | None) -> Figure:
    sizes = np.concatenate([sample.sizes for sample in samples.values()])
    histograms = _Histograms.covering(sizes, width, legal_size)
    panels = [
        histograms.panel(sex, {sex: sample}, f"{sex.capitalize()}, n = {sample.n:,.0f}")
        for sex, sample in samples.items()
    ]
    return Figure(
        stack_panels(panels),
        caption=histograms.caption("Sizes of the animals at their first capture"),
        sample=Sample(round(sum(sample.n for sample in samples.values())), "animal"),
        cell=histograms.panel("main", samples),
    )


def draw_monthly_sizes(summary: CatchSummary, width: float) -> LazyFigure:
    """A page for each year, the latest first; or one for a season."""
    sizes = summary.catch_sizes
    year = (1970 + sizes.month // 12) * summary.periods.spans_years
    years = np.unique(year)[::-1].tolist()
    histograms = _Histograms.covering(sizes.size, width, summary.legal_size)
    draw = partial(_draw_months, sizes=sizes, histograms=histograms)
    return LazyFigure.each(draw, list(map(str, years)), [year == each for each in years])


def _draw_months(rows: Mask, sizes: CatchSizes, histograms: _Histograms) -> Figure:
    def by_sex(among: Mask) -> dict[str, SizeSample]:
        found = {sex: among & (sizes.sex == at) for at, sex in enumerate(SEX_NAMES)}
        return {s: SizeSample(sizes.size[r], sizes.number[r]) for s, r in found.items() if r.any()}

    panels = []
    for month in np.unique(sizes.month[rows]).tolist():
        name, own = f"{MONTHS[month % 12][:3]} {1970 + month // 12}", sizes.month == month
        title = f"{name} (n = {sizes.number[own].sum():,.0f})"
        panels.append(replace(histograms.panel(name, by_sex(own), title), group=name))
    return Figure(
        share_scales(panels),
        choose_columns(panels),
        caption=histograms.caption("Sizes of the animals in each month's catch"),
        sample=Sample(round(sizes.number[rows].sum()), "capture"),
        is_grid=True,
        cell=histograms.panel("main", by_sex(rows)),
    )
