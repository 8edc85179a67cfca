"""The bars by year that the tab's figures share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import Axis, Mark, dodge
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.text import with_true_signs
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
    starred: Mask | None = None,
) -> tuple[Axis, tuple[Mark, ...]]:
    """A bar for each row, with a year's groups side by side. `legend` has a gap for {group}.

    A logarithmic axis has no zero for bars to stand on, so there they are points. The rows
    that are `starred` are pale or hollow, and their years have an asterisk.
    """
    starred = np.zeros(len(years), bool) if starred is None else starred
    labels = [
        label + "*" * star for label, star in zip(year_labels(years), starred.tolist(), strict=True)
    ]
    axis, places = dodge("Year", labels, groups)
    marks: list[Mark] = []
    for colour, (group, rows, x) in enumerate(places):
        keyed = bool(group) and (not is_log or bool((heights.value[rows] > 0).any()))
        for at, star in enumerate(np.unique(starred[rows]).tolist()):
            own = starred[rows] == star
            style: dict[str, Any] = (
                {"hollow": star} if is_log else {"pale": star, "width": 0.8 / len(places)}
            )
            marks += estimate_marks(
                x[own],
                heights[rows][own],
                "points" if is_log else "bars",
                series=series,
                group=group,
                colour=colour,
                label=with_true_signs(legend.format(group=group)) if group else "All",
                keyed=keyed and not at,
                **style,
            )
    return axis, tuple(marks)
