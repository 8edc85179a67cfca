"""The answers of `larvae`, the names of its scenarios, and the changes that it offers."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple

import numpy as np

from crabwise.core.analysis.emphasis import split_lead
from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.headlines import compare_groups
from crabwise.core.analysis.remedies import Offer
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.dates import format_season_day
from crabwise.core.common.text import count_of, lower_first, upper_first
from crabwise.core.larvae.rearing import LarvalBiology
from crabwise.core.larvae.seasons import AS_RECORDED, LarvalScenario, SeasonSimulation
from crabwise.core.larvae.summaries import SeasonSummary, average_seasons
from crabwise.core.larvae.sweep import ScenarioSweep
from crabwise.core.larvae.timing import mean_settlement_day
from crabwise.core.methods.larvae.seasons.notes import place_of
from crabwise.core.methods.larvae.wording import format_small_percent, format_survival, name_station
from crabwise.core.stats.estimate import Estimate

SWEEP_UNDER_WAY = "Sweeping…"
_DAYS = Field("mean_days", "Mean time from hatching to settlement", unit="days")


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
    return upper_first(changes)


def scenario_heading(scenario: LarvalScenario) -> str:
    """Its label, unless it changes nothing."""
    return "" if scenario == AS_RECORDED else scenario_label(scenario)


def name_stages(biology: LarvalBiology, short: bool = False) -> list[str]:
    zoea, megalopa = ("Z{}", "M") if short else ("Zoea {}", "Megalopa")
    return [*map(zoea.format, range(1, len(biology.thresholds))), megalopa]


def describe_subject(simulations: Sequence[SeasonSimulation]) -> Iterator[str]:
    """A lone station, and any scenario."""
    if len(simulations) == 1:
        yield from map(name_station, place_of(simulations[0].station))
    if (scenario := simulations[0].scenario) != AS_RECORDED:
        yield describe_scenario(scenario)


def key_estimates(summaries: Sequence[SeasonSummary], assumed: bool) -> list[KeyEstimate]:
    """Stations are not replicates, so several have no estimate for the whole."""
    survival = Field("survival_percent", _survival_label(assumed), unit="%")
    means = {
        each.station if len(summaries) > 1 else "": average_seasons(each) for each in summaries
    }
    return [
        *(KeyEstimate(_DAYS, each.mean_days, name) for name, each in means.items()),
        *(KeyEstimate(survival, each.survival.scaled(100), name) for name, each in means.items()),
    ]


def answer(
    simulations: Sequence[SeasonSimulation], summaries: Sequence[SeasonSummary], assumed: bool
) -> str:
    if len(summaries) > 1:
        return _lead_with_both(*_several_stations(summaries, assumed))
    return _lead_with_both(*_one_station(simulations[0], summaries[0], assumed))


def _lead_with_both(time: str, survival: str) -> str:
    """In one sentence, since the first is all that a report's summary prints."""
    lead, rest = split_lead(time)
    both = f"{lead.removesuffix('.')}; {lower_first(survival)}"
    return f"{both} As for the time, {lower_first(rest)}" if rest else both


def _survival_label(assumed: bool) -> str:
    return "Survival (assumed)" if assumed else "Survival"


def _one_station(
    simulation: SeasonSimulation, summary: SeasonSummary, assumed: bool
) -> Iterator[str]:
    means = average_seasons(summary)
    date = format_season_day(mean_settlement_day(simulation, simulation.used))
    if means.seasons > 1:
        days = format_estimate(means.mean_days, "{:.1f}".format, "days")
        first, last = summary.year[[0, -1]]
        yield (
            f"Larvae settle after a mean of {days}, around {date}, over {means.seasons} seasons "
            f"from {first} to {last}."
        )
    else:
        shortest, longest, year = summary.min_days[0], summary.max_days[0], summary.year[0]
        yield (
            f"Larvae settle after a mean of {means.mean_days.value:.1f} days "
            f"({shortest:.0f} to {longest:.0f} by hatch date, in {year}), around {date}."
        )
    if means.survival.value:
        yield f"{_survival_label(assumed)} is {_format_survival(means.survival)}."
    else:
        yield f"{_survival_label(assumed)} is 0 %, so that is the time that they would have taken."


def _several_stations(summaries: Sequence[SeasonSummary], assumed: bool) -> Iterator[str]:
    means = {summary.station: average_seasons(summary) for summary in summaries}
    yield compare_groups(_DAYS, {name: each.mean_days for name, each in means.items()}, "station")
    worst, *_, best = sorted(means, key=lambda name: means[name].survival.value)
    low, high = (_format_survival(means[name].survival) for name in (worst, best))
    label = _survival_label(assumed)
    if low == high:
        yield f"{label} was {high} at every station."
    else:
        yield f"{label} was highest at {best}, {high}, and lowest at {worst}, {low}."


def _format_survival(survival: Estimate[float]) -> str:
    if not survival.high > survival.low:
        return format_survival(survival.value)
    return format_estimate(survival, format_small_percent, "%", brief=True)


def sweep_estimates(sweep: ScenarioSweep) -> list[KeyEstimate]:
    days = sweep.mean_days
    return [
        KeyEstimate(Field(name, label, unit="days"), Estimate(float(value)))
        for name, label, value in (
            ("shortest_days", "Shortest time to settlement", np.nanmin(days)),
            ("longest_days", "Longest time to settlement", np.nanmax(days)),
        )
    ]


def sweep_answer(sweep: ScenarioSweep, freshening: float, assumed: bool) -> str:
    scenarios, days = count_of(sweep.mean_days[0].size, "scenario"), sweep.mean_days
    shortest, longest = np.nanmin(days), np.nanmax(days)
    duration = f"Over {scenarios}, larvae settle after {shortest:.0f} to {longest:.0f} days."
    if not np.nanmax(sweep.survival):
        return _lead_with_both(duration, "None survive in any of them.")
    at, row, column = np.unravel_index(np.nanargmax(sweep.survival), days.shape)
    best = LarvalScenario(sweep.warmings[row], freshening, int(sweep.shifts[column]))
    station, changes = sweep.stations[at], describe_scenario(best)
    return _lead_with_both(
        duration, f"{_survival_label(assumed)} is highest at {station} ({changes})."
    )


def scenario_offers(current: LarvalScenario, kept: Sequence[LarvalScenario]) -> Iterator[Offer]:
    if current in kept:
        # It holds the place, or else a second click would land on the offer to clear them.
        yield Offer("This scenario is kept")
    else:
        yield Offer("Keep this scenario", {"scenarios": list(map(astuple, [*kept, current]))})
    if kept:
        yield Offer("Clear kept scenarios", {"scenarios": ()})
