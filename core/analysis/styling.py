"""Applies a user's edits to a figure."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest

from crabwise.core.analysis.figure import (
    INK,
    Annotation,
    Axis,
    ColourScale,
    Figure,
    Guide,
    Mark,
    Panel,
    Range,
)
from crabwise.core.analysis.figure_edits import (
    ALL_PANELS,
    AxisEdits,
    FigureEdits,
    PanelEdits,
    ReferenceLine,
)
from crabwise.core.analysis.grids import (
    choose_columns,
    drop_sample,
    reframe,
    share_colour_scales,
    share_scales,
    thin_scenery,
    with_colour_scale,
)
from crabwise.core.analysis.ordering import drop_emptied_categories, order_panel, sort_by_order
from crabwise.core.analysis.series import (
    list_series,
    name_in_legend,
    rename_categories,
    restack,
    restyle_series,
)

# The series of the user's own labels, whose groups are their places in the list.
FREE_LABEL = "label"
# What is left beyond a reference line that lies outside the data, as a share of the axis.
_MARGIN = 0.04


def panel_key(panel: Panel) -> str:
    """What it is hidden, renamed and ordered by."""
    return panel.group or panel.name


def apply_figure_edits(figure: Figure, edits: FigureEdits) -> Figure:
    if edits == FigureEdits() and not figure.is_grid:
        # The very same one, so that whatever has drawn it need not draw it again.
        return figure
    panels, columns = _arrange(figure, edits)
    # With a group hidden, the n of the whole is no longer that of what is shown.
    hidden = {key for key, each in edits.series.items() if each.hidden}
    hides_group = any(m.group and m.series_id in hidden for p in panels for m in p.marks)
    is_whole = len(panels) == len(figure.panels) and not hides_group
    panels = [_edit_marks(drop_sample(p) if hides_group else p, edits) for p in panels]
    panels = _edit_scales(panels, edits, figure.is_grid)
    panels = _add_labels(_add_lines(panels, edits.lines), edits)
    panels = [_edit_ranges(_edit_text(panel, edits), edits) for panel in panels]
    return replace(
        figure,
        panels=thin_scenery(panels) if figure.is_grid else tuple(panels),
        columns=columns,
        sample=figure.sample if is_whole else None,
        group_samples=figure.group_samples if is_whole else (),
        title=figure.title if edits.title is None else edits.title,
        caption=figure.caption if edits.caption is None else edits.caption,
        legend_place=edits.legend or figure.legend_place,
        legend_order=_order_legend(figure, edits),
        look=replace(figure.look, italics=(*figure.look.italics, *edits.italics)),
    )


def _arrange(figure: Figure, edits: FigureEdits) -> tuple[Sequence[Panel], int]:
    """The panels that are shown, in order, and the number of columns."""
    panels = [p for p in figure.panels if panel_key(p) not in edits.hidden_panels]
    panels = panels or list(figure.panels)
    columns = figure.columns
    if figure.is_grid:
        groups = list(dict.fromkeys(p.group for p in panels))
        each = len(panels) // len(groups)
        # With a column for each group, each row holds one of their panels.
        is_by_column = each > 1 and panels[0].group != panels[1].group
        rows = [panels[at : at + len(groups)] for at in range(0, len(panels), len(groups))]
        rows = rows if is_by_column else [panels]
        panels = [p for row in rows for p in sort_by_order(row, panel_key, edits.order)]
        if len(panels) < len(figure.panels):
            columns = (
                len(groups) if is_by_column else choose_columns(panels) if each == 1 else columns
            )
    else:
        panels = sort_by_order(panels, panel_key, edits.order)
    columns = min(edits.columns or columns, len(panels))
    if columns == figure.columns and panels == list(figure.panels):
        return panels, columns
    return _restack(panels, figure, columns), columns


def _restack(panels: Sequence[Panel], before: Figure, columns: int) -> Sequence[Panel]:
    """A stack names its x axis only under whichever of its panels is now lowest."""
    if not any(panel.x.bare for panel in before.panels):
        return panels
    whole = {
        panel: next((p.x for p in before.panels[at :: before.columns] if not p.x.bare), panel.x)
        for at, panel in enumerate(before.panels)
    }
    axes = [whole[panel] for panel in panels]
    return [
        replace(panel, x=replace(x, label="", bare=True) if x == below else x)
        for panel, x, below in zip_longest(panels, axes, axes[columns:])
    ]


def _edit_marks(panel: Panel, edits: FigureEdits) -> Panel:
    if not (edits.order or edits.series):
        return panel
    ordered = order_panel(panel, edits.order) if edits.order else panel
    return drop_emptied_categories(restack(restyle_series(ordered, edits.series), panel), ordered)


def merge_panel_edits(edits: FigureEdits, panel: str) -> PanelEdits:
    """A panel's own edits, over those that are made to all."""
    common, own = (edits.panels.get(name, PanelEdits()) for name in (ALL_PANELS, panel))

    def merge(first: AxisEdits, second: AxisEdits) -> AxisEdits:
        return AxisEdits(
            first.label if second.label is None else second.label,
            _override(first.range, second.range),
            first.is_log if second.is_log is None else second.is_log,
        )

    return PanelEdits(
        own.title, merge(common.x, own.x), merge(common.y, own.y), merge(common.colour, own.colour)
    )


def _override(own: Range, given: Range) -> Range:
    low, high = (old if new is None else new for old, new in zip(own, given, strict=True))
    return low, high


