"""The figures of `habitat-choice`."""

from collections.abc import Callable, Iterable, Iterator, Mapping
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
from crabwise.core.analysis.grids import share_scales
from crabwise.core.analysis.rendering import compute_axis_range
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.settlement.choice.inputs import Comparison, FieldCounts
from crabwise.core.methods.settlement.choice.settings import RULES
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
    "runs": "Patches, for each ρ",
    "rules": "Other rules of choice",
    "coefficients": "Slope and curvature, beside the paper",
    "counts": "Counts of settlers",
}
DATA_SERIES = {"counts": ("observed",)}
_AXES = Axis("Adults", range=(0, None)), Axis("Settlers", range=(0, None))
_ALLEE = {True: "With the Allee effect", False: "Without the Allee effect"}
_RHO = "ρ is the correlation between a patch's adults and its quality."
_MEANS = "Mean number of settlers on a patch against its adults, over the simulated replicates."
_PATCHES = (
    "Simulated settlers against adults on each patch: the mean (line) ± SD among patches (band), "
    "and one replicate (dots)."
)
_RARE = "Means stop where patches become rare."
_Curve = tuple[Floats, Estimate[Floats]]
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
    if len(results) > 1:
        drawn["runs"] = _for_each(_runs, results, lambda s: _name_row(s, len(families) > 1))
    others = {s: r for s, r in results.items() if s.rule != "best" and not s.predators_vary}
    if len({scenario.rule for scenario in others}) > 1:
        drawn["rules"] = _for_each(_rules, others, lambda s: _ALLEE[s.allee])
    return drawn | ({"counts": LazyFigure.of(_counts, comparison.field)} if comparison else {})


def _for_each(
    draw: Callable[[ChoiceResults], Figure],
    results: ChoiceResults,
    subject: Callable[[ChoiceScenario], str],
) -> LazyFigure:
    """A figure of the scenarios that have each subject."""
    parts: dict[str, dict[ChoiceScenario, ChoiceReplicates]] = {}
    for scenario, replicates in results.items():
        parts.setdefault(subject(scenario), {})[scenario] = replicates
    return LazyFigure.each(draw, list(parts), list(parts.values()))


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
        x, y, label = observed.adults, rescale_counts(observed, simulated), "Counts, rescaled"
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
        curves = {rho: replicates.mean_curve for rho, replicates in by_rho.items()}
        marks = (*_field_counts(observed, by_rho.values(), 5), *_mean_lines(curves, rhos))
        panels.append(Panel("allee" if allee else "no-allee", *_AXES, marks, _ALLEE[allee]))
    x_axis = replace(_AXES[0], range=(0, max(compute_axis_range(p, "x")[1] for p in panels)))
    title = family_name(next(iter(family)))
    return Figure(
        stack_panels([replace(p, x=x_axis) for p in panels]),
        1,
        title,
        f"{_MEANS} {_RHO}",
        _count_replicates(family),
    )


def _mean_lines(by_rho: Mapping[float, _Curve], rhos: list[float]) -> Iterator[Line]:
    for rho in sorted(by_rho):
        (x, y), at, group = by_rho[rho], rhos.index(rho), f"{rho:g}"
        dash, label = _DASHES[(at - len(rhos)) % 3], f"ρ = {group}"
        yield Line(x, y.value, dash, series="mean", group=group, colour=at, label=label, keyed=True)


def _rules(results: ChoiceResults) -> Figure:
    """A panel for each rule, all with the Allee effect or all without it."""
    rhos, panels = sorted({scenario.rho for scenario in results}), []
    for rule, title in RULES.items():
        if by_rho := {s.rho: each.steady_curve for s, each in results.items() if s.rule == rule}:
            panels.append(Panel(rule, *_AXES, tuple(_mean_lines(by_rho, rhos)), title))
    caption = f"{_MEANS} In each panel the settlers take a patch by another rule. {_RARE} {_RHO}"
    title, sample = _ALLEE[next(iter(results)).allee], _count_replicates(results)
    return Figure(share_scales(panels), 2, title, caption, sample, is_grid=True)


def _name_row(scenario: ChoiceScenario, with_family: bool) -> str:
    name = _ALLEE[scenario.allee]
    return f"{name}. {family_name(scenario)}" if with_family else name


def _runs(results: ChoiceResults) -> Figure:
    """A panel for each of some scenarios that differ only in ρ."""
    panels = [
        Panel(f"rho/{s.rho:g}", *_AXES, _replicate_marks(each, each.steady_curve), f"ρ = {s.rho:g}")
        for s, each in results.items()
    ]
    title, sample = _name_row(next(iter(results)), True), _count_replicates(results)
    columns = 2 if len(panels) == 4 else len(panels)
    return Figure(
        share_scales(panels), columns, title, f"{_PATCHES} {_RARE} {_RHO}", sample, is_grid=True
    )


def _replicate_marks(replicates: ChoiceReplicates, curve: _Curve) -> tuple[Mark, ...]:
    (x, mean), first = curve, (replicates.first_adults, replicates.first_settlers)
    return (
        Band(x, mean.low, mean.high, series="spread", label="± SD among patches", keyed=True),
        Points(*first, small=True, series="replicate", label="One replicate", keyed=True),
        Line(x, mean.value, series="mean", label="Mean", keyed=True),
    )


def _count_replicates(family: ChoiceResults) -> Sample:
    return Sample(min(replicates.count for replicates in family.values()), "replicate")


def _scenario(
    scenario: ChoiceScenario, results: ChoiceResults, observed: ObservedSettlement | None
) -> Figure:
    replicates = results[scenario]
    marks = (
        *_replicate_marks(replicates, replicates.mean_curve),
        *_field_counts(observed, [replicates], 2),
    )
    panel, sample = Panel("main", *_AXES, marks), Sample(replicates.count, "replicate")
    return Figure((panel,), title=_full_name(scenario), caption=_PATCHES, sample=sample)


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
