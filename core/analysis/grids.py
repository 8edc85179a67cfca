"""One figure for each of several groups, shown together on common axes and one colour scale."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.figure import (
    Axis,
    Band,
    ColourScale,
    Figure,
    Image,
    Mark,
    Panel,
    Points,
    Sample,
)
from crabwise.core.analysis.rendering import compute_axis_range, measure_shape
from crabwise.core.analysis.series import find_group_slots, recolour_groups
from crabwise.core.common.text import count_of, split_sentences, upper_first, with_subject

# Any more cannot be read on one page.
MOST_PANELS = 48
_MOST_COLUMNS = 6
_PANEL_LETTER = re.compile(r"(?<!\S)\([a-z]\) | \([a-z]\)(?=[,;.:]|$)")
_YEAR = re.compile(r"(?<!\d)(?:1[89]|20)\d\d(?!\d)")


def count_cells(figure: Figure) -> int:
    """The panels that it takes in a grid."""
    return 1 if figure.cell else len(figure.panels)


def make_grid(figures: Mapping[str, Figure], caption: str) -> Figure:
    """From each group's label to its figure. `caption` leads if theirs begin differently."""
    figures = {label: figures[label] for label in _put_earliest_first(list(figures))}
    each = max(map(count_cells, figures.values()))
    apart = {name for figure in figures.values() for name in _find_own_scales(figure)}
    grid = [_list_cells(figure, label, apart) for label, figure in figures.items()]
    is_stack = all(f.columns == 1 and count_cells(f) == each for f in figures.values())
    if is_stack and each > 1 and len(figures) <= 4:
        panels, columns = [panel for row in zip(*grid, strict=True) for panel in row], len(figures)
    else:
        panels = [panel for row in grid for panel in row]
        columns = choose_columns(panels)
        columns = each * max(columns // each, 1) if each <= 4 else columns
    titles = {figure.title for figure in figures.values()}
    return Figure(
        share_scales(_share_colours(panels, figures.values())),
        columns,
        min(titles) if len(titles) == 1 else "",
        _share_caption([figure.caption for figure in figures.values()], caption),
        legend_place=next(iter(figures.values())).legend_place,
        is_grid=True,
        not_about=next(iter(figures.values())).not_about,
    )


def _share_caption(captions: Sequence[str], lead: str) -> str:
    """The sentences that all have: one with a group's own numbers would be wrong for the others."""
    first, *others = (split_sentences(drop_letters(caption)) for caption in captions)
    shared = [each for each in first if each and all(each in other for other in others)]
    return " ".join(shared if first[0] in shared else [lead, *shared]).strip()


def _find_own_scales(figure: Figure) -> set[str]:
    """The panels whose y axes have one label, but which the figure itself does not put on a par."""
    panels = () if figure.cell or len(figure.panels) == 1 else figure.panels
    ranges: dict[str, set[tuple[float, float]]] = {}
    for panel in panels:
        ranges.setdefault(panel.y.label, set()).add(compute_axis_range(panel, "y"))
    return {panel.name for panel in panels if len(ranges[panel.y.label]) > 1}


def _put_earliest_first(labels: list[str]) -> list[str]:
    """A list of surveys starts with the latest, but a page of them reads forwards in time."""
    years = {label: int(found[0]) for label in labels if (found := _YEAR.search(label))}
    listed = list(years.values())
    if len(set(listed)) < 2 or listed != sorted(listed, reverse=True):
        return labels
    return [*reversed(years), *(label for label in labels if label not in years)]


def drop_letters(caption: str) -> str:
    text = _PANEL_LETTER.sub("", caption)
    return upper_first(text)


def _list_cells(figure: Figure, label: str, apart: Collection[str]) -> list[Panel]:
    is_one = count_cells(figure) == 1
    sample = f" (n = {_name_sample(figure.sample)})" if figure.sample and is_one else ""
    return [
        replace(
            panel,
            name=f"{panel.name}/{label}",
            group=label,
            title=with_subject(label, panel.title)
            if panel.title and not is_one
            else label + sample,
            x=figure.panels[-1].x if panel.x.bare else panel.x,
            y=replace(panel.y, quantity=panel.name) if panel.name in apart else panel.y,
            # A drag would change a setting that all the groups share.
            handles=(),
        )
        for panel in ([figure.cell] if figure.cell else figure.panels)
    ]


def _name_sample(sample: Sample) -> str:
    """After a group's name, a bare number is read as one of animals."""
    return f"{sample.size:,}" if sample.noun.endswith("animal") else count_of(*sample)


def drop_sample(panel: Panel) -> Panel:
    """Without the n that a grid gave its title."""
    has_sample = panel.group and panel.title.startswith(f"{panel.group} (n = ")
    return replace(panel, title=panel.group) if has_sample else panel


def choose_columns(panels: Sequence[Panel]) -> int:
    """A few panels make a wide figure, and many an upright page, with few cells left empty."""
    count, shape = len(panels), measure_shape(panels[0])
    wanted = 0.5 if count <= 6 else 0.75 if count <= 12 else 1.1

    def misfit(columns: int) -> float:
        rows = math.ceil(count / columns)
        return abs(math.log(rows * shape / columns / wanted)) + 3 * (1 - count / (rows * columns))

    # Three wide maps and their key, across a page, are each too small to read.
    is_wide_map = bool(panels[0].aspect) and shape < 1
    most = 2 if is_wide_map and count <= 6 else _MOST_COLUMNS
    return min(range(1, min(count, most) + 1), key=misfit)


def _share_colours(panels: Sequence[Panel], figures: Collection[Figure]) -> Sequence[Panel]:
    """One legend serves all the panels, so a label that some lack must not shift the colours."""
    if find_group_slots(panels):
        return panels
    own = [find_group_slots([figure.cell] if figure.cell else figure.panels) for figure in figures]
    groups = dict.fromkeys(group for slots in own for group in slots)
    return recolour_groups(panels, {group: at for at, group in enumerate(groups)})


def share_scales(panels: Sequence[Panel]) -> tuple[Panel, ...]:
    """Axes that show the same thing take one range, and so do colour scales."""
    ranges: dict[tuple[str, ...], list[tuple[float, float]]] = {}

    def key(panel: Panel, along: str) -> tuple[str, ...]:
        axis: Axis = getattr(panel, along)
        return along, axis.scale, axis.label, axis.quantity

    for panel in panels:
        for along in "xy" if any(not mark.scenery for mark in panel.marks) else "":
            ranges.setdefault(key(panel, along), []).append(compute_axis_range(panel, along))

    def widen(panel: Panel, along: str) -> Axis:
        axis: Axis = getattr(panel, along)
        if axis.scale == "category" or not (found := ranges.get(key(panel, along))):
            return axis
        low, high = min(low for low, _ in found), max(high for _, high in found)
        # Months or years would each fill a sliver of a common axis of dates.
        if axis.scale == "date" and high - low > 1.9 * max(end - start for start, end in found):
            return axis
        return replace(axis, range=(low, high))

    widened = [reframe(panel, widen(panel, "x"), widen(panel, "y")) for panel in panels]
    return share_colour_scales(
        [_stretch_bands(*pair) for pair in zip(widened, panels, strict=True)]
    )


def _stretch_bands(panel: Panel, before: Panel) -> Panel:
    """One that filled the panel's height marks a stretch of x, so it goes on filling it."""

    def stretch(mark: Mark) -> Mark:
        if not isinstance(mark, Band) or not (mark.high == before.y.range[1]).all():
            return mark
        is_full = (mark.low == before.y.range[0]).all()
        return replace(mark, high=np.full(len(mark.x), panel.y.range[1])) if is_full else mark

    return replace(panel, marks=tuple(map(stretch, panel.marks)))


def reframe(panel: Panel, x: Axis, y: Axis) -> Panel:
    """The panel with other axes, and if it is a map, the scenery for them."""
    moved = replace(panel, x=x, y=y)
    is_same = (x.range, y.range) == (panel.x.range, panel.y.range)
    return moved if is_same or not panel.reframe else panel.reframe(moved)


def share_colour_scales(panels: Sequence[Panel]) -> tuple[Panel, ...]:
    marks: dict[str, list[Image | Points]] = {}
    for panel in panels:
        if panel.coloured and panel.coloured.values is not None and panel.coloured.values.size:
            marks.setdefault(panel.colour_bar, []).append(panel.coloured)
    scales = {}
    for label, alike in marks.items():
        is_log = any(mark.colour_scale.is_log for mark in alike)
        limits = [
            replace(mark, colour_scale=replace(mark.colour_scale, is_log=is_log)).limits()
            for mark in alike
        ]
        scales[label] = ColourScale((min(e[0] for e in limits), max(e[1] for e in limits)), is_log)
    return tuple(
        with_colour_scale(panel, scales[panel.colour_bar]) if panel.colour_bar in scales else panel
        for panel in panels
    )


def with_colour_scale(panel: Panel, scale: ColourScale) -> Panel:
    """Every mark that is coloured by its values takes it, since one bar explains them all."""
    marks = (
        replace(mark, colour_scale=scale)
        if isinstance(mark, Image | Points) and mark.values is not None
        else mark
        for mark in panel.marks
    )
    return replace(panel, marks=tuple(marks))


def thin_scenery(panels: Sequence[Panel]) -> tuple[Panel, ...]:
    """Maps of one extent need one inset and one scale bar. The last has the inset."""
    return tuple(
        replace(
            panel,
            inset=panel.inset if panel is panels[-1] else None,
            marks=tuple(m for m in panel.marks if m.series != "scale_bar" or panel is panels[0]),
        )
        if panel.reframe and (panel.x, panel.y) == (panels[0].x, panels[0].y)
        else panel
        for panel in panels
    )
