"""The figures of a split: one that compares the groups, and the method's own as panels."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import Axis, Figure, Mark, Panel, dodge, stack_panels
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.rendering import compute_axis_range
from crabwise.core.analysis.result import GroupResult, LazyFigure
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import join_words, magnitude_of, with_subject
from crabwise.core.stats.estimate import Estimate

COMPARISON = "split"
_MOST_QUANTITIES, _GROUPS_ON_A_PAGE = 3, 12


def figure_titles(method: Method[Any], is_split: bool) -> dict[str, str]:
    """By name, in the order of showing."""
    return {COMPARISON: "Groups compared", **method.figures} if is_split else dict(method.figures)


def split_figures(
    method: Method[Any], groups: Sequence[GroupResult], is_by_date: bool
) -> dict[str, LazyFigure]:
    has_estimates = any(group.estimates for group in groups)
    figures = {COMPARISON: LazyFigure.of(_comparison, groups)} if has_estimates else {}
    # Groups that are stretches of time would each fill a sliver of a common axis of dates.
    unshared = ("category", "date") if is_by_date else ("category",)
    for name, title in method.figures.items():
        if having := [group for group in groups if name in group.result.figures]:
            figures[name] = _as_panels(having, name, title, unshared)
    return figures


def _comparison(groups: Sequence[GroupResult]) -> Figure:
    fields = {each.field.name: each.field for group in groups for each in group.estimates}
    shown = list(fields.values())[:_MOST_QUANTITIES]
    # The key with more labels runs along the axis, and the other one makes the series.
    titles = sorted(groups[0].by, key=lambda title: -len({group.by[title] for group in groups}))
    panels = [_comparison_panel(groups, titles, field) for field in shown]
    sentences = [f"{join_words(field.label for field in shown)}, by {join_words(groups[0].by)}."]
    if any(not math.isnan(e.estimate.low) for group in groups for e in group.estimates):
        sentences.append("Bars are 95 % intervals.")
    if missing := [group.label for group in groups if not group.estimates]:
        sentences.append(f"There is no estimate for {join_words(missing)}.")
    return Figure(stack_panels(panels), caption=" ".join(sentences))


def _comparison_panel(groups: Sequence[GroupResult], titles: Sequence[str], field: Field) -> Panel:
    along, *across = titles
    # A group without an estimate keeps its place on the axis.
    inner = dict.fromkeys(
        e.of for group in groups for e in group.estimates if e.field.name == field.name
    )
    cells = [(group, of) for group in groups for of in inner]
    estimates = Estimate.stack(_find(group, field, of) for group, of in cells)
    series = [", ".join(filter(None, [*(g.by[t] for t in across), of])) for g, of in cells]
    x_axis, placed = dodge(along, [group.by[along] for group, _ in cells], series)
    y_axis, scale = _quantity_axis(field, estimates)
    marks: list[Mark] = []
    for colour, (name, rows, x) in enumerate(placed):
        marks += estimate_marks(
            x,
            estimates[rows].scaled(scale),
            series="estimate",
            group=name,
            colour=colour,
            label=name or field.label,
            keyed=bool(name),
        )
    return Panel(field.name, x_axis, y_axis, tuple(marks))


def _find(group: GroupResult, field: Field, of: str) -> Estimate[float]:
    found = (e.estimate for e in group.estimates if (e.field.name, e.of) == (field.name, of))
    return next(found, Estimate(np.nan))


def _quantity_axis(field: Field, estimates: Estimate[Any]) -> tuple[Axis, float]:
    """The axis, and what to multiply the values by."""
    numbers = np.nan_to_num([estimates.value, estimates.low], posinf=0, neginf=0)
    size, word = magnitude_of(float(abs(numbers).max()))
    unit = "%" if field.form == "share" else word and (word if field.unit else f"{word}s")
    unit = f"{unit} {field.unit}".strip() or ("animals" if field.form == "animals" else "")
    start = 0 if numbers.min() >= 0 and field.form != "measure" else None
    axis = Axis(f"{field.label} ({unit})" if unit else field.label, range=(start, None))
    return axis, 100.0 if field.form == "share" else 1 / size


def _as_panels(
    groups: Sequence[GroupResult], name: str, title: str, unshared: Collection[str]
) -> LazyFigure:
    """A page for each subject that the groups share, such as a sex; or else for each 12 panels."""
    by_subject: dict[str, list[tuple[GroupResult, int]]] = {}
    for group in groups:
        for at, subject in enumerate(group.result.figures[name].subjects or [""]):
            by_subject.setdefault(subject, []).append((group, at))
    pages = [
        (subject, start)
        for subject, members in by_subject.items()
        for start in range(0, len(members), _GROUPS_ON_A_PAGE)
    ]

    @cache
    def draw_all(subject: str) -> list[Figure]:
        drawn = [group.result.figures[name].draw(at) for group, at in by_subject[subject]]
        return _share_axes(_share_colours(drawn), unshared)

    def labels_on(subject: str, start: int) -> list[str]:
        return [group.label for group, _ in by_subject[subject][start : start + _GROUPS_ON_A_PAGE]]

    def draw(page: int) -> Figure:
        subject, start = pages[page]
        labels = labels_on(subject, start)
        return _lay_out(draw_all(subject)[start : start + len(labels)], labels, title)

    def name_page(subject: str, start: int) -> str:
        if subject and len(by_subject[subject]) <= _GROUPS_ON_A_PAGE:
            return subject
        first, *others = labels_on(subject, start)
        return with_subject(subject, f"{first} to {others[-1]}" if others else first)

    return LazyFigure(draw, [name_page(*page) for page in pages] if len(pages) > 1 else ())


def _share_colours(figures: Sequence[Figure]) -> list[Figure]:
    """One legend serves all the panels, so a label that some lack must not shift the colours."""
    marks = [m for figure in figures for panel in figure.panels for m in panel.marks if m.group]
    pairs = {(mark.group, mark.colour) for mark in marks if mark.keyed}
    if len(pairs) == len({group for group, _ in pairs}) == len({colour for _, colour in pairs}):
        return list(figures)
    slots = {group: at for at, group in enumerate(dict.fromkeys(m.group for m in marks if m.keyed))}

    def recolour(panel: Panel) -> Panel:
        recoloured = (
            replace(m, colour=slots[m.group]) if m.group in slots and m.colour >= 0 else m
            for m in panel.marks
        )
        return replace(panel, marks=tuple(recoloured))

    return [replace(figure, panels=tuple(map(recolour, figure.panels))) for figure in figures]


def _share_axes(figures: Sequence[Figure], unshared: Collection[str]) -> list[Figure]:
    """Axes that show the same thing take one range. Those of the `unshared` scales keep theirs."""
    ranges: dict[tuple[str, str, str], list[tuple[float, float]]] = {}

    def key(panel: Panel, along: str) -> tuple[str, str, str]:
        axis: Axis = getattr(panel, along)
        return along, axis.scale, axis.label if along == "y" else ""

    for panel in (panel for figure in figures for panel in figure.panels):
        for along in "xy" if any(not mark.scenery for mark in panel.marks) else "":
            ranges.setdefault(key(panel, along), []).append(compute_axis_range(panel, along))

    def widen(panel: Panel, along: str) -> Axis:
        axis: Axis = getattr(panel, along)
        if axis.scale in unshared or not (found := ranges.get(key(panel, along))):
            return axis
        return replace(axis, range=(min(low for low, _ in found), max(high for _, high in found)))

    return [
        replace(f, panels=tuple(replace(p, x=widen(p, "x"), y=widen(p, "y")) for p in f.panels))
        for f in figures
    ]


def _lay_out(figures: Sequence[Figure], labels: Sequence[str], title: str) -> Figure:
    each = max(len(figure.panels) for figure in figures)
    is_stack = all(figure.columns == 1 and len(figure.panels) == each for figure in figures)
    in_columns = is_stack and each > 1 and len(figures) <= 4
    grid = [
        [
            replace(
                panel,
                name=f"{panel.name}/{label}",
                title=with_subject(label, panel.title) if panel.title else label,
                x=panel.x if in_columns or not panel.x.bare else figure.panels[-1].x,
                # A drag would change a setting that all the groups share.
                handles=(),
            )
            for panel in figure.panels
        ]
        for figure, label in zip(figures, labels, strict=True)
    ]
    if in_columns:
        panels, columns = [panel for row in zip(*grid, strict=True) for panel in row], len(figures)
    else:
        panels = [panel for row in grid for panel in row]
        columns = min(math.ceil(math.sqrt(len(panels))), 4)
        columns = each * max(columns // each, 1) if each <= 4 else columns
    # A caption or title with one group's numbers in it would be wrong for the others.
    captions, titles = {f.caption for f in figures}, {f.title for f in figures}
    caption = min(captions) if len(captions) == 1 else ""
    return Figure(
        _label_outer_axes(panels, columns),
        columns,
        min(titles) if len(titles) == 1 else "",
        caption or f"{title.rstrip('?')}, for each group.",
    )


def _label_outer_axes(panels: Sequence[Panel], columns: int) -> tuple[Panel, ...]:
    """An axis that repeats the one to its left, or the label below it, gives up its room."""
    labelled = []
    for at, panel in enumerate(panels):
        x, y = panel.x, panel.y
        if at % columns and y == panels[at - 1].y and y.range != (None, None):
            y = replace(y, label="", bare=True)
        if at + columns < len(panels) and x.label == panels[at + columns].x.label:
            x = replace(x, label="")
        labelled.append(replace(panel, x=x, y=y))
    return tuple(labelled)
