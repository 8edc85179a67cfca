"""How a sheet's columns are headed, and which of them stay in view."""

from collections.abc import Sequence

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.gui.widgets.controls import wrap_evenly

_MOST_KEY_COLUMNS = 4
_MOST_HEADER_LINES, _LONGEST_HEADER = 3, 150


def wrap_header(header: str, narrowest: int = 10) -> str:
    """Broken into even lines, so that its column can be narrow: two, or three for a long one."""
    header = header[:_LONGEST_HEADER]
    return wrap_evenly(header, 2 if len(header) <= 40 else _MOST_HEADER_LINES, narrowest)


def find_groups(specs: Sequence[ColumnSpec]) -> list[tuple[str, range]]:
    """Each run of columns under one heading."""
    groups: list[tuple[str, range]] = []
    for at, spec in enumerate(specs):
        if not spec.group:
            continue
        if groups and groups[-1][0] == spec.group.heading and groups[-1][1].stop == at:
            groups[-1] = spec.group.heading, range(groups[-1][1].start, at + 1)
        else:
            groups.append((spec.group.heading, range(at, at + 1)))
    # A file may have them in another order, and a letter alone would say too little.
    return [(heading, columns) for heading, columns in groups if len(columns) > 1]


def count_key_columns(specs: Sequence[ColumnSpec]) -> int:
    """The first columns, as far as the last that says which animal, haul or day a row is of."""
    first = specs[:_MOST_KEY_COLUMNS]
    keys = [at for at, s in enumerate(first) if s.unique or s.is_code or s.kind == "date"]
    return keys[-1] + 1 if keys else sum(spec.kind == "label" for spec in first[:1])
