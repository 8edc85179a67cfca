"""How the groupings become a figure's categories, colours and panels."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from crabwise.core.analysis.figure import (
    Axis,
    Figure,
    Mark,
    Panel,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.rendering import compute_axis_range
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.methods.any_sheet.summary.inputs import SummaryData
from crabwise.core.methods.any_sheet.summary.row_groups import RowGroups
from crabwise.core.methods.any_sheet.summary.settings import SummarySettings
from crabwise.core.methods.shared.figure_parts import MOST_COLOURED

M = TypeVar("M", bound=Mark)
MOST_COLOURS_OR_PANELS = 12
_MOST_CATEGORIES = 60


@dataclass(frozen=True)
class GroupStyle:
    """What the marks of one colour have in common."""

    # Blank if no grouping has the colours.
    group: str
    colour: int
    # The axis names the group, which stands alone in its category.
    is_category: bool = False

    def apply(self, mark: M, *, keyed: bool = False) -> M:
        keyed = keyed and bool(self.group) and not self.is_category
        return replace(
            mark, group=self.group, label=self.group or mark.label, colour=self.colour, keyed=keyed
        )


@dataclass(frozen=True, eq=False)
class FigureGroups:
    # The rows that are drawn.
    data: SummaryData
    categories: RowGroups
    colours: RowGroups
    panels: RowGroups
    # Sentences about the groups that are left out.
    notes: tuple[str, ...] = ()

    @property
    def category_axis(self) -> Axis:
        return category_axis(self.categories.title, self.categories.names)

    @property
    def bar_width(self) -> float:
        return 0.88 * self._colour_spacing

    @property
    def _colour_spacing(self) -> float:
        return (0.8 if len(self.categories) > 1 else 0.5) / len(self.colours)

    def positions(self, style: GroupStyle) -> Floats:
        """Where one colour stands at each category, beside the others."""
        place = 0 if style.is_category else style.colour - (len(self.colours) - 1) / 2
        shift = self._colour_spacing * place
        return np.arange(len(self.categories)) + shift

    def series(self, panel: int) -> Iterator[tuple[GroupStyle, Mask]]:
        """Each colour that a panel has, with its rows."""
        in_panel = self.panels.codes == panel
        for colour, name in enumerate(self.colours.names):
            if (rows := in_panel & (self.colours.codes == colour)).any():
                yield GroupStyle(name if self.colours.labels else "", colour), rows

    def category_series(self, panel: int) -> Iterator[tuple[GroupStyle, Mask]]:
        """As `series`; but if no grouping has the colours, a few categories take them."""
        if self.colours.labels or not 1 < len(self.categories) <= MOST_COLOURED:
            yield from self.series(panel)
            return
        for colour, name in enumerate(self.categories.names):
            if (rows := (self.panels.codes == panel) & (self.categories.codes == colour)).any():
                yield GroupStyle(name, colour, is_category=True), rows


def assign_groups(
    data: SummaryData, settings: SummarySettings, *, categories: bool
) -> FigureGroups:
    """The first grouping makes the `categories` if asked, and the last may make the panels."""
    first, count = int(categories), len(data.by)
    last = count - 1 if settings.split == "panels" and count > first else count
    along, colours, panels = map(data.groups, (slice(first), slice(first, last), slice(last, None)))
    for groups in (panels, colours, along):
        most = _MOST_CATEGORIES if groups is along else MOST_COLOURS_OR_PANELS
        if len(groups) > most:
            largest = data.subset(groups.rows_of_largest(most, data.frequencies))
            fewer = assign_groups(largest, settings, categories=categories)
            which = "highest frequencies" if data.is_raised else f"most {data.sample.noun}s"
            note = f"Of {len(groups)} groups by {groups.title}, the {most} with {which} are drawn."
            return replace(fewer, notes=(note, *fewer.notes))
    return FigureGroups(data, along, colours, panels)


def build_figure(
    groups: FigureGroups, x: Axis, y: Axis, marks: Callable[[int], Iterable[Mark]], caption: str
) -> Figure:
    """Panels share their axes, so that they can be compared by eye."""
    names = groups.panels.names if groups.panels.labels else [""]
    panels = [Panel(f"panel-{at + 1}", x, y, (*marks(at),), name) for at, name in enumerate(names)]
    if len(panels) > 1:
        whole = Panel("", x, y, tuple(mark for panel in panels for mark in panel.marks))
        x, y = (
            replace(x, range=compute_axis_range(whole, "x")),
            replace(y, range=compute_axis_range(whole, "y")),
        )
        panels = [replace(panel, x=x, y=y) for panel in panels]
    columns = 1 if len(panels) <= 3 else 2 if len(panels) <= 6 else 3
    sentences = [caption]
    if groups.colours.labels:
        sentences.append(f"Colours: {groups.colours.title}.")
    if groups.panels.labels:
        sentences.append(f"Panels: {groups.panels.title}.")
    shown = stack_panels(panels) if columns == 1 else tuple(panels)
    return Figure(
        shown,
        columns,
        caption=" ".join([*sentences, *groups.notes]),
        sample=groups.data.sample,
    )
