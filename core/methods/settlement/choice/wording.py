"""The sentences of `habitat-choice`, and the names of its scenarios."""

from collections.abc import Iterator, Sequence

from crabwise.core.common.text import count_of, format_significant
from crabwise.core.settlement.field_comparison import ScenarioRank
from crabwise.core.settlement.patch_choice import ChoiceRule
from crabwise.core.settlement.simulation import (
    ChoiceReplicates,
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
# What adults are to a settler: by whether they shelter it, and then by the sign of ρ.
_ROLES = {
    (True, 1): "both shelter and a sign of good habitat (correlation {rho:g})",
    (True, 0): "shelter but no sign of good habitat",
    (True, -1): "shelter but a sign of poor habitat (correlation {rho:g})",
    (False, 1): "a sign of good habitat (correlation {rho:g}) but no shelter",
    (False, 0): "neither shelter nor a sign of good habitat",
    (False, -1): "no shelter and a sign of poor habitat (correlation {rho:g})",
}
_ROLES_ON_KNOWN_PATCHES = {True: "shelter", False: "no shelter"}
# By the sign of the slope in nearly all replicates.
_TRENDS = {
    1: "With adults as {role}, simulated settlement rises with their number.",
    0: "With adults as {role}, simulated settlement has no steady trend.",
    -1: "With adults as {role}, simulated settlement falls with their number.",
}
_TRENDS_THERE = {
    1: "In that scenario, settlement rises with adults.",
    0: "In that scenario, settlement has no steady trend with adults.",
    -1: "In that scenario, settlement falls as adults increase.",
}
_RULES: dict[ChoiceRule, str] = {
    "best": "Each settler takes the best patch.",
    "within-10": "Each settler takes any patch within 10 % of the best.",
    "within-25": "Each settler takes any patch within 25 % of the best.",
    "sample-10": "Each settler takes the best of a random 10 % of the patches.",
    "sample-25": "Each settler takes the best of a random 25 % of the patches.",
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
    scenario: ChoiceScenario,
    replicates: ChoiceReplicates,
    ranks: Sequence[ScenarioRank],
    is_quality_known: bool,
) -> str:
    """What the field counts favour, if there are any, and then what the chosen scenario does."""
    role, tied = _role(scenario, is_quality_known), [r.scenario for r in ranks if r.delta < _TIE]
    trends = _TRENDS_THERE if tied == [scenario] else _TRENDS
    slope = replicates.slope
    trend = trends[(slope.low > 0) - (slope.high < 0)].format(role=role)
    nearest = _nearest(tied, scenario, is_quality_known)
    return " ".join([*nearest, trend, *_change(replicates), *_variant(scenario)])


def _role(scenario: ChoiceScenario, is_quality_known: bool) -> str:
    if is_quality_known:
        return _ROLES_ON_KNOWN_PATCHES[scenario.allee]
    sign = (scenario.rho > 0) - (scenario.rho < 0)
    return _ROLES[scenario.allee, sign].format(rho=scenario.rho)


def _variant(scenario: ChoiceScenario) -> Iterator[str]:
    if scenario.rule != "best":
        yield _RULES[scenario.rule]
    if scenario.predators_vary:
        yield "Good habitat has fewer predators, not faster growth."


def _change(replicates: ChoiceReplicates) -> Iterator[str]:
    slope, runs = replicates.slope, count_of(replicates.count, "run")
    median, low, high = (format_significant(x, 2) for x in (slope.value, slope.low, slope.high))
    # The limits are the replicates' spread, which the words "95 % interval" would misname.
    spread = f"{low} to {high} in 95 % of {runs}" if low != high else runs
    yield f"At the mean density it changes by {median} settlers per adult ({spread})."
    if slope.low > 0 > replicates.curvature.high:
        yield "The rise slows as adults increase."


def _nearest(
    tied: Sequence[ChoiceScenario | None], chosen: ChoiceScenario, is_quality_known: bool
) -> Iterator[str]:
    scenarios = [each for each in tied if each]
    if len(scenarios) < len(tied):
        yield "No scenario fits the counts clearly better than settlers with no preference."
        return
    roles = list(dict.fromkeys(_role(each, is_quality_known) for each in scenarios))
    if roles:
        yield f"The counts of settlers are nearest to the scenario with adults as {roles[0]}."
    if scenarios and all(each.family != chosen.family for each in scenarios):
        yield f"That is for the variant “{family_name(scenarios[0])}”."
    if len(roles) == 2:
        yield f"They fit about as well with adults as {roles[1]}."
    elif len(roles) > 2:
        yield f"But {len(roles) - 1} other scenarios fit about as well."
