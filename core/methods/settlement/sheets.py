"""The sheets that the tab's methods share."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.methods.shared.columns import yes_or_no

_ADULTS = ColumnSpec(
    "adults",
    "Adults",
    "number",
    "Their number or density.",
    aliases=("adult", "residents", "density"),
    low=0,
    usual=(0, np.inf),
)
COUNTS = SheetSpec(
    "counts",
    "Field counts",
    "Enter a row for each cage, rock or tile: the adults on it, and the settlers that arrived.",
    (
        Layout(
            "counts",
            "Counts",
            (
                _ADULTS,
                ColumnSpec(
                    "settlers",
                    "Settlers",
                    "count",
                    "0 for none.",
                    aliases=("settler", "recruits", "recruit", "megalopae"),
                ),
                ColumnSpec(
                    "pulse",
                    "Pulse",
                    "label",
                    "The month or date, if there are several. Press ← to change it.",
                    aliases=("month", "date"),
                    need="offered",
                    entry="carry",
                    subject="pulse {}",
                ),
                replace(
                    _ADULTS,
                    name="colonisers",
                    label="Colonisers",
                    help="Adults that moved in by themselves.",
                    aliases=("colonizers",),
                    need="optional",
                ),
                yes_or_no(
                    "control", "Open control", "Compared with the cages that had no adults.", "open"
                ),
            ),
        ),
    ),
    study_part="counts",
)
PATCHES = SheetSpec(
    "patches",
    "Your patches",
    "To use surveyed patches in place of simulated ones, enter the adults on each.",
    (
        Layout(
            "patches",
            "Patches",
            (
                _ADULTS,
                ColumnSpec(
                    "kappa",
                    "Quality κ",
                    "number",
                    "The greatest growth rate there, in mm a day. Blank simulates it.",
                    aliases=("quality",),
                    need="offered",
                    low=0,
                    high=10,
                ),
                ColumnSpec(
                    "predators",
                    "Predators",
                    "number",
                    "Relative to the usual 1.",
                    need="optional",
                    low=0,
                    high=1000,
                ),
            ),
        ),
    ),
    required=False,
    study_part="patches",
)
