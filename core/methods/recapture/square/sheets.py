"""The two ways of writing a plot down: by fixed square and colour, or from the home square."""

from collections.abc import Callable, Mapping
from typing import Literal

import numpy as np

from crabwise.core.analysis.sheets import ColumnGroup, ColumnSpec, Layout, Rule
from crabwise.core.common.arrays import Array, Floats, Mask

PlotColumns = Mapping[str, Array]
# Going round the plot from the home square.
HOME = ("stayed", "adjacent_1", "diagonal", "adjacent_2")
OTHERS = ("others_home", "others_adjacent_1", "others_diagonal", "others_adjacent_2")
SQUARES = (1, 2, 3, 4)
COLOURS: tuple[Literal["red", "blue"], ...] = ("red", "blue")
# The squares' numbers going clockwise from the top left, for each way of numbering them.
CLOCKWISE = {"around": (1, 2, 3, 4), "rows": (1, 2, 4, 3)}


def by_square(kind: str) -> tuple[str, ...]:
    return tuple(f"{kind}_{square}" for square in SQUARES)


def stack_columns(rows: PlotColumns, names: tuple[str, ...]) -> Floats:
    return np.array([rows[name] for name in names]).T


def others_released(rows: PlotColumns) -> Floats:
    return np.where(
        np.isnan(rows["others_released"]), 3 * rows["released"], rows["others_released"]
    )


def others_recaught(rows: PlotColumns) -> Floats:
    return np.where(
        np.isnan(rows["others"]), stack_columns(rows, OTHERS).sum(axis=1), rows["others"]
    )


def _count(name: str, label: str, help: str, *aliases: str, optional: bool = False) -> ColumnSpec:
    return ColumnSpec(
        name, label, "count", help, aliases=aliases, need="optional" if optional else "cells"
    )


def _too_many(rows: PlotColumns, names: tuple[str, ...], stock: Floats) -> Mask:
    over: Mask = np.nansum(stack_columns(rows, names), axis=1) > stock
    return over


def _partly_blank(rows: PlotColumns, names: tuple[str, ...]) -> Mask:
    blank = np.isnan(stack_columns(rows, names))
    return np.asarray(blank.any(axis=1) & ~blank.all(axis=1))


def _all_marked(rows: PlotColumns) -> Floats:
    total: Floats = stack_columns(rows, (*by_square("red"), *by_square("blue"))).sum(axis=1)
    return total


def _nets_rule(recaught: Callable[[PlotColumns], Floats], *counts: str) -> Rule:
    return Rule(
        ("planktonic", "released", "others_released", *counts),
        "More marked animals were found, in the plot and the nets together, than were released.",
        lambda rows: (
            (rows["planktonic"] > 0)
            & (recaught(rows) + rows["planktonic"] > rows["released"] + others_released(rows))
        ),
    )


_FIRST_COLUMNS = (
    ColumnSpec(
        "plot",
        "Plot",
        "label",
        "The plot's name or number.",
        aliases=("plot id", "plot no", "plot number", "plot name", "trial", "replicate"),
        need="offered",
        entry="count",
        unique=True,
    ),
    ColumnSpec(
        "released",
        "Released",
        "count",
        "Animals released in each square, not in the whole plot.",
        aliases=("released per square", "stocked"),
        positive=True,
        steady=True,
    ),
)
_LAST_COLUMNS = (
    _count(
        "planktonic",
        "Planktonic",
        "Marked animals caught in plankton nets round the plot.",
        "plankton",
        optional=True,
    ),
    _count(
        "others_released",
        "Others released",
        "The total released in the other three squares, where that is not three times Released.",
        "released others",
        "released other",
        "other released",
        optional=True,
    ),
    ColumnSpec(
        "hours",
        "Duration",
        "number",
        "This plot's time from release to recapture, if not the setting's.",
        "h",
        ("hours", "hrs"),
        "optional",
        low=0.01,
        high=10_000,
    ),
    ColumnSpec(
        "side_m",
        "Side",
        "number",
        "The side of one of this plot's squares, if not the setting's.",
        "m",
        ("square side", "side length"),
        "optional",
        low=0.01,
        high=10_000,
    ),
    ColumnSpec(
        "efficiency",
        "Efficiency",
        "number",
        "This plot's chance of catching an animal that is there, if not the setting's.",
        "0–1",
        ("capture efficiency", "recapture efficiency"),
        "optional",
        low=0.01,
        high=1,
    ),
)
_TOO_MANY_HOME = (
    "More animals of the home colour were recaught than were released in the home square."
)
_TOO_MANY_OTHERS = (
    "More animals of the other colour were recaught than were released in the other three squares."
)
_PLACES = (
    "the home square",
    "the first adjacent square",
    "the diagonal square",
    "the second adjacent square",
)
_SHORT_PLACES = ("home", "adjacent 1", "diagonal", "adjacent 2")

