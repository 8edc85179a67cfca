"""The figures of `consumption`."""

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    ErrorBars,
    Figure,
    Mark,
    Panel,
    axis_for_amounts,
    category_axis,
    dodge,
)
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Ints
from crabwise.core.methods.predation.prey import year_name


def _bars(table: Table, rows: Ints, by: str, fields: tuple[str, str, str], label: str) -> Panel:
    columns = {name: values[rows] for name, values in table.columns.items()}
    years = [year_name(year) or "All" for year in columns["year"]]
    axis, series = dodge("Year", years, [name or "" for name in columns[by]])
    up, size = axis_for_amounts(label, np.nanmax([0, *columns[fields[0]]]) if by == "age" else 0)
    marks: list[Mark] = []
    for at, (name, own, x) in enumerate(series):
        y, low, high = (columns[field][own] / size for field in fields)
        key = f"Age {name}" if by == "age" else name
        marks.append(Bars(x, y, 0.8 / len(series), colour=at, label=key, keyed=bool(name)))
        marks.append(ErrorBars(x, low, high, colour=INK, label="95 % interval"))
    return Panel("main", axis, up, tuple(marks))


def tonnes(years: Table) -> Figure:
    fields = ("consumed_t", "consumed_low", "consumed_high")
    panel = _bars(years, np.arange(len(years)), "prey", fields, "Eaten (t)")
    return Figure((panel,), caption="The weight of prey eaten in each year, with 95 % intervals.")


def by_age(prey: str | None, ages: Table) -> Figure:
    rows = np.flatnonzero(ages.columns["prey"] == prey)
    rows = rows[np.argsort(ages.columns["year"][rows], kind="stable")]
    panel = _bars(ages, rows, "age", ("eaten", "eaten_low", "eaten_high"), "Number eaten")
    return Figure(
        (panel,),
        title=prey or "",
        caption="The number of prey eaten, by year and age, with 95 % intervals.",
    )


def sources(table: Table) -> Figure:
    names = [
        name.removeprefix("The ").capitalize().replace(" of the", " \nof the")
        for name in table.columns["source"]
    ]
    bars = Bars(np.arange(float(len(table))), 100 * table.columns["share"], label="Share")
    axes = (
        category_axis("Source of error", names),
        Axis("Share of the variance (%)", range=(0, 100)),
    )
    return Figure(
        (Panel("main", *axes, (bars,)),),
        caption="Where the uncertainty in a year's total comes from, averaged over the years.",
    )
