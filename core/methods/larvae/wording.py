"""Wording that both methods of the Larvae tab use."""

from crabwise.core.common.text import format_significant


def format_survival(share: float) -> str:
    """A percentage to two figures, however small."""
    return f"{format_significant(100 * share, 2)} %"
