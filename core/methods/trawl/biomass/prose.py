"""What a report's Methods say of `biomass`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    NEW_PARAGRAPH,
    Definition,
    ProseContext,
)
from crabwise.core.common.text import count_of
from crabwise.core.methods.trawl import prose
from crabwise.core.methods.trawl.biomass.settings import BiomassSettings
from crabwise.core.methods.trawl.inputs import SurveySeries

AIM = "We set out to estimate biomass by the swept-area method (Roa and Bahamonde 1993)."


def describe_data(inputs: Inputs[BiomassSettings], context: ProseContext) -> Iterator[str]:
    yield from prose.describe_survey(inputs.sheets, context)
    if reports := len(inputs.sheets["reports"]):
        yield f"For comparison we took {count_of(reports, 'estimate')} from earlier reports."


def describe_procedure(series: SurveySeries, context: ProseContext) -> Iterator[str]:
    yield (
        "We estimated biomass by the swept-area method (Roa and Bahamonde 1993): each haul's catch "
        "was divided by the area that it swept, and the mean of those densities was multiplied by "
        "the area that the hauls represented."
    )
    if series.catches.has_numbers:
        yield Definition(f"The number of {context.animals} was estimated in the same way.")
    yield from prose.describe_catches(series, context)
    yield NEW_PARAGRAPH
    yield from prose.describe_area(series)
    yield from prose.describe_totals(series, context)
    yield prose.describe_interval(series)
    yield (
        "The method assumes that the hauls were a random sample of the area, or of each stratum, "
        f"and it does not count {context.animals} small enough to pass through the mesh."
    )
