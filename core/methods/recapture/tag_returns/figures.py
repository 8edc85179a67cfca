"""The figures of `tag-returns` that the other model methods lack."""

from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import INK, Axis, Figure, Guide, Line, Mark, Panel, Points
from crabwise.core.methods.recapture.models.figures import sample_of
from crabwise.core.methods.recapture.models.study import Study
from crabwise.core.methods.recapture.tag_returns.fits import Harvest
from crabwise.core.recapture.models.returns import ReturnTable

TITLES = {
    "reporting": "If more or fewer tags are reported",
    "rates": "Fishing in each year",
    "returns": "Returns, seen and expected",
}
DATA_SERIES = {"returns": ("returned",)}
_MOST_KEYED = 10


def reporting_figure(harvest: Harvest) -> Figure:
    fitted, x = harvest.fitted, 100 * harvest.chances
    marks: list[Mark] = []
    for colour, (name, rates) in enumerate(harvest.by_chance.items()):
        label = fitted.field(name).label
        marks += estimate_marks(
            x, rates, "curve", series=name, label=label, colour=colour, keyed=True
        )
    marks.append(
        Guide(
            "x",
            100 * harvest.settings.chance_reported,
            text="Assumed",
            series="assumed",
            label="Assumed",
            colour=INK,
        )
    )
    top = 1.6 * max(float(np.nan_to_num(own.value).max()) for own in harvest.by_chance.values())
    is_vague = any((own.high > top).any() for own in harvest.by_chance.values())
    axes = (
        Axis("Tags kept and reported (%)"),
        Axis("Rate (a year)", range=(0, top if is_vague else None)),
    )
    caption = (
        "Mean fishing and natural mortality under the best model, with 95 % bands, against the "
        "chance that the tag of a caught animal is kept and reported. The returns themselves say "
        "next to nothing of that chance."
    )
    return Figure(
        (Panel("main", *axes, tuple(marks)),), caption=caption, sample=sample_of(fitted.study)
    )


def returns_figure(study: Study, table: ReturnTable) -> Figure:
    axis, x = study.timeline
    cohorts, marks = np.flatnonzero(table.released).tolist(), list[Mark]()
    for colour, at in enumerate(cohorts):
        own: dict[str, Any] = {
            "group": f"{x[at]:.0f}",
            "label": f"Released in {x[at]:.0f}",
            "colour": colour,
        }
        years = x[at:-1]
        marks.append(Line(years, table.expected[at, at:], series="expected", **own))
        marks.append(
            Points(
                years,
                table.observed[at, at:],
                series="returned",
                keyed=len(cohorts) <= _MOST_KEYED,
                **own,
            )
        )
    panel = Panel("main", axis, Axis("Tags returned", range=(0, None)), tuple(marks))
    caption = (
        "The tags of each year's release that came back in each year (points), and those that the "
        "best model expects (lines)."
    )
    return Figure((panel,), caption=caption, sample=sample_of(study))
