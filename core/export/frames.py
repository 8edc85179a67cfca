"""The axes of an exported panel, with as many ticks and words as there is room for."""

from typing import Any

from matplotlib import dates, ticker
from matplotlib.axes import Axes

from crabwise.core.analysis.figure import Axis, Panel
from crabwise.core.analysis.rendering import axis_range, category_ticks, format_degrees, on_one_line
from crabwise.core.common.dates import season_ticks
from crabwise.core.common.text import truncate
from crabwise.core.export.text_layout import width_of, wrapped

# In letters: the height of a line of text, and how much longer than its axis a label may be.
_LINE, _OVERHANG = 2.1, {"x": 2, "y": 1}
# More names than this never fit side by side, and are not worth measuring.
_MOST_ACROSS = 60


def frame(axes: Axes, panel: Panel, heading: str, room: tuple[float, float]) -> None:
    """`room` is the length of each axis, in letters."""
    axes.set_title(wrapped(heading, room[0] + 1), loc="left")
    for along, letters in zip("xy", room, strict=True):
        axis: Axis = getattr(panel, along)
        limits, drawn = axis_range(panel, along), getattr(axes, f"{along}axis")
        axes.set(**{f"{along}scale": "log" if axis.scale == "log" else "linear"})
        axes.set(**{f"{along}label": wrapped(axis.label, letters + _OVERHANG[along])})
        if axis.scale == "category":
            _name_categories(drawn, axis, letters, along == "x")
        elif axis.scale == "date":
            locator = dates.AutoDateLocator(minticks=3, maxticks=max(int(letters / 7), 5))
            drawn.set_major_locator(locator)
            drawn.set_major_formatter(dates.ConciseDateFormatter(locator))
        elif axis.scale == "season":
            ticks = season_ticks(*limits, int(letters / (5 if along == "x" else 1.5 * _LINE)))
            drawn.set_ticks([at for at, _ in ticks], [name for _, name in ticks])
        elif axis.scale in ("longitude", "latitude"):
            most = max(int(letters / (11 if along == "x" else 7)), 3)
            drawn.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 5, 10]))
            drawn.set_major_formatter(lambda value, _, axis=axis: format_degrees(axis, value))
            axes.spines[["top", "right"]].set_visible(True)
        elif axis.scale == "log":
            steps = (1, 2, 5) if limits[1] / limits[0] < 300 else (1,)
            drawn.set_major_locator(ticker.LogLocator(subs=steps))
            drawn.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:.10g}"))
            drawn.set_minor_formatter(ticker.NullFormatter())
        elif axis.whole:
            drawn.set_major_locator(
                ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
            )
        axes.set(**{f"{along}lim": limits})
        if axis.bare:
            drawn.set_major_formatter(ticker.NullFormatter())
    if panel.aspect:
        axes.set_aspect(panel.aspect)


def _name_categories(drawn: Any, axis: Axis, letters: float, across: bool) -> None:
    """Side by side if they fit, else on end. Only numbers, or very many names, are thinned out."""
    names, angle = axis.categories, 0
    if across and all(len(name) < 5 and "\n" not in name for name in names):
        ticks = category_ticks(axis, int(letters / (max(map(len, names), default=0) + 2.1)))
    elif across and (fitted := _side_by_side(names, letters)):
        ticks = list(enumerate(fitted))
    else:
        ticks = [
            (at, truncate(on_one_line(name), 36))
            for at, name in category_ticks(axis, int(letters / _LINE))
        ]
        angle = 90 if across else 0
    drawn.set_ticks([at for at, _ in ticks], [name for _, name in ticks], rotation=angle)


def _side_by_side(names: tuple[str, ...], letters: float) -> list[str] | None:
    """The names, each on up to two more lines, if they then fit under their places."""
    if len(names) > _MOST_ACROSS:
        return None
    each = letters / (len(names) + 0.2) - 0.5
    fitted = [wrapped(name, each) for name in names]
    fits = all(
        width_of(new) <= each and new.count("\n") <= old.count("\n") + 2
        for old, new in zip(names, fitted, strict=True)
    )
    return fitted if fits else None
