"""The sentences of `impact`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.common.text import count_of, format_significant, with_subject
from crabwise.core.methods.predation.impact.inputs import PreyStock
from crabwise.core.predation.removal import StockRemoval
from crabwise.core.stats.regression import StraightLine

NO_SHARE = "Nothing was eaten and nothing survived, so there is no share."


def answer(stocks: Sequence[PreyStock]) -> str:
    return " ".join(with_subject(stock.name, _describe_stock(stock)) for stock in stocks[:2])


def _describe_stock(stock: PreyStock) -> str:
    percent = stock.removal.percent.value
    least, most = format_significant(percent.min()), format_significant(percent.max())
    if least == most:
        return f"the predators removed {least} % of the stock."
    share = f"the predators removed {least} to {most} % of the stock."
    return f"{share} {_describe_trend(stock.trend)}" if stock.trend else share


def _describe_trend(trend: StraightLine) -> str:
    rises, years = trend.slope.value > 0, count_of(trend.n, "year")
    if trend.p <= 0.05 and trend.n > 3:
        if rises:
            return "The share rises as the stock grows, as it must if they regulate it."
        return "The share falls as the stock grows, so they do not regulate it."
    if rises:
        return (
            f"The share rises as the stock grows, but {years} cannot show that this is more than "
            "chance."
        )
    return (
        f"The share falls as the stock grows, but {years} cannot show that this is more than "
        "chance."
    )


def warnings(removal: StockRemoval, stocks: Sequence[PreyStock]) -> Iterator[str]:
    if any(1 < len(stock.removal.year) < 6 for stock in stocks):
        yield (
            "So few years prove very little: three points fall in order by chance one time in "
            "three."
        )
    if any(stock.trend for stock in stocks):
        yield "The stock is on both axes, so error in it can make a trend by itself."
    if removal.reconstructed.any():
        yield (
            "A reconstructed stock is the eaten plus the survivors (Forney 1977). That ignores "
            "all other deaths, and survivors that the survey missed, so the share is too high."
        )
    if np.isnan(removal.percent.low).any():
        yield "A year with no standard error of the number eaten has no interval."
