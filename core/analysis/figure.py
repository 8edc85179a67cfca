"""A figure as plain data. The screen and the export each draw it, knowing no method.

Dates are days since 1970-01-01, and seasons days since 1 January of no year in particular.
Categories stand at 0, 1, 2 and so on. NaN leaves a gap.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from string import ascii_lowercase, ascii_uppercase
from typing import Any, Literal, NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.text import is_year, magnitude_of

# The colour of guides and outlines: that of the text, in either theme.
INK = -1
Range = tuple[float | None, float | None]
Dash = Literal["solid", "dashed", "dotted"]
Symbol = Literal["circle", "square", "triangle", "diamond", "wedge", "star", "cross"]
Align = Literal["left", "center", "right"]
# A corner is inside the first panel. The sides are outside them all.
LegendPlace = Literal[
    "below", "above", "right", "top-left", "top-right", "bottom-left", "bottom-right", "none"
]
PaletteName = Literal["contrast", "okabe-ito", "bright", "muted", "grey"]


def _span(values: Floats) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    return low, high if high > low else low + 1


@dataclass(frozen=True)
class ColourScale:
    # An end that is None follows the data. Values beyond an end take its colour and size.
    range: Range = (None, None)
    is_log: bool = False

    def limits(self, values: Floats) -> tuple[float, float]:
        low, high = _span(values[values > 0] if self.is_log else values)
        given = [None if self.is_log and (end or 0) <= 0 else end for end in self.range]
        low, high = (
            own if end is None else end for own, end in zip((low, high), given, strict=True)
        )
        if self.is_log:
            low = low or high / 10
            return (
                (low, high)
                if low < high
                else (high / 10, high)
                if given[0] is None
                else (low, 10 * low)
            )
        return (
            (low, high) if low < high else (high - 1, high) if given[0] is None else (low, low + 1)
        )

    def shades(self, values: Floats, limits: tuple[float, float]) -> Floats:
        """Each value's place between the limits, from 0 to 1."""
        values, ends = np.clip(values, *limits), np.array(limits)
        if self.is_log:
            values, ends = np.log(values), np.log(ends)
        places: Floats = (values - ends[0]) / (ends[1] - ends[0] or 1)
        return places


@dataclass(frozen=True, eq=False, kw_only=True)
class _Mark:
    # What the mark shows, as a permanent name in the method's code: "observed", "fit".
    series: str
    # The label in the user's data that it is drawn for, if any: a site, a sex, a year.
    group: str = ""
    # Names the mark in the read-out and the exported numbers, and in the legend if `keyed`.
    label: str = ""
    keyed: bool = False
    # Picks a colour together with a symbol and a hatching, so that greyscale loses nothing.
    colour: int = 0
    # In place of the colour, as "#rrggbb", and of the symbol that `colour` picks.
    rgb: str = ""
    symbol: Symbol | None = None
    # Land or a scale bar: not data, so it is neither read out nor exported as numbers.
    scenery: bool = False

    @property
    def series_id(self) -> str:
        """The same whatever the wording, the order of the rows and the other groups."""
        return f"{self.series}/{self.group}" if self.group else self.series


@dataclass(frozen=True, eq=False)
class Line(_Mark):
    x: Floats
    y: Floats
    dash: Dash = "solid"
    # As fine as an axis, for a contour or an outline.
    thin: bool = False


@dataclass(frozen=True, eq=False)
class Points(_Mark):
    x: Floats
    y: Floats
    # What each point stands for.
    names: Sequence[str] = ()
    hollow: bool = False
    # Dots, for many points or for those that matter less.
    small: bool = False
    # What colours each point, on the panel's colour bar; and with `bubbles`, sets its size too.
    values: Floats | None = None
    bubbles: bool = False
    colour_scale: ColourScale = ColourScale()

    def limits(self) -> tuple[float, float]:
        assert self.values is not None
        values = np.append(self.values, 0) if self.bubbles else self.values
        return self.colour_scale.limits(values)

    def shades(self) -> Floats:
        """Each point's place on the colour bar, from 0 to 1."""
        assert self.values is not None
        return self.colour_scale.shades(self.values, self.limits())

    def diameters(self) -> Floats:
        """As multiples of an ordinary point's."""
        sizes = np.full(len(self.x), 1.2)
        if self.bubbles:
            # Logarithms bunch near the top, where bubbles that large would bury all the others.
            sizes = 0.5 + 2 * self.shades() ** (2 if self.colour_scale.is_log else 0.5)
        return 0.6 * sizes if self.small else sizes


@dataclass(frozen=True, eq=False)
class Bars(_Mark):
    x: Floats
    y: Floats
    width: float = 0.7
    # Where each bar starts, for stacking; `y` is where it ends.
    base: Floats | None = None
    # Light and unhatched, as a ground for lines or points.
    pale: bool = False

    @property
    def bottoms(self) -> Floats:
        return np.zeros(len(self.x)) if self.base is None else self.base


