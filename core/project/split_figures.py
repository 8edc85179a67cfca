"""The figures of a split: one that compares the groups, and the method's own as panels."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import Axis, Figure, Mark, Panel, dodge, stack_panels
from crabwise.core.analysis.grids import make_grid
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.result import GroupResult, LazyFigure, Stepwise
from crabwise.core.analysis.table import Field
from crabwise.core.common.arrays import Floats
from crabwise.core.common.steps import Steps, chain_steps
from crabwise.core.common.text import join_words, lower_first, magnitude_of, with_subject, with_unit
from crabwise.core.sheets.split_keys import PERIODS, SplitKind, name_key
from crabwise.core.stats.estimate import Estimate

COMPARISON = "split"
_MOST_QUANTITIES, _GROUPS_ON_A_PAGE = 3, 24


def figure_titles(method: Method[Any], is_split: bool) -> dict[str, str]:
    """By name, in the order of showing."""
    return {COMPARISON: "Groups compared", **method.figures} if is_split else dict(method.figures)


def split_figures(
    method: Method[Any], groups: Sequence[GroupResult], kinds: Mapping[str, SplitKind]
) -> dict[str, LazyFigure]:
    """`kinds` are by each key's title."""
    has_estimates = any(group.estimates for group in groups)
    figures = {COMPARISON: LazyFigure.of(_comparison, groups, kinds)} if has_estimates else {}
    for name, title in method.figures.items():
        if having := [group for group in groups if name in group.result.figures]:
            figures[name] = _as_panels(having, name, title, _name_keys(kinds))
    return figures


def _name_keys(kinds: Mapping[str, SplitKind]) -> str:
    return join_words(name_key(title, kind) for title, kind in kinds.items())


def _comparison(groups: Sequence[GroupResult], kinds: Mapping[str, SplitKind]) -> Figure:
    fields = {each.field.name: each.field for group in groups for each in group.estimates}
    shown = list(fields.values())[:_MOST_QUANTITIES]
    # Time, or else the key with more labels, runs along the axis. The other makes the series.
    titles = sorted(kinds, key=lambda t: (kinds[t] not in PERIODS, -len({g.by[t] for g in groups})))
    panels = [_comparison_panel(groups, titles, kinds[titles[0]], field) for field in shown]
    first, *others = (field.label for field in shown)
    quantities = join_words([first, *map(lower_first, others)])
    sentences = [f"{quantities}, by {_name_keys(kinds)}."]
    if any(not math.isnan(e.estimate.low) for group in groups for e in group.estimates):
        sentences.append("Bars are 95 % intervals.")
    if missing := [group.label for group in groups if not group.estimates]:
        sentences.append(f"There is no estimate for {join_words(missing)}.")
    return Figure(stack_panels(panels), caption=" ".join(sentences))


def _comparison_panel(
    groups: Sequence[GroupResult], titles: Sequence[str], kind: SplitKind, field: Field
) -> Panel:
    along, *across = titles
    # A group without an estimate keeps its place on the axis.
    inner = dict.fromkeys(
        e.of for group in groups for e in group.estimates if e.field.name == field.name
    )
    cells = [(group, of) for group in groups for of in inner]
    estimates = Estimate.stack(_find(group, field, of) for group, of in cells)
    series = [", ".join(filter(None, [*(g.by[t] for t in across), of])) for g, of in cells]
    categories, placed = dodge(along, [group.by[along] for group, _ in cells], series)
    x_axis, places, step = _space_periods(categories, kind)
    y_axis, scale = _quantity_axis(field, estimates)
    known = Counter(g.by[along] for g in groups for e in g.estimates if e.field.name == field.name)
    # A point with no other beside it stands on its tick.
    has_company = np.array([known[group.by[along]] > 1 for group, _ in cells])
    marks: list[Mark] = []
    for colour, (name, rows, x) in enumerate(placed):
        marks += estimate_marks(
            places[x.round().astype(int)] + step * (x - x.round()) * has_company[rows],
            estimates[rows].scaled(scale),
            # A group is styled in all the panels at once, and a lone series in its own.
            series="estimate" if name else field.name,
            group=name,
            colour=colour,
            label=name or ("All together" if len(placed) > 1 else field.label),
            keyed=bool(name) or len(placed) > 1,
        )
    return Panel(field.name, x_axis, y_axis, tuple(marks))


def _space_periods(axis: Axis, kind: SplitKind) -> tuple[Axis, Floats, float]:
    """An axis, each category's place on it and its width: a month without data leaves a gap."""
    names = axis.categories
    if kind == "month" and len(names) > 1:
        days = np.array(names, "M8[M]").astype("M8[D]").astype(float) + 14
        return Axis("Month", "date", (days.min() - 30, days.max() + 30)), days, 30
    if kind == "year" and len(names) > 1:
        years = np.array(names, float)
        return Axis("Year", range=(years.min() - 0.6, years.max() + 0.6), whole=True), years, 1
    label = kind.capitalize() if kind in PERIODS else axis.label
    return replace(axis, label=label), np.arange(len(names), dtype=float), 1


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
    axis = Axis(with_unit(field.label, unit), range=(start, None))
    return axis, 100.0 if field.form == "share" else 1 / size


def _as_panels(groups: Sequence[GroupResult], name: str, title: str, by: str) -> LazyFigure:
    """A grid for each subject that the groups share, such as a sex; on pages if they are many."""
    by_subject: dict[str, dict[str, Callable[[], Steps[Figure]]]] = {}
    for group in groups:
        drawing = group.result.figures[name]
        for at, subject in enumerate(drawing.subjects or [""]):
            by_subject.setdefault(subject, {})[group.label] = partial(drawing.draw_in_steps, at)
    pages = [
        (subject, list(members)[start : start + _GROUPS_ON_A_PAGE])
        for subject, members in by_subject.items()
        for start in range(0, len(members), _GROUPS_ON_A_PAGE)
    ]

    known: dict[str, tuple[dict[str, Figure], Figure]] = {}

    def draw_all(subject: str) -> Steps[tuple[dict[str, Figure], Figure]]:
        """All at once, so that the pages have the same scales."""
        members = by_subject[subject]
        figures = yield from chain_steps(lambda label: members[label](), list(members))
        drawn = dict(zip(members, figures, strict=True))
        return drawn, make_grid(drawn, f"{title.rstrip('?')}.")

    def draw(page: int) -> Steps[Figure]:
        subject, labels = pages[page]
        if subject not in known:
            known[subject] = yield from draw_all(subject)
        drawn, grid = known[subject]
        samples = tuple(sample for label in labels if (sample := drawn[label].sample))
        is_counted = len(samples) == len(labels) and len({s.noun for s in samples}) == 1
        return replace(
            grid,
            caption=f"{grid.caption} The panels divide the data by {by}.",
            panels=tuple(panel for panel in grid.panels if panel.group in labels),
            group_samples=samples if is_counted else (),
        )

    def name_page(subject: str, labels: Sequence[str]) -> str:
        if subject and len(labels) == len(by_subject[subject]):
            return subject
        return with_subject(subject, " to ".join(dict.fromkeys([labels[0], labels[-1]])))

    return LazyFigure(
        Stepwise(draw), [name_page(*page) for page in pages] if len(pages) > 1 else ()
    )
