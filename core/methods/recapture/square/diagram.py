"""What stands in each square of a plot's diagram, on screen and on the field sheet."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.figure import INK, Axis, Line, Mark, Panel, Text
from crabwise.core.methods.recapture.square.settings import SquareSettings
from crabwise.core.methods.recapture.square.sheets import (
    BY_SQUARE,
    CLOCKWISE,
    COLOURS,
    HOME,
    OTHERS,
)

PLACES = ("Home", "Adjacent 1", "Diagonal", "Adjacent 2")
CLOCKWISE_PLACES = (0, 3, 2, 1)


@dataclass(frozen=True)
class DiagramSquare:
    name: str
    # For each count: what it is of, its column, and its text.
    counts: tuple[tuple[str, str, str], ...]
    # All the columns that are about this square.
    columns: tuple[str, ...]
    # The home colour, or "?" while that is not known; blank in the other squares.
    home: str = ""


@dataclass(frozen=True)
class Diagram:
    title: str
    # Going clockwise from the top left.
    squares: tuple[DiagramSquare, ...]
    # What was released where, once the row says so.
    release: str = ""


def diagram(layout: str, texts: Mapping[str, str], numbering: str) -> Diagram:
    """`texts` are one row's cells by column name."""
    title = f"Plot {texts['plot']}" if texts.get("plot") else "The plot"
    if layout == BY_SQUARE.name:
        squares = tuple(_numbered_square(number, texts) for number in CLOCKWISE[numbering])
        return Diagram(title, squares, _describe_release(texts))
    others = texts.get("others", "").strip()
    return Diagram(
        title,
        tuple(_square_from_home(place, texts) for place in CLOCKWISE_PLACES),
        others and f"Of the other colour, {others} were recaught in the whole plot.",
    )


def _describe_release(texts: Mapping[str, str]) -> str:
    count, square, colour = (
        texts.get(name, "").strip().lower() for name in ("released", "home_square", "home_colour")
    )
    if not (count.isdigit() and square.isdigit() and colour in COLOURS):
        return ""
    other = COLOURS[1 - COLOURS.index(colour)]
    total = texts.get("others_released", "").strip()
    if total:
        return f"Released: {count} {colour} in square {square}, and {total} {other} in the others."
    return f"Released: {count} {colour} in square {square}, and {count} {other} in each other one."


def sketch(layout: str, settings: SquareSettings) -> Panel:
    """The four squares with their names, for the field sheet."""
    names = [square.name for square in diagram(layout, {}, settings.numbering).squares]
    return Panel("squares", Axis(""), Axis(""), label_squares(names))


def label_squares(names: Iterable[str]) -> tuple[Mark, ...]:
    """A plot's outline, of side 2, with a name in each square, clockwise from the top left."""
    x, y = np.array(
        [(0, 0), (2, 0), (2, 2), (0, 2), (0, 0), (0, 1), (2, 1), (2, 0), (1, 0), (1, 2)], float
    ).T
    middles = ((0.5, 1.5), (1.5, 1.5), (1.5, 0.5), (0.5, 0.5))
    texts = (
        Text(*middle, name, series="name", label="Square", colour=INK)
        for middle, name in zip(middles, names, strict=True)
    )
    return Line(x, y, series="outline", label="Outline", colour=INK, scenery=True), *texts


def _numbered_square(number: int, texts: Mapping[str, str]) -> DiagramSquare:
    kinds = {"red": "red", "blue": "blue", "unstained": "unmarked"}
    counts = tuple(
        (name, f"{kind}_{number}", texts.get(f"{kind}_{number}", ""))
        for name, kind in kinds.items()
    )
    is_home = texts.get("home_square", "").strip() == str(number)
    columns = (
        *(column for _, column, _ in counts),
        *(("home_square", "home_colour") if is_home else ()),
    )
    colour = texts.get("home_colour", "").strip().lower() or "?"
    return DiagramSquare(f"Square {number}", counts, columns, colour if is_home else "")


def _square_from_home(place: int, texts: Mapping[str, str]) -> DiagramSquare:
    kinds = {
        "home colour": HOME[place],
        **({"other": OTHERS[place]} if OTHERS[place] in texts else {}),
    }
    counts = tuple((name, column, texts.get(column, "")) for name, column in kinds.items())
    return DiagramSquare(PLACES[place], counts, (*kinds.values(), "others", "unmarked"))
