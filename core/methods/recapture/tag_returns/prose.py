"""What a report's Methods say of `tag-returns`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import ProseContext, format_count_of, format_value
from crabwise.core.common.dates import format_month_day
from crabwise.core.methods.recapture.models import prose
from crabwise.core.methods.recapture.tag_returns.fits import Harvest
from crabwise.core.methods.recapture.tag_returns.inputs import read_tags
from crabwise.core.methods.recapture.tag_returns.settings import TagReturnSettings

AIM = (
    "We set out to estimate fishing and natural mortality from the tags that fishers returned "
    "(Brownie et al. 1985; Hoenig et al. 1998)."
)


def describe_data(inputs: Inputs[TagReturnSettings], context: ProseContext) -> Iterator[str]:
    tags = read_tags(inputs)
    returned = format_count_of(tags.count[tags.returned >= 0].sum(), "tag")
    span = (
        f"from {tags.first_year} to {tags.first_year + tags.years - 1}"
        if tags.first_year > 1
        else f"over {tags.years} years"
    )
    released = context.count(tags.count.sum())
    yield f"Of {released} tagged and released, fishers returned {returned} {span}."
    if tags.days is not None:
        yield (
            f"Years began on {format_month_day(inputs.settings.year_starts)}, and a tagged "
            f"{context.animal} that died in our own traps counted only until that year."
        )


def describe_procedure(harvest: Harvest, context: ProseContext) -> Iterator[str]:
    settings = harvest.settings
    yield from prose.describe_models(
        harvest.fitted, "(Brownie et al. 1985; Hoenig et al. 1998)", context
    )
    yield (
        "With fishing mortality F, natural mortality M and Z = F + M, the exploitation rate was "
        "(F/Z)(1 − exp(−Z)), and the return rate λ times that."
    )
    yield (
        f"We fixed λ at a reporting rate of {format_value(settings.reporting)} times an initial "
        f"retention of {format_value(settings.retention)}, and refitted the best model over a "
        "range of λ, whose uncertainty is not in the intervals."
    )
    if settings.shedding.shedding_rate:
        yield settings.shedding.describe("natural mortality")
    yield from prose.describe_fitting(harvest.fitted)
    yield "We checked the fit by Pearson's χ², pooling years that expected under two tags."
    yield (
        f"The models assume that tagged {context.animals} went out as each year began, mixed with "
        "the rest, and were fished through the year."
    )
