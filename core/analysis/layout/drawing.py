"""A laid-out figure, and the medium that it is laid out for."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from crabwise.core.analysis.figure import Align, Mark, Panel, Points
from crabwise.core.analysis.rendering import Palette

# The two ends of an axis in view coordinates, which on a log axis are logarithms.
Limits = tuple[float, float]
View = tuple[Limits, Limits]
Point = tuple[float, float]
Role = Literal["title", "heading", "axis", "x tick", "y tick", "key", "more", "mark"]
# In panels' widths. What is farther out of sight is brought this near, lest sums overflow.
_FARTHEST = 1e9
SHARE_BEFORE: dict[Align, float] = {"left": 0, "center": 0.5, "right": 1}


class Margins(NamedTuple):
    left: float = 0
    top: float = 0
    right: float = 0
    bottom: float = 0

    def plus(self, other: "Margins") -> "Margins":
        return Margins(*(a + b for a, b in zip(self, other, strict=True)))


def widest_margins(margins: Iterable[Margins]) -> Margins:
    return Margins(*map(max, zip(*margins, strict=True)))


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def at(self, across: float, down: float) -> Point:
        return self.left + across * self.width, self.top + down * self.height

    def inside(self, margins: Margins) -> "Box":
        """It keeps some size, however wide the margins."""
        left, top, right, bottom = margins
        width, height = self.width - left - right, self.height - top - bottom
        return Box(self.left + left, self.top + top, max(width, 1), max(height, 1))

    def padded(self, by: float) -> "Box":
        return self.inside(Margins(-by, -by, -by, -by))

    def part(self, width: float, height: float, across: float = 0.5, down: float = 0.5) -> "Box":
        """A box of that size, slid those shares of the way from the left and from the top."""
        left = self.left + across * (self.width - width)
        return Box(left, self.top + down * (self.height - height), width, height)

    def contains(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def overlap(self, other: "Box") -> float:
        """The area that both cover."""
        width = min(self.right, other.right) - max(self.left, other.left)
        return max(width, 0) * max(min(self.bottom, other.bottom) - max(self.top, other.top), 0)


class Face(NamedTuple):
    # As a multiple of the medium's font size.
    scale: float = 1
    bold: bool = False
    italic: bool = False


@dataclass(frozen=True)
class Medium:
    # The font's size, and the diameter of an ordinary point.
    em: float
    point_size: float
    # The width of one line of text.
    measure: Callable[[str, Face], float]
    dark: bool = False
    greyscale: bool = False
    # The screen grows taller for long names, and can unfold a long legend. Paper cannot.
    is_screen: bool = False
    unfolds_legend: bool = False


class Piece(NamedTuple):
    """Text in one face, with the point on its baseline to which it is aligned."""

    text: str
    x: float
    y: float
    face: Face
    align: Align


@dataclass(frozen=True, eq=False)
class Label:
    text: str
    pieces: tuple[Piece, ...]
    box: Box
    role: Role
    colour: str
    # It reads upwards.
    is_turned: bool = False
    # The mark that it belongs to or explains, and the box that it has to stay in.
    mark: Mark | None = None
    within: Box | None = None


class Patch(NamedTuple):
    """Paper behind words, through which the marks show faintly."""

    box: Box
    opacity: float = 0.8


class Swatch(NamedTuple):
    """A sample of a mark, in a legend."""

    mark: Mark
    box: Box
    palette: Palette
    scale: float


class Dots(NamedTuple):
    """Points in a key. Their x and y are places on the page."""

    mark: Points
    palette: Palette
    scale: float


class Ramp(NamedTuple):
    """A colour bar, with its first colour at the bottom."""

    colours: tuple[str, ...]
    box: Box


@dataclass(frozen=True, eq=False)
class PlacedPanel:
    panel: Panel
    box: Box
    view: View
    palette: Palette
    # Multiply the sizes of symbols, and the widths of lines.
    symbol_scale: float = 1
    line_scale: float = 1

    def to_page(self, x: Any, y: Any) -> tuple[Any, Any]:
        """From view coordinates: numbers or arrays."""
        (left, right), (bottom, top) = self.view
        with np.errstate(over="ignore"):
            shares = (x - left) / (right - left), (top - y) / (top - bottom)
        return self.box.at(*(np.clip(each, -_FARTHEST, _FARTHEST) for each in shares))


@dataclass(eq=False)
class Drawing:
    """Painted in this order."""

    panels: list[PlacedPanel] = field(default_factory=list)
    # Each hides what is under it.
    insets: list[PlacedPanel] = field(default_factory=list)
    ramps: list[Ramp] = field(default_factory=list)
    # Axes, ticks and frames, each as the points that it joins.
    rules: list[tuple[Point, ...]] = field(default_factory=list)
    patches: list[Patch] = field(default_factory=list)
    swatches: list[Swatch] = field(default_factory=list)
    dots: list[Dots] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    # The height that is not the panels' own: that of their words, and of the gaps between them.
    margin_height: float = 0

    def frame(self, box: Box) -> None:
        self.rules.append(tuple(box.at(*at) for at in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))))
