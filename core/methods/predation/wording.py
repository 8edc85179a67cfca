"""Years and estimates as the tab's methods write them."""

from collections.abc import Mapping
from math import isnan

from crabwise.core.analysis.headlines import compare_groups, format_quantity
from crabwise.core.analysis.table import Field
from crabwise.core.stats.estimate import Estimate

# A note says why an estimate has no interval, so the headline need not say it of each.
_NO_INTERVAL = " (no interval)"


def format_year(year: float) -> str:
    return "" if isnan(year) else f"{year:.0f}"


def format_amount(field: Field, estimate: Estimate[float], *, brief: bool = False) -> str:
    return format_quantity(field, estimate, brief=brief).replace(_NO_INTERVAL, "")


def compare_amounts(field: Field, estimates: Mapping[str, Estimate[float]]) -> str:
    return compare_groups(field, estimates).replace(_NO_INTERVAL, "")