@dataclass(frozen=True, eq=False)
class ErrorBars(_Mark):
    """Intervals along y at each x or, if `horizontal`, along x at each y."""

    at: Floats
    low: Floats
    high: Floats
    horizontal: bool = False
    # Pale and without caps, where there are so many that they would hide what they belong to.
    faint: bool = False


@dataclass(frozen=True, eq=False)
class Band(_Mark):
    x: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Image(_Mark):
    """Equal cells between the given edges. Row 0 is at the bottom."""

    values: Floats
    x_edges: tuple[float, float]
    y_edges: tuple[float, float]
    # In full colour, so that a missing cell stands out. Otherwise pale, so that marks on it do.
    vivid: bool = False
    colour_scale: ColourScale = ColourScale()

    def centres(self) -> tuple[Floats, Floats]:
        rows, columns = self.values.shape
        return (
            np.linspace(*self.x_edges, 2 * columns + 1)[1::2],
            np.linspace(*self.y_edges, 2 * rows + 1)[1::2],
        )

    def limits(self) -> tuple[float, float]:
        """The values at the two ends of the colour scale."""
        return self.colour_scale.limits(self.values)


@dataclass(frozen=True, eq=False)
class Polygon(_Mark):
    """Outer rings and then their holes, each an array of (x, y) rows."""

    rings: tuple[Floats, ...]
    outers: int = 1


@dataclass(frozen=True, eq=False)
class Text(_Mark):
    x: float
    y: float
    text: str
    align: Align = "center"
    # Smaller, and on a patch of background, so that it can stand on a contour.
    boxed: bool = False


@dataclass(frozen=True, eq=False)
class Guide(_Mark):
    """A line right across the panel at one value of an axis; or, with `to`, a band."""

    along: Literal["x", "y"]
    at: float
    to: float | None = None
    # Written beside it, inside the panel.
    text: str = ""


@dataclass(frozen=True, eq=False)
class Annotation(_Mark):
    """Lines of text at a place in the panel, whatever its axes show.

    `across` and `up` run from 0 to 1. The same point of the text's own box stands there, so the
    text stays inside: (0, 1) fills the top left corner, and (0.5, 0.5) is centred.
    """

    text: str
    across: float = 0.02
    up: float = 0.98


Mark = Line | Points | Bars | ErrorBars | Band | Image | Polygon | Text | Guide | Annotation


@dataclass(frozen=True)
class Handle:
    """Something to drag on screen: a line if only x or y is given, else a point."""

    setting: str
    x: float | None = None
    y: float | None = None
    # Where in a list, table or outline the dragged value lies.
    path: tuple[int, ...] = ()
    # What `path` leads into, if not the setting: a worked-out value, which a drag makes the user's.
    whole: Any = field(default=None, compare=False, repr=False)
    # If the setting has an outline for each year or survey: which of them `whole` is.
    label: str = ""
    # From where it was dragged to, to the value at `path`, if that is not the place itself.
    convert: Callable[[Any], Any] | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Axis:
    label: str
    scale: Literal["linear", "log", "date", "season", "category", "longitude", "latitude"] = (
        "linear"
    )
    # An end that is None follows the data.
    range: Range = (None, None)
    categories: tuple[str, ...] = ()
    # Ticks only at whole numbers.
    whole: bool = False
    # The panel below has the same axis, and names its ticks for both.
    bare: bool = False
    # In a grid, axes of one label only share a range if this is the same too.
    quantity: str = ""

    @property
    def is_hidden(self) -> bool:
        """An axis of no categories only makes room for a diagram, such as a rose."""
        return self.scale == "category" and not (self.categories or self.label)


@dataclass(frozen=True, eq=False)
class Panel:
    name: str
    x: Axis
    y: Axis
    marks: tuple[Mark, ...]
    title: str = ""
    # The length of one unit of y over that of one unit of x.
    aspect: float | None = None
    # The label of a colour bar for the panel's image, or for its coloured points.
    colour_bar: str = ""
    handles: tuple[Handle, ...] = ()
    # In a grid: the month, survey or other group that it is drawn for.
    group: str = ""
    # A small map of the wider region, without ticks, for a corner of this one.
    inset: "Inset | None" = None
    # For a map: given the panel with other ranges, returns it with the scenery that suits those.
    reframe: Callable[["Panel"], "Panel"] | None = None

    @property
    def coloured(self) -> Image | Points | None:
        """The mark that the colour bar explains."""
        for mark in self.marks if self.colour_bar else ():
            if isinstance(mark, Image | Points) and mark.values is not None:
                return mark
        return None


@dataclass(frozen=True, eq=False)
class Inset:
    panel: Panel
    corner: Literal["top-left", "top-right", "bottom-left", "bottom-right"]


class Sample(NamedTuple):
    """The n behind a figure, with the singular of what is counted: 410 and "haul"."""

    size: int
    noun: str


