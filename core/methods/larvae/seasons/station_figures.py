"""Figures of `larvae` that set its stations' long-term means side by side."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Figure,
    Mark,
    Panel,
    Sample,
    Text,
    dodge,
    stack_panels,
)
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Floats
from crabwise.core.larvae.summaries import average_cohorts, average_seasons
from crabwise.core.methods.larvae.seasons import wording
from crabwise.core.methods.larvae.seasons.figure_parts import (
    DAYS_AXIS,
    Colours,
    survival_axis,
    with_log_note,
    with_seasons_note,
)
from crabwise.core.methods.larvae.seasons.inputs import Overlay
from crabwise.core.methods.shared.figure_parts import needs_log
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import mean_and_sd, plus_minus_sd

_LETTERS = "Means that share a letter do not differ at 5 % (Student–Newman–Keuls)."


class _Comparison:
    """Each station under each scenario, as rows, and their places along an axis of stations."""

    def __init__(self, overlays: Sequence[Overlay], colours: Colours) -> None:
        rows = [
            simulation
            for overlay in overlays
            for simulation in sorted(overlay, key=lambda each: colours.get(each.scenario, 0))
        ]
        self.colours = [colours.get(each.scenario, 0) for each in rows]
        self.means = [average_cohorts(each, each.used) for each in rows]
        labels = [wording.scenario_label(each.scenario) for each in rows]
        self.axis, self.groups = dodge("Station", [each.station.name for each in rows], labels)
        self.is_alone = len(self.groups) == 1
        self.title = wording.scenario_heading(rows[0].scenario) if self.is_alone else ""
        self.sample = Sample(sum(int(each[0].used.sum()) for each in overlays), "station-season")

    def marks(self, estimate: Estimate[Floats], **style: Any) -> Iterator[Mark]:
        """With several scenarios, colour is theirs."""
        for label, rows, x in self.groups:
            own = {"group": label, "colour": self.colours[rows[0]], "label": label}
            own["keyed"] = "hollow" not in style
            chosen: dict[str, Any] = style if self.is_alone else style | own
            yield from estimate_marks(x, estimate[rows], **chosen)


def stations_figure(
    overlays: Sequence[Overlay], table: Table, colours: Colours, assumed: bool
) -> Figure:
    """`table` has the current scenario's SNK letters."""
    comparison = _Comparison(overlays, colours)
    means, axis = list(map(average_seasons, comparison.means)), comparison.axis
    whole = Estimate.stack(each.mean_days for each in means)
    megalopa = Estimate.stack(each.megalopa_days for each in means)
    percent = Estimate.stack(each.survival for each in means).scaled(100)
    apart: dict[str, Any] = {"colour": 1} if comparison.is_alone else {"hollow": True}
    days = [
        *comparison.marks(whole, series="larval_period", label="Whole larval period", keyed=True),
        *comparison.marks(megalopa, series="megalopa", label="As megalopa", keyed=True, **apart),
    ]
    caption = (
        "(a) Duration and (b) survival of the larvae at each station: means over seasons, with "
        "95 % intervals."
    )
    if not comparison.is_alone:
        caption = f"{caption} Open points are the time as a megalopa."
    elif letters := [
        *_letter_marks(table, "mean_days_snk", axis, whole),
        *_letter_marks(table, "megalopa_days_snk", axis, megalopa),
    ]:
        days, caption = [*days, *letters], f"{caption} {_LETTERS}"
    survival = comparison.marks(percent, series="survival", label="Survival")
    is_log = needs_log(percent.value)
    panels = (
        Panel("days", axis, Axis("Days", range=(0, None)), tuple(days)),
        Panel("survival", axis, survival_axis(assumed, is_log), tuple(survival)),
    )
    return Figure(
        stack_panels(panels),
        title=comparison.title,
        caption=with_seasons_note(with_log_note(caption, is_log), overlays),
        sample=comparison.sample,
    )


def _letter_marks(table: Table, field: str, axis: Axis, means: Estimate[Floats]) -> list[Text]:
    letters = dict(zip(table.columns["station"], table.columns[field], strict=True))
    beside = 0.02 * len(axis.categories)
    return [
        Text(x + beside, y, letters[name], "left", series="snk", label="SNK group", colour=INK)
        for x, (name, y) in enumerate(zip(axis.categories, means.value, strict=True))
        if letters[name]
    ]


def survival_figure(overlays: Sequence[Overlay], colours: Colours, assumed: bool) -> Figure:
    comparison, panels = _Comparison(overlays, colours), []
    for name, title, samples in (
        ("without", "Without natural mortality", [m.survival_without_d2 for m in comparison.means]),
        ("with", "With natural mortality", [m.survival for m in comparison.means]),
    ):
        means, sds = np.array([mean_and_sd(sample, 0) for sample in samples]).T
        percent = plus_minus_sd(means, sds).clipped(0, 1).scaled(100)
        marks = tuple(comparison.marks(percent, series="survival", label="Survival"))
        y = survival_axis(assumed, needs_log(percent.value))
        panels.append(Panel(name, comparison.axis, y, marks, title))
    caption = with_log_note(
        "Survival to settlement at each station, (a) if only temperature and salinity kill and "
        "(b) with natural mortality too: mean ± SD over seasons.",
        any(panel.y.scale == "log" for panel in panels),
    )
    return Figure(
        stack_panels(panels),
        title=comparison.title,
        caption=with_seasons_note(caption, overlays),
        sample=comparison.sample,
    )


def scenarios_figure(
    table: Table, order: Sequence[str], first_colour: int, assumed: bool
) -> Figure:
    """`order` is that of the stations."""
    ranked = np.argsort(list(map(order.index, table.columns["station"])), kind="stable")
    stations, scenarios = (table.columns[name][ranked].tolist() for name in ("station", "scenario"))
    seasons = dict(zip(stations, table.columns["seasons"][ranked], strict=True))
    axis, groups = dodge("Station", stations, scenarios)
    panels, is_log = [], needs_log(table.columns["survival"])
    for name, y, estimate in (
        ("days", DAYS_AXIS, table.estimate("mean_days")),
        ("survival", survival_axis(assumed, is_log), table.estimate("survival").scaled(100)),
    ):
        marks: list[Mark] = []
        for at, (label, rows, x) in enumerate(groups, first_colour):
            style: dict[str, Any] = {"group": label, "colour": at, "label": label, "keyed": True}
            marks += estimate_marks(x, estimate[ranked[rows]], series="mean", **style)
        panels.append(Panel(name, axis, y, tuple(marks)))
    return Figure(
        stack_panels(panels),
        caption=with_log_note(
            "(a) Time to settlement and (b) survival of the larvae in each scenario: means over "
            "the same seasons, with 95 % intervals.",
            is_log,
        ),
        sample=Sample(round(sum(seasons.values())), "station-season"),
    )
