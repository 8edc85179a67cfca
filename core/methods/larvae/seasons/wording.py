"""The answers of `larvae`, the names of its scenarios, and the changes that it offers."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.remedies import Offer
from crabwise.core.common.dates import format_season_day
from crabwise.core.common.text import count_of, with_subject
from crabwise.core.larvae.seasons import AS_RECORDED, LarvalScenario, SeasonSimulation
from crabwise.core.larvae.summaries import SeasonSummary, average_seasons
from crabwise.core.larvae.sweep import ScenarioSweep
from crabwise.core.larvae.timing import mean_settlement_day
from crabwise.core.methods.larvae.wording import format_survival

ASSUMED = (
    "Survival is assumed, not measured: its table only encodes the limits given for Dungeness "
    "crab. Compare its values with each other, or enter your own rearing data."
)
SWEEP_UNDER_WAY = "Sweeping…"
EMPTY_SWEEP = "No scenario of this sweep has a whole season within the record."


def describe_scenario(scenario: LarvalScenario) -> str:
    """A list of its changes: `2 °C warmer, hatch 30 days later`."""
    degrees, ppt = abs(scenario.warming), abs(scenario.freshening)
    days, changes = count_of(abs(scenario.hatch_shift), "day"), []
    for change, if_positive, if_negative in (
        (scenario.warming, f"{degrees:g} °C warmer", f"{degrees:g} °C cooler"),
        (scenario.freshening, f"{ppt:g} ppt fresher", f"{ppt:g} ppt saltier"),
        (scenario.hatch_shift, f"hatch {days} later", f"hatch {days} earlier"),
    ):
        if change:
            changes.append(if_positive if change > 0 else if_negative)
    return ", ".join(changes) or "as recorded"


def scenario_label(scenario: LarvalScenario) -> str:
    changes = describe_scenario(scenario)
    return changes[0].upper() + changes[1:]


def scenario_heading(scenario: LarvalScenario) -> str:
    """Its label, unless it changes nothing."""
    return "" if scenario == AS_RECORDED else scenario_label(scenario)


def answer(
    simulations: Sequence[SeasonSimulation], summaries: Sequence[SeasonSummary], assumed: bool
) -> str:
    if len(summaries) > 1:
        sentences = _several_stations(summaries, assumed)
    else:
        sentences = _one_station(simulations[0], summaries[0], assumed)
    return with_subject(scenario_heading(simulations[0].scenario), " ".join(sentences))


def _one_station(
    simulation: SeasonSimulation, summary: SeasonSummary, assumed: bool
) -> Iterator[str]:
    station, means = summary.station, average_seasons(summary)
    date = format_season_day(mean_settlement_day(simulation, simulation.used))
    if means.seasons > 1:
        days = format_estimate(means.mean_days, "{:.1f}".format, "days")
        yield (
            f"at {station}, larvae settle after a mean of {days} over {means.seasons} seasons, "
            f"around {date}."
        )
    else:
        shortest, longest, year = summary.min_days[0], summary.max_days[0], summary.year[0]
        yield (
            f"at {station}, larvae settle after a mean of {means.mean_days.value:.1f} days "
            f"({shortest:.0f} to {longest:.0f} by hatch date, in {year}), around {date}."
        )
    survival = format_survival(means.survival.value)
    yield f"Survival (assumed) is {survival}." if assumed else f"Survival is {survival}."


def _several_stations(summaries: Sequence[SeasonSummary], assumed: bool) -> Iterator[str]:
    names = [summary.station for summary in summaries]
    means = [average_seasons(summary) for summary in summaries]
    days = [each.mean_days.value for each in means]
    survival = [each.survival.value for each in means]
    fast, slow = np.argsort(days, kind="stable")[[0, -1]]
    yield (
        f"at {len(names)} stations, larvae settle after a mean of {days[fast]:.0f} days "
        f"({names[fast]}) to {days[slow]:.0f} days ({names[slow]})."
    )
    low, high = (
        f"{format_survival(survival[at])} ({names[at]})"
        for at in np.argsort(survival, kind="stable")[[0, -1]]
    )
    yield f"Survival (assumed) is {low} to {high}." if assumed else f"Survival is {low} to {high}."


def sweep_answer(sweep: ScenarioSweep, freshening: float, assumed: bool) -> str:
    scenarios, days = count_of(sweep.mean_days[0].size, "scenario"), sweep.mean_days
    shortest, longest = np.nanmin(days), np.nanmax(days)
    duration = f"Over {scenarios}, larvae settle after {shortest:.0f} to {longest:.0f} days."
    if not np.nanmax(sweep.survival):
        return f"{duration} None survive in any of them."
    at, row, column = np.unravel_index(np.nanargmax(sweep.survival), days.shape)
    best = LarvalScenario(sweep.warmings[row], freshening, int(sweep.shifts[column]))
    station, changes = sweep.stations[at], describe_scenario(best)
    if assumed:
        return f"{duration} Survival (assumed) is highest at {station} ({changes})."
    return f"{duration} Survival is highest at {station} ({changes})."


def scenario_offers(current: LarvalScenario, kept: Sequence[LarvalScenario]) -> Iterator[Offer]:
    if current not in kept:
        yield Offer("Keep this scenario", {"scenarios": list(map(astuple, [*kept, current]))})
    if kept:
        yield Offer("Clear kept scenarios", {"scenarios": ()})
