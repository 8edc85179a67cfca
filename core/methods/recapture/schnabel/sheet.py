"""The sheet of visits, and what it says of the marks put back."""

from collections.abc import Mapping

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.methods.recapture.captures.visits import OF_ANIMALS
from crabwise.core.methods.recapture.population import CATCH_ALIASES, RECAPTURE_ALIASES
from crabwise.core.recapture.schnabel import marks_at_large

Rows = Mapping[str, Array]
RELEASE_COLUMNS = ("released", "newly_marked", "removed")


def recaptured(rows: Rows) -> Floats:
    """Nothing can be recaptured on the first visit, so a blank there is none."""
    return np.append(np.nan_to_num(rows["recaptured"][:1]), rows["recaptured"][1:])


def says_what_was_released(rows: Rows) -> bool:
    return any(not np.isnan(rows[name]).all() for name in RELEASE_COLUMNS)


def released(rows: Rows) -> Floats:
    """The marked animals put back, recaptures included; NaN where a row does not say."""
    if not says_what_was_released(rows):
        return rows["caught"]
    # Removed animals are taken from the unmarked as far as those go, and then from the marked.
    worked_out = np.fmin(recaptured(rows) + rows["newly_marked"], rows["caught"] - rows["removed"])
    for name in ("newly_marked", "removed"):
        if not np.isnan(rows[name]).all():
            worked_out[np.isnan(rows[name])] = np.nan
    return np.where(np.isnan(rows["released"]), worked_out, rows["released"])


def _release_is_blank(rows: Rows) -> Mask:
    # What is put back on the last visit is never caught again.
    blank: Mask = np.isnan(released(rows)) & ~np.isnan(rows["caught"]) & ~np.isnan(recaptured(rows))
    blank[-1] = False
    return blank


def _more_than_at_large(rows: Rows) -> Mask:
    """Only the first such row, since its slip also throws out the marks at large in later ones."""
    over = rows["recaptured"] > marks_at_large(recaptured(rows), released(rows))
    earlier = np.cumsum(over | (rows["recaptured"] > rows["caught"]))[:-1]
    return np.asarray(over & (np.append(0, earlier) == 0))


def _removals_are_unclear(rows: Rows) -> Mask:
    unmarked_left = rows["caught"] - recaptured(rows) - rows["newly_marked"]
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
        lambda rows: np.isnan(recaptured(rows)) & ~np.isnan(rows["caught"]),
        "unfinished",
    ),
    Rule(
        RELEASE_COLUMNS,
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
        lambda rows: rows["newly_marked"] > rows["caught"] - recaptured(rows),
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
OCCASIONS = SheetSpec(
    "occasions",
    "Visits",
    "Enter one row for each visit, in order: how many animals you caught, how many of those "
    "already had a mark, and how many marked animals you put back, recaptures included.",
    (
        Layout(
            "counts",
            "Counts",
            _COLUMNS,
            _RULES,
            (
                {"caught": "n", "recaptured": "m", "released": "R"},
                {"caught": "C", "recaptured": "R"},
            ),
            sequential=True,
        ),
        *OF_ANIMALS,
    ),
    study_part="captures",
)
