"""The tables of `impact`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from crabwise.core.analysis.table import Field, Table, TableSpec, with_interval
from crabwise.core.methods.predation.impact.inputs import PreyStock, StockYears
from crabwise.core.methods.predation.tables import P_VALUE

_UNIT_NOTES = {
    "same": "",
    "numbers": "The amount eaten and the stock are numbers of animals.",
    "tonnes": "The amount eaten and the stock are in tonnes.",
}
_GROUP = Field("group", "Prey", "text", optional=True)
_REMOVED = Field("percent_removed", "Removed", unit="%")
_TREND = (*with_interval(Field("slope", "Points gained as the stock doubles")), P_VALUE)
VALUES = (replace(_REMOVED, label="Mean share removed"), *_TREND)
YEARS = TableSpec(
    "years",
    "By year",
    (
        _GROUP,
        Field("year", "Year", "exact"),
        _REMOVED,
        *(replace(field, optional=True) for field in with_interval(_REMOVED)[1:]),
        Field("eaten", "Eaten", "vast"),
        Field("stock", "Stock", "vast"),
        Field("reconstructed", "Reconstructed", "flag"),
    ),
    key=("group", "year"),
    caption="Amount eaten by predators in each year, the stock of prey, and the percentage of it "
    "removed.",
    report_fields=("group", "year", "eaten", "stock", "percent_removed"),
)
TRENDS = TableSpec(
    "trends",
    "Does it rise with the stock?",
    (_GROUP, Field("years", "Years", "exact"), *_TREND),
    caption="Change in the percentage of the stock removed, in percentage points, for each "
    "doubling of the stock.",
)


def years_table(stocks: StockYears) -> Table:
    removal, groups = stocks.removal, [name or None for name in stocks.names]
    columns = vars(removal) | {"group": groups, "percent_removed": removal.percent}
    table = YEARS.from_columns(columns, note=_UNIT_NOTES[stocks.unit])
    if not table.columns["reconstructed"].any():
        return table
    caption = f"{table.caption} A reconstructed stock is the amount eaten plus its survivors."
    return replace(table, caption=caption, report_fields=(*table.report_fields, "reconstructed"))


def trends_table(stocks: Sequence[PreyStock]) -> Table:
    rows = list(map(_trend_row, stocks))
    return TRENDS.from_rows(rows, "A straight line against the log of the stock.")


def values(stocks: Sequence[PreyStock]) -> dict[str, Any]:
    if len(stocks) > 1:
        return {}
    return _trend_row(stocks[0]) | {"percent_removed": stocks[0].removal.percent.value.mean()}


def _trend_row(stock: PreyStock) -> dict[str, Any]:
    row: dict[str, Any] = {"group": stock.name or None, "years": len(stock.removal.year)}
    return row | {"slope": stock.trend.slope, "p": stock.trend.p} if stock.trend else row
