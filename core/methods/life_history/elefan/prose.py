"""What a report's Methods say of `elefan`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import Detail, ProseContext, format_value
from crabwise.core.common.text import count_of, format_percent
from crabwise.core.life_history.elefan import LEAST_ERRORS
from crabwise.core.methods.life_history.animals import describe_animals
from crabwise.core.methods.life_history.elefan.fits import Growth, read_record
from crabwise.core.methods.life_history.elefan.settings import ElefanSettings

AIM = "We set out to estimate growth from length frequencies with ELEFAN (Pauly and David 1981)."


def describe_data(inputs: Inputs[ElefanSettings], context: ProseContext) -> Iterator[str]:
    return describe_animals(read_record(inputs.sheets["lengths"], inputs.settings).animals, context)


def describe_procedure(growth: Growth, context: ProseContext) -> Iterator[str]:
    record, settings = growth.record, growth.settings
    pooled = ", one for each month" * record.is_monthly
    yield Detail(
        f"They made {count_of(len(record.days), 'sample')}{pooled}, in classes of "
        f"{format_value(record.samples.classes.width)} mm."
    )
    kind = "seasonal von Bertalanffy" if growth.curve.amplitude else "von Bertalanffy"
    yield (
        f"We restructured each sample with a moving average over {settings.window} classes, and "
        f"scored {kind} curves by ELEFAN (Pauly and David 1981), with one cohort a year."
    )
    if settings.curve:
        yield "We chose the curve ourselves."
    else:
        (low, high), (slow, fast) = (
            map(format_value, own) for own in (growth.space.l_infinity, growth.space.k)
        )
        yield (
            f"We searched L∞ from {low} to {high} mm and K from {slow} to {fast} per year by "
            "differential evolution."
        )
        yield (
            "We repeated the search with the neighbouring windows, and with 19 sets of random "
            "dates, to see whether the modes moved."
        )
    if growth.resampled:
        yield (
            f"Intervals were percentiles of {len(growth.resampled):,} fresh searches of "
            f"{context.animals} resampled within samples."
        )
    yield (
        "Where other analyses used L∞ and K, we took their standard errors to be at least "
        f"{format_percent(LEAST_ERRORS.l_infinity)} % and {format_percent(LEAST_ERRORS.k)} %, as "
        "in simulated samples."
    )
    yield (
        "The method assumes that modes were year-classes which grew alike, and that the samples "
        "showed them as they were in the sea."
    )
