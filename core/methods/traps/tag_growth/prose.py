"""What a report's Methods say of `tag-growth`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    NEW_PARAGRAPH,
    Definition,
    Detail,
    ProseContext,
    format_period,
    format_range,
    format_value,
)
from crabwise.core.common.dates import format_month_day
from crabwise.core.common.text import count_of
from crabwise.core.methods.traps.tag_growth.fits import GrowthStudy
from crabwise.core.methods.traps.tag_growth.inputs import read_recaptures
from crabwise.core.methods.traps.tag_growth.settings import GrowthSettings
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR
from crabwise.core.tagging.growth.resampling import MOST_DRAWN, RESAMPLES

AIM = "We set out to estimate growth from the sizes of tagged animals at release and recapture."
_INCREMENT = "A moult took size x to a normal size with mean x + A − Bx and standard deviation σ"


def describe_data(inputs: Inputs[GrowthSettings], context: ProseContext) -> Iterator[str]:
    found = read_recaptures(inputs.sheets)
    if not len(pairs := found.pairs):
        return
    measure = context.measure or "size"
    yield (
        f"We had {count_of(pairs.n, 'pair')} of measurements of {context.count(pairs.animals)}, "
        f"whose {measure} at release was {format_range(pairs.before)} mm."
    )
    if found.is_from_log:
        period = format_period(np.append(pairs.released, pairs.recaptured))
        yield f"Each pair was consecutive measurements of one tagged {context.animal}, {period}."
    if not np.isnan(pairs.years).all():
        yield f"The time at liberty was {format_range(np.round(pairs.years * DAYS_IN_YEAR))} days."
    if returned := int(found.is_returned.sum()):
        yield f"Tags returned by fishers gave {count_of(returned, 'recapture')}."


def describe_procedure(study: GrowthStudy, context: ProseContext) -> Iterator[str]:
    kind, settings = study.plan.kind, study.settings
    if study.used.all():
        yield "We kept increments of zero or less, since leaving them out inflates growth."
    yield from {"yearly": _yearly, "frequent": _frequent, "increments": _line, "fabens": _curve}[
        kind
    ](study)
    if settings.measuring_error_mm is not None:
        error = format_value(settings.measuring_error_mm)
        yield f"We took the standard deviation of one measurement to be {error} mm."
    yield NEW_PARAGRAPH
    yield Detail(f"We quote growth at a size of {format_value(study.reference.mm)} mm.")
    if study.whole.staircase:
        yield f"Tags give no age, so we counted years from {format_value(study.start.mm)} mm."
    if "years_to_legal" in study.whole.estimates and settings.legal_size_mm:
        yield (
            f"The time to the legal size of {format_value(settings.legal_size_mm)} mm is the mean "
            "time that the model takes to reach it, without deaths."
        )
        yield from context.credit({"legal_size_mm": "the legal size"})
    if not np.isnan(study.sexes_p):
        yield "We also fitted each sex apart, and compared the two with a Wald test."
    yield Definition(
        f"The 95 % intervals are percentiles of {RESAMPLES} bootstrap resamples of whole "
        f"{context.animals}, each refitted by one Newton step (Davidson and MacKinnon 1999), and "
        "widened by Student's t for the number that grew."
    )
    if study.whole.growth.pairs.animals > MOST_DRAWN:
        yield f"With so many {context.animals}, we drew those steps from their normal limit."
    yield Definition(
        "These estimates assume that tagging did not affect growth, and that the chance of "
        "recapture did not depend on it."
    )


def _error(study: GrowthStudy) -> str:
    return format_value(study.plan.error, 2)


def _yearly(study: GrowthStudy) -> Iterator[str]:
    growth = study.whole.growth
    yield (
        "We modelled growth as at most one moult a year, with a probability of "
        "1/(1 + exp((x − L50)/(cv·L50))) at size x."
    )
    yield f"{_INCREMENT}."
    if not (classes := growth.classes):
        return
    yield (
        f"These gave a transition matrix G on classes of {format_value(classes.width)} mm, which "
        "we fitted by maximum likelihood (see Punt et al. 2009): a recapture after k moulting "
        "seasons had the probability in the kth power of G, plus 0.00001."
    )
    if classes.width <= 1 or not classes.is_given:
        yield Detail(f"A change of up to {_error(study)} mm was put down to measuring error.")
    if growth.pairs.is_dated.any():
        day = format_month_day(study.plan.season)
        why = ", the date that suited the recaptures best" * (study.settings.moult_month == "auto")
        yield f"We counted a moulting season on each {day}{why}."
    if (growth.seasons % 1).any():
        yield "Without dates, a part of a year held a season with a probability equal to that part."


def _classing(study: GrowthStudy) -> Iterator[str]:
    yield Detail(f"Growth of up to {_error(study)} mm was put down to measuring error.")
    yield "We classed larger increments as one moult or more, by a mixture of normal distributions."


def _frequent(study: GrowthStudy) -> Iterator[str]:
    yield from _classing(study)
    yield f"{_INCREMENT}, which we fitted to single moults by least squares (Hiatt 1948)."
    yield (
        "We modelled the probability of moulting on size at release, with a complementary log-log "
        "link and the logarithm of the days at liberty as an offset."
    )
    if classes := study.whole.growth.classes:
        yield f"The yearly transition matrix has classes of {format_value(classes.width)} mm."


def _line(study: GrowthStudy) -> Iterator[str]:
    if not study.used.all():
        yield from _classing(study)
    yield (
        "For animals that had moulted once, we regressed the size after the moult on the size "
        "before it by least squares (Hiatt 1948)."
    )


def _curve(_study: GrowthStudy) -> Iterator[str]:
    yield (
        "We fitted the von Bertalanffy curve to the increments by least squares, as "
        "(L∞ − L₁)(1 − exp(−KΔt)) for a size L₁ at release and Δt years at liberty (Fabens 1965)."
    )
