"""What a report's Methods say of `catch-curve`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import Detail, ProseContext, format_value
from crabwise.core.methods.life_history.animals import describe_animals, measured
from crabwise.core.methods.life_history.catch_curve.fits import Deaths
from crabwise.core.methods.life_history.catch_curve.settings import CatchCurveSettings

AIM = "We set out to estimate total mortality from a length-converted catch curve (Pauly 1983)."
_WORKS = {
    "hamel": "Hamel and Cope 2022",
    "then-age": "Then et al. 2015",
    "then-growth": "Then et al. 2015",
    "pauly": "Pauly 1980",
}


def describe_data(inputs: Inputs[CatchCurveSettings], context: ProseContext) -> Iterator[str]:
    return describe_animals(measured(inputs.sheets["lengths"], "length"), context)


def _describe_natural(deaths: Deaths) -> str:
    settings = deaths.settings
    age, warmth = (format_value(own or 0) for own in (settings.oldest_age, settings.temperature))
    return {
        None: f"Natural mortality M was {format_value(deaths.natural.value, 3)} per year.",
        "hamel": f"We guessed natural mortality M from an oldest age of {age} (Hamel and Cope "
        "2022).",
        "then-age": f"We guessed natural mortality M from an oldest age of {age} (Then et al. "
        "2015).",
        "then-growth": "We guessed natural mortality M from L∞ and K (Then et al. 2015).",
        "pauly": f"We guessed natural mortality M from L∞, K and {warmth} °C (Pauly 1980).",
    }[deaths.guess]


def describe_procedure(deaths: Deaths, context: ProseContext) -> Iterator[str]:
    curve = deaths.curve
    assert curve
    aged, growth = deaths.aged, deaths.aged.growth
    first, last = map(format_value, aged.classes.midpoints[curve.used][[0, -1]])
    yield (
        f"We turned sizes into relative ages with L∞ = {format_value(growth.l_infinity, 4)} mm and "
        f"K = {format_value(growth.k, 3)} per year."
    )
    yield from context.credit({"l_infinity": "L∞", "k": "K", "mortality": "M"})
    yield (
        "Total mortality Z was minus the slope of ln(count/Δa) on age, where Δa is the time taken "
        "to grow through a class (Pauly 1983)."
    )
    yield Detail(
        f"We fitted the classes of {format_value(aged.classes.width)} mm with midpoints from "
        f"{first} to {last} mm."
    )
    if deaths.settings.growth.errors.root.any():
        yield "Its t interval was widened for the errors of L∞ and K, by the delta method."
    else:
        yield "Its t interval took L∞ and K as exact."
    yield "We also estimated Z from the mean size above the first class (Beverton and Holt 1957)."
    if curve.selection:
        yield (
            "Selection was logistic in age, fitted to the smaller classes' shortfall from the line."
        )
    yield _describe_natural(deaths)
    if others := [each for each in deaths.guesses if each != deaths.guess]:
        works = "; ".join(dict.fromkeys(_WORKS[each] for each in others))
        yield f"For comparison, we also took M from regressions over stocks of fish ({works})."
    yield (
        "Fishing mortality was Z − M. The method assumes steady recruitment and mortality, and "
        f"that the gear caught all the fitted sizes of {context.animals} alike."
    )
