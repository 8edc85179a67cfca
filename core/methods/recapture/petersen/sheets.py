"""The sheet of `petersen`."""

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.methods.recapture.captures.sheets import ANIMAL_LAYOUTS
from crabwise.core.methods.recapture.population import CATCH_ALIASES, RECAPTURE_ALIASES
from crabwise.core.methods.shared.capture_log.columns import (
    BODY_COLUMNS,
    DESCRIPTIVE_COLUMNS,
    EFFORT_COLUMNS,
)

COUNTS = Layout(
    "counts",
    "Counts",
    columns=(
        ColumnSpec(
            "sample",
            "Sample",
            "label",
            "The site or size class. It may be left blank.",
            aliases=("site", "name", "station", "size class", "group"),
            need="offered",
        ),
        ColumnSpec(
            "marked",
            "Marked",
            "count",
            "Animals marked and released on the first visit (M).",
            aliases=("tagged", "marks", "marked and released", "marked released"),
        ),
        ColumnSpec(
            "caught",
            "Caught",
            "count",
            "All animals caught on the second visit, marked or not (n).",
            aliases=CATCH_ALIASES,
        ),
        ColumnSpec(
            "recaptured",
            "Recaptured",
            "count",
            "Those of the second catch that had a mark (m).",
            aliases=RECAPTURE_ALIASES,
        ),
    ),
    rules=(
        Rule(
            ("marked", "recaptured"),
            "More animals were recaptured than were marked and released.",
            lambda rows: rows["recaptured"] > rows["marked"],
        ),
        Rule(
            ("caught", "recaptured"),
            "More animals were recaptured than were caught. The catch includes the recaptures.",
            lambda rows: rows["recaptured"] > rows["caught"],
        ),
    ),
    notations=(
        {"marked": "M", "caught": "n", "recaptured": "m"},
        {"marked": "M", "caught": "C", "recaptured": "R"},
        {"marked": "n1", "caught": "n2", "recaptured": "m2"},
    ),
)
SAMPLES = SheetSpec(
    "samples",
    "Samples",
    "Enter one row for each site or size class: how many animals you marked on the first visit, "
    "how many you caught on the second, and how many of those had a mark.",
    (COUNTS, *ANIMAL_LAYOUTS),
    study_part="captures",
    unused=(*EFFORT_COLUMNS, *BODY_COLUMNS, *DESCRIPTIVE_COLUMNS),
)
