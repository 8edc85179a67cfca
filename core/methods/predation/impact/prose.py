"""What a report's Methods say of `impact`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    ProseContext,
    distinct_labels,
)
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.predation.impact.inputs import PreyStock, StockYears, read_years
from crabwise.core.methods.predation.impact.settings import ImpactSettings, StockUnit
from crabwise.core.methods.predation.wording import describe_years

AIM = "We set out to estimate the share of the stock that predators removed (Livingston 1989)."
_UNITS: dict[StockUnit, str] = {
    "same": "We took both to be in the same unit.",
    "numbers": "Both were numbers of animals.",
    "tonnes": "Both were in tonnes.",
}


def describe_data(inputs: Inputs[ImpactSettings], context: ProseContext) -> Iterator[str]:
    data = inputs.sheets["years"]
    years = read_years(data, inputs.settings.unit)
    yield (
        "The data were the amount eaten by predators and the surveyed "
        f"stock{describe_years(data['year'])}."
    )
    yield _UNITS[years.unit]
    if stocks := distinct_labels(years.names):
        yield f"They were for {join_words(map(quote, stocks))}."


def describe_procedure(
    years: StockYears, stocks: Sequence[PreyStock], context: ProseContext
) -> Iterator[str]:
    removal = years.removal
    yield (
        "We expressed the amount eaten in each year as a percentage of the stock (Livingston 1989)."
    )
    if removal.reconstructed.any():
        yield Definition(
            "Where only later survivors had been surveyed, the stock was reconstructed as the "
            "amount eaten plus those survivors (Forney 1977), which ignores other deaths and so "
            "overstates the percentage."
        )
    if np.isnan(removal.percent.low).all():
        yield "The data gave no confidence intervals for the percentages."
    else:
        yield (
            "The 95 % confidence intervals were normal on the logarithm of the ratio of the "
            "eaten to the surveyed, from the standard errors of both, and stopped at 100 %; a "
            "survey without a standard error was taken as exact."
        )
    if any(stock.trend for stock in stocks):
        yield Definition(
            "To see whether predation rose with the stock, we regressed the percentage on the "
            "logarithm (base 2) of the stock by least squares; since the stock is on both axes, "
            "error in it can make a trend by itself."
        )
    yield (
        "The comparison assumes that the amount eaten and the stock were of the same animals in "
        "the same area."
    )
