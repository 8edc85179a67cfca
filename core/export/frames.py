"""The axes of an exported panel, with ticks and labels fitted to their length."""

from typing import Any

from matplotlib import dates, ticker
from matplotlib.axes import Axes

from crabwise.core.analysis.figure import Axis, Panel
from crabwise.core.analysis.rendering import (
    choose_category_ticks,
    compute_axis_range,
    format_degrees,
    unwrap_label,
)
from crabwise.core.common.dates import season_ticks
from crabwise.core.common.text import truncate
from crabwise.core.export.text_layout import measure_width, wrap_text

# In letters: the height of a line of text, and how much longer than its axis a label may be.
_LINE_HEIGHT, _OVERHANG = 2.1, {"x": 2, "y": 1}
# More names than this never fit side by side, and are not worth measuring.
_MAX_SIDE_BY_SIDE = 60


def configure_axes(
    axes: Axes, panel: Panel, heading: str, axis_letters: tuple[float, float]
) -> None:
    """Set the title, scales, ticks and labels. `axis_letters` is each axis's length in letters."""
    axes.set_title(wrap_text(heading, axis_letters[0] + 1), loc="left")
    for along, letters in zip("xy", axis_letters, strict=True):
        axis: Axis = getattr(panel, along)
        limits, mpl_axis = compute_axis_range(panel, along), getattr(axes, f"{along}axis")
        axes.set(**{f"{along}scale": "log" if axis.scale == "log" else "linear"})
        axes.set(**{f"{along}label": wrap_text(axis.label, letters + _OVERHANG[along])})
        if axis.scale == "category":
            _set_category_ticks(mpl_axis, axis, letters, along == "x")
        elif axis.scale == "date":
            # A narrow panel has room for years alone, where "Jul 2018" would read as one date.
            most = max(int(letters / 7), 5)
            locator = dates.AutoDateLocator(minticks=3 if most > 5 else 2, maxticks=most)
            mpl_axis.set_major_locator(locator)
            mpl_axis.set_major_formatter(dates.ConciseDateFormatter(locator))
        elif axis.scale == "season":
            ticks = season_ticks(
                *limits, int(letters / (5 if along == "x" else 1.5 * _LINE_HEIGHT))
            )
            mpl_axis.set_ticks([at for at, _ in ticks], [name for _, name in ticks])
        elif axis.scale in ("longitude", "latitude"):
            max_ticks = max(int(letters / (11 if along == "x" else 7)), 3)
            mpl_axis.set_major_locator(ticker.MaxNLocator(max_ticks, steps=[1, 2, 5, 10]))
            mpl_axis.set_major_formatter(lambda value, _, axis=axis: format_degrees(axis, value))
            axes.spines[["top", "right"]].set_visible(True)
        elif axis.scale == "log":
            steps = (1, 2, 5) if limits[1] / limits[0] < 300 else (1,)
            mpl_axis.set_major_locator(ticker.LogLocator(subs=steps))
            mpl_axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:.10g}"))
            mpl_axis.set_minor_formatter(ticker.NullFormatter())
        elif axis.whole:
            mpl_axis.set_major_locator(
                ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
            )
        axes.set(**{f"{along}lim": limits})
        if axis.bare:
            mpl_axis.set_major_formatter(ticker.NullFormatter())
    if panel.aspect:
        axes.set_aspect(panel.aspect)


def _set_category_ticks(mpl_axis: Any, axis: Axis, letters: float, is_horizontal: bool) -> None:
    """Labels are horizontal if they fit, else rotated. Short or very many ones may be skipped."""
    names, angle = axis.categories, 0
    if is_horizontal and all(len(name) < 5 and "\n" not in name for name in names):
        ticks = choose_category_ticks(axis, int(letters / (max(map(len, names), default=0) + 2.1)))
    elif is_horizontal and (fitted := _wrap_to_fit(names, letters)):
        ticks = list(enumerate(fitted))
    else:
        ticks = [
            (at, truncate(unwrap_label(name), 36))
            for at, name in choose_category_ticks(axis, int(letters / _LINE_HEIGHT))
        ]
        angle = 90 if is_horizontal else 0
    mpl_axis.set_ticks([at for at, _ in ticks], [name for _, name in ticks], rotation=angle)


def _wrap_to_fit(names: tuple[str, ...], letters: float) -> list[str] | None:
    """The names wrapped onto at most two more lines, or None if they still do not fit."""
    if len(names) > _MAX_SIDE_BY_SIDE:
        return None
    slot_width = letters / (len(names) + 0.2) - 0.5
    fitted = [wrap_text(name, slot_width) for name in names]
    fits = all(
        measure_width(new) <= slot_width and new.count("\n") <= old.count("\n") + 2
        for old, new in zip(names, fitted, strict=True)
    )
    return fitted if fits else None
