"""How both open models name an occasion, and their survival."""

from crabwise.core.analysis.table import Field
from crabwise.core.common.dates import format_day
from crabwise.core.recapture.histories import Captures


def name_occasion(captures: Captures, at: int) -> str:
    """`4 June 2024`, or `occasion 3` if there are no dates."""
    return f"occasion {at + 1}" if captures.dates is None else format_day(captures.dates[at])


def survival_field(captures: Captures) -> Field:
    label = (
        "Survival between occasions" if captures.gaps is None else f"Survival per {captures.unit}"
    )
    return Field("survival", label, "share")
