"""What a report's Methods say of `biomass`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    Detail,
    ProseContext,
    format_value,
)
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.methods.trawl import prose
from crabwise.core.methods.trawl.biomass.composition import AnimalClass, StockComposition
from crabwise.core.methods.trawl.biomass.settings import BiomassSettings, CompositionSettings
from crabwise.core.methods.trawl.inputs import SurveySeries

AIM = "We set out to estimate biomass by the swept-area method (Roa and Bahamonde 1993)."


def describe_data(inputs: Inputs[BiomassSettings], context: ProseContext) -> Iterator[str]:
    yield from prose.describe_survey(inputs.sheets, context)
    if reports := len(inputs.sheets["reports"]):
        yield f"For comparison we took {count_of(reports, 'estimate')} from earlier reports."


def _define_class(each: AnimalClass) -> str:
    limits = [
        each.sex and f"sex {each.sex}",
        f"at least {format_value(each.from_mm)} mm" if each.from_mm > 0 else "",
        f"under {format_value(each.below_mm)} mm" if each.below_mm > 0 else "",
        f"clutch code {join_words(each.codes, 99, 'or')}" if each.codes else "",
    ]
    return f"{quote(each.name)} ({', '.join(filter(None, limits)) or 'all'})"


def _describe_composition(stock: StockComposition, settings: CompositionSettings) -> Iterator[str]:
    if stock.sizes:
        yield "Numbers in each sex and size class were estimated from the hauls like the total."
        yield Detail(f"Size classes were {format_value(stock.class_width)} mm wide.")
    if not stock.classes:
        return
    yield "Each catch was divided among classes of animal by their shares of its sample's weight."
    if settings.legal_size_mm:
        yield f"Males of at least {format_value(settings.legal_size_mm)} mm were legal."
    if codes := join_words(map(quote, settings.mature_codes), 99, "or"):
        yield f"Females with the clutch code {codes} were mature."
    if (size := settings.mature_size_mm) and codes:
        yield f"Females with no code were mature if they measured {format_value(size)} mm or more."
    elif size:
        yield f"Females of at least {format_value(size)} mm were mature."
    if stock.listed:
        yield f"We defined {join_words(map(_define_class, stock.listed), 99)}."


def describe_procedure(
    series: SurveySeries,
    stock: StockComposition,
    settings: CompositionSettings,
    context: ProseContext,
) -> Iterator[str]:
    yield (
        "We estimated biomass by the swept-area method (Roa and Bahamonde 1993): each haul's catch "
        "was divided by the area that it swept, and the mean of those densities was multiplied by "
        "the area that the hauls represented."
    )
    if series.catches.has_numbers:
        yield Definition(f"The number of {context.animals} was estimated in the same way.")
    yield from prose.describe_catches(series, context)
    yield from _describe_composition(stock, settings)
    yield from prose.describe_design(series, context)
    yield prose.describe_interval(series)
    yield (
        "The method assumes that the hauls were a random sample of the area, or of each stratum, "
        f"and it does not count {context.animals} small enough to pass through the mesh."
    )
