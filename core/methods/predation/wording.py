"""Years and estimates as the tab's methods write them."""

from collections.abc import Callable
from math import isnan

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.stats.estimate import Estimate


def format_year(year: float) -> str:
    return "" if isnan(year) else f"{year:.0f}"


def format_amount(
    estimate: Estimate[float], number: Callable[[float], str], unit: str, brief: bool = False
) -> str:
    """With its interval if it has one, and otherwise bare."""
    if isnan(estimate.low):
        return f"{number(estimate.value)} {unit}"
    return format_estimate(estimate, number, unit, brief=brief)
