"""The headline of `impact`, and its key estimates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.headlines import compare_groups, format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import count_of, join_words
from crabwise.core.methods.predation.impact.inputs import PreyStock
from crabwise.core.methods.predation.impact.settings import StockUnit
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.predation.removal import is_clear_trend
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.regression import StraightLine

_REMOVED = Field("percent_removed", "Share of the stock removed", unit="%")
_ONE_YEAR: dict[StockUnit, str] = {
    "same": "In {year} the predators removed {share} of the stock.",
    "numbers": "In {year} the predators removed {share} of the stock, by number.",
    "tonnes": "In {year} the predators removed {share} of the stock, by weight.",
}
_LABELS: dict[StockUnit, str] = {
    "same": "The share of the stock removed",
    "numbers": "The share of the stock's numbers removed",
    "tonnes": "The share of the stock's weight removed",
}
_UNNAMED = "unnamed prey"


def answer(stocks: Sequence[PreyStock], unit: StockUnit) -> str:
    if len(stocks) != 1:
        return _compare_stocks(stocks, unit)
    shares, trend = _shares_by_year(stocks[0]), stocks[0].trend
    if len(shares) == 1:
        ((year, share),) = shares.items()
        return _ONE_YEAR[unit].format(year=year, share=format_quantity(_REMOVED, share))
    sentence = compare_groups(replace(_REMOVED, label=_LABELS[unit]), shares)
    return f"{sentence} {_describe_trend(trend)}" if trend else sentence


def _shares_by_year(stock: PreyStock) -> dict[str, Estimate[float]]:
    removal = stock.removal
    return {
        format_year(removal.year[at]): removal.percent.at(at) for at in np.argsort(removal.year)
    }


def _compare_stocks(stocks: Sequence[PreyStock], unit: StockUnit) -> str:
    """Each in its latest year."""
    shares, trends = {}, dict[bool, list[str]]()
    for stock in stocks:
        name, (year, share) = stock.name or _UNNAMED, _shares_by_year(stock).popitem()
        shares[f"{name} in {year}"] = share
        if stock.trend and is_clear_trend(stock.trend):
            trends.setdefault(stock.trend.slope.value > 0, []).append(name)
    sentences = [compare_groups(replace(_REMOVED, label=_LABELS[unit]), shares)]
    if True in trends:
        sentences.append(f"The share rises as the stock grows for {join_words(trends[True])}.")
    if False in trends:
        sentences.append(f"The share falls as the stock grows for {join_words(trends[False])}.")
    if not trends and any(stock.trend for stock in stocks):
        sentences.append("None clearly rises or falls as its stock grows.")
    return " ".join(sentences)


def _describe_trend(trend: StraightLine) -> str:
    if np.isnan(trend.r) or abs(trend.slope.value) < 1e-12:
        return "The share does not change as the stock grows."
    rises, years = trend.slope.value > 0, count_of(trend.n, "year")
    if is_clear_trend(trend):
        if rises:
            return "The share rises as the stock grows, as it would if the predators regulate it."
        return "The share falls as the stock grows, which is no sign of regulation."
    if rises:
        return (
            f"The share rises as the stock grows, but {years} cannot show that this is more than "
            "chance."
        )
    return (
        f"The share falls as the stock grows, but {years} cannot show that this is more than "
        "chance."
    )


def key_estimates(stocks: Sequence[PreyStock]) -> list[KeyEstimate]:
    """Each is named by what tells it from the others."""
    has_years = len({year for stock in stocks for year in stock.removal.year}) > 1
    estimates = []
    for stock in stocks:
        prey = [stock.name or _UNNAMED] * (len(stocks) > 1)
        for year, share in _shares_by_year(stock).items():
            estimates.append(KeyEstimate(_REMOVED, share, ", ".join(prey + [year] * has_years)))
    return estimates
