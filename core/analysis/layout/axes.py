"""An axis with its ticks and label, fitted to its length."""

from dataclasses import dataclass
from typing import Literal

from crabwise.core.analysis.figure import Axis
from crabwise.core.analysis.layout.categories import CategoryNames
from crabwise.core.analysis.layout.drawing import Box, Drawing, Face, Limits, Margins
from crabwise.core.analysis.layout.ticks import choose_minor_ticks, choose_ticks
from crabwise.core.analysis.layout.typesetting import PLAIN, TextBlock, Typesetter

Side = Literal["bottom", "left", "right"]
# In ems: a tick's length, and how far from the axis its name starts.
_TICK, _NAME_OFFSET = 0.35, 0.6
_MINOR_TICK, _MINOR_GAP = 0.2, 0.1
_LABEL_GAP, _LABEL_OVERHANG, _SHORTEST_LABEL = 0.3, 0.6, 7
_MOST_LABEL_LINES = 5


@dataclass(frozen=True)
class Ticks:
    # Each one's share of the way along the axis, and its name.
    names: tuple[tuple[float, TextBlock], ...]
    is_turned: bool = False
    minor: tuple[float, ...] = ()


def fit_ticks(
    axis: Axis,
    limits: Limits,
    length: float,
    side: Side,
    setter: Typesetter,
    longest: float = 0,
    face: Face = PLAIN,
) -> Ticks:
    """`longest` is how far from the axis a category's name may reach."""
    low, high = limits
    if axis.scale == "category":
        names = CategoryNames(axis.categories, limits, length, longest, setter)
        blocks, is_turned = (
            names.fit_across(face) if side == "bottom" else (names.stack(face), False)
        )
        return Ticks(tuple(((at - low) / (high - low), b) for at, b in blocks.items()), is_turned)
    if side == "bottom":
        gap = min(max(length / 14, 1.2 * setter.em), 2.4 * setter.em)
        ticks = choose_ticks(axis, limits, length, lambda text: setter.width(text, face), gap)
    else:
        gap = min(max(length / 14, 0.55 * setter.em), 1.6 * setter.em)
        ticks = choose_ticks(axis, limits, length, lambda _: setter.line, gap)
    minor = choose_minor_ticks(axis, limits, length, _MINOR_GAP * setter.em)
    return Ticks(
        tuple(((at - low) / (high - low), setter.set(text, face)) for at, text in ticks),
        minor=tuple((at - low) / (high - low) for at in minor),
    )


def fit_label(text: str, length: float, setter: Typesetter) -> TextBlock:
    width = max(length + 2 * _LABEL_OVERHANG * setter.em, _SHORTEST_LABEL * setter.em)
    return setter.wrap_evenly(text, width, _MOST_LABEL_LINES)


def measure_label(label: TextBlock, setter: Typesetter) -> float:
    """The room that it takes away from its axis."""
    return label.height and label.height + _LABEL_GAP * setter.em


@dataclass(frozen=True)
class FittedAxis:
    side: Side
    length: float
    ticks: Ticks
    label: TextBlock
    setter: Typesetter
    # Its ticks have no names.
    is_bare: bool = False

    @property
    def _names(self) -> tuple[tuple[float, TextBlock], ...]:
        return () if self.is_bare else self.ticks.names

    @property
    def _lies_along(self) -> bool:
        return self.side == "bottom" and not self.ticks.is_turned

    @property
    def names_depth(self) -> float:
        """How far from the axis its ticks and their names reach."""
        depths = [name.height if self._lies_along else name.width for _, name in self._names]
        return max(depths) + _NAME_OFFSET * self.setter.em if depths else _TICK * self.setter.em

    @property
    def margins(self) -> Margins:
        start = end = max((self.label.width - self.length) / 2, 0)
        for share, name in self._names:
            half = (name.width if self._lies_along else name.height) / 2
            start = max(start, half - share * self.length)
            end = max(end, half - (1 - share) * self.length)
        depth = self.names_depth + measure_label(self.label, self.setter)
        if self.side == "bottom":
            return Margins(start, 0, end, depth)
        return Margins(depth * (self.side == "left"), end, depth * (self.side == "right"), start)

    def draw(self, box: Box, drawing: Drawing, names_depth: float = 0) -> None:
        """Beside `box`. A greater `names_depth` puts the label in line with its neighbours'."""
        setter, side = self.setter, self.side

        def locate(share: float, away: float) -> tuple[float, float]:
            if side == "bottom":
                return box.left + share * box.width, box.bottom + away
            x = box.left - away if side == "left" else box.right + away
            return x, box.bottom - share * box.height

        anchor = {"bottom": (0.5, 0), "left": (1, 0.5), "right": (0, 0.5)}[side]
        lengths = dict.fromkeys(self.ticks.minor, _MINOR_TICK)
        lengths |= {share: _TICK for share, _ in self.ticks.names}
        drawing.rules += [
            (locate(share, 0), locate(share, length * setter.em))
            for share, length in lengths.items()
        ]
        drawing.labels += [
            setter.place(
                name,
                locate(share, _NAME_OFFSET * setter.em),
                anchor,
                "x tick" if side == "bottom" else "y tick",
                is_turned=self.ticks.is_turned,
            )
            for share, name in self._names
        ]
        if self.label.lines:
            point = locate(0.5, max(names_depth, self.names_depth) + _LABEL_GAP * setter.em)
            label = setter.place(self.label, point, anchor, "axis", is_turned=side != "bottom")
            drawing.labels.append(label)
