"""The figures of `consumption`."""

from collections.abc import Mapping

import numpy as np

from crabwise.core.analysis.figure import Axis, Bars, Figure, Panel, axis_for_amounts, category_axis
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.table import Table
from crabwise.core.methods.predation.figures import bars_by_year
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
    axis, marks = bars_by_year(years.columns["year"], prey, tonnes, "tonnes", "{group}")
    panel = Panel("main", axis, Axis("Eaten (t)", range=(0, None)), marks)
    return Figure((panel,), caption="The weight of prey eaten in each year, with 95 % intervals.")


def _diet(data: SheetData) -> Figure:
    names = zip(data["prey"], data["size_group"], strict=True)
    groups = [", ".join(filter(None, parts)) for parts in names]
    percent = Estimate(data["percent_weight"])
    axis, marks = bars_by_year(data["year"], groups, percent, "entered", "{group}")
    bars = tuple(mark for mark in marks if isinstance(mark, Bars))
    return Figure(
        (Panel("main", axis, Axis("Prey in diet (%)", range=(0, None)), bars),),
        caption="The prey's share of the diet by weight, for each year and group of predators.",
    )


def _ages(prey: str | None, table: Table) -> Figure:
    rows = np.flatnonzero(table.columns["prey"] == prey)
    rows = rows[np.argsort(table.columns["year"][rows], kind="stable")]
    years, ages = table.columns["year"][rows], table.columns["age"][rows].tolist()
    numbers = table.estimate("eaten")[rows]
    y_axis, unit = axis_for_amounts("Number eaten", numbers.value.max())
    axis, marks = bars_by_year(years, ages, numbers.scaled(1 / unit), "numbers", "Age {group}")
    return Figure(
        (Panel("main", axis, y_axis, marks),),
        title=prey or "",
        caption="The number of prey eaten, by year and age, with 95 % intervals.",
    )


def _sources(variances: Mapping[ErrorSource, float]) -> Figure:
    percent = 100 * np.array(list(variances.values())) / sum(variances.values())
    bars = Bars(np.arange(float(len(percent))), percent, series="share", label="Share")
    axis = category_axis("Source of error", [_SOURCE_TICKS[source] for source in variances])
    return Figure(
        (Panel("main", axis, Axis("Share of the variance (%)", range=(0, 100)), (bars,)),),
        caption="Where the uncertainty in a year's total comes from, averaged over the years.",
    )
