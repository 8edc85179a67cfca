"""The figures of `fitness`."""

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
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.table import Table
from crabwise.core.methods.settlement.fitness.settings import FitnessSettings
from crabwise.core.methods.shared.contour_marks import labelled_contours
from crabwise.core.settlement.fitness import PERTURBATION, SettlerProspects
from crabwise.core.settlement.habitat import Patches

TITLES = {
    "curve": "Fitness against adults",
    "parts": "Survival and size",
    "surface": "Adults × quality",
    "sensitivity": "Sensitivity",
}
_ADULTS = "Adults on the patch"


def figures(
    prospects: SettlerProspects,
    best: float,
    patches: Patches,
    curve: Table,
    sensitivity: Table,
    settings: FitnessSettings,
) -> dict[str, LazyFigure]:
    drawn = {
        "curve": LazyFigure.of(_curve, prospects, best, settings),
        "parts": LazyFigure.of(_parts, curve),
        "surface": LazyFigure.of(_surface, prospects, patches, settings.most_adults),
    }
    if len(sensitivity):
        drawn["sensitivity"] = LazyFigure.of(_sensitivity, sensitivity, prospects)
    return drawn


def _fitness_label(prospects: SettlerProspects) -> str:
    return "Fitness (eggs)" if prospects.eggs_per_mm3 else "Relative fitness"


def _curve(prospects: SettlerProspects, best: float, settings: FitnessSettings) -> Figure:
    x = settings.most_adults * np.linspace(0, 1, 301) ** 1.5
    better, as_set, worse = (
        prospects.fitness(x, prospects.life.kappa * (1 + change))
        for change in (PERTURBATION, 0, -PERTURBATION)
    )
    marks: list[Mark] = [
        Line(x, better, "dashed", series="better", colour=3, label="κ + 20 %", keyed=True),
        Line(x, as_set, series="fitness", label="κ as set", keyed=True),
        Line(x, worse, "dotted", series="worse", colour=2, label="κ − 20 %", keyed=True),
    ]
    if best <= settings.most_adults:
        peak = np.array([best]), prospects.fitness([best])
        marks.append(Points(*peak, series="peak", colour=INK, label="Best density", keyed=True))
    axes = Axis(_ADULTS, range=(0, x[-1])), Axis(_fitness_label(prospects), range=(0, None))
    return Figure(
        (Panel("main", *axes, tuple(marks), handles=(Handle("adults", settings.adults),)),),
        caption="A settler's fitness against the adults on its patch, with the habitat's quality κ "
        "as set, 20 % better and 20 % worse.",
    )


def _parts(table: Table) -> Figure:
    x, panels = table.columns["adults"], []
    for name, label in (("survival", "Survival"), ("size_mm", "Size (mm)")):
        axes = Axis(_ADULTS, range=(0, x[-1])), Axis(label, range=(0, None))
        panels.append(Panel(name, *axes, (Line(x, table.columns[name], series=name, label=label),)))
    caption = (
        "A settler's survival to first breeding, and its size then, by the adults on its patch."
    )
    return Figure(stack_panels(panels), caption=caption)


def _surface(prospects: SettlerProspects, patches: Patches, most_adults: int) -> Figure:
    adults, quality = patches.adults[0], patches.kappa[0]
    kappa, label = prospects.life.kappa, _fitness_label(prospects)
    x_edges = (0.0, max(most_adults, 1.03 * adults.max()))
    y_edges = (min(0.4 * kappa, 0.97 * quality.min()), max(1.6 * kappa, 1.03 * quality.max(), 1e-6))
    x, y = np.meshgrid(*Image(np.zeros((70, 110)), x_edges, y_edges, series="fitness").centres())
    image = Image(
        prospects.fitness(x, y if kappa else 0), x_edges, y_edges, series="fitness", label=label
    )
    marks = (
        image,
        Points(
            adults, quality, hollow=True, series="patches", colour=INK, label="Patch", keyed=True
        ),
        *labelled_contours(image, np.column_stack([adults, quality])),
    )
    return Figure(
        (Panel("main", Axis(_ADULTS), Axis("Quality κ (mm a day)"), marks, colour_bar=label),),
        caption="A settler's fitness (shading and contours) for each number of adults and quality "
        "of habitat. Circles are the patches.",
    )


def _sensitivity(table: Table, prospects: SettlerProspects) -> Figure:
    marks = []
    for at, (side, label) in enumerate((("lower", "20 % lower"), ("higher", "20 % higher"))):
        x, y = np.arange(len(table)) + 0.38 * (at - 0.5), table.columns[f"{side}_percent"]
        marks.append(Bars(x, y, 0.38, series=side, colour=at, label=label, keyed=True))
    names = [" \n".join(name.rsplit(" ", 1)) for name in table.columns["parameter"]]
    quantity = "best density" if prospects.life.beta_ratio else "rate of decline"
    axes = category_axis("", names), Axis(f"Change in {quantity} (%)")
    return Figure(
        (Panel("main", *axes, tuple(marks)),),
        caption=f"Change in the {quantity} when each parameter in turn is 20 % lower or higher.",
    )
