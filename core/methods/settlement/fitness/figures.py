"""The figures of `fitness`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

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
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.table import Table
from crabwise.core.common.text import count_of
from crabwise.core.methods.settlement.fitness.inputs import cases_from, patches_by_rho, patches_from
from crabwise.core.methods.settlement.fitness.settings import FitnessSettings
from crabwise.core.methods.shared.contour_marks import doubling_levels, labelled_contours
from crabwise.core.methods.shared.figure_parts import label_outer_axes
from crabwise.core.settlement.fitness import PERTURBATION, SettlerProspects, best_density
from crabwise.core.settlement.habitat import Patches

TITLES = {
    "curve": "Fitness against adults",
    "cases": "With and without the Allee effect",
    "parts": "Survival and size",
    "surface": "Adults × quality",
    "surfaces": "Adults × quality, for each ρ",
    "sensitivity": "Sensitivity",
}
_ADULTS = "Adults on the patch"
_CURVES = (
    "A settler's fitness against the adults on its patch, with the habitat's quality κ as set, "
    "20 % better and 20 % worse."
)


def figures(
    prospects: SettlerProspects,
    best: float,
    sheet: SheetData,
    curve: Table,
    sensitivity: Table,
    settings: FitnessSettings,
) -> dict[str, LazyFigure]:
    most = settings.most_adults
    drawn = {
        "curve": LazyFigure.of(_curve, prospects, best, settings),
        "cases": LazyFigure.of(_cases, cases_from(settings), most),
        "parts": LazyFigure.of(_parts, curve),
        "surface": LazyFigure.of(_surface, prospects, patches_from(sheet, settings), most),
    }
    if by_rho := patches_by_rho(sheet, settings):
        drawn["surfaces"] = LazyFigure.of(_surfaces, prospects, by_rho, most)
    if len(sensitivity):
        drawn["sensitivity"] = LazyFigure.of(_sensitivity, sensitivity, prospects)
    return drawn


def _fitness_label(prospects: SettlerProspects) -> str:
    return "Fitness (eggs)" if prospects.eggs_per_mm3 else "Relative fitness"


def _curve_panel(prospects: SettlerProspects, best: float, most_adults: int) -> Panel:
    x = most_adults * np.linspace(0, 1, 301) ** 1.5
    better, as_set, worse = (
        prospects.fitness(x, prospects.life.kappa * (1 + change))
        for change in (PERTURBATION, 0, -PERTURBATION)
    )
    marks: list[Mark] = [
        Line(x, better, "dashed", series="better", colour=3, label="κ + 20 %", keyed=True),
        Line(x, as_set, series="fitness", label="κ as set", keyed=True),
        Line(x, worse, "dotted", series="worse", colour=2, label="κ − 20 %", keyed=True),
    ]
    if best <= most_adults:
        peak = np.array([best]), prospects.fitness([best])
        marks.append(Points(*peak, series="peak", colour=INK, label="Best density", keyed=True))
    axes = Axis(_ADULTS, range=(0, x[-1])), Axis(_fitness_label(prospects), range=(0, None))
    return Panel("main", *axes, tuple(marks))


def _curve(prospects: SettlerProspects, best: float, settings: FitnessSettings) -> Figure:
    panel = _curve_panel(prospects, best, settings.most_adults)
    return Figure((replace(panel, handles=(Handle("adults", settings.adults),)),), caption=_CURVES)


def _cases(cases: Mapping[tuple[bool, int], SettlerProspects], most_adults: int) -> Figure:
    """A row without the Allee effect and one with it, and a column for each number of settlers."""
    panels, columns = list[Panel](), len(cases) // 2
    for (allee, settlers), prospects in cases.items():
        panel = _curve_panel(prospects, best_density(prospects), most_adults)
        title = f"{'Allee' if allee else 'No Allee'} effect, {count_of(settlers, 'settler')}"
        y = replace(panel.y, label="") if len(panels) % columns else panel.y
        name = f"{'allee' if allee else 'no-allee'}/{settlers}"
        panels.append(replace(panel, name=name, title=title, y=y))
    caption = (
        f"{_CURVES} Only in the lower row do adults shelter the settlers (an Allee effect). Each "
        "panel has its own scale of fitness."
    )
    return Figure(label_outer_axes(panels, columns), columns, caption=caption)


def _parts(table: Table) -> Figure:
    x, panels = table.columns["adults"], []
    for name, label in (("survival", "Survival"), ("size_mm", "Size (mm)")):
        axes = Axis(_ADULTS, range=(0, x[-1])), Axis(label, range=(0, None))
        panels.append(Panel(name, *axes, (Line(x, table.columns[name], series=name, label=label),)))
    caption = (
        "A settler's survival to first breeding, and its size then, by the adults on its patch."
    )
    return Figure(stack_panels(panels), caption=caption)


def _fitness_image(
    prospects: SettlerProspects, shown: Iterable[Patches], most_adults: int
) -> Image:
    """Wide enough for all the patches."""
    adults, quality = np.hstack([(patches.adults[0], patches.kappa[0]) for patches in shown])
    kappa, label = prospects.life.kappa, _fitness_label(prospects)
    x_edges = (0.0, max(most_adults, 1.03 * adults.max()))
    y_edges = (min(0.4 * kappa, 0.97 * quality.min()), max(1.6 * kappa, 1.03 * quality.max(), 1e-6))
    x, y = np.meshgrid(*Image(np.zeros((70, 110)), x_edges, y_edges, series="fitness").centres())
    return Image(
        prospects.fitness(x, y if kappa else 0), x_edges, y_edges, series="fitness", label=label
    )


def _surface_panel(image: Image, patches: Patches, levels: Sequence[float] = ()) -> Panel:
    adults, quality = patches.adults[0], patches.kappa[0]
    marks = (
        image,
        Points(
            adults, quality, hollow=True, series="patches", colour=INK, label="Patch", keyed=True
        ),
        *labelled_contours(image, np.column_stack([adults, quality]), levels),
    )
    return Panel("main", Axis(_ADULTS), Axis("Quality κ (mm a day)"), marks, colour_bar=image.label)


def _surface(prospects: SettlerProspects, patches: Patches, most_adults: int) -> Figure:
    return Figure(
        (_surface_panel(_fitness_image(prospects, [patches], most_adults), patches),),
        caption="A settler's fitness (shading and contours) for each number of adults and quality "
        "of habitat. Circles are the patches.",
    )


def _surfaces(
    prospects: SettlerProspects, by_rho: Mapping[float, Patches], most_adults: int
) -> Figure:
    image = _fitness_image(prospects, by_rho.values(), most_adults)
    # Even steps would all lie in the best corner, where there are no patches.
    levels = doubling_levels(float(image.values.max()))
    panels = tuple(
        replace(_surface_panel(image, patches, levels), name=f"rho/{rho:g}", title=f"ρ = {rho:g}")
        for rho, patches in by_rho.items()
    )
    caption = (
        "A settler's fitness (shading and contours) for each number of adults and quality of "
        f"habitat, with {count_of(prospects.settlers, 'settler')} on the patch. The surface is "
        "the same throughout. Circles are the patches, whose quality is drawn with a correlation "
        "of ρ with their adults."
    )
    return Figure(panels, 2 if len(panels) == 4 else len(panels), caption=caption, is_grid=True)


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
