"""The figures of `habitat-choice`."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Band,
    Figure,
    Guide,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.rendering import compute_axis_range
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.methods.settlement.choice.inputs import Comparison, FieldCounts
from crabwise.core.methods.settlement.choice.wording import family_name, scenario_name
from crabwise.core.settlement.field_comparison import ObservedSettlement, rescale_counts
from crabwise.core.settlement.simulation import (
    PUBLISHED,
    ChoiceReplicates,
    ChoiceResults,
    ChoiceScenario,
)
from crabwise.core.stats.estimate import Estimate

TITLES = {
    "grid": "All scenarios",
    "scenario": "One scenario",
    "coefficients": "Slope and curvature, beside the paper",
    "counts": "Field counts",
}
DATA_SERIES = {"counts": ("observed",)}
_AXES = Axis("Adults", range=(0, None)), Axis("Settlers", range=(0, None))
_DASHES: tuple[Literal["dotted", "dashed", "solid"], ...] = ("dotted", "dashed", "solid")


def figures(
    results: ChoiceResults, chosen: ChoiceScenario, comparison: Comparison | None
) -> dict[str, LazyFigure]:
    observed = comparison.field.observed if comparison and comparison.ranks else None
    titles = {scenario.family: family_name(scenario) for scenario in results}
    families = [{s: r for s, r in results.items() if s.family == family} for family in titles]
    scenarios = list(dict.fromkeys([chosen, *results]))
    names = list(map(_full_name if len(families) > 1 else scenario_name, scenarios))
    drawn = {
        "grid": LazyFigure.each(_grid, list(titles.values()), families, observed),
        "scenario": LazyFigure.each(_scenario, names, scenarios, results, observed),
        "coefficients": LazyFigure.each(_coefficients, list(titles.values()), families),
    }
    return drawn | ({"counts": LazyFigure.of(_counts, comparison.field)} if comparison else {})


def _counts(field: FieldCounts) -> Figure:
    marks = tuple(
        Points(
            field.adults[field.pulse == pulse],
            field.settlers[field.pulse == pulse],
            hollow=True,
            series="observed",
            group=pulse,
            colour=colour,
            label=pulse or "Counted",
            keyed=bool(pulse),
        )
        for colour, pulse in enumerate(dict.fromkeys(field.pulse.tolist()))
    )
    caption = "Settlers against adults on each plot, as they were counted."
    return Figure(
        (Panel("main", *_AXES, marks),), caption=caption, sample=Sample(len(field.adults), "plot")
    )


def _full_name(scenario: ChoiceScenario) -> str:
    return f"{scenario_name(scenario)}. {family_name(scenario)}"


def _field_counts(
    observed: ObservedSettlement | None, simulated: Iterable[ChoiceReplicates], colour: int
) -> Iterator[Mark]:
    if observed:
        x, y, label = observed.adults, rescale_counts(observed, simulated), "Field counts, rescaled"
        yield Points(
            x,
            y,
            hollow=True,
            series="observed",
            colour=colour,
            symbol="circle",
            label=label,
            keyed=True,
        )


def _grid(family: ChoiceResults, observed: ObservedSettlement | None) -> Figure:
    """A panel without the Allee effect and one with it, each with a curve for every ρ."""
    panels, rhos = [], sorted({scenario.rho for scenario in family})
    for allee in sorted({scenario.allee for scenario in family}):
        by_rho = {s.rho: replicates for s, replicates in family.items() if s.allee == allee}
        marks = list(_field_counts(observed, by_rho.values(), 5))
        for rho in sorted(by_rho):
            (x, y), at, group = by_rho[rho].mean_curve, rhos.index(rho), f"{rho:g}"
            dash, label = _DASHES[(at - len(rhos)) % 3], f"ρ = {group}"
            marks.append(
                Line(
                    x, y.value, dash, series="mean", group=group, colour=at, label=label, keyed=True
                )
            )
        title = "With the Allee effect" if allee else "Without the Allee effect"
        panels.append(Panel("allee" if allee else "no-allee", *_AXES, tuple(marks), title))
    caption = (
        "Mean number of settlers on a patch against its adults, over the simulated replicates. ρ "
        "is the correlation between a patch's adults and its quality."
    )
    x_axis = replace(_AXES[0], range=(0, max(compute_axis_range(p, "x")[1] for p in panels)))
    title = family_name(next(iter(family)))
    return Figure(
        stack_panels([replace(p, x=x_axis) for p in panels]),
        1,
        title,
        caption,
        _count_replicates(family),
    )


def _count_replicates(family: ChoiceResults) -> Sample:
    return Sample(min(replicates.count for replicates in family.values()), "replicate")


def _scenario(
    scenario: ChoiceScenario, results: ChoiceResults, observed: ObservedSettlement | None
) -> Figure:
    replicates = results[scenario]
    (x, mean), first = replicates.mean_curve, (replicates.first_adults, replicates.first_settlers)
    marks = (
        Band(x, mean.low, mean.high, series="spread", label="± SD among patches", keyed=True),
        Points(*first, small=True, series="replicate", label="One replicate", keyed=True),
        Line(x, mean.value, series="mean", label="Mean", keyed=True),
        *_field_counts(observed, [replicates], 2),
    )
    caption = (
        "Simulated settlers against adults on each patch: the mean (line) ± SD among patches "
        "(band), and one replicate (dots)."
    )
    panel, sample = Panel("main", *_AXES, marks), Sample(replicates.count, "replicate")
    return Figure((panel,), title=_full_name(scenario), caption=caption, sample=sample)


def _coefficients(family: ChoiceResults) -> Figure:
    slopes = {scenario: replicates.slope for scenario, replicates in family.items()}
    curvatures = {scenario: replicates.curvature for scenario, replicates in family.items()}
    panels = (
        _coefficient_panel("slope", "Slope", slopes, 0),
        _coefficient_panel("curvature", "Curvature", curvatures, 1),
    )
    caption = (
        "Slope and curvature of the regression of settlers on adults: the median (points) and the "
        "middle 95 % (bars) of the simulated replicates. ρ is the correlation between a patch's "
        "adults and its quality."
    )
    return Figure(
        stack_panels(panels), 1, family_name(next(iter(family))), caption, _count_replicates(family)
    )


def _coefficient_panel(
    name: str, label: str, medians: dict[ChoiceScenario, Estimate[float]], published_column: int
) -> Panel:
    rhos, marks = sorted({scenario.rho for scenario in medians}), list[Mark]()
    marks.append(Guide("y", 0, series="zero", colour=INK, label="Zero"))
    for colour, allee in enumerate((True, False)):
        if scenarios := [scenario for scenario in medians if scenario.allee == allee]:
            marks += estimate_marks(
                np.array([rhos.index(scenario.rho) for scenario in scenarios]) + 0.2 * colour,
                Estimate.stack(medians[scenario] for scenario in scenarios),
                series="allee" if allee else "no-allee",
                colour=colour,
                interval_label="95 % of replicates",
                label="With the Allee effect" if allee else "Without it",
                keyed=True,
            )
    if published := [scenario for scenario in medians if scenario in PUBLISHED]:
        x = np.array([rhos.index(scenario.rho) - 0.2 for scenario in published])
        y = np.array([PUBLISHED[scenario][published_column] for scenario in published])
        key = "The paper's one run"
        marks.append(Points(x, y, hollow=True, series="paper", colour=2, label=key, keyed=True))
    return Panel(
        name,
        category_axis("Adults as a cue to quality, ρ", [f"{rho:g}" for rho in rhos]),
        Axis(label),
        tuple(marks),
    )
