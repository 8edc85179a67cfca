"""The sheet of `depletion`."""

import math

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.methods.shared.capture_log.columns import BODY_COLUMNS, DESCRIPTIVE_COLUMNS
from crabwise.core.methods.shared.capture_log.sheets import TRAP_LOG

COUNTS = Layout(
    "counts",
    "Counts",
    (
        ColumnSpec(
            "catch",
            "Catch",
            "number",
            "The animals, or their weight, removed on this pass.",
            aliases=("caught", "removed"),
            low=0,
            usual=(0, math.inf),
        ),
        ColumnSpec(
            "effort",
            "Effort",
            "number",
            "Such as trap-nights. Leave it all blank if every pass had the same.",
            need="offered",
            positive=True,
        ),
    ),
    (
        Rule(
            ("effort",),
            "The effort is blank.",
            lambda rows: np.isnan(rows["effort"]) & ~np.isnan(rows["effort"]).all(),
            "unfinished",
        ),
    ),
    sequential=True,
)
PASSES = SheetSpec(
    "passes",
    "Passes",
    "Enter a row for each pass or day of fishing, in order: its catch, and its effort.",
    (COUNTS, TRAP_LOG),
    study_part="captures",
    unused=(*BODY_COLUMNS, *DESCRIPTIVE_COLUMNS),
)
