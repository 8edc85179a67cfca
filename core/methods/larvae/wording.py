"""Wording that both methods of the Larvae tab use."""

from crabwise.core.common.text import format_significant, truncate


def format_small_percent(share: float) -> str:
    """To two figures, however small."""
    return format_significant(100 * share, 2)


def format_survival(share: float) -> str:
    return f"{format_small_percent(share)} %"


def name_station(name: str) -> str:
    """As the subject of a headline."""
    return f"station {truncate(name, 40)}" if name else ""
