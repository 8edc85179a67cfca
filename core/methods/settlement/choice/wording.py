"""The sentences of `habitat-choice`, and the names of its scenarios."""

from collections.abc import Iterator, Sequence

from crabwise.core.common.text import count_of, format_significant, join_words
from crabwise.core.settlement.field_comparison import ObservedSettlement, ScenarioRank
from crabwise.core.settlement.patch_choice import ChoiceRule
from crabwise.core.settlement.simulation import (
    PUBLISHED,
    ChoiceReplicates,
    ChoiceResults,
    ChoiceScenario,
)

# By whether there is an Allee effect, and then whether adults are a cue to quality.
_EXPLANATIONS = (("Neither", "Cueing only"), ("Allee only", "Both"))
_FAMILIES: dict[ChoiceRule, str] = {
    "best": "Taking the best patch",
    "within-10": "Taking any within 10 % of the best",
    "within-25": "Taking any within 25 % of the best",
    "sample-10": "Taking the best of a random 10 %",
    "sample-25": "Taking the best of a random 25 %",
}
# A scenario that is less than this behind the best ties with it.
_TIE = 2


def scenario_name(scenario: ChoiceScenario | None) -> str:
    if scenario is None:
        return "No preference"
    return f"{_EXPLANATIONS[scenario.allee][scenario.rho != 0]}, ρ = {scenario.rho:g}"


def family_name(scenario: ChoiceScenario) -> str:
    rule = _FAMILIES[scenario.rule]
    return f"{rule}; predators vary" if scenario.predators_vary else rule


def answer(
    scenario: ChoiceScenario, replicates: ChoiceReplicates, ranks: Sequence[ScenarioRank]
) -> str:
    return " ".join([_medians(scenario, replicates), *_nearest(ranks)])


def _medians(scenario: ChoiceScenario, replicates: ChoiceReplicates) -> str:
    name, runs = scenario_name(scenario), count_of(replicates.count, "replicate")
    estimate = replicates.slope
    # The limits are the replicates' spread, which the words "95 % interval" would misname.
    slope, low, high, curvature = (
        format_significant(number, 2)
        for number in (estimate.value, estimate.low, estimate.high, replicates.curvature.value)
    )
    if not estimate.high > estimate.low:
        return f"{name}: over {runs} the median slope is {slope} and the curvature {curvature}."
    return (
        f"{name}: over {runs} the median slope is {slope} (95 % of them from {low} to {high}) and "
        f"the curvature {curvature}."
    )


def _nearest(ranks: Sequence[ScenarioRank]) -> Iterator[str]:
    if not ranks:
        return
    best, *tied = dict.fromkeys(f"“{scenario_name(r.scenario)}”" for r in ranks if r.delta < _TIE)
    if tied:
        yield f"The field counts are nearest to {best}, but {join_words(tied, 2)} would do as well."
    else:
        yield f"The field counts are nearest to {best}."


def warnings(
    results: ChoiceResults, observed: ObservedSettlement | None, is_papers_design: bool
) -> Iterator[str]:
    if PUBLISHED.keys() & results.keys():
        yield (
            "With these assumptions the numbers differ from the paper's, though the pattern is "
            "the same. Nothing was tuned to close the gap."
            if is_papers_design
            else "The paper's values are for its own settings, which you have changed."
        )
    most_simulated = max(replicates.mean_curve[0].max() for replicates in results.values())
    if observed and observed.adults.max() > 1.2 * most_simulated:
        yield "Some field densities are beyond the simulated ones, where each curve is held level."
