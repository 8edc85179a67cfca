"""The figures of `mixture`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    Figure,
    Handle,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_significant, is_year
from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.life_history.size_weight import EVERY_SEX
from crabwise.core.methods.shared.figure_parts import histogram_outline, sex_colour
from crabwise.core.methods.shared.placement import annotate
from crabwise.core.methods.trawl.mixture.inputs import LengthRecords
from crabwise.core.methods.trawl.mixture.samples import samples_by_group
from crabwise.core.methods.trawl.mixture.settings import MixtureSettings
from crabwise.core.methods.trawl.mixture.wording import cohort_names, sample_name, samples_in_answer
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import plus_minus_sd
from crabwise.core.trawl.mixture.diagnostics import is_supported
from crabwise.core.trawl.mixture.fit import MixtureFit
from crabwise.core.trawl.mixture.length_classes import LengthClasses
from crabwise.core.trawl.mixture.year_classes import AgeComposition, LengthSample, YearClass

TITLES = {
    "lengths": "Lengths and year-classes",
    "biomass": "Biomass by year-class",
    "growth": "Ages on the growth curve",
    "length-weight": "Length and weight",
}
_MOST_BARS = 70
_LENGTH = "Length (mm)"


def figures(
    records: LengthRecords,
    samples: Sequence[LengthSample],
    compositions: Sequence[AgeComposition],
    settings: MixtureSettings,
) -> dict[str, LazyFigure]:
    drawings = {}
    # Each opens on the group that the answer is about, which of many is the latest.
    if (shown := samples_in_answer(samples)) and (first := shown[0].group) != samples[0].group:
        order = [first, *reversed(samples_by_group(samples))]
        samples = sorted(samples, key=lambda each: order.index(each.group))
        compositions = sorted(compositions, key=lambda each: order.index(each.group))
    if groups := samples_by_group([sample for sample in samples if sample.classes]):
        members = list(groups.values())
        drawings["lengths"] = LazyFigure.each(_histograms, list(groups), members, settings.modes)
    if compositions:
        names = [composition.group for composition in compositions]
        drawings["biomass"] = LazyFigure.each(_biomass_by_age, names, compositions, len(names) > 1)
    year_classes = (each for composition in compositions for each in composition.year_classes)
    if aged := [each for each in year_classes if not np.isnan(each.age.value)]:
        drawings["growth"] = LazyFigure.of(_growth_curve, aged, settings.growth.curve)
    if records.weight_curves.fits:
        drawings["length-weight"] = LazyFigure.of(_length_weight, records)
    return drawings


def _histograms(samples: Sequence[LengthSample], guide: tuple[float, ...]) -> Figure:
    counted = [(sample, sample.classes) for sample in samples if sample.classes]
    limits = np.concatenate([classes.limits for _, classes in counted])
    margin, panels = np.ptp(limits) / 40, []
    low, high = limits.min() - margin, limits.max() + margin
    axes = (Axis(_LENGTH, range=(low, high)), Axis("Animals", range=(0, None)))
    for sample, classes in counted:
        # Fine classes are fitted as they are, but drawn a few together.
        per_bar = -(-len(classes.counts) // _MOST_BARS)
        marks: list[Mark] = [*_class_bars(classes, per_bar, sample.sex)]
        modes = guide if sample.fit else ()
        if (fit := sample.fit) and is_supported(sample):
            edges = np.linspace(low, high, 301)
            marks += _fitted_curves(fit, edges, per_bar * classes.width, sample.sex)
            means = tuple(float(f"{mean:.4g}") for mean in fit.means)
            modes = guide if len(guide) == len(means) else means
        title = f"{sample_name(sample)}, n = {classes.animals:,.0f}"
        handles = tuple(Handle("modes", mode, None, (at,), modes) for at, mode in enumerate(modes))
        panels.append(Panel(sample.sex or "all", *axes, tuple(marks), title, handles=handles))
    caption = "Length frequencies, with the normal year-classes fitted to them and their sum."
    if any(len(sample.strays) for sample in samples):
        caption += " Animals far from all the others are left out."
    animals = Sample(round(sum(classes.animals for _, classes in counted)), "animal")
    cell = Panel("main", *axes, tuple(_overlaid(counted, low, high))) if panels[1:] else None
    return Figure(stack_panels(panels), caption=caption, sample=animals, cell=cell)


def _overlaid(
    counted: Sequence[tuple[LengthSample, LengthClasses]], low: float, high: float
) -> Iterator[Line]:
    """Each sex's outline, and the sum of its year-classes."""
    per_bar = max(-(-len(classes.counts) // _MOST_BARS) for _, classes in counted)
    for sample, classes in counted:
        own: dict[str, Any] = {"group": sample.sex, "colour": sex_colour(sample.sex)}
        bars = _merge_classes(classes, per_bar)
        label = sample.sex.capitalize()
        yield histogram_outline(*bars, series="observed", label=label, keyed=True, **own)
        if sample.fit and is_supported(sample):
            edges = np.linspace(low, high, 301)
            *_, total = _fitted_curves(sample.fit, edges, per_bar * classes.width, sample.sex)
            yield replace(total, dash="dotted", label=f"{label}, fitted", **own)


def _merge_classes(classes: LengthClasses, per_bar: int) -> tuple[Floats, Floats]:
    """The bars' limits and heights. Their areas are in proportion to their counts."""
    starts = np.arange(0, len(classes.counts), per_bar)
    limits = np.append(classes.limits[starts], classes.limits[-1])
    counts = np.add.reduceat(classes.counts, starts)
    return limits, counts * per_bar * classes.width / np.diff(limits)


def _class_bars(classes: LengthClasses, per_bar: int, sex: str) -> Iterator[Bars]:
    """A mark for each width of bar."""
    limits, heights = _merge_classes(classes, per_bar)
    widths, colour = np.diff(limits), sex_colour(sex)
    for width in np.unique(widths.round(9)).tolist():
        alike = widths.round(9) == width
        x, y = (limits[:-1] + widths / 2)[alike], heights[alike]
        yield Bars(
            x, y, width, pale=True, series="observed", group=sex, colour=colour, label="Measured"
        )


def _fitted_curves(fit: MixtureFit, edges: Floats, bar_width: float, sex: str) -> Iterator[Line]:
    x = (edges[1:] + edges[:-1]) / 2
    curves = fit.expected_between(edges)[:, 1:-1] * bar_width / (edges[1] - edges[0])
    for y in curves:
        yield Line(
            x,
            y,
            "dashed",
            series="year_class",
            group=sex,
            colour=INK,
            label="Year-class",
            keyed=True,
        )
    total = curves.sum(axis=0)
    yield Line(x, total, series="fit", group=sex, colour=INK, label="All together", keyed=True)


def _growth_curve(aged: Sequence[YearClass], growth: VonBertalanffy) -> Figure:
    x = np.linspace(max(growth.t0, 0), 2 + 1.3 * max(each.age.value for each in aged), 200)
    curve = Line(x, growth.length_at(x), series="growth_curve", colour=INK, label="Growth curve")
    marks: list[Mark] = [curve]
    for sex in dict.fromkeys(each.sample.sex for each in aged):
        of_sex = (each for each in aged if each.sample.sex == sex)
        age, mean, sd = np.transpose([(c.age.value, c.mean.value, c.sd.value) for c in of_sex])
        marks += estimate_marks(
            age,
            plus_minus_sd(mean, sd),
            series="year_class",
            group=sex,
            colour=sex_colour(sex),
            label=sex.capitalize() or "All",
            keyed=bool(sex),
        )
    return Figure(
        (Panel("main", Axis("Age (years)"), Axis(_LENGTH, range=(0, None)), tuple(marks)),),
        caption="Mean length ± SD of each year-class, at the age that the von Bertalanffy growth "
        "curve (line) gives it.",
        sample=_animals_in(aged),
    )


def _animals_in(year_classes: Sequence[YearClass]) -> Sample:
    samples = {id(each.sample): each.sample.classes for each in year_classes}
    return Sample(round(sum(classes.animals for classes in samples.values() if classes)), "animal")


def _biomass_by_age(composition: AgeComposition, is_one_of_several: bool) -> Figure:
    names = cohort_names(composition)
    heights = Estimate.stack(biomass.tonnes for _, biomass in composition.by_age)
    label = "Biomass (t)"
    caption = "Biomass by year-class, both sexes together. Error bars are 95 % intervals."
    if np.isnan(heights.value).any():
        heights = Estimate(np.array([100 * biomass.share for _, biomass in composition.by_age]))
        label, caption = "Share of biomass (%)", "Biomass by year-class, both sexes together."
    x = np.arange(float(len(names)))
    if is_year(composition.group):
        # The classes come youngest first, and years of birth run the other way.
        x, names = x[::-1], names[::-1]
    marks = estimate_marks(x, heights, "bars", series="biomass", label="Biomass")
    panel = Panel("main", category_axis("Year-class", names), Axis(label), tuple(marks))
    return Figure(
        (panel,),
        title=composition.group * is_one_of_several,
        caption=caption,
        sample=_animals_in(composition.year_classes),
    )


def _length_weight(records: LengthRecords) -> Figure:
    fits, marks = records.weight_curves.fits, list[Mark]()
    weighed = np.isfinite(records.length + records.weight_g)
    sexes = [sex for sex in fits if sex != EVERY_SEX]
    groups = {sex: records.sex == sex for sex in sexes}
    groups["other" if sexes else EVERY_SEX] = ~np.isin(records.sex, sexes)
    lines = []
    for sex, rows in groups.items():
        x, y = records.length[rows & weighed], records.weight_g[rows & weighed]
        if not len(x):
            continue
        style: dict[str, Any] = {"group": sex if sex in sexes else "", "label": sex.capitalize()}
        style["colour"] = sex_colour(sex) if sexes else 0
        marks.append(Points(x, y, hollow=True, series="observed", keyed=bool(sexes), **style))
        if fit := fits.get(sex):
            ends = np.array([x.min(), x.max()])
            grams = np.exp(fit.predict(np.log(ends)).value)
            marks.append(Line(ends, grams, series="fit", **style))
            a, b = map(format_significant, (np.exp(fit.intercept), fit.slope.value))
            values = f"a = {a}, b = {b}, n = {fit.n:,}"
            lines.append(f"{sex.capitalize()}: {values}" if sexes else values)
    panel = Panel("main", Axis(_LENGTH, "log"), Axis("Weight (g)", "log"), tuple(marks))
    return Figure(
        (
            annotate(panel, lines, series="fitted_values", label="Fitted values")
            if lines
            else panel,
        ),
        caption="Weight W against length L, on logarithmic scales. Lines are W = aLᵇ, fitted by "
        "least squares to the logarithms.",
        sample=Sample(int(weighed.sum()), "animal"),
    )
