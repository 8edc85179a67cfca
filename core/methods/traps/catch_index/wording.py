"""The headline of `catch-index`."""

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.dates import MONTHS
from crabwise.core.common.text import count_of, format_significant, is_year, join_words, truncate
from crabwise.core.methods.traps.catch_index import tables
from crabwise.core.methods.traps.catch_index.inputs import IndexData
from crabwise.core.stats.estimate import Estimate
from crabwise.core.tagging.catch_index import CatchModel, Coefficient, PeriodIndex, exponentiate

_MEAN = Field("mean", "Catch per trap")
_MOST_EFFECTS = 3
_CHANGES = {
    "rise": "The {catch} rose: in {last} it was {ratio} times that in {first}.",
    "fall": "The {catch} fell: in {last} it was {ratio} times that in {first}.",
    "unclear": "The {catch} in {last} was {ratio} times that in {first}, which is no clear change.",
}
_ENDS_ALIKE = "In {last} it was {ratio} times that in {first}, so those two do not clearly differ."


def name_periods(data: IndexData) -> list[str]:
    """For sentences, where "8" alone would not say that it is a month."""
    period, is_monthly = data.records.period, data.is_monthly

    def name(label: str) -> str:
        if is_monthly:
            return f"{MONTHS[int(label[5:]) - 1]} {label[:4]}"
        if not label.isdecimal() or is_year(label):
            return truncate(label, 40)
        is_month = period == data.table.headers.get("month") and 1 <= int(label) <= 12
        return MONTHS[int(label) - 1] if is_month else f"{period} {label}"

    return list(map(name, data.records.factors[period].levels))


def name_effect(data: IndexData, term: Coefficient) -> str:
    """What its ratio is for."""
    if term.level in MONTHS and term.baseline in MONTHS:
        return f"{term.level} against {term.baseline}"
    if term.level:
        return f"{data.name_of(term.variable)} {term.level} against {term.baseline}"
    return "twice the soak" if term.variable == data.soak_term else f"each unit of {term.variable}"


def list_effects(data: IndexData, model: CatchModel) -> dict[str, Estimate[float]]:
    """The catch ratios that could be estimated, other than those of the periods."""
    ratios = tables.catch_ratios(data, model)
    return {
        name_effect(data, term): ratios.at(at)
        for at, term in enumerate(model.terms)
        if np.isfinite(ratios.value[at]) and term.variable != data.records.period
    }


def key_estimates(data: IndexData, model: CatchModel) -> list[KeyEstimate]:
    if periods := model.periods:
        names, labels = name_periods(data), data.records.factors[data.records.period].levels
        span = f"from {names[periods.ends[0]]} to {names[periods.ends[1]]}"
        each = (
            KeyEstimate(tables.INDEX_FIELD, periods.index.at(at), label)
            for at, label in enumerate(labels)
        )
        return [KeyEstimate(tables.CHANGE, periods.change, period=span), *each]
    if effects := list_effects(data, model):
        return [KeyEstimate(tables.RATIO, ratio, name) for name, ratio in effects.items()]
    return [KeyEstimate(_MEAN, exponentiate(model.effects.estimate).at(0))]


def answer(data: IndexData, model: CatchModel) -> str:
    if model.periods:
        return " ".join(_describe_index(data, model.periods))
    hauls = count_of(len(data.records.catch), "haul")
    if not (effects := list_effects(data, model)):
        unit = "per trap and unit of soak" if data.soak == "offset" else "per trap"
        mean = format_estimate(exponentiate(model.effects.estimate).at(0), unit=unit)
        return f"Over {hauls}, the catch was {mean}."

    def clarity(name: str) -> float:
        with np.errstate(all="ignore"):
            ratio = effects[name]
            return float(abs(np.log(ratio.value) / (np.log(ratio.high) - np.log(ratio.low))))

    shown = sorted(effects, key=clarity, reverse=True)[:_MOST_EFFECTS]
    ratios = join_words(
        f"{format_estimate(effects[name], _format_ratio, brief=at > 0)} for {name}"
        for at, name in enumerate(shown)
    )
    sentence = f"Over {hauls}, the catch was multiplied by {ratios}."
    if len(effects) > len(shown):
        return f"{sentence} These are the clearest of {len(effects)} effects."
    return sentence


def _format_ratio(ratio: float) -> str:
    """Two decimals, or more for one that is close to 1 and must not be rounded to it."""
    if not 0.1 <= ratio < 10:
        return format_significant(ratio, 2)
    gap = abs(ratio - 1)
    return f"{ratio:.{1 - int(np.floor(np.log10(gap))) if 1e-7 < gap < 0.01 else 2}f}"


def _describe_index(data: IndexData, periods: PeriodIndex) -> list[str]:
    names, change, (first, last) = name_periods(data), periods.change, periods.ends
    if not periods.is_determined:
        return []
    kind = "rise" if change.low > 1 else "fall" if change.high < 1 else "unclear"
    catch = "standardised catch" if data.adjusters else "catch per trap"
    ends = {"catch": catch, "first": names[first], "last": names[last]}
    extremes = _find_extremes(periods)
    if extremes and kind == "unclear":
        # A rise and a fall that cancel must not be headlined as no change.
        top, bottom = extremes
        highest = format_estimate(periods.index.at(top))
        lowest = format_estimate(periods.index.at(bottom), brief=True)
        sentences = [
            f"The {catch} was highest in {names[top]}, with an index of {highest}, and lowest in "
            f"{names[bottom]}, with {lowest}.",
            _ENDS_ALIKE.format(**ends, ratio=format_estimate(change, _format_ratio, brief=True)),
        ]
    else:
        sentences = [_CHANGES[kind].format(**ends, ratio=format_estimate(change, _format_ratio))]
    if data.adjusters:
        raw = _format_ratio(periods.raw_mean[last] / periods.raw_mean[first])
        sentences.append(
            f"This allows for {join_words(data.adjusters)}. For the raw catch per trap, the ratio "
            f"was {raw}."
        )
    if extremes and kind != "unclear":
        top, bottom = extremes
        sentences.append(f"The index was highest in {names[top]} and lowest in {names[bottom]}.")
    return sentences


def _find_extremes(periods: PeriodIndex) -> tuple[int, int] | None:
    """The highest and lowest periods, if their intervals lie apart and they are not the ends."""
    index = periods.index
    known = np.where(periods.catch > 0, index.value, np.nan)
    top, bottom = int(np.nanargmax(known)), int(np.nanargmin(known))
    is_news = {top, bottom} != set(periods.ends) and index.low[top] > index.high[bottom]
    return (top, bottom) if is_news else None
