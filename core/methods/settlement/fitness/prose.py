"""What a report's Methods say of `fitness`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.prose import (
    NEW_PARAGRAPH,
    ProseContext,
    format_count_of,
    format_value,
)
from crabwise.core.common.text import count_of
from crabwise.core.methods.settlement import prose
from crabwise.core.methods.settlement.fitness.settings import FitnessSettings

AIM = "We set out to calculate a settler's fitness from the model of Donahue (2006)."


def describe_procedure(
    patches: SheetData, settings: FitnessSettings, context: ProseContext
) -> Iterator[str]:
    has_shelter = settings.allee == "yes"
    yield (
        "We calculated a settler's fitness from the model of Donahue (2006), as its chance of "
        "surviving to first breeding times its eggs then."
    )
    yield from prose.describe_life(settings.life, has_shelter, context)
    if settings.predators != 1:
        yield f"The attack rate was multiplied by {format_value(settings.predators)}."
    if settings.mass_constant:
        yield (
            f"Fitness is in eggs, at {format_value(settings.mass_constant)} g per mm³ of size and "
            f"{format_value(settings.eggs_per_gram)} eggs per gram."
        )
        yield from context.credit({"eggs_per_gram": "the eggs per gram"}, prose.PUBLISHED)
    else:
        yield "Fitness is therefore relative, and not a number of eggs."
    yield NEW_PARAGRAPH
    yield (
        f"With {count_of(settings.settlers, 'settler')} on the patch, we looked for the first peak "
        "of fitness against the number of adults, and read off survival and size at "
        f"{format_count_of(settings.adults, 'adult')}."
    )
    yield (
        "The model has no sampling error, so in place of intervals we varied each parameter by "
        "20 % either way."
    )
    yield prose.describe_patches(patches, settings.habitat)
    yield (
        "It served only to illustrate fitness against adults and quality, with any unknown κ drawn "
        f"at a coefficient of variation of {format_value(settings.life.quality_sd)} % and a "
        f"correlation of {format_value(settings.rho)} with adults."
    )
    yield "The model assumes that a patch stays as it was at settlement."
