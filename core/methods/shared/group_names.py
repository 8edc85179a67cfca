"""Groups of the user's own, as they are named in a sentence."""

from collections.abc import Iterable

from crabwise.core.common.text import truncate


def name_group(headers: Iterable[str], labels: Iterable[str]) -> str:
    """`“mud, night”`. A bare number would be taken for a result, so it follows its header."""
    parts = (
        f"{header} {label}" if label.lstrip("-−").replace(".", "", 1).isdecimal() else label
        for header, label in zip(headers, labels, strict=True)
    )
    name = ", ".join(truncate(" ".join(part.split()), 40) for part in parts)
    return f"“{name}”" if name else ""
