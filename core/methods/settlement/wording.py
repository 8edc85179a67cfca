"""The words that the tab's methods share."""

import re
from collections.abc import Iterable

from crabwise.core.common.text import natural_sort_key


def sort_pulses(labels: Iterable[str]) -> list[str]:
    """Numbers and ISO dates in their order, and any other names in that of the sheet."""
    pulses = list(labels)
    can_sort = all(re.fullmatch(r"[0-9]+|[0-9]{4}(-[0-9]{2}){1,2}|", pulse) for pulse in pulses)
    return sorted(pulses, key=natural_sort_key) if can_sort else pulses


def name_pulse(label: str) -> str:
    """Among others, a pulse whose label is blank needs a name too."""
    return label or "(blank)"
