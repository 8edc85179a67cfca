"""The tables in which both open models show their data."""

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.arrays import Array
from crabwise.core.common.dates import iso_dates
from crabwise.core.recapture.histories import Captures, distinct_histories
from crabwise.core.recapture.visits import visits_in_captures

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
    caption="Animals caught, recaptured and released on each occasion, with the recaptures "
    "divided by the occasion on which they were last caught (a Method B table).",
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
    caption="Capture histories (1, caught; 0, not caught) and the number of animals with each. A "
    "negative number is of animals that were not released.",
)


def occasion_columns(captures: Captures) -> dict[str, Array]:
    dates = (
        np.full(captures.occasions, None) if captures.dates is None else iso_dates(captures.dates)
    )
    return {"occasion": np.arange(1, captures.occasions + 1), "date": dates}


def data_tables(captures: Captures) -> list[Table]:
    m_array, occasion = captures.m_array.sum(axis=0), np.arange(captures.occasions)
    last_caught = {
        Field(f"last_caught_{at + 1}", f"Last caught {at + 1}", "exact"): np.where(
            occasion > at, m_array[at], np.nan
        )
        for at in range(captures.occasions - 1)
    }
    columns = occasion_columns(captures) | vars(visits_in_captures(captures))
    tables = [METHOD_B.from_columns(columns, more=last_caught)]
    if captures.histories:
        rows = [
            {"history": history, "frequency": frequency, "group": captures.groups[group] or None}
            for history, group, frequency in distinct_histories(captures.histories)
        ]
        tables.append(HISTORIES.from_rows(rows))
    return tables
