"""The figures of `tag-growth`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Figure,
    Guide,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
    Text,
)
from crabwise.core.analysis.prose import format_count_of
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import join_words
from crabwise.core.methods.shared.figure_parts import sex_colour
from crabwise.core.methods.traps.tag_growth.fits import Group, GrowthStudy
from crabwise.core.stats.groups import group_sums
from crabwise.core.tagging.growth import fabens
from crabwise.core.tagging.growth.analysis import GrowthFit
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
# A line is drawn for up to so many moults, if more than this share of the recaptures had as many.
_MOST_MOULTS, _RARE = 4, 0.02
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


def _has_bubbles(study: GrowthStudy) -> bool:
    """A bubble's colour gives its count, so it cannot give a sex too."""
    return not study.sexes and bool((study.recaptures.pairs.count > 1).any())


def _scatter(study: GrowthStudy, axis: Axis, x: Floats, curves: Iterable[Mark] = ()) -> Panel:
    if not _has_bubbles(study):
        return Panel("main", axis, _GROWTH, (_NO_GROWTH, *_recaptures(study, x), *curves))
    pairs = study.recaptures.pairs
    known = np.isfinite(x)
    places, place = np.unique(
        np.column_stack([x, pairs.growth])[known], axis=0, return_inverse=True
    )
    bubbles = Points(
        places[:, 0],
        places[:, 1],
        values=group_sums(place, pairs.count[known]),
        bubbles=True,
        series="observed",
        label="Recaptures",
    )
    return Panel("main", axis, _GROWTH, (_NO_GROWTH, bubbles, *curves), colour_bar="Recaptures")


def _explain_points(study: GrowthStudy) -> list[str]:
    if _has_bubbles(study):
        return ["Larger points stand for more recaptures."]
    is_counted = (study.recaptures.pairs.count > 1).any()
    return ["A point may stand for several animals."] if is_counted else []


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


def _gain(growth: GrowthFit, sets: Floats, sizes: Floats, span: float) -> Floats:
    """Over so many years on the smooth curve, and otherwise over so many moults."""
    if growth.plan.kind == "fabens":
        return fabens.sizes_after(sets, growth.plan.centre, sizes, np.array(span)) - sizes
    gain = growth.increments(sets).mean(sizes)
    for _ in range(1, round(span)):
        gain = gain + growth.increments(sets).mean(sizes + gain)
    return gain


def _growth_curves(group: Group, span: float, further: Sequence[float]) -> Iterator[Mark]:
    growth, pairs = group.growth, group.growth.pairs
    assert growth.fit
    is_smooth = growth.plan.kind == "fabens"
    sizes = _spanning((pairs if is_smooth else growth.grown).before)
    curve = growth.fit.derive(lambda sets: _gain(growth, sets, sizes, span))
    yield from estimate_marks(sizes, curve, "curve", **_style(group, "fit", "Fitted growth"))
    for each in further:
        if len(released := pairs.before if is_smooth else pairs.before[growth.moults >= each]):
            x = _spanning(released)
            y = _gain(growth, growth.fit.model.coefficients[None], x, each)[0]
            name = _name_years(each) if is_smooth else f"{each} moults"
            style = _style(group, "further", f"Growth over {name}")
            yield Line(x, y, "dashed", **style)
            # Smooth curves meet at their ends, where a name would be written over them.
            if not (group.sex or is_smooth):
                yield Text(x[-1], y[-1], f" {name}", "left", **style)


def _name_years(years: float) -> str:
    return format_count_of(float(f"{years:.2g}"), "year")


def _choose_spans(study: GrowthStudy) -> tuple[float, list[float], list[str]]:
    """The years or moults of the main line, those of the dashed ones, and their explanation.

    One line through animals that were at liberty for very different times looks like a bad fit.
    """
    pairs = study.recaptures.pairs
    if study.plan.kind == "fabens":
        short, years, long = (pairs.quantile(pairs.years, share) for share in (0.05, 0.5, 0.95))
        further = [
            each for each in (short, long) if each > 0 and not 2 / 3 < each / (years or 1e-9) < 1.5
        ]
        sentences = [
            f"The solid line is the growth in the median time at liberty, {_name_years(years)}, "
            "with its 95 % band."
        ]
        if further:
            times = join_words(map(_name_years, further))
            sentences.append(f"Growth in {times} is dashed.")
        return years, further, sentences
    sentences = ["The solid line is the mean growth at one moult, with its 95 % band."]
    most = 1 if study.plan.kind == "increments" else _MOST_MOULTS
    moults = [n for n in range(2, most + 1) if pairs.share(study.moults >= n) > _RARE]
    if moults:
        sentences.append(
            "Animals that were at liberty for longer could moult again, and the growth over "
            f"{join_words(moults)} moults is dashed."
        )
    return 1, list(moults), sentences


def _growth_by_size(study: GrowthStudy) -> Figure:
    span, further, about_lines = _choose_spans(study) if study.drawn else (1, [], [])
    curves = (mark for group in study.drawn for mark in _growth_curves(group, span, further))
    panel = _scatter(study, _SIZE, study.recaptures.pairs.before, curves)
    lead = "Growth of each recaptured animal against its size at release."
    caption = " ".join([lead, *_explain_points(study), *about_lines])
    return Figure((panel,), caption=caption, sample=_sample(study))


def _growth_by_time(study: GrowthStudy) -> Figure:
    years = study.recaptures.pairs.years
    unit, time = ("years", years) if np.nanmax(years) > 3 else ("days", years * DAYS_IN_YEAR)
    panel = _scatter(study, Axis(f"Time at liberty ({unit})", range=(0, None)), time)
    lead = "Growth of each recaptured animal against its time at liberty."
    return Figure(
        (panel,), caption=" ".join([lead, *_explain_points(study)]), sample=_sample(study)
    )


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
