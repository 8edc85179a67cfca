"""The figures of `habitat-choice`."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Band,
    ErrorBars,
    Figure,
    Line,
    Mark,
    Panel,
    Points,
    category_axis,
)
from crabwise.core.methods.settlement.choice.field import Field
from crabwise.core.methods.settlement.choice.scenarios import PUBLISHED, Outcome, Scenario
from crabwise.core.stats.intervals import TAIL

Outcomes = Mapping[Scenario, Outcome]


def _field_counts(field: Field | None, outcomes: Iterable[Outcome], series: int) -> list[Mark]:
    if not field:
        return []
    y, label = field.at_level_of(outcomes), "Field counts, rescaled"
    return [Points(field.adults, y, hollow=True, colour=series, label=label, keyed=True)]


def grid(outcomes: Outcomes, field: Field | None) -> Figure:
    """A panel without the Allee effect and one with it, each with a curve for every ρ."""
    panels, rhos = [], sorted({scenario.rho for scenario in outcomes})
    for allee in sorted({scenario.allee for scenario in outcomes}):
        own = {
            scenario.rho: outcome
            for scenario, outcome in outcomes.items()
            if scenario.allee == allee
        }
        marks = _field_counts(field, own.values(), INK)
        for rho in sorted(own):
            adults, mean, _ = own[rho].by_density
            dash: Any = ("dotted", "dashed", "solid")[(rhos.index(rho) - len(rhos)) % 3]
            marks.append(
                Line(adults, mean, dash, colour=rhos.index(rho), label=f"ρ = {rho:g}", keyed=True)
            )
        title = "With the Allee effect" if allee else "Without the Allee effect"
        axes = (Axis("Adults", range=(0, None)), Axis("Settlers", range=(0, None)))
        panels.append(Panel("allee" if allee else "no-allee", *axes, tuple(marks), title))
    return Figure(
        tuple(panels),
        len(panels),
        next(iter(outcomes)).family,
        "The mean number of settlers on a patch, over "
        f"{min(len(o.runs) for o in outcomes.values())} replicates.",
    )


def one_scenario(scenario: Scenario, outcomes: Outcomes, field: Field | None) -> Figure:
    outcome = outcomes[scenario]
    adults, mean, sd = outcome.by_density
    marks: list[Mark] = [
        Band(adults, np.maximum(mean - sd, 0), mean + sd, label="± SD among patches", keyed=True),
        Points(outcome.first[0], outcome.first[1], small=True, label="One replicate", keyed=True),
        Line(adults, mean, label="Mean", keyed=True),
    ]
    marks += _field_counts(field, [outcome], 2)
    axes = (Axis("Adults", range=(0, None)), Axis("Settlers", range=(0, None)))
    return Figure(
        (Panel("main", *axes, tuple(marks)),),
        title=f"{scenario.name}. {scenario.family}",
        caption=f"Settlers against adults on each patch, over {len(outcome.runs)} replicates.",
    )


def coefficients(outcomes: Outcomes) -> Figure:
    rhos, panels = sorted({scenario.rho for scenario in outcomes}), []
    axis = category_axis("ρ", [f"{rho:g}" for rho in rhos])
    for term, name in ((1, "Slope"), (2, "Curvature")):
        marks: list[Mark] = []
        for series, allee in enumerate((True, False)):
            own = {s.rho: o for s, o in outcomes.items() if s.allee == allee}
            if own:
                x = np.array([rhos.index(rho) for rho in own]) + 0.2 * series
                low, middle, high = np.transpose(
                    [np.quantile(o.runs[:, term], [TAIL, 0.5, 1 - TAIL]) for o in own.values()]
                )
                label = "With the Allee effect" if allee else "Without it"
                marks.append(ErrorBars(x, low, high, colour=series, label="95 % of replicates"))
                marks.append(Points(x, middle, colour=series, label=label, keyed=True))
        published = [
            s.rho
            for s in outcomes
            if s.rho in PUBLISHED and s._replace(rho=0) == (True, 0, "best", False)
        ]
        if published:
            x, y = np.array(
                [(rhos.index(rho) - 0.2, PUBLISHED[rho][term - 1]) for rho in published]
            ).T
            marks.append(
                Points(x, y, hollow=True, colour=2, label="The paper's one run", keyed=True)
            )
        panels.append(Panel(name.lower(), axis, Axis(name), tuple(marks)))
    return Figure(
        tuple(panels),
        2,
        next(iter(outcomes)).family,
        "The regression's slope and curvature: the median, and the middle 95 % of replicates.",
    )
