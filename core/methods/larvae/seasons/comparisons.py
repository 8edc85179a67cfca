"""What the answer of `larvae` says of its stations' tests and of the scenarios that are kept."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Ints
from crabwise.core.common.text import count_of, join_words
from crabwise.core.larvae.seasons import AS_RECORDED, LarvalScenario
from crabwise.core.methods.larvae.seasons.tables import SETTLEMENT_RESPONSE
from crabwise.core.methods.larvae.seasons.wording import describe_scenario, scenario_label

# Of more stations, only the extremes are named; and more scenarios are left to the table.
_MOST_STATIONS, _MOST_SCENARIOS = 4, 4


def describe_anova(stations: Table, anova: Table) -> Iterator[str]:
    for test in (row for row in anova.records() if row["response"] == SETTLEMENT_RESPONSE):
        p = "p < 0.001" if test["p"] < 0.001 else f"p = {test['p']:.3f}"
        verdict = "differed" if test["p"] <= 0.05 else "did not clearly differ"
        sentence = (
            f"The stations' times {verdict} (ANOVA: F = {test['f']:.2f} on {test['df']} and "
            f"{test['residual_df']} df, {p})"
        )
        letters = stations.columns["mean_days_snk"]
        if len(letters) > 2 and all(letters):
            apart = [set(a).isdisjoint(b) for a, b in combinations(letters, 2)]
            pairs = "every pair" if all(apart) else f"{sum(apart)} of the {len(apart)} pairs"
            sentence += f", and SNK tests told {pairs} apart"
        yield f"{sentence}."


def describe_scenarios(
    scenarios: Table, stations: Table, shown: Sequence[LarvalScenario]
) -> Iterator[str]:
    """`shown` starts with the current scenario, which the answer has given."""
    rows = {
        each: found
        for each in shown
        if len(found := np.flatnonzero(scenarios.columns["scenario"] == scenario_label(each)))
    }
    others, is_named = [each for each in rows if each != shown[0]], len(stations) > 1
    for each in others[:_MOST_SCENARIOS]:
        which = "As recorded" if each == AS_RECORDED else f"For “{describe_scenario(each)}”"
        yield f"{which}, the time was {_list_days(scenarios, rows[each], is_named)}."
    if more := len(others[_MOST_SCENARIOS:]):
        yield f"The table of scenarios has {more} more."
    if others and (fewer := describe_fewer_seasons(scenarios, stations)):
        yield fewer


def _list_days(scenarios: Table, rows: Ints, is_named: bool) -> str:
    days, names = scenarios.estimate("mean_days"), scenarios.columns["station"]

    def describe(row: int) -> str:
        mean = days.at(row)
        text = f"{mean.value:.1f} days"
        if np.isfinite(mean.low):
            text = format_estimate(mean, "{:.1f}".format, "days", brief=True)
        return f"{text} at {names[row]}" if is_named else text

    if len(rows) <= _MOST_STATIONS:
        return join_words(map(describe, rows))
    least, *_, most = rows[np.argsort(days.value[rows], kind="stable")]
    return f"from {describe(least)} to {describe(most)}"


def describe_fewer_seasons(scenarios: Table, stations: Table) -> str:
    """Why the current scenario's means among the others are not those of the answer, if so."""
    common = {row["station"]: row["seasons"] for row in scenarios.records()}
    fewer = [
        f"{common[name]} of the {count_of(row['seasons'], 'season')}"
        + f" at {name}" * (len(stations) > 1)
        for row in stations.records()
        if common.get(name := row["station"], row["seasons"]) < row["seasons"]
    ]
    if not fewer:
        return ""
    return (
        "Scenarios are compared over the seasons that all of them can use, only "
        f"{join_words(fewer, _MOST_STATIONS)}, so the means differ from those of all seasons."
    )
