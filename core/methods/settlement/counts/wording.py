"""The sentences of `settlement-counts`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.text import count_of, format_significant, name_items, quote, truncate
from crabwise.core.methods.settlement.counts.estimates import change_per_adult
from crabwise.core.methods.settlement.counts.inputs import PulseRegressions
from crabwise.core.methods.settlement.counts.settings import SettlementCountsSettings
from crabwise.core.methods.settlement.sheets import COUNTS
from crabwise.core.methods.settlement.wording import name_pulse, sort_pulses
from crabwise.core.settlement.curve_shape import CurveShape, ShapeKind
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.poisson_regression import PoissonLink


class ShapeWords(NamedTuple):
    word: str
    sentence: str


SHAPES: dict[ShapeKind, ShapeWords] = {
    "untested": ShapeWords("untested", ""),
    "peak": ShapeWords("peaks", "Settlement peaks at about {adults}."),
    "dip": ShapeWords("dips", "Settlement is lowest at about {adults}."),
    "saturation": ShapeWords(
        "saturates", "Settlement rises with adults, but ever more slowly: it saturates."
    ),
    "acceleration": ShapeWords("rises", "Settlement rises with adults, ever faster."),
    "rise": ShapeWords(
        "rises", "Settlement rises with adults, with no clear sign of levelling off."
    ),
    "line": ShapeWords("rises", "Settlement rises with adults."),
    "fall": ShapeWords("falls", "Settlement falls as adults increase."),
    "bend": ShapeWords("curves", "Settlement curves with adults, with no clear rise or fall."),
    "flat": ShapeWords("no trend", "Settlement shows no clear change with adults."),
}
# By the word in the table.
_IN_PULSES = {
    "rises": "Settlement rises with adults in {pulses}.",
    "saturates": "Settlement rises and saturates in {pulses}.",
    "peaks": "Settlement peaks at middling densities in {pulses}.",
    "dips": "Settlement is lowest at middling densities in {pulses}.",
    "falls": "Settlement falls with adults in {pulses}.",
    "curves": "Settlement curves, with no clear rise or fall, in {pulses}.",
    "no trend": "There is no clear change in {pulses}.",
}
_FINDINGS = {
    "rises": "settlement rises with adults",
    "saturates": "settlement rises with adults and saturates",
    "peaks": "settlement peaks at middling densities of adults",
    "dips": "settlement is lowest at middling densities of adults",
    "falls": "settlement falls as adults increase",
    "curves": "settlement curves with adults, with no clear rise or fall",
    "no trend": "settlement shows no clear change with adults",
}
_ON_AVERAGE = "{finding} on average over the pulses"
_IN_SOME = "{finding} in {count} of the {pulses} that could be tested"
_IN_ONLY = "{finding} in the one pulse that could be tested"
_VARIES = "settlement follows the adults in a way that differs by pulse"
# By whether the model is a straight line, and whether it has several pulses.
_CHANGES = {
    (True, False): "It changes by {change}.",
    (True, True): "Averaged over {count} pulses, it changes by {change}.",
    (False, False): "At the mean density of {adults} adults, it changes by {change}.",
    (False, True): "At the mean density of {adults} adults, and averaged over {count} pulses, it "
    "changes by {change}.",
}
_DIFFERS = (
    "The change differs by pulse: it is highest in pulse {top}, at {highest}, and lowest in pulse "
    "{bottom}, at {lowest}."
)
_IN_ONE_PULSE = "In pulse {name}, at {adults} adults, it changes by {change}."
_MOST_PULSES_QUOTED = 4


def answer(fits: PulseRegressions) -> str:
    if fits.shape.obstacle:
        return " ".join([*_pulse_shapes(fits), *_pulse_changes(fits)])
    sentences = [*_overall(fits), *_difference(fits)]
    words = {SHAPES[shape.kind].word for shape in (fits.shape, *fits.tested_pulses.values())}
    return " ".join([*sentences, *_pulse_shapes(fits)] if len(words) > 1 else sentences)


def finding(fits: PulseRegressions) -> str:
    if not fits.shape.obstacle:
        found = _FINDINGS[SHAPES[fits.shape.kind].word]
        return _ON_AVERAGE.format(finding=found) if fits.by_pulse else found
    words = [SHAPES[shape.kind].word for shape in fits.tested_pulses.values()]
    if len(words) < 2:
        return _IN_ONLY.format(finding=_FINDINGS[words[0]]) if words else ""
    clear = set(words) - {"no trend"} or set(words)
    if len(clear) > 1 and clear != {"rises", "saturates"}:
        return _VARIES
    return _IN_SOME.format(
        finding=_FINDINGS["rises" if len(clear) > 1 else min(clear)],
        count=sum(word in clear for word in words),
        pulses=count_of(len(words), "pulse"),
    )


def _change(slope: Estimate[float], link: PoissonLink, *, brief: bool = False) -> str:
    field, change = change_per_adult(slope, link)
    unit = field.unit if not brief else "%" if link == "log" else ""
    return format_estimate(change, unit=unit, brief=brief)


def _has_limits(shape: CurveShape) -> bool:
    return shape.slope.high > shape.slope.low


def _overall(fits: PulseRegressions) -> Iterator[str]:
    shape, model = fits.shape, fits.together.model
    yield SHAPES[shape.kind].sentence.format(
        adults=format_estimate(shape.turning_point, unit="adults")
    )
    if _has_limits(shape):
        yield _CHANGES[model.degree == 1, bool(fits.by_pulse)].format(
            adults=format_significant(shape.adults),
            count=len(fits.by_pulse),
            change=_change(shape.slope, model.link),
        )


def _difference(fits: PulseRegressions) -> Iterator[str]:
    if not fits.pulse_difference:
        return
    if not fits.pulses_differ:
        yield "The change does not clearly differ by pulse."
        return
    slopes, link = fits.comparable_slopes, fits.together.model.link
    bottom, *_, top = sorted(slopes, key=lambda name: slopes[name].value)
    highest, lowest = (_change(slopes[name], link, brief=True) for name in (top, bottom))
    yield _DIFFERS.format(
        top=name_pulse(top), highest=highest, bottom=name_pulse(bottom), lowest=lowest
    )


def _pulse_shapes(fits: PulseRegressions) -> Iterator[str]:
    for word, sentence in _IN_PULSES.items():
        if names := [n for n, each in fits.tested_pulses.items() if SHAPES[each.kind].word == word]:
            yield sentence.format(pulses=name_items("pulse", map(name_pulse, sort_pulses(names))))


def _pulse_changes(fits: PulseRegressions) -> Iterator[str]:
    shapes = {name: shape for name, shape in fits.tested_pulses.items() if _has_limits(shape)}
    for name in sort_pulses(shapes) if len(shapes) <= _MOST_PULSES_QUOTED else ():
        shape = shapes[name]
        yield _IN_ONE_PULSE.format(
            name=name_pulse(name),
            adults=format_significant(shape.adults),
            change=_change(shape.slope, fits.together.model.link),
        )


def subject(
    data: SheetData, settings: SettlementCountsSettings, fitted: list[str]
) -> Iterator[str]:
    """The pulse, if others were left out; and the columns, unless their headers say the same."""
    if len(fitted) == 1 and fitted[0]:
        yield f"pulse {truncate(fitted[0], 40)}"
    for name in ("settlers", "adults"):
        spec, header = COUNTS.layouts[0].column(name), data.headers.get(name, name)
        if header.casefold() not in (name, *spec.aliases):
            yield f"{name} in {quote(header)}"
    if settings.colonisers == "added" and not np.isnan(data["colonisers"]).all():
        yield "colonisers counted as adults"
