"""What a report's Methods say of `petersen`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.prose import (
    Definition,
    Detail,
    ProseContext,
    format_count_of,
    format_value,
)
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.captures.prose import describe_captures
from crabwise.core.methods.recapture.captures.sheets import ANIMAL_LAYOUTS
from crabwise.core.methods.recapture.closure.inputs import AnimalRecord
from crabwise.core.methods.recapture.closure.prose import state_assumptions
from crabwise.core.methods.recapture.petersen.settings import PetersenSettings
from crabwise.core.methods.recapture.population import LEAST_RECAPTURES
from crabwise.core.recapture.petersen import PetersenEstimator, PetersenInterval

AIM = "We set out to estimate the size of a closed population by the Petersen method (Seber 1982)."
_ESTIMATORS: dict[PetersenEstimator, str] = {
    "chapman": "Chapman's form of the Petersen estimator, (M + 1)(n + 1)/(m + 1) − 1",
    "petersen": "the Petersen estimator, Mn/m",
    "bailey": "Bailey's form of the Petersen estimator, M(n + 1)/(m + 1)",
}
_INTERVALS: dict[PetersenInterval, str] = {
    "hypergeometric": "The 95 % confidence limits were exact, from the hypergeometric "
    "distribution of m.",
    "normal": "The 95 % confidence limits were 1.96 standard errors on either side, and no lower "
    "than the number of different animals seen; they were exact (hypergeometric) where the "
    "formula gave no standard error.",
}


def _format_counts(samples: SheetData, context: ProseContext) -> str:
    marked, caught, again = (samples[name].sum() for name in ("marked", "caught", "recaptured"))
    return (
        f"{context.count(marked)} marked and {format_value(caught)} caught later, with "
        f"{format_count_of(again, 'recapture') if again else 'no recaptures'}"
    )


def describe_data(inputs: Inputs[PetersenSettings], context: ProseContext) -> Iterator[str]:
    data = inputs.sheets["samples"]
    if data.layout in (layout.name for layout in ANIMAL_LAYOUTS):
        yield from describe_captures(data, inputs.settings.occasions, context)
    elif len(data) == 1:
        yield f"The data were counts from two visits: {_format_counts(data, context)}."
    else:
        samples = count_of(len(data), "sample")
        yield (
            f"The data were counts from two visits for each of {samples}: in all, "
            f"{_format_counts(data, context)}."
        )


def describe_procedure(
    samples: SheetData,
    record: AnimalRecord | None,
    settings: PetersenSettings,
    context: ProseContext,
) -> Iterator[str]:
    if record and record.releases.occasions > 2:
        first = "half of the occasions (rounded down)"
        if marking := settings.marking_occasions:
            first = "occasion" if marking == 1 else count_of(marking, "occasion")
        yield Definition(
            f"We took the first {first} as the marking sample, and pooled the rest as the "
            "recapture sample."
        )
    if record:
        yield Detail(f"The two samples had {_format_counts(samples, context)}.")
    yield (
        f"We estimated population size with {_ESTIMATORS[settings.estimator]} (Seber 1982), where "
        f"M {context.animals} were marked and n were caught later, m of them with a mark."
    )
    if len(samples) > 1:
        yield Definition("Each sample was estimated separately.")
    yield _INTERVALS[settings.interval]
    if (samples["recaptured"] < LEAST_RECAPTURES).any():
        yield Definition(
            f"We drew no conclusion from a sample with fewer than {LEAST_RECAPTURES} recaptures."
        )
    yield state_assumptions(context)
