"""The declaration of `impact`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.methods.predation.impact import figures, notes, prose, tables, wording
from crabwise.core.methods.predation.impact.inputs import read_years, split_by_stock
from crabwise.core.methods.predation.impact.settings import ImpactSettings
from crabwise.core.methods.predation.impact.sheets import SHEET
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[ImpactSettings]) -> Result:
    data = inputs.sheets["years"]
    years = read_years(data, inputs.settings.unit)
    stocks = split_by_stock(years)
    found = [*notes.unit_notes(data, years, stocks), *notes.share_notes(data, years, stocks)]
    if not stocks:
        return Result("", tables=[tables.years_table(years)], notes=found)
    supported = [stock for stock in stocks if stock.is_possible]
    return Result(
        wording.answer(supported, years.unit),
        tables.values(stocks),
        [tables.years_table(years), tables.trends_table(stocks)],
        figures.figures(stocks),
        [*found, *notes.trend_notes(supported)],
        wording.key_estimates(supported),
        subject=[supported[0].name] if len(supported) == 1 else (),
        procedure=partial(prose.describe_procedure, years, stocks),
    )


METHOD = Method(
    name="impact",
    assumptions="The eaten and the stock are of the same animals, in the same area and unit.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.LIVINGSTON, references.FORNEY),
    compute=compute,
    settings_type=ImpactSettings,
    sheets=(SHEET,),
    values=tables.VALUES,
    tables=(tables.YEARS, tables.TRENDS),
    figures=figures.TITLES,
    report_figures=("removed",),
    data_series=figures.DATA_SERIES,
    example=Example(
        "Data from Livingston 1989, with an inferred stock for 1984",
        {"years": "published-years.csv"},
        {"unit": "numbers"},
    ),
)
