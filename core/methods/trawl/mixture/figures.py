"""The figures of `mixture`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    ErrorBars,
    Figure,
    Handle,
    Line,
    Mark,
    Panel,
    Points,
    category_axis,
    stack_panels,
)
from crabwise.core.methods.trawl.mixture.fitting import Fit
from crabwise.core.methods.trawl.mixture.samples import Animals, Sample
from crabwise.core.methods.trawl.weights import EVERY_SEX

_MOST_BARS = 70
_LENGTH = "Length (mm)"


def histograms(fits: Sequence[tuple[Sample, Fit | None]], guide: Sequence[float]) -> Figure:
    every = np.concatenate([sample.classes.limits for sample, _ in fits if sample.classes])
    margin, panels = np.ptp(every) / 40, []
    axis = Axis(_LENGTH, range=(every.min() - margin, every.max() + margin))
    for sample, fit in fits:
        if not (classes := sample.classes):
            continue
        # Fine classes are fitted as they are, but drawn a few together.
        joined = -(-len(classes.counts) // _MOST_BARS)
        starts = np.arange(0, len(classes.counts), joined)
        limits = np.append(classes.limits[starts], classes.limits[-1])
        widths, width = np.diff(limits), joined * classes.width
        heights = np.add.reduceat(classes.counts, starts) * width / widths
        marks: list[Mark] = [
            Bars(
                (limits[:-1] + widths / 2)[own],
                heights[own],
                float(each),
                pale=True,
                label="Measured",
            )
            for each in np.unique(widths.round(9))
            for own in [widths.round(9) == each]
        ]
        modes: tuple[float, ...] = ()
        if fit:
            x = np.linspace(every.min() - margin, every.max() + margin, 301)
            chances = fit.model.by_component(fit.free[None], x)[0, :, 1:-1]
            curves, x = chances * classes.counts.sum() * width / (x[1] - x[0]), (x[1:] + x[:-1]) / 2
            marks += [Line(x, curve, "dashed", label="Year-class", keyed=True) for curve in curves]
            marks.append(Line(x, curves.sum(axis=0), colour=INK, label="All together", keyed=True))
            found = tuple(float(f"{mean:.4g}") for mean in fit.estimates[1])
            modes = tuple(guide) if len(guide) == len(found) else found
        panels.append(
            Panel(
                sample.sex or "all",
                axis,
                Axis("Animals", range=(0, None)),
                tuple(marks),
                f"{sample.name}, n = {classes.counts.sum():.0f}",
                handles=tuple(
                    Handle("modes", mode, None, (at,), modes) for at, mode in enumerate(modes)
                ),
            )
        )
    return Figure(stack_panels(panels), caption="The lengths, and the year-classes fitted to them.")


def growth_curve(rows: Sequence[Mapping[str, Any]], settings: Mapping[str, Any]) -> Figure:
    aged = [row for row in rows if not np.isnan(row["age"])]
    x = np.linspace(max(settings["t0"], 0), 2 + 1.3 * max(row["age"] for row in aged), 200)
    length = settings["l_infinity"] * -np.expm1(-settings["k"] * (x - settings["t0"]))
    marks: list[Mark] = [Line(x, length, colour=INK, label="Growth curve")]
    for series, sex in enumerate(dict.fromkeys(row["sex"] for row in aged)):
        age, mean, sd = np.array(
            [[r["age"], r["mean"], r["sd"]] for r in aged if r["sex"] == sex]
        ).T
        marks.append(ErrorBars(age, mean - sd, mean + sd, colour=series, label="± SD"))
        marks.append(
            Points(age, mean, colour=series, label=(sex or "all").capitalize(), keyed=bool(sex))
        )
    return Figure(
        (Panel("main", Axis("Age (years)"), Axis(_LENGTH, range=(0, None)), tuple(marks)),),
        caption="Each year-class's mean length ± SD, at the age that the growth curve gives it.",
    )


def by_age(rows: Sequence[Mapping[str, Any]]) -> Figure:
    x = np.arange(float(len(rows)))
    low, high, biomass, share = (
        np.array([row[name] for row in rows])
        for name in ("low_t", "high_t", "biomass_t", "biomass_share")
    )
    known = not np.isnan(biomass).any()
    marks = (
        Bars(x, biomass if known else 100 * share, label="Biomass"),
        ErrorBars(x, low, high, colour=INK, label="95 % interval"),
    )
    axes = (
        category_axis("Year-class", [row["cohort"] for row in rows]),
        Axis("Biomass (t)" if known else "Share of biomass (%)"),
    )
    caption = "Biomass by year-class, both sexes together" + ", with 95 % intervals" * known + "."
    return Figure((Panel("main", *axes, marks),), title=rows[0]["group"] or "", caption=caption)


def length_weight(animals: Animals) -> Figure:
    marks: list[Mark] = []
    fits, known = animals.curves.fits, np.isfinite(animals.length + animals.weighed)
    sexes = [sex for sex in fits if sex != EVERY_SEX]
    groups = {sex: animals.sex == sex for sex in sexes}
    groups["other" if sexes else EVERY_SEX] = ~np.isin(animals.sex, sexes)
    for series, (sex, own) in enumerate(groups.items()):
        x, y, label = animals.length[own & known], animals.weighed[own & known], sex.capitalize()
        if len(x):
            marks.append(Points(x, y, hollow=True, colour=series, label=label, keyed=bool(sexes)))
        if len(x) and sex in fits:
            ends = np.array([x.min(), x.max()])
            marks.append(
                Line(ends, np.exp(fits[sex].at(np.log(ends))[0]), colour=series, label=label)
            )
    return Figure(
        (Panel("main", Axis(_LENGTH, "log"), Axis("Weight (g)", "log"), tuple(marks)),),
        caption="Weight against length on log scales, with the least-squares lines.",
    )
