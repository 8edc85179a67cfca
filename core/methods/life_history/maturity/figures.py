"""The figures of `maturity`."""

import re
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Figure,
    Guide,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.dates import first_of_month
from crabwise.core.common.text import upper_first
from crabwise.core.methods.life_history.animals import name_sex
from crabwise.core.methods.life_history.maturity.fits import Group, Maturation
from crabwise.core.methods.shared.figure_parts import sex_colour

TITLES = {
    "classified": "Who is on which line",
    "ogive": "Share mature by size",
    "berried": "Berried by month",
}
_CLASSES = 22


def figures(found: Maturation) -> dict[str, LazyFigure]:
    drawn = {}
    if found.basis == "part":
        drawn["classified"] = LazyFigure.of(_classified, found)
    if found.fitted or found.basis != "part":
        drawn["ogive"] = LazyFigure.of(_ogive, found)
    if len(found.berried_by_month[0]) > 1:
        drawn["berried"] = LazyFigure.of(_berried, found)
    return drawn


def _ogive(found: Maturation) -> Figure:
    marks, sizes = list[Mark](), found.animals.sizes
    for group in found.fitted if found.basis == "part" else found.groups:
        label = name_sex(group.sex).capitalize()
        own: dict[str, Any] = {"group": group.sex, "colour": sex_colour(group.sex), "label": label}
        if group in found.fitted:
            x = np.linspace(group.sample.sizes.min(), group.sample.sizes.max(), 120)
            curve = group.ogive.share_mature(x).scaled(100)
            marks += estimate_marks(x, curve, "curve", series="fit", **own)
        x, shares, _ = group.sample.by_size_class(float(np.ptp(sizes)) / _CLASSES or 1)
        marks.append(Points(x, 100 * shares, series="observed", keyed=len(found.groups) > 1, **own))
    if legal := found.settings.legal_size:
        marks.append(
            Guide("x", legal, text="Legal", series="legal", label="Legal size", colour=INK)
        )
    word = "Berried" if found.basis == "berried" else "Mature"
    return Figure(
        (Panel("main", Axis("Size (mm)"), Axis(f"{word} (%)", range=(-2, 102)), tuple(marks)),),
        caption=f"The share that were {word.lower()} in classes of size (points), and the fitted "
        "logistic curve with its 95 % band.",
        sample=found.animals.sample,
    )


def _two_lines(group: Group, has_title: bool) -> Panel:
    sizes, parts, marks = group.animals.sizes, group.animals["part"], list[Mark]()
    kinds = {"Immature": ~group.sample.mature, "Mature": group.sample.mature}
    for at, (label, rows) in enumerate(kinds.items() if group.lines else ()):
        own: dict[str, Any] = {"label": label, "colour": at, "series": label.lower()}
        marks.append(Points(sizes[rows], parts[rows], small=len(sizes) > 200, keyed=True, **own))
        if group.lines and rows.any():
            x = np.geomspace(sizes[rows].min(), sizes[rows].max(), 20)
            marks.append(Line(x, group.lines.part_at(x)[at], series="fit", label=label, colour=INK))
    points = Points(sizes, parts, small=len(sizes) > 200, series="observed", label="Animals")
    name = upper_first(re.sub(r"[\s_.(]+mm\)?$", "", group.part_header).replace("_", " "))
    axes = Axis("Size (mm)", "log"), Axis(f"{name} (mm)", "log")
    title = name_sex(group.sex).capitalize() * has_title
    return Panel(group.sex, *axes, tuple(marks) or (points,), title)


def _classified(found: Maturation) -> Figure:
    return Figure(
        tuple(_two_lines(each, len(found.groups) > 1) for each in found.groups),
        columns=len(found.groups),
        caption="The measured part against size, on logarithmic axes. Each animal is marked by the "
        "line that it more probably belongs to.",
        sample=found.animals.sample,
    )


def _berried(found: Maturation) -> Figure:
    months, counts, shares = found.berried_by_month
    x = first_of_month(months) + 14.0
    marks = estimate_marks(x, shares.scaled(100), series="berried", label="Berried")
    return Figure(
        (Panel("main", Axis("Month", "date"), Axis("Berried (%)", range=(0, None)), tuple(marks)),),
        caption="The share that carried eggs in each month, among females of the size at 50 % "
        "maturity or more, with exact 95 % intervals.",
        sample=Sample(round(counts.sum()), "female"),
    )
