"""The figures of `consumption`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    Figure,
    Mark,
    Panel,
    Points,
    axis_for_amounts,
    category_axis,
)
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.predation.figures import bars_by_year, year_labels
from crabwise.core.methods.shared.figure_parts import (
    LOG_AXIS_NOTE,
    amount_axis,
    needs_log,
)
from crabwise.core.predation.consumption import Consumption, ErrorSource
from crabwise.core.stats.estimate import Estimate

TITLES = {
    "tonnes": "Tonnes eaten",
    "ages": "Numbers eaten, by age",
    "uncertainty": "What matters most",
    "diet": "The prey in the diet, as entered",
}
DATA_SERIES = {"diet": ("entered",)}
_SOURCE_TICKS: dict[ErrorSource, str] = {
    "diet": "Prey's share \nof the diet",
    "ration": "Daily ration",
    "biomass": "Predator biomass",
    "prey_weight": "Weight of one prey",
}
# With more groups than this, no reader could match their colours to a legend.
_MOST_GROUPS, _LEADERS = 12, 5
_LEADERS_NOTE = f"The {_LEADERS} largest over all years are named; dots are the others."


def figures(
    data: SheetData, years: Table, ages: Table, eaten: Consumption
) -> dict[str, LazyFigure]:
    found = {"tonnes": LazyFigure.of(_tonnes, years), "diet": LazyFigure.of(_diet, data)}
    if prey := list(dict.fromkeys(ages.columns["prey"])):
        found["ages"] = LazyFigure.each(_ages, [name or "" for name in prey], prey, ages)
    if eaten.variances:
        found["uncertainty"] = LazyFigure.of(_sources, eaten.variances)
    return found


def _tonnes(years: Table) -> Figure:
    prey, tonnes = [name or "" for name in years.columns["prey"]], years.estimate("consumed_t")
    is_log = needs_log(tonnes.value)
    axis, marks, note = _by_year(years.columns["year"], prey, tonnes, "tonnes", is_log)
    caption = f"Weight of prey eaten in each year. Error bars are 95 % intervals.{note}"
    return Figure(
        (Panel("main", axis, amount_axis("Eaten (t)", is_log), marks),),
        caption=f"{caption} {LOG_AXIS_NOTE}" if is_log else caption,
    )


def _diet(data: SheetData) -> Figure:
    names = zip(data["prey"], data["size_group"], strict=True)
    groups = [", ".join(filter(None, parts)) for parts in names]
    percent = Estimate(data["percent_weight"])
    axis, marks, note = _by_year(data["year"], groups, percent, "entered")
    caption = f"The prey's share of the diet by weight, by year and size group of predators.{note}"
    shown = tuple(mark for mark in marks if isinstance(mark, Bars | Points))
    return Figure(
        (Panel("main", axis, Axis("Prey in diet (%)", range=(0, None)), shown),),
        caption=caption,
    )


def _by_year(
    years: Floats,
    groups: Sequence[str],
    amounts: Estimate[Floats],
    series: str,
    is_log: bool = False,
) -> tuple[Axis, tuple[Mark, ...], str]:
    """The axis, the marks, and anything that the caption must add."""
    if len(set(groups)) > _MOST_GROUPS:
        return *_leaders_by_year(years, groups, amounts, series), f" {_LEADERS_NOTE}"
    return *bars_by_year(years, groups, amounts, series, "{group}", is_log=is_log), ""


def _leaders_by_year(
    years: Floats, groups: Sequence[str], amounts: Estimate[Floats], series: str
) -> tuple[Axis, tuple[Mark, ...]]:
    """Points for the largest groups, in their order, and after them a column of all the others."""
    totals: dict[str, float] = {}
    for group, amount in zip(groups, np.nan_to_num(amounts.value), strict=True):
        totals[group] = totals.get(group, 0) + amount
    leaders = sorted(totals, key=lambda group: -totals[group])[:_LEADERS]
    ranks = np.array([leaders.index(g) if g in leaders else len(leaders) for g in groups])
    labels = year_labels(years)
    distinct = list(dict.fromkeys(labels))
    x = np.array([distinct.index(label) for label in labels])
    x = x + 0.8 * ((ranks + 0.5) / (len(leaders) + 1) - 0.5)
    marks: list[Mark] = []
    for rank, group in enumerate(leaders):
        rows = np.flatnonzero(ranks == rank)
        marks += estimate_marks(
            x[rows],
            amounts[rows],
            series=series,
            group=group,
            colour=rank,
            label=group or "All",
            keyed=True,
        )
    rows = np.flatnonzero(ranks == len(leaders))
    names, label = [groups[row] for row in rows.tolist()], f"The other {len(totals) - len(leaders)}"
    others = Points(
        x[rows],
        amounts.value[rows],
        names,
        small=True,
        series=series,
        colour=INK,
        label=label,
        keyed=True,
    )
    return category_axis("Year", distinct), (*marks, others)


def _ages(prey: str | None, table: Table) -> Figure:
    rows = np.flatnonzero(table.columns["prey"] == prey)
    rows = rows[np.argsort(table.columns["year"][rows], kind="stable")]
    years, ages = table.columns["year"][rows], table.columns["age"][rows].tolist()
    numbers = table.estimate("eaten")[rows]
    # Of every prey, so that all their figures have the same axis.
    every = table.estimate("eaten").value
    is_log = needs_log(every)
    y_axis, unit = axis_for_amounts(
        "Number eaten", every[every > 0].min() if is_log else every.max()
    )
    borrows = table.columns["sizes_from"][rows].astype(bool)
    axis, marks = bars_by_year(
        years,
        ages,
        numbers.scaled(1 / unit),
        "numbers",
        "Age {group}",
        is_log=is_log,
        starred=borrows,
    )
    caption = "Number of prey eaten, by year and age. Error bars are 95 % intervals."
    if borrows.any():
        axis = replace(axis, label="Year (* with the prey sizes of other years)")
        caption += (
            " Open marks (*) rest on the sizes of other years, so their ages were not observed."
        )
    return Figure(
        (Panel("main", axis, amount_axis(y_axis.label, is_log), marks),),
        title=prey or "",
        keeps_colours=True,
        caption=f"{caption} {LOG_AXIS_NOTE}" if is_log else caption,
    )


def _sources(variances: Mapping[ErrorSource, float]) -> Figure:
    percent = 100 * np.array(list(variances.values())) / sum(variances.values())
    bars = Bars(np.arange(float(len(percent))), percent, series="share", label="Share")
    axis = category_axis("Source of error", [_SOURCE_TICKS[source] for source in variances])
    return Figure(
        (Panel("main", axis, Axis("Share of the variance (%)", range=(0, 100)), (bars,)),),
        caption="Share of the variance of a year's consumption that comes from each source of "
        "error, averaged over the years.",
    )
