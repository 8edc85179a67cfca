"""Groups of the user's own, as they are named in a sentence."""

import math
import re
from collections.abc import Iterable

from crabwise.core.common.dates import MONTHS
from crabwise.core.common.text import natural_sort_key, truncate

_LEADING_NUMBER = re.compile(r"[-−]?[0-9]+(?:[.,][0-9]+)?")
_MONTH_NUMBERS = {
    name.casefold(): number for number, month in enumerate(MONTHS) for name in (month, month[:3])
}


def name_group(headers: Iterable[str], labels: Iterable[str]) -> str:
    """`“mud, night”`. A bare number would be taken for a result, so it follows its header."""
    parts = (
        f"{header} {label}" if label.lstrip("-−").replace(".", "", 1).isdecimal() else label
        for header, label in zip(headers, labels, strict=True)
    )
    name = ", ".join(truncate(" ".join(part.split()), 40) for part in parts)
    return f"“{name}”" if name else ""


def label_sort_key(label: str) -> tuple[object, ...]:
    """Numbers and classes by size, months by the calendar, T2 before T10, and blanks last."""
    leading = _LEADING_NUMBER.match(label)
    size = float(leading[0].replace(",", ".").replace("−", "-")) if leading else math.inf
    return not label, size, _MONTH_NUMBERS.get(label.casefold(), 12), natural_sort_key(label), label
