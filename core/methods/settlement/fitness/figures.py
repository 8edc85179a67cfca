"""The figures of `fitness`."""

from collections.abc import Callable

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    Figure,
    Handle,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.settlement.fitness.peak import CHANGE
from crabwise.core.methods.settlement.habitat import Patches

# From adults, and κ over its setting, to fitness.
Fitness = Callable[[Floats, Floats | float], Floats]
_ADULTS = "Adults on the patch"


def curve(fitness: Fitness, adults: Floats, best: float, at: float, label: str) -> Figure:
    marks: list[Mark] = [
        Line(adults, fitness(adults, 1 + CHANGE), "dashed", colour=3, label="κ + 20 %", keyed=True),
        Line(adults, fitness(adults, 1), label="κ as set", keyed=True),
        Line(adults, fitness(adults, 1 - CHANGE), "dotted", colour=1, label="κ − 20 %", keyed=True),
    ]
    if not np.isnan(best):
        marks.append(
            Points(
                x := np.array([best]), fitness(x, 1), colour=INK, label="Best density", keyed=True
            )
        )
    axes = (Axis(_ADULTS, range=(0, adults[-1])), Axis(label, range=(0, None)))
    return Figure(
        (Panel("main", *axes, tuple(marks), handles=(Handle("adults", at),)),),
        caption="A settler's fitness against the adults on its patch, in better and worse habitat.",
    )


def parts(table: Table) -> Figure:
    x = table.columns["adults"]
    panels = [
        Panel(
            name,
            Axis(_ADULTS, range=(0, x[-1])),
            Axis(label, range=(0, None)),
            (Line(x, table.columns[name], label=label),),
        )
        for name, label in (("survival", "Survival"), ("size_mm", "Size (mm)"))
    ]
    return Figure(
        stack_panels(panels),
        caption="The trade-off: survival to first breeding, and size at that time.",
    )


def surface(fitness: Fitness, most: float, kappa: float, patches: Patches, label: str) -> Figure:
    adults, quality = patches.adults[0], patches.kappa[0]
    x_edges = (0.0, max(most, 1.03 * adults.max()))
    y_edges = (min(0.4 * kappa, 0.97 * quality.min()), max(1.6 * kappa, 1.03 * quality.max(), 1e-6))
    x, y = np.meshgrid(*Image(np.zeros((70, 110)), x_edges, y_edges).centres())
    marks = (
        Image(fitness(x, y / (kappa or 1)), x_edges, y_edges, label=label),
        Points(adults, quality, hollow=True, colour=INK, label="Patch", keyed=True),
    )
    return Figure(
        (Panel("main", Axis(_ADULTS), Axis("Quality κ (mm a day)"), marks, colour_bar=label),),
        caption="Fitness for each density of adults and quality of habitat, with the patches on "
        "it.",
    )


def sensitivity(table: Table, what: str) -> Figure:
    x = np.arange(len(table), dtype=float)
    marks = [
        Bars(
            x + 0.38 * (at - 0.5),
            table.columns[f"{side}_percent"],
            0.38,
            colour=at,
            label=label,
            keyed=True,
        )
        for at, (side, label) in enumerate((("lower", "20 % lower"), ("higher", "20 % higher")))
    ]
    names = [" \n".join(name.rsplit(" ", 1)) for name in table.columns["parameter"]]
    axes = (category_axis("", names), Axis(f"Change in {what} (%)"))
    return Figure(
        (Panel("main", *axes, tuple(marks)),),
        caption=f"How a change of 20 % in each parameter moves the {what}.",
    )
