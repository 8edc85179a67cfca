"""The declaration of `summary`."""

from collections.abc import Mapping
from typing import Any

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.remedies import Offer
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.analysis.table import Table
from crabwise.core.methods.any_sheet.summary import figures, tables, wording
from crabwise.core.methods.any_sheet.summary.inputs import (
    choose_class_width,
    fit_trends,
    select_columns,
)
from crabwise.core.methods.any_sheet.summary.settings import SummarySettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.columns import ANY_TABLE


def compute(inputs: Inputs[SummarySettings]) -> Result:
    data, settings = select_columns(inputs.sheets["data"]), inputs.settings
    groups, width = data.groups(), choose_class_width(data, settings)
    trends = fit_trends(data, groups, settings)
    summary, counts = tables.groups_table(data, groups), tables.counts_table(data, groups)
    is_testable = data.is_numeric and len(groups) > 1 and data.header not in data.by
    test = {"response": (data.header,), "factors": (*data.by,)}
    return Result(
        " ".join(wording.answer(data, summary, trends)),
        {},
        [
            *([summary, counts] if data.is_numeric else [counts, summary]),
            tables.fits_table(data, trends, settings),
        ],
        figures.figures(data.subset(data.known), settings, width),
        [
            *wording.data_warnings(data, groups, summary),
            *wording.trend_warnings(data, groups, trends, settings),
            *wording.width_warnings(data, settings, width),
        ],
        offers=[Offer("Test whether the groups differ", test, "compare")] if is_testable else [],
    )


def _suggest(table: Table, _source: Mapping[str, Any]) -> dict[str, Any]:
    """A first look at a result table: its first estimate."""
    numbers = [f for f in table.fields if f.numeric and f.name not in table.key]
    usable = sorted(filter(table.has_values, numbers), key=lambda field: field.form == "exact")
    return {"value": [field.header for field in usable[:1]]}


METHOD = Method(
    name="summary",
    assumptions="Rows are independent. Animals from one trap or haul are not, and their intervals "
    "are then too narrow.",
    procedure=wording.procedure,
    references=(references.QUINN, references.CLOPPER),
    compute=compute,
    sheets=(
        SheetSpec(
            "data",
            "Data",
            "Import any table, or type one. Or press “Summarise” above a sheet in another tab, "
            "or send a result here with “Use in…”.",
            (ANY_TABLE,),
            accepts=("*",),
            suggest=_suggest,
        ),
    ),
    settings_type=SummarySettings,
    quick_look=SummarySettings.value,
    tables=(tables.GROUPS, tables.COUNTS, tables.FITS),
    figures=figures.TITLES,
    example=Example(
        "Simulated data",
        {"data": "simulated-compare.csv"},
        {
            "value": ("Growth (mm)",),
            "by": ("Habitat",),
            "against": ("Starting width (mm)",),
            "fit": "linear",
        },
    ),
)
