"""The sheet of visits, and what it says of the marks put back."""

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.methods.recapture.captures.sheets import ANIMAL_LAYOUTS
from crabwise.core.methods.recapture.population import CATCH_ALIASES, RECAPTURE_ALIASES
from crabwise.core.methods.shared.capture_log.columns import (
    BODY_COLUMNS,
    DESCRIPTIVE_COLUMNS,
    EFFORT_COLUMNS,
    Rows,
)
from crabwise.core.recapture.schnabel import VisitCounts

_RELEASE_COLUMNS = ("released", "newly_marked", "removed")


def visit_counts(rows: Rows) -> VisitCounts:
    return VisitCounts(rows["caught"], _recaptures(rows), _releases(rows))


def _recaptures(rows: Rows) -> Floats:
    """Nothing can be recaptured on the first visit, so a blank there is none."""
    return np.append(np.nan_to_num(rows["recaptured"][:1]), rows["recaptured"][1:])


def gives_releases(rows: Rows) -> bool:
    return any(not np.isnan(rows[name]).all() for name in _RELEASE_COLUMNS)


def _releases(rows: Rows) -> Floats:
    """The marked animals put back, recaptures included; NaN where a row does not say."""
    if not gives_releases(rows):
        return rows["caught"]
    # Removed animals are taken from the unmarked as far as those go, and then from the marked.
    implied = np.fmin(_recaptures(rows) + rows["newly_marked"], rows["caught"] - rows["removed"])
    for name in ("newly_marked", "removed"):
        if not np.isnan(rows[name]).all():
            implied[np.isnan(rows[name])] = np.nan
    return np.where(np.isnan(rows["released"]), implied, rows["released"])


def _release_is_blank(rows: Rows) -> Mask:
    # What is put back on the last visit is never caught again.
    blank: Mask = (
        np.isnan(_releases(rows)) & ~np.isnan(rows["caught"]) & ~np.isnan(_recaptures(rows))
    )
    blank[-1] = False
    return blank


def _more_than_at_large(rows: Rows) -> Mask:
    """Only the first such row, since its slip also throws out the marks at large in later ones."""
    over = rows["recaptured"] > visit_counts(rows).at_large
    earlier = np.cumsum(over | (rows["recaptured"] > rows["caught"]))[:-1]
    return np.asarray(over & (np.append(0, earlier) == 0))


def _removals_are_unclear(rows: Rows) -> Mask:
    unmarked_left = rows["caught"] - _recaptures(rows) - rows["newly_marked"]
    unclear: Mask = (
        np.isnan(rows["released"]) & (rows["removed"] > 0) & (unmarked_left > rows["removed"])
    )
    return unclear


_COLUMNS = (
    ColumnSpec(
        "caught",
        "Caught",
        "count",
        "All animals caught on this visit, marked or not (n).",
        aliases=CATCH_ALIASES,
    ),
    ColumnSpec(
        "recaptured",
        "Recaptured",
        "count",
        "Those of the catch that already had a mark (m). It may be blank on the first visit.",
        aliases=RECAPTURE_ALIASES,
        need="column",
    ),
    ColumnSpec(
        "released",
        "Released",
        "count",
        "Marked animals put back, recaptures included (R). It may be blank on the last visit.",
        aliases=("retmarks", "returned", "marks returned", "marked released", "releases"),
        need="offered",
    ),
    ColumnSpec(
        "newly_marked",
        "Newly marked",
        "count",
        "Animals given their first mark and put back. Use it in place of Released.",
        aliases=("new marks", "new", "newly tagged", "new tags", "marked new"),
        need="optional",
    ),
    ColumnSpec(
        "removed",
        "Removed",
        "count",
        "Animals of the catch that died or were kept. Use it in place of Released.",
        aliases=("removals", "deaths", "dead", "died", "kept", "killed"),
        need="optional",
    ),
)
_RULES = (
    Rule(
        ("recaptured",),
        "The recaptures are blank. Type 0 if there were none.",
        lambda rows: np.isnan(_recaptures(rows)) & ~np.isnan(rows["caught"]),
        "unfinished",
    ),
    Rule(
        _RELEASE_COLUMNS,
        "It does not say how many marked animals were put back.",
        _release_is_blank,
        "unfinished",
    ),
    Rule(
        ("caught", "recaptured"),
        "More animals were recaptured than were caught. The catch includes the recaptures.",
        lambda rows: rows["recaptured"] > rows["caught"],
    ),
    Rule(
        ("recaptured",),
        "More animals were recaptured than had been marked and released before this visit.",
        _more_than_at_large,
    ),
    Rule(
        ("caught", "released"),
        "More animals were released than were caught.",
        lambda rows: rows["released"] > rows["caught"],
    ),
    Rule(
        ("caught", "removed"),
        "More animals were removed than were caught.",
        lambda rows: rows["removed"] > rows["caught"],
    ),
    Rule(
        ("caught", "recaptured", "newly_marked"),
        "More animals were newly marked than were caught without a mark.",
        lambda rows: rows["newly_marked"] > rows["caught"] - _recaptures(rows),
    ),
    Rule(
        ("released", "recaptured"),
        "Fewer animals were released than recaptured. Released includes the recaptures put back.",
        lambda rows: np.append((rows["released"] < rows["recaptured"])[:-1], False),
        "query",
    ),
    Rule(
        ("removed",),
        "The removed animals are taken to be unmarked. If they had marks, give Released instead.",
        _removals_are_unclear,
        "query",
    ),
)
COUNTS = Layout(
    "counts",
    "Counts",
    _COLUMNS,
    _RULES,
    notations=(
        {"caught": "n", "recaptured": "m", "released": "R"},
        {"caught": "C", "recaptured": "R"},
    ),
    sequential=True,
)
OCCASIONS = SheetSpec(
    "occasions",
    "Visits",
    "Enter one row for each visit, in order: how many animals you caught, how many of those "
    "already had a mark, and how many marked animals you put back, recaptures included.",
    (COUNTS, *ANIMAL_LAYOUTS),
    study_part="captures",
    unused=(*EFFORT_COLUMNS, *BODY_COLUMNS, *DESCRIPTIVE_COLUMNS),
)
