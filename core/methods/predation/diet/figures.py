"""The figures of `diet`: their list, and those of the shares of the prey that are followed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    Axis,
    Figure,
    Mark,
    Panel,
    Points,
    Sample,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.grids import MOST_PANELS
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.table import Table
from crabwise.core.common.text import truncate
from crabwise.core.methods.predation.diet.comparison_tables import temperatures_table
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.maps import maps
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.size_figures import size_figures
from crabwise.core.methods.predation.diet.subjects import by_prey
from crabwise.core.methods.predation.diet.tables import name_prey
from crabwise.core.methods.predation.diet.wording import define_share
from crabwise.core.methods.predation.figures import bars_by_year, year_labels
from crabwise.core.methods.shared.figure_parts import label_outer_axes

TITLES = {
    "map": "Map: where it is eaten",
    "years": "Diet by year and size",
    "composition": "Whole diet by year and size",
    "ranking": "Whole diet, ranked",
    "main_prey": "Main prey by year and size",
    "maps": "Maps side by side",
    "stations": "Map: the hauls",
    "hauls": "Each haul",
    "sizes": "Sizes of the prey",
    "sizes_by_year": "Sizes, years side by side",
    "predator_size": "Prey size against predator size",
    "temperature": "Temperature",
}
DATA_SERIES = {
    **dict.fromkeys(("map", "maps"), ("eaten", "uneaten", "legs", "overlay")),
    "hauls": ("hauls",),
    "stations": ("hauls", "overlay"),
    **dict.fromkeys(("sizes", "sizes_by_year"), ("eaten", "survey")),
    "predator_size": ("prey",),
}
_SHARES = {"percent_weight": "By weight (%)", "percent_occurrence": "Occurrence (%)"}
_MOST_YEARS_ACROSS = 12
_TEMPERATURES = {"eaten": "Where the prey was eaten", "uneaten": "Where it was not"}


def prey_figures(
    every: Sequence[DietFindings], diet: Table, settings: DietSettings
) -> dict[str, LazyFigure]:
    found = {"years": LazyFigure.of(_shares, every, diet), "hauls": by_prey(_hauls, every)}
    if not np.isnan(every[0].hauls.temperature).all():
        found["temperature"] = by_prey(_temperatures, every)
    return found | maps(every, settings) | size_figures(every)


def _shares(every: Sequence[DietFindings], diet: Table) -> Figure:
    """One prey has its two shares one above the other. Several have a column or a row each."""
    caption = (
        "The prey's share of the diet by weight, and of the stomachs in which it occurred, by year "
        "and length of predator. Error bars are 95 % intervals from resampling the hauls. "
        f"{define_share(every)}"
    )
    panels = []
    for prey in (each.prey for each in every[: MOST_PANELS // 2]):
        rows = np.flatnonzero(diet.columns["prey"] == prey.name)
        years, groups = diet.columns["year"][rows], diet.columns["size_group"][rows].tolist()
        for name, label in _SHARES.items():
            axis, marks = bars_by_year(
                years, groups, diet.estimate(name)[rows], "share", "{group} cm"
            )
            panel = Panel(name, axis, Axis(label, range=(0, None)), marks)
            named = replace(panel, name=f"{name}/{prey.name}", title=truncate(prey.name, 48))
            panels.append(panel if prey.is_alone else named)
    sample = Sample(round(every[0].hauls.totals.stomachs.sum()), "stomach")
    if 1 < len(every) <= 3 and len(every) * len(every[0].diets) <= _MOST_YEARS_ACROSS:
        across = [*panels[::2], *(replace(panel, title="") for panel in panels[1::2])]
        return Figure(label_outer_axes(across, len(every)), len(every), "", caption, sample)
    if len(every) > 1:
        return Figure(label_outer_axes(panels, 2), 2, caption=caption, sample=sample)
    return Figure(stack_panels(panels), caption=f"{caption} {name_prey(every[0])}", sample=sample)


def _hauls(findings: DietFindings) -> Figure:
    hauls = findings.hauls
    totals, names = hauls.totals.sum(axis=1), [name and f"Haul {name}" for name in hauls.names]
    points = Points(totals.content_g, totals.prey_g, names, series="hauls", label="Hauls")
    axes = (
        Axis("All food in the stomachs (g)", range=(0, None)),
        Axis("Prey in the stomachs (g)", range=(0, None)),
    )
    return Figure(
        (Panel("main", *axes, (points,)),),
        caption="The weight of the prey in each haul's stomachs, against that of all their food.",
        sample=Sample(len(names), "haul"),
    )


def _temperatures(findings: DietFindings) -> Figure:
    table, hauls = temperatures_table(findings), findings.hauls
    axis = category_axis("Year", year_labels(table.columns["year"]))
    is_shown = np.isin(year_labels(hauls.year), axis.categories)
    marks: list[Mark] = []
    for at, (name, label) in enumerate(_TEMPERATURES.items()):
        x, means = np.arange(len(table)) + 0.24 * (at - 0.5), table.estimate(name)
        marks += estimate_marks(
            x, means, series=name, colour=at, hollow=bool(at), label=label, keyed=True
        )
    return Figure(
        (Panel("main", axis, Axis("Bottom temperature (°C)"), tuple(marks)),),
        caption="Mean bottom temperature at hauls where the prey was and was not eaten. Error bars "
        "are 95 % intervals.",
        sample=Sample(int((is_shown & np.isfinite(hauls.temperature)).sum()), "haul"),
    )
