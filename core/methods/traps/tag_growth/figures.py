"""The figures of `tag-growth`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Figure,
    Guide,
    Image,
    Mark,
    Panel,
    Points,
    Sample,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.shared.figure_parts import sex_colour
from crabwise.core.methods.traps.tag_growth.fits import Group, GrowthStudy
from crabwise.core.tagging.growth import fabens
from crabwise.core.tagging.growth.derived import observed_moulting, sizes_on_curve
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR
from crabwise.core.tagging.growth.size_classes import SizeClasses

TITLES = {
    "growth": "Growth against size",
    "staircase": "Size at age",
    "moulting": "Moulting against size",
    "matrix": "Growth matrix",
    "liberty": "Growth against time at liberty",
}
_SIZE, _GROWTH = Axis("Size at release (mm)"), Axis("Growth (mm)")
_NO_GROWTH = Guide("y", 0, series="reference", colour=INK, label="No growth")
_STAIRCASES = {
    "yearly": "Mean size in each year after {start:g} mm, stepping up at each moulting season.",
    "frequent": "Size from {start:g} mm of an animal that waits the mean time for each moult, and "
    "gains the mean increment.",
    "fabens": "Size from {start:g} mm on the von Bertalanffy curve.",
}


def figures(study: GrowthStudy) -> dict[str, LazyFigure]:
    found = {"growth": LazyFigure.of(_growth_by_size, study)}
    if any(group.staircase for group in study.drawn):
        found["staircase"] = LazyFigure.of(_staircase, study)
    if any(group.growth.knows_moulting for group in study.drawn):
        found["moulting"] = LazyFigure.of(_moulting, study)
    if groups := [group for group in study.groups if group.growth.knows_moulting]:
        found["matrix"] = LazyFigure.each(_matrix, list(map(_name, groups)), groups, study.classes)
    if not np.isnan(study.recaptures.pairs.years).all():
        found["liberty"] = LazyFigure.of(_growth_by_time, study)
    return found


def _name(group: Group) -> str:
    return f"{group.sex.capitalize()}s" if group.sex else "All animals"


def _style(group: Group, series: str, label: str = "") -> dict[str, Any]:
    """Without a label, the mark stands for its group in the legend."""
    own = {"series": series, "group": group.sex, "colour": sex_colour(group.sex)}
    if not label:
        return own | {"label": _name(group), "keyed": bool(group.sex)}
    return own | {"label": f"{label}, {group.sex}s" if group.sex else label}


def _sample(study: GrowthStudy) -> Sample:
    return Sample(study.recaptures.pairs.n, "recapture")


def _recaptures(study: GrowthStudy, x: Floats) -> Iterator[Mark]:
    found, pairs = study.recaptures, study.recaptures.pairs
    sexes = found.sex if study.sexes else np.full(len(pairs), "", object)
    for sex in sorted(set(sexes.tolist()), reverse=True):
        rows = np.flatnonzero(sexes == sex)
        group = sex or ("unknown" if study.sexes else "")
        yield Points(
            x[rows],
            pairs.growth[rows],
            [found.name(at) for at in rows.tolist()],
            small=len(pairs) > 100,
            series="observed",
            group=group,
            colour=sex_colour(group),
            label=group.capitalize() or "Recapture",
            keyed=bool(study.sexes),
        )


def _spanning(released: Floats) -> Floats:
    return np.linspace(released.min(), released.max(), 60)


def _growth_curve(group: Group, years: float) -> Iterator[Mark]:
    growth = group.growth
    assert growth.fit
    sizes = _spanning((growth.pairs if growth.plan.kind == "fabens" else growth.grown).before)

    def gain(sets: Floats) -> Floats:
        if growth.plan.kind == "fabens":
            return fabens.sizes_after(sets, growth.plan.centre, sizes, np.array(years)) - sizes
        return growth.increments(sets).mean(sizes)

    style = _style(group, "fit", "Fitted growth")
    yield from estimate_marks(sizes, growth.fit.derive(gain), "curve", **style)


def _growth_by_size(study: GrowthStudy) -> Figure:
    pairs = study.recaptures.pairs
    years = pairs.quantile(pairs.years, 0.5)
    curves = (mark for group in study.drawn for mark in _growth_curve(group, years))
    caption = "Growth of each recaptured animal against its size at release."
    if (pairs.count > 1).any():
        caption += " A point may stand for several animals."
    if study.drawn and study.plan.kind == "fabens":
        time = "1 year" if f"{years:.2g}" == "1" else f"{years:.2g} years"
        caption += f" The line is the growth in the median time at liberty, {time},"
        caption += " with its 95 % band."
    elif study.drawn:
        caption += " The line is the mean growth at one moult, with its 95 % band."
    marks = (_NO_GROWTH, *_recaptures(study, pairs.before), *curves)
    return Figure((Panel("main", _SIZE, _GROWTH, marks),), caption=caption, sample=_sample(study))


def _growth_by_time(study: GrowthStudy) -> Figure:
    years = study.recaptures.pairs.years
    unit, time = ("years", years) if np.nanmax(years) > 3 else ("days", years * DAYS_IN_YEAR)
    axis = Axis(f"Time at liberty ({unit})", range=(0, None))
    panel = Panel("main", axis, _GROWTH, (_NO_GROWTH, *_recaptures(study, time)))
    caption = "Growth of each recaptured animal against its time at liberty."
    return Figure((panel,), caption=caption, sample=_sample(study))


def _staircase(study: GrowthStudy) -> Figure:
    kind, marks = study.plan.kind, list[Mark]()
    for group in study.drawn:
        if not (stairs := group.staircase):
            continue
        years, size = stairs.years, stairs.size
        if kind == "fabens":
            years = np.linspace(0, years[-1], 80)
            size = sizes_on_curve(group.growth, study.start.mm, years)
        else:
            # Each size holds until the next step, and the last for a little longer.
            years = np.append(np.repeat(years, 2)[1:], years[-1] + (years[-1] - years[-2]) / 2)
            size = size[np.repeat(np.arange(len(stairs.years)), 2)]
        marks += estimate_marks(years, size, "curve", **_style(group, "size"))
    if legal := study.settings.legal_size_mm:
        text = "Legal size"
        marks.append(Guide("y", legal, text=text, series="legal", colour=INK, label=text))
    axes = Axis(f"Years from {study.start.mm:g} mm", range=(0, None)), Axis("Size (mm)")
    caption = f"{_STAIRCASES[kind].format(start=study.start.mm)} The band is a 95 % interval."
    return Figure((Panel("main", *axes, tuple(marks)),), caption=caption, sample=_sample(study))


def _moulting_marks(group: Group) -> Iterator[Mark]:
    growth = group.growth
    assert growth.fit
    sizes = _spanning(growth.pairs.before[growth.informative])
    curve = growth.fit.derive(lambda sets: growth.moulting(sets).rate(sizes))
    yield from estimate_marks(sizes, curve, "curve", **_style(group, "fit", "Fitted"))
    means, observed = observed_moulting(growth)
    yield from estimate_marks(means, observed, **_style(group, "observed"))


def _moulting(study: GrowthStudy) -> Figure:
    groups = [group for group in study.drawn if group.growth.knows_moulting]
    marks = tuple(mark for group in groups for mark in _moulting_marks(group))
    if study.plan.kind == "yearly":
        axis = Axis("Chance of moulting in a year", range=(0, 1))
        caption = (
            "The fitted chance of moulting in a year, with its 95 % band. Points are the shares "
            "that grew among animals at liberty for one moulting season, with 95 % intervals."
        )
    else:
        axis = Axis("Moults a year", range=(0, None))
        caption = (
            "The fitted rate of moulting, with its 95 % band. Points are first moults per year "
            "spent waiting for one, with 95 % intervals."
        )
    return Figure((Panel("main", _SIZE, axis, marks),), caption=caption, sample=_sample(study))


def _matrix(group: Group, classes: SizeClasses) -> Figure:
    matrix = group.growth.matrix(classes)
    edges = classes.midpoints[0] - classes.width / 2, classes.midpoints[-1] + classes.width / 2
    image = Image(matrix.T, edges, edges, series="matrix", label="Chance")
    axes = Axis("Size now (mm)"), Axis("Size a year later (mm)")
    caption = (
        f"The chance of each size a year later, in classes of {classes.width:g} mm. Animals on "
        "the diagonal did not moult, and the top class holds all larger sizes."
    )
    panel = Panel("main", *axes, (image,), colour_bar="Chance")
    return Figure((panel,), caption=caption, sample=Sample(group.growth.pairs.n, "recapture"))
