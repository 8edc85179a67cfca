"""Years as the tab's methods write them."""

from math import isnan


def format_year(year: float) -> str:
    return "" if isnan(year) else f"{year:.0f}"
