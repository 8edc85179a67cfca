"""An estimate as marks in a figure, and as words. `table.with_interval` makes it columns."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Literal

from crabwise.core.analysis.figure import INK, Band, Bars, ErrorBars, Line, Mark, Points
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_significant
from crabwise.core.stats.estimate import Estimate

_SPREADS = {"sd": "± SD", "se": "± SE"}


def error_bars(x: Floats, estimate: Estimate[Floats], *, series: str, **style: Any) -> ErrorBars:
    """`style` takes a mark's other fields. Unless it has a label, they say what they are."""
    style.setdefault("label", _SPREADS.get(estimate.kind, "95 % interval"))
    return ErrorBars(x, estimate.low, estimate.high, series=series, **style)


def estimate_marks(
    x: Floats,
    estimate: Estimate[Floats],
    shape: Literal["points", "bars", "curve"] = "points",
    *,
    series: str,
    group: str = "",
    colour: int = 0,
    interval_label: str = "",
    **style: Any,
) -> Sequence[Mark]:
    """Points or bars with their error bars, or a curve in its band, as one series.

    `style` takes the other fields of the points, bars or line.
    """
    own: dict[str, Any] = {"series": series, "group": group, "colour": colour}
    interval = dict(own, label=interval_label) if interval_label else dict(own)
    if shape == "curve":
        interval.setdefault("label", "95 % band")
        band = Band(x, estimate.low, estimate.high, **interval)
        return band, Line(x, estimate.value, **own, **style)
    if shape == "bars":
        interval["colour"] = INK
        return Bars(x, estimate.value, **own, **style), error_bars(x, estimate, **interval)
    return error_bars(x, estimate, **interval), Points(x, estimate.value, **own, **style)


def format_estimate(
    estimate: Estimate[float],
    number: Callable[[float], str] = format_significant,
    unit: str = "",
    *,
    brief: bool = False,
) -> str:
    """`12.3 t (95 % interval 10.1 to 15.0)`, or briefly `12.3 t (10.1–15.0)`."""
    value = f"{number(estimate.value)} {unit}".strip()
    if not math.isfinite(estimate.low):
        return f"{value} (no interval)"
    low = number(estimate.low)
    if not math.isfinite(estimate.high):
        return f"{value} (95 % interval from {low}, with no upper limit)"
    high = number(estimate.high)
    if not brief:
        return f"{value} (95 % interval {low} to {high})"
    # A dash beside a minus sign cannot be read.
    return f"{value} ({low} to {high})" if estimate.low < 0 else f"{value} ({low}–{high})"
