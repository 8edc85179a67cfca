"""The figures of `size-weight`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import INK, Axis, Figure, Guide, Mark, Panel, Points, Sample
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.dates import first_of_month
from crabwise.core.life_history.size_weight import EVERY_SEX
from crabwise.core.methods.life_history.animals import SEXES, name_sex
from crabwise.core.methods.life_history.size_weight.fits import Relation
from crabwise.core.methods.shared.figure_parts import sex_colour

TITLES = {
    "weight": "Weight and size",
    "fecundity": "Eggs and size",
    "logs": "On logarithmic axes",
    "condition": "Condition by month",
}


def figures(relations: Sequence[Relation]) -> dict[str, LazyFigure]:
    main = relations[0]
    found = {own.noun: LazyFigure.of(_curves, own, False) for own in relations}
    found["logs"] = LazyFigure.of(_curves, main, True)
    if main.is_weight and main.fits and len(main.condition[0]) > 1:
        found["condition"] = LazyFigure.of(_condition, main)
    return found


def _curves(relation: Relation, is_log: bool) -> Figure:
    animals, marks = relation.animals, list[Mark]()
    sexes = np.where(np.isin(animals["sex"], SEXES), animals["sex"], "unsexed")
    present = sorted(set(sexes.tolist()), key=lambda sex: -(sexes == sex).sum())
    for sex in present:
        x, y = (own[sexes == sex] for own in (animals.sizes, animals[relation.column]))
        label, colour = f"{sex.capitalize()}{'s' * (sex in SEXES)}", sex_colour(sex)
        style: dict[str, Any] = {
            "group": sex,
            "label": label,
            "keyed": len(present) > 1,
            "colour": colour,
        }
        marks.append(Points(x, y, small=len(sexes) > 60, series="observed", **style))
    for sex, fit in relation.shown.items():
        sizes = animals.of_sex(sex).sizes
        x, label = np.geomspace(sizes.min(), sizes.max(), 60), f"Fitted, {name_sex(sex)}"
        marks += estimate_marks(
            x,
            fit.mean_at(x),
            "curve",
            series="fit",
            group="" if sex == EVERY_SEX else sex,
            colour=INK if sex == EVERY_SEX else sex_colour(sex),
            label=label,
        )
    name = "Weight (g)" if relation.is_weight else "Eggs"
    axes = (
        (Axis("Size (mm)", "log"), Axis(name, "log"))
        if is_log
        else (Axis("Size (mm)"), Axis(name, range=(0, None)))
    )
    caption = f"{relation.noun.capitalize()} against size, with the fitted mean and its 95 % band."
    return Figure((Panel("main", *axes, tuple(marks)),), caption=caption, sample=animals.sample)


def _condition(relation: Relation) -> Figure:
    months, counts, means = relation.condition
    marks = (
        Guide("y", 1, series="expected", label="Expected", colour=INK),
        *estimate_marks(first_of_month(months) + 14.0, means, series="condition", label="Mean"),
    )
    return Figure(
        (Panel("main", Axis("Month", "date"), Axis("Weight ÷ expected weight"), marks),),
        caption="Condition in each month: mean weight over that expected for size and sex, with "
        "95 % intervals.",
        sample=Sample(int(counts.sum()), "animal"),
    )
