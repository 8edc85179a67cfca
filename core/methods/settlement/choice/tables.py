"""The tables of `habitat-choice`."""

from collections.abc import Sequence
from typing import Any

from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field, Table, TableSpec, in_section, with_interval
from crabwise.core.methods.settlement.choice.settings import RULES
from crabwise.core.methods.settlement.choice.wording import scenario_name
from crabwise.core.settlement.field_comparison import ScenarioRank
from crabwise.core.settlement.simulation import (
    PUBLISHED,
    PUBLISHED_FITS,
    ChoiceReplicates,
    ChoiceResults,
    ChoiceScenario,
)
from crabwise.core.stats.estimate import Estimate

_SCENARIO = Field("scenario", "Scenario", "text")
_KIND = (
    Field("rule", "Settlers take", "text", optional=True),
    Field("varies", "Patches differ in", "text", optional=True),
)
SLOPE, CURVATURE = (
    with_interval(Field(name, name.capitalize())) for name in ("slope", "curvature")
)
OCCUPIED = Field("occupied", "Share of patches settled", "share")
REPLICATES = Field("replicates", "Replicates", "exact")
SCENARIOS = TableSpec(
    "scenarios",
    "Scenarios",
    (
        _SCENARIO,
        *_KIND,
        *in_section("Slope and curvature", *SLOPE, *CURVATURE),
        *in_section(
            "Patches",
            OCCUPIED,
            REPLICATES,
            Field("allee", "Allee effect", "flag"),
            Field("rho", "ρ", "exact"),
        ),
    ),
    key=("scenario", "rule", "varies"),
    caption="Slope (settlers per adult) and curvature of simulated settlement against the number "
    "of adults in each scenario. Here the brackets hold the spread of the replicates, not "
    "sampling error.",
    report_fields=("scenario", "rule", "varies", "slope", "curvature", "occupied"),
)
PAPER = TableSpec(
    "paper",
    "Beside the paper",
    (
        Field("rho", "ρ", "exact"),
        Field("paper_slope", "Paper's slope"),
        *SLOPE,
        Field("paper_curvature", "Paper's curvature"),
        *CURVATURE,
    ),
    key=("rho",),
    caption="Slope and curvature of simulated settlement beside the published values, for each "
    "correlation (ρ) between adults and habitat quality.",
)
TERMS = TableSpec(
    "terms",
    "Each term, beside the paper",
    (
        Field("rho", "ρ", "exact"),
        Field("term", "Term", "text"),
        *with_interval(Field("estimate", "Median"), ""),
        Field("paper", "Paper's estimate"),
        Field("paper_error", "Paper's SE"),
    ),
    key=("rho", "term"),
    caption="Regression of simulated settlers on centred adults, with the Allee effect, for each "
    "correlation (ρ) between adults and habitat quality. Here the brackets hold the spread of the "
    "replicates, not sampling error.",
    report_fields=("rho", "term", "estimate", "paper", "paper_error"),
)
_TERM_NAMES = ("Intercept", "Adults", "Adults²")
FIELD = TableSpec(
    "field",
    "Which fits the counts?",
    (
        _SCENARIO,
        *_KIND,
        Field(
            "behind",
            "Behind the best",
            "animals",
            help="In deviance over dispersion. Under 2 is a tie.",
        ),
        Field("deviance", "Deviance", "animals"),
    ),
    key=("scenario", "rule", "varies"),
    caption="Scenarios ranked by their fit to the counts of settlers. The gap to the best is in "
    "deviance over dispersion, and under 2 is a tie; ρ is the correlation between adults "
    "and habitat quality.",
    report_fields=("scenario", "rule", "varies", "deviance", "behind"),
)


def _medians(replicates: ChoiceReplicates) -> list[Estimate[float]]:
    # Replicates that are all alike, or a lone one, have no spread to show.
    return [
        each if each.high > each.low else Estimate(each.value)
        for each in (replicates.intercept, replicates.slope, replicates.curvature)
    ]


def scenario_row(scenario: ChoiceScenario, replicates: ChoiceReplicates) -> dict[str, Any]:
    _, slope, curvature = _medians(replicates)
    return {
        "slope": slope,
        "curvature": curvature,
        "occupied": replicates.median_occupied,
        "replicates": replicates.count,
        "allee": scenario.allee,
        "rho": scenario.rho,
    }


def key_estimates(replicates: ChoiceReplicates) -> list[KeyEstimate]:
    """Without limits, since the replicates' spread is no sampling error."""
    change = Field("slope", "Simulated change in settlement", unit="settlers per adult")
    return [
        KeyEstimate(change, Estimate(replicates.slope.value)),
        KeyEstimate(OCCUPIED, Estimate(replicates.median_occupied)),
    ]


def nearest_estimate(results: ChoiceResults, nearest: ChoiceScenario | None) -> KeyEstimate:
    """It leads the answer of a split, since the other estimates do not depend on the counts."""
    field = Field("nearest_slope", "Slope of the nearest scenario", unit="settlers per adult")
    slope = results[nearest].slope.value if nearest else 0.0
    return KeyEstimate(field, Estimate(slope), scenario_name(nearest))


def tables(results: ChoiceResults, ranks: Sequence[ScenarioRank]) -> list[Table]:
    is_one_family = len({scenario.family for scenario in results}) == 1

    def key(scenario: ChoiceScenario | None) -> dict[str, Any]:
        # What is the same in every row is already in the settings.
        if scenario is None or is_one_family:
            return {"scenario": scenario_name(scenario)}
        varies = "predators" if scenario.predators_vary else "quality"
        return {"scenario": scenario_name(scenario), "rule": RULES[scenario.rule], "varies": varies}

    rows = {scenario: key(scenario) | scenario_row(scenario, r) for scenario, r in results.items()}
    beside_paper = [
        rows[scenario] | {"paper_slope": slope, "paper_curvature": curvature}
        for scenario, (slope, curvature) in PUBLISHED.items()
        if scenario in rows
    ]
    ranked = [key(r.scenario) | {"behind": r.delta, "deviance": r.deviance} for r in ranks]
    terms = [
        {"rho": scenario.rho, "term": term, "estimate": ours, "paper": value, "paper_error": se}
        for scenario, fit in PUBLISHED_FITS.items()
        if scenario in results
        for term, ours, (value, se) in zip(
            _TERM_NAMES, _medians(results[scenario]), fit, strict=True
        )
    ]
    note = "The paper ran each once. Ours: medians, with the middle 95 % of replicates."
    return [
        PAPER.from_rows(beside_paper, note),
        SCENARIOS.from_rows(list(rows.values()), "Medians, with the middle 95 % of replicates."),
        FIELD.from_rows(ranked, "Each scenario's mean curve is scaled to each pulse's total."),
        TERMS.from_rows(terms, note),
    ]
