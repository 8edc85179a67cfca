"""How a sheet's columns are headed, and which of them stay in view."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.gui.widgets.controls import wrap_evenly

_MOST_HEADER_LINES, _LONGEST_HEADER = 3, 150


class LogColumns(NamedTuple):
    """Where a capture log has its tags, and its dates and sites. Other sheets have neither."""

    tag: int | None = None
    trip: tuple[int, ...] = ()


def find_log_columns(specs: Sequence[ColumnSpec]) -> LogColumns:
    places = {spec.name: at for at, spec in enumerate(specs)}
    return LogColumns(places.get("tag"), tuple(places[n] for n in ("date", "site") if n in places))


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


def find_key_columns(specs: Sequence[ColumnSpec]) -> list[int]:
    """Those that say which plot, haul, animal or day a row is of; or else a first one of labels."""
    keys = [
        at
        for at, spec in enumerate(specs)
        if spec.unique or (spec.is_code and not spec.descriptive)
    ]
    dates = (at for at, spec in enumerate(specs) if spec.kind == "date" and not spec.precedes)
    first = [at for at, spec in enumerate(specs[:1]) if spec.kind == "label"]
    return sorted([*keys, *islice(dates, 1)]) or first
