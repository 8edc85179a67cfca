"""Choices that the figures of several methods make alike."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import Axis, Line, Mark, Panel
from crabwise.core.common.arrays import Floats
from crabwise.core.stats.estimate import Estimate

LOG_AXIS_NOTE = "The scale is logarithmic, so a zero has no point."
# On a linear axis, a value so many times smaller than the largest cannot be told from zero.
_FLATTENED = 20
# With more bars than this, a colour for each would only distract.
MOST_COLOURED = 6


def sex_colour(sex: str) -> int:
    """The same whichever sexes a sample has. Blank stands for all together."""
    return {"male": 0, "female": 1, "": 0}.get(sex, 2)


def needs_log(values: Floats) -> bool:
    """Whether the largest would flatten the smallest that is not zero."""
    positive = values[values > 0]
    return bool(len(positive) and positive.max() > _FLATTENED * positive.min())


def amount_axis(label: str, is_log: bool) -> Axis:
    return Axis(label, "log") if is_log else Axis(label, range=(0, None))


def marks_by_label(
    labels: Sequence[str],
    estimate: Estimate[Floats],
    shape: Literal["points", "bars"],
    colours: Sequence[int] = (),
    **style: Any,
) -> list[Mark]:
    """A bar or point at each category, as the group of that label unless there are many.

    `shape` and `style` are as for `estimate_marks`.
    """
    x = np.arange(float(len(labels)))
    if not 1 < len(labels) <= MOST_COLOURED and not colours:
        return list(estimate_marks(x, estimate, shape, **style))
    marks: list[Mark] = []
    for at, (group, colour) in enumerate(zip(labels, colours or range(len(x)), strict=True)):
        own: dict[str, Any] = style | {
            "group": group,
            "colour": colour,
            "label": group or style["label"],
        }
        marks += estimate_marks(x[[at]], estimate[[at]], shape, **own)
    return marks


def histogram_outline(edges: Floats, heights: Floats, **style: Any) -> Line:
    """For where several share a panel. `style` takes the line's other fields."""
    return Line(np.repeat(edges, 2), np.pad(np.repeat(heights, 2), 1), **style)


def label_outer_axes(panels: Sequence[Panel], columns: int) -> tuple[Panel, ...]:
    """A column's panels share their x axis, which is named only under the last."""
    return tuple(
        replace(panel, x=replace(panel.x, label="", bare=True))
        if at + columns < len(panels)
        else panel
        for at, panel in enumerate(panels)
    )
