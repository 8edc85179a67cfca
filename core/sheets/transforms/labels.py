"""The labels in a column, and which of them may mean the same."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping

from crabwise.core.common.text import natural_sort_key
from crabwise.core.sheets.headers import normalize_header
from crabwise.core.sheets.sheet import Column

_NUMBERED = re.compile(r"([^\W\d_]*)[\s#_.]*([0-9]+)")


def count_labels(column: Column) -> dict[str, int]:
    counts = Counter(map(str.strip, column.cells.texts()))
    return {label: counts[label] for label in sorted(filter(None, counts), key=natural_sort_key)}


def suggest_merges(counts: Mapping[str, int]) -> dict[str, str]:
    """Spellings that differ in case or spacing, and bare numbers that one prefix alone has."""
    alike: dict[str, list[str]] = defaultdict(list)
    for label in counts:
        # The punctuation of 1.5 or -3 means something.
        has_digits = any(map(str.isdigit, label))
        alike[
            "".join(label.casefold().split()) if has_digits else normalize_header(label) or label
        ].append(label)
    commonest = {key: max(labels, key=counts.__getitem__) for key, labels in alike.items()}
    prefixed: dict[str, list[str]] = defaultdict(list)
    for key, label in commonest.items():
        if (parts := _NUMBERED.fullmatch(key)) and parts[1]:
            prefixed[parts[2]].append(label)
    commonest |= {bare: labels[0] for bare, labels in prefixed.items() if len(labels) == 1}
    return {
        label: commonest[key]
        for key, labels in alike.items()
        for label in labels
        if label != commonest[key]
    }
