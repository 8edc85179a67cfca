"""The headline of `consumption`, and its key estimates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isnan

import numpy as np

from crabwise.core.analysis.headlines import compare_groups, format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field, Table
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_exact, join_words
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.stats.estimate import Estimate

_TONNES = Field("consumed_t", "Weight eaten", unit="t")
_NUMBER = Field("eaten", "Number eaten", "animals")
# By whether the year and the prey are known.
_ATE = {
    (True, True): "In {year} the predators ate {tonnes} of {prey}.",
    (True, False): "In {year} the predators ate {tonnes}.",
    (False, True): "The predators ate {tonnes} of {prey}.",
    (False, False): "The predators ate {tonnes}.",
}


@dataclass(frozen=True)
class PreyTotal:
    """What all the predators ate of one prey in one year. Either name may be blank."""

    year: str
    prey: str
    tonnes: Estimate[float]
    number: Estimate[float]
    # What tells it from the other totals.
    name: str


def list_totals(years: Table) -> list[PreyTotal]:
    labels = list(map(format_year, years.columns["year"]))
    prey = [name or "" for name in years.columns["prey"]]
    tonnes, numbers = years.estimate("consumed_t"), years.estimate("eaten")
    telling = [
        [name or blank for name in names]
        for names, blank in ((prey, "unnamed prey"), (labels, "no year"))
        if len(set(names)) > 1
    ]
    return [
        PreyTotal(year, prey[at], tonnes.at(at), numbers.at(at), ", ".join(n[at] for n in telling))
        for at, year in enumerate(labels)
    ]


def latest_totals(totals: Sequence[PreyTotal]) -> list[PreyTotal]:
    return [total for total in totals if total.year == totals[-1].year]


def answer(totals: Sequence[PreyTotal], days: Floats, ration_cv: float) -> str:
    latest = latest_totals(totals)
    if len(latest) > 1:
        sentences = [_compare_prey(latest)]
    elif len(own := [total for total in totals if total.prey == latest[0].prey]) > 1:
        sentences = [_compare_years(own)]
    else:
        sentences = [_describe_one(latest[0])]
    if not np.ptp(days):
        season = "The season is 1 day." if days[0] == 1 else "The season is {days} days."
        sentences.append(season.format(days=format_exact(days[0])))
    if ration_cv and not all(isnan(total.tonnes.low) for total in totals):
        sentences.append(f"The intervals assume a CV of {ration_cv:g} % in the daily ration.")
    return " ".join(sentences)


def _describe_one(total: PreyTotal) -> str:
    sentence = _ATE[bool(total.year), bool(total.prey)].format(
        year=total.year, prey=total.prey, tonnes=format_quantity(_TONNES, total.tonnes)
    )
    if not total.number.value > 0:
        return sentence
    return f"{sentence} That is {format_quantity(_NUMBER, total.number, brief=True)}."


def _compare_years(totals: Sequence[PreyTotal]) -> str:
    last, tonnes = totals[-1], {total.year or "no year": total.tonnes for total in totals}
    label = f"The weight of {last.prey} eaten" if last.prey else "The weight eaten"
    sentence = compare_groups(replace(_TONNES, label=label), tonnes, "year")
    if not last.number.value > 0:
        return sentence
    number = format_quantity(_NUMBER, last.number, brief=True)
    return f"{sentence} In {last.year} the predators ate {number}."


def _compare_prey(totals: Sequence[PreyTotal]) -> str:
    label = f"The weight eaten in {totals[0].year}" if totals[0].year else "The weight eaten"
    tonnes = {total.prey or "unnamed prey": total.tonnes for total in totals}
    sentence = compare_groups(replace(_TONNES, label=label), tonnes, "prey kind")
    numbers = [
        f"{format_quantity(_NUMBER, total.number, brief=True)} for {total.prey or 'unnamed prey'}"
        for total in totals
        if total.number.value > 0
    ]
    return f"{sentence} The number eaten was {join_words(numbers, 4)}." if numbers else sentence


def key_estimates(totals: Sequence[PreyTotal]) -> list[KeyEstimate]:
    return [
        *(KeyEstimate(_TONNES, total.tonnes, total.name) for total in totals),
        *(KeyEstimate(_NUMBER, t.number, t.name) for t in totals if not isnan(t.number.value)),
    ]