def _edit_scales(panels: Sequence[Panel], edits: FigureEdits, is_grid: bool) -> Sequence[Panel]:
    """Linear or log. The method's ranges only suit the scale that it chose."""

    def rescale(axis: Axis, is_log: bool | None) -> Axis:
        if is_log is None or axis.scale != ("linear" if is_log else "log"):
            return axis
        return replace(axis, scale="log" if is_log else "linear", range=(None, None), whole=False)

    rescaled, has_new_axis, has_new_colours = [], False, False
    for panel in panels:
        own = merge_panel_edits(edits, panel.name)
        x, y = rescale(panel.x, own.x.is_log), rescale(panel.y, own.y.is_log)
        has_new_axis |= (x, y) != (panel.x, panel.y)
        if panel.coloured and own.colour.is_log not in (None, panel.coloured.colour_scale.is_log):
            panel = with_colour_scale(panel, ColourScale(is_log=bool(own.colour.is_log)))
            has_new_colours = True
        rescaled.append(replace(panel, x=x, y=y))
    if not is_grid:
        return rescaled
    shared: Sequence[Panel] = rescaled
    if has_new_axis:
        shared = share_scales(rescaled)
    elif has_new_colours:
        shared = share_colour_scales(rescaled)
    return [_free_y(panel) for panel in shared] if edits.free_y else shared


def _free_y(panel: Panel) -> Panel:
    if panel.y.scale not in ("linear", "log"):
        return panel
    return replace(panel, y=replace(panel.y, range=(0 if panel.y.range[0] == 0 else None, None)))


def _add_lines(panels: Sequence[Panel], lines: Sequence[ReferenceLine]) -> Sequence[Panel]:
    panels = list(panels)
    for number, line in enumerate(lines):
        places = [at for at, p in enumerate(panels) if line.panel in (ALL_PANELS, p.name)]
        for at in places:
            # Its text is written once.
            text = line.text if at == places[0] else ""
            guide = Guide(
                line.along,
                line.at,
                line.to,
                text,
                series="guide",
                group=str(number),
                label=line.text,
                colour=INK,
            )
            panel, axis = panels[at], _make_room(getattr(panels[at], line.along), line)
            x, y = (axis, panel.y) if line.along == "x" else (panel.x, axis)
            # A band lies under the data, and a line over them.
            marks = (*panel.marks, guide) if line.to is None else (guide, *panel.marks)
            panels[at] = reframe(replace(panel, marks=marks), x, y)
    return panels


def _make_room(axis: Axis, line: ReferenceLine) -> Axis:
    """A legal size above every animal must still be seen."""
    (low, high), ends = axis.range, (line.at, line.at if line.to is None else line.to)
    if axis.scale == "category" or (axis.scale == "log" and min(ends) <= 0):
        return axis
    known = [end for end in (low, high, *ends) if end is not None]
    margin = 0 if axis.scale == "log" else _MARGIN * (max(known) - min(known))
    low = low if low is None or low <= min(ends) else min(ends) - margin
    high = high if high is None or high >= max(ends) else max(ends) + margin
    return replace(axis, range=(low, high))


def _add_labels(panels: Sequence[Panel], edits: FigureEdits) -> Sequence[Panel]:
    panels, names = list(panels), [panel.name for panel in panels]
    for number, label in enumerate(edits.labels):
        # One whose panel has gone is not lost from sight.
        at = names.index(label.panel) if label.panel in names else 0
        mark = Annotation(
            label.text, label.across, label.up, series=FREE_LABEL, group=str(number), colour=INK
        )
        panels[at] = replace(panels[at], marks=(*panels[at].marks, mark))
    return panels


def _edit_text(panel: Panel, edits: FigureEdits) -> Panel:
    own, title = merge_panel_edits(edits, panel.name), panel.title
    if panel.group in edits.names and title.startswith(panel.group):
        title = edits.names[panel.group] + title.removeprefix(panel.group)
    return replace(
        panel,
        title=title if own.title is None else own.title,
        x=_relabel(panel.x, own.x.label, edits.names),
        y=_relabel(panel.y, own.y.label, edits.names),
        # A blank label would take the bar away.
        colour_bar=panel.colour_bar and (own.colour.label or panel.colour_bar),
    )


def _relabel(axis: Axis, label: str | None, names: Mapping[str, str]) -> Axis:
    label = axis.label if label is None or axis.bare else label
    return replace(rename_categories(axis, names), label=label)


def _edit_ranges(panel: Panel, edits: FigureEdits) -> Panel:
    own = merge_panel_edits(edits, panel.name)
    if mark := panel.coloured:
        ends = _override(mark.colour_scale.range, own.colour.range)
        if ends != mark.colour_scale.range:
            panel = with_colour_scale(panel, replace(mark.colour_scale, range=ends))
    x, y = (
        replace(axis, range=_override(axis.range, typed.range))
        for axis, typed in ((panel.x, own.x), (panel.y, own.y))
    )
    return reframe(panel, x, y)


def _order_legend(figure: Figure, edits: FigureEdits) -> tuple[str, ...]:
    """By the labels as they are drawn."""
    if not edits.order:
        return figure.legend_order
    keyed: list[Mark] = [m for s in list_series(figure.panels) for m in s.marks if m.keyed]
    return tuple(
        (edits.series[m.series_id].name if m.series_id in edits.series else None) or m.label
        for m in sort_by_order(keyed, name_in_legend, edits.order)
    )
