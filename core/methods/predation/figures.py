"""The bars by year that the tab's figures share."""

from collections.abc import Sequence
from typing import Any

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import Axis, Mark, dodge
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.stats.estimate import Estimate


def year_labels(years: Floats) -> list[str]:
    return [format_year(year) or "All" for year in years]


def bars_by_year(
    years: Floats,
    groups: Sequence[str],
    heights: Estimate[Floats],
    series: str,
    legend: str,
    *,
    is_log: bool = False,
) -> tuple[Axis, tuple[Mark, ...]]:
    """A bar for each row, with a year's groups side by side. `legend` has a gap for {group}.

    A logarithmic axis has no zero for bars to stand on, so there they are points.
    """
    axis, places = dodge("Year", year_labels(years), groups)
    marks: list[Mark] = []
    size: dict[str, Any] = {} if is_log else {"width": 0.8 / len(places)}
    for colour, (group, rows, x) in enumerate(places):
        marks += estimate_marks(
            x,
            heights[rows],
            "points" if is_log else "bars",
            series=series,
            group=group,
            colour=colour,
            label=legend.format(group=group) if group else "All",
            keyed=bool(group) and (not is_log or bool((heights.value[rows] > 0).any())),
            **size,
        )
    return axis, tuple(marks)