@dataclass(frozen=True)
class Look:
    """What the project's house style and the user add to a figure as a whole."""

    palette: PaletteName = "contrast"
    # A family's name; blank for the usual one.
    font: str = ""
    # Multiplies the sizes of symbols and the widths of lines.
    mark_scale: float = 1
    # These words are in italics wherever they stand.
    italics: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Figure:
    """Panels fill a grid row by row."""

    panels: tuple[Panel, ...]
    columns: int = 1
    title: str = ""
    caption: str = ""
    sample: Sample | None = None
    # In its place, each group's of a split. They are never added up, since groups may share hauls.
    group_samples: tuple[Sample, ...] = ()
    legend_place: LegendPlace = "below"
    # Labels that come first in the legend, in this order.
    legend_order: tuple[str, ...] = ()
    look: Look = Look()
    # The panels show one thing for several groups. Each has its whole axes here, but only the
    # outer ones are labelled, none is lettered, and one colour bar serves them all.
    is_grid: bool = False
    # The whole figure in one panel, to stand for it in a grid.
    cell: Panel | None = None
    # Parts of the result's subject that its caption must not repeat: a scenario, if it has several.
    not_about: tuple[str, ...] = ()
    # Its groups keep the method's colours, and do not take those of their places in a column.
    keeps_colours: bool = False

    @property
    def rows(self) -> int:
        return -(-len(self.panels) // self.columns)

    @property
    def titled_caption(self) -> str:
        """For where no title is drawn: led by those parts of it that the caption does not name."""
        parts = (
            part
            for part in self.title.rstrip(".").split(": ")
            if not re.search(f"[.,] {re.escape(part)}[.,;]", self.caption, re.IGNORECASE)
        )
        title = ": ".join(parts)
        return f"{title}. {self.caption}".strip() if title else self.caption

    def heading(self, index: int) -> str:
        """A panel's title, lettered if it has company."""
        is_lettered = 1 < len(self.panels) <= len(ascii_lowercase) and not self.is_grid
        letter = f"({ascii_lowercase[index]})" if is_lettered else ""
        return f"{letter} {self.panels[index].title}".strip()

    def legend(self) -> list[Mark]:
        """One mark for each keyed label, over all panels."""
        keyed: dict[str, Mark] = {}
        for panel in self.panels:
            for mark in panel.marks:
                if mark.keyed:
                    keyed.setdefault(mark.label, mark)
        labels = dict.fromkeys([*self.legend_order, *keyed]) if self.legend_place != "none" else ()
        return [keyed[label] for label in labels if label in keyed]


@dataclass(frozen=True, eq=False)
class Plate:
    """Whole figures in a grid, row by row, lettered A, B, C. Their own titles are not drawn."""

    parts: tuple[Figure, ...]
    columns: int = 1
    title: str = ""
    caption: str = ""

    @property
    def rows(self) -> int:
        return -(-len(self.parts) // self.columns)


def letter_part(index: int) -> str:
    """The letter of a plate's part. After Z come AA and AB."""
    rounds, at = divmod(index, len(ascii_uppercase))
    return (letter_part(rounds - 1) if rounds else "") + ascii_uppercase[at]


def stack_panels(panels: Sequence[Panel]) -> tuple[Panel, ...]:
    """Panels that stand one above the other, with their common x axis named only under the last."""
    return (*(replace(p, x=replace(p.x, label="", bare=True)) for p in panels[:-1]), panels[-1])


def category_axis(label: str, names: Sequence[str]) -> Axis:
    return Axis(label, "category", (-0.6, len(names) - 0.4), tuple(names))


def axis_for_amounts(label: str, largest: float) -> tuple[Axis, float]:
    """An axis from zero, in millions or billions if need be, and what to divide the values by."""
    size, word = magnitude_of(largest)
    return Axis(f"{label} ({word}s)" if word else label, range=(0, None)), size


def axis_for_labels(label: str, names: Sequence[str]) -> tuple[Axis, Floats]:
    """An axis, and each name's place on it: by number if all are years, else side by side."""
    distinct = list(dict.fromkeys(names))
    if len(distinct) > 1 and all(map(is_year, names)):
        return Axis(label, whole=True), np.array(names, dtype=float)
    return category_axis(label, distinct), np.array([distinct.index(n) for n in names], dtype=float)


def dodge(
    label: str, names: Sequence[str], series: Sequence[str]
) -> tuple[Axis, list[tuple[str, Ints, Floats]]]:
    """An axis of the rows' names, and for each series its rows and their places around those."""
    distinct, kinds = list(dict.fromkeys(names)), list(dict.fromkeys(series))
    place_of = {name: at for at, name in enumerate(distinct)}
    places, of_kind = np.array([place_of[name] for name in names], float), np.array(series, object)
    return category_axis(label, distinct), [
        (kind, rows, places[rows] + 0.8 * ((at + 0.5) / len(kinds) - 0.5))
        for at, kind in enumerate(kinds)
        for rows in [np.flatnonzero(of_kind == kind)]
    ]
