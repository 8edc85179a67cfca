"""The declaration of `impact`."""

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.predation.impact import figures, tables, wording
from crabwise.core.methods.predation.impact.inputs import read_removal, split_by_stock
from crabwise.core.methods.predation.impact.sheets import SHEET
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[Settings]) -> Result:
    names, removal = read_removal(inputs.sheets["years"])
    years = tables.years_table(names, removal)
    if not (stocks := split_by_stock(names, removal)):
        return Result(wording.NO_SHARE, tables=[years])
    return Result(
        wording.answer(stocks),
        tables.values(stocks),
        [years, tables.trends_table(stocks)],
        figures.figures(stocks),
        list(wording.warnings(removal, stocks)),
    )


METHOD = Method(
    name="impact",
    assumptions="The eaten and the stock are of the same animals, in the same area and unit.",
    procedure="The number eaten was expressed as a share of the stock, surveyed or reconstructed "
    "from later survivors, and that share was regressed on the logarithm of the stock "
    "(Livingston 1989).",
    references=(references.LIVINGSTON,),
    compute=compute,
    settings_type=Settings,
    sheets=(SHEET,),
    values=tables.VALUES,
    tables=(tables.YEARS, tables.TRENDS),
    figures=figures.TITLES,
    example=Example(
        "After Livingston 1989, whose 2.8 % gives the stock of 1984",
        {"years": "published-years.csv"},
    ),
)
