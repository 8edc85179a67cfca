"""The sentences of `settlement-counts`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.common.text import count_of, format_significant, quote
from crabwise.core.methods.settlement.counts.inputs import CountSelection, PulseRegressions
from crabwise.core.methods.settlement.counts.settings import SettlementCountsSettings
from crabwise.core.settlement.curve_shape import ShapeKind
from crabwise.core.settlement.density_regression import DensityRegression, PulseFault


class ShapeWords(NamedTuple):
    word: str
    sentence: str


SHAPES: dict[ShapeKind, ShapeWords] = {
    "untested": ShapeWords(
        "untested", "Settlement cannot be tested, since these counts leave no error to estimate."
    ),
    "peak": ShapeWords("peaks", "Settlement peaks at about {adults} adults."),
    "dip": ShapeWords("dips", "Settlement dips at about {adults} adults."),
    "saturation": ShapeWords(
        "saturates", "Settlement rises with adults and then levels off (saturates)."
    ),
    "acceleration": ShapeWords("rises", "Settlement rises with adults, ever faster."),
    "rise": ShapeWords(
        "rises", "Settlement rises with adults, with no clear sign of levelling off."
    ),
    "line": ShapeWords("rises", "Settlement rises with adults."),
    "fall": ShapeWords("falls", "Settlement falls as adults increase."),
    "flat": ShapeWords("no trend", "Settlement shows no clear change with adults."),
}
ONLY_CONTROLS = "There are only open controls."
# For a pulse with a name, and for a sheet without pulses.
_FAULTS: dict[PulseFault, tuple[str, str]] = {
    "only_zeros": (
        "The pulse {name} has only zeros, and was left out.",
        "The sheet has only zeros.",
    ),
    "too_few_densities": (
        "The pulse {name} has too few different densities for this curve, and was left out.",
        "The sheet has too few different densities for this curve.",
    ),
}
_PULSES_NAMED = 5


def answer(fits: PulseRegressions, centred: bool) -> str:
    shape = fits.shape
    adults = format_significant(shape.turning_point, 2)
    sentences = [SHAPES[shape.kind].sentence.format(adults=adults), *_slope(fits.together, centred)]
    words = {name: SHAPES[each.kind].word for name, each in fits.pulse_shapes.items()}
    if len(set(words.values())) > 1:
        shapes = "; ".join(f"{name}, {word}" for name, word in list(words.items())[:_PULSES_NAMED])
        sentences.append(f"By pulse: {shapes}.")
    return " ".join(sentences)


def _slope(regression: DensityRegression, centred: bool) -> Iterator[str]:
    slope = regression.fit.estimates.at(regression.adult_columns[0])
    if np.isnan(slope.se) or regression.fit.on_boundary:
        return
    if regression.model.link == "log":
        percent = slope.transformed(lambda b: 100 * np.expm1(min(b, 50)))
        gain = format_estimate(percent, unit="% more settlers")
    else:
        gain = format_estimate(slope, unit="settlers")
    if regression.model.degree == 1:
        yield f"Each further adult brings {gain}."
    elif centred:
        yield f"At the mean density, each further adult brings {gain}."
    else:
        yield f"With no adults, each further adult brings {gain}."


def omissions(selection: CountSelection) -> Iterator[str]:
    if rows := selection.rows_without_colonisers:
        yield f"{count_of(rows, 'row')} with no count of colonisers left out."
    for name, fault in selection.faults.items():
        of_pulse, of_sheet = _FAULTS[fault]
        yield of_pulse.format(name=quote(name)) if name else of_sheet


def warnings(fits: PulseRegressions, has_controls: bool) -> Iterator[str]:
    if any(each.fit.on_boundary for each in (fits.together, *fits.by_pulse.values())):
        is_log = fits.together.model.link == "log"
        advice = "Use “p by deviance”." if is_log else "Use “p by deviance”, or try the log link."
        yield (
            "The best fit touches zero settlers, so its Wald errors, intervals and bands cannot be "
            "trusted. " + advice
        )
    if np.isnan(fits.together.fit.dispersion):
        yield "The curve passes through every count, so there are no errors or tests."
    if has_controls:
        yield "Open controls are compared with the empty cages, and are not in the regression."


def procedure(settings: SettlementCountsSettings) -> str:
    regression = (
        "Settler counts were regressed on a polynomial in adult density by overdispersed Poisson "
        "regression, following Donahue (2006)."
    )
    if settings.link == "log":
        return regression
    return regression + " Fitted means were constrained to be at least zero."