FROM_HOME = Layout(
    "home",
    "From the home square",
    (
        *_FIRST_COLUMNS,
        _count("stayed", "Stayed", "Home colour, recaught in the home square.", "stay", "home"),
        _count(
            "adjacent_1",
            "Adjacent 1",
            "Home colour, in the square next to home going anticlockwise.",
            "adj 1",
            "adjacent a",
        ),
        _count(
            "diagonal",
            "Diagonal",
            "Home colour, in the square diagonally opposite home.",
            "diag",
            "opposite",
        ),
        _count(
            "adjacent_2",
            "Adjacent 2",
            "Home colour, in the square next to home going clockwise.",
            "adj 2",
            "adjacent b",
        ),
        ColumnSpec(
            "others",
            "Others",
            "count",
            "The other colour, recaught anywhere in the plot.",
            aliases=("other", "other colour", "other color"),
            unless=OTHERS,
        ),
        *(
            _count(
                name,
                f"Others, {short}",
                f"The other colour, in {place}.",
                f"other {short}",
                *(("others stayed",) if short == "home" else ()),
                optional=True,
            )
            for name, place, short in zip(OTHERS, _PLACES, _SHORT_PLACES, strict=True)
        ),
        _count(
            "unmarked",
            "Unmarked",
            "Unmarked animals caught anywhere in the plot.",
            "unstained",
            optional=True,
        ),
        *_LAST_COLUMNS,
    ),
    (
        Rule(
            ("released", *HOME),
            _TOO_MANY_HOME,
            lambda rows: _too_many(rows, HOME, rows["released"]),
        ),
        Rule(
            ("released", "others_released", "others", *OTHERS),
            _TOO_MANY_OTHERS,
            lambda rows: (
                _too_many(rows, OTHERS, others_released(rows))
                | (rows["others"] > others_released(rows))
            ),
        ),
        Rule(
            ("others", *OTHERS),
            "The other colour, square by square, does not add up to its total.",
            lambda rows: abs(stack_columns(rows, OTHERS).sum(axis=1) - rows["others"]) > 0,
        ),
        _nets_rule(
            lambda rows: stack_columns(rows, HOME).sum(axis=1) + others_recaught(rows),
            *HOME,
            "others",
            *OTHERS,
        ),
    ),
    guide="Enter one row for each plot: the animals released in each square, the home colour "
    "recaught in each square going round from home, and the other colour in the whole plot.",
)


def _colour_rules(colour: str) -> tuple[Rule, Rule]:
    names = by_square(colour)

    def is_other(rows: PlotColumns) -> Mask:
        other: Mask = (rows["home_colour"] != colour) & (rows["home_colour"] != "")
        return other

    return (
        Rule(
            ("released", "home_colour", *names),
            _TOO_MANY_HOME,
            lambda rows: (rows["home_colour"] == colour) & _too_many(rows, names, rows["released"]),
        ),
        Rule(
            ("released", "others_released", *names),
            _TOO_MANY_OTHERS,
            lambda rows: is_other(rows) & _too_many(rows, names, others_released(rows)),
        ),
    )


def _square_columns(square: int) -> list[ColumnSpec]:
    def spellings(*kinds: str) -> tuple[str, ...]:
        forms = (
            "{k} {s}",
            "{s} {k}",
            "square {s} {k}",
            "sq {s} {k}",
            "{k} square {s}",
            "{k} sq {s}",
        )
        return tuple(form.format(k=kind, s=square) for kind in kinds for form in forms)

    def group(label: str, tint: Literal["red", "blue", ""] = "") -> ColumnGroup:
        return ColumnGroup(f"Square {square}", label, tint, ("home_square", str(square)))

    return [
        *(
            ColumnSpec(
                f"{colour}_{square}",
                f"{colour.capitalize()} {square}",
                "count",
                f"{colour.capitalize()} animals recaught in square {square}.",
                aliases=spellings(colour),
                group=group(colour[0].upper(), colour),
            )
            for colour in COLOURS
        ),
        ColumnSpec(
            f"unmarked_{square}",
            f"Unstained {square}",
            "count",
            f"Unstained animals caught in square {square}. Leave it blank if they were "
            "not counted.",
            aliases=spellings("unmarked", "unstained"),
            need="offered",
            group=group("U"),
        ),
    ]


BY_SQUARE = Layout(
    "field",
    "By square and colour",
    (
        *_FIRST_COLUMNS,
        ColumnSpec(
            "home_square",
            "Home square",
            "choice",
            "The square, 1 to 4, that got a colour of its own.",
            choices={str(square): (f"{square}.0", f"{square},0") for square in SQUARES},
            group=ColumnGroup("Home", "Square"),
        ),
        ColumnSpec(
            "home_colour",
            "Home colour",
            "choice",
            "The colour released in the home square: type 1 or r for red, 2 or b for blue.",
            aliases=("home color",),
            choices={"red": ("r", "1"), "blue": ("b", "2")},
            group=ColumnGroup("Home", "Colour"),
        ),
        *(column for square in SQUARES for column in _square_columns(square)),
        *_LAST_COLUMNS,
    ),
    (
        *_colour_rules("red"),
        *_colour_rules("blue"),
        _nets_rule(_all_marked, *by_square("red"), *by_square("blue")),
        Rule(
            by_square("unmarked"),
            "Unstained animals are given for some squares only, so colonisation is left blank.",
            lambda rows: _partly_blank(rows, by_square("unmarked")) & ~np.isnan(_all_marked(rows)),
            "query",
        ),
    ),
)
