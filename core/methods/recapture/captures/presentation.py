"""What both open models show and write of their data."""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from crabwise.core.analysis.figure import Axis
from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.population import ENOUGH_RECAPTURES
from crabwise.core.methods.shared.capture_log.occasions import iso_dates
from crabwise.core.recapture.histories import Captures, Histories

OCCASION_FIELDS = (
    Field("occasion", "Occasion", "exact"),
    Field("date", "Date", "text", optional=True),
)
METHOD_B = TableSpec(
    "method_b",
    "Method B table",
    (
        *OCCASION_FIELDS,
        *(Field(name, name.capitalize(), "exact") for name in ("caught", "recaptured", "released")),
    ),
    key=("occasion",),
)
HISTORIES = TableSpec(
    "histories",
    "Capture histories",
    (
        Field("history", "History", "text"),
        Field(
            "frequency", "Frequency", "exact", help="Negative for animals that were not released."
        ),
        Field("group", "Group", "text", optional=True),
    ),
    key=("history", "group"),
)
EXPORTS = {".inp": "Capture histories for Program MARK"}


def occasion_columns(captures: Captures) -> dict[str, Array]:
    dates = (
        np.full(captures.occasions, None) if captures.dates is None else iso_dates(captures.dates)
    )
    return {"occasion": np.arange(1, captures.occasions + 1), "date": dates}


def time_axis(captures: Captures) -> tuple[Axis, Floats]:
    if captures.dates is not None:
        return Axis("Date", "date"), captures.dates
    axis = Axis("Occasion", range=(0.5, captures.occasions + 0.5), whole=True)
    return axis, np.arange(1.0, captures.occasions + 1)


def data_tables(captures: Captures) -> list[Table]:
    again, later = captures.m_array.sum(axis=0), np.arange(captures.occasions)
    totals = {
        name: getattr(captures, name).sum(axis=0) for name in ("caught", "recaptured", "released")
    }
    more = {
        Field(f"last_caught_{at + 1}", f"Last caught {at + 1}", "exact"): np.where(
            later > at, again[at], np.nan
        )
        for at in range(captures.occasions - 1)
    }
    tables = [METHOD_B.from_columns(occasion_columns(captures) | totals, more=more)]
    if captures.histories:
        rows = [
            {"history": history, "frequency": frequency, "group": captures.groups[group] or None}
            for history, group, frequency in _distinct(captures.histories)
        ]
        tables.append(HISTORIES.from_rows(rows))
    return tables


def _distinct(histories: Histories) -> list[tuple[str, int, float]]:
    digits = (histories.caught + np.uint8(ord("0"))).tobytes().decode()
    count, totals = histories.caught.shape[1], Counter[tuple[str, int, bool]]()
    rows = zip(histories.group.tolist(), histories.frequency.astype(int).tolist(), strict=True)
    for at, (group, frequency) in enumerate(rows):
        totals[digits[at * count : (at + 1) * count], group, frequency < 0] += frequency
    return [
        (h, group, total)
        for (h, group, _), total in sorted(totals.items(), reverse=True)
        if total and "1" in h
    ]


def exports(captures: Captures) -> dict[str, Callable[[], str]]:
    histories = captures.histories
    return {".inp": lambda: _mark_file(captures, histories)} if histories else {}


def _mark_file(captures: Captures, histories: Histories) -> str:
    def safe(text: str) -> str:
        return " ".join(text.replace("*/", "* /").replace(";", ",").split())

    lines = [
        f"/* Live recaptures, {captures.occasions} occasions, {count_of(len(captures.groups), 'group')}"
    ]
    lines += [f"   Group {n}={safe(name)}" for n, name in enumerate(captures.groups, 1) if name]
    if captures.gaps is not None:
        lines.append(
            f"   Time intervals ({captures.unit}s): "
            f"{' '.join(f'{gap:.6g}' for gap in captures.gaps)}"
        )
    lines.append("*/")
    for history, group, frequency in _distinct(histories):
        counts = " ".join(str(frequency * (at == group)) for at in range(len(captures.groups)))
        lines.append(f"{history} {counts};")
    return "\r\n".join([*lines, ""])


def scarcity(captures: Captures) -> Iterator[str]:
    recaptures = int(captures.m_array.sum())
    if recaptures < max(ENOUGH_RECAPTURES, 3 * (captures.occasions - 1)):
        yield (
            f"Too few recaptures: {recaptures} over {captures.occasions} occasions cannot "
            "give dependable "
            "estimates. Fewer, longer occasions may help; “What do the traps say?” needs "
            "no recaptures."
        )
