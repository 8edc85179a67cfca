"""The settings of `maturity`."""

from dataclasses import replace
from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, Columns, Labels
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.life_history.settings import LEGAL_SIZE

Basis = Literal["auto", "mature", "stage", "part", "berried"]


class MaturitySettings(Settings):
    basis = Choice[Basis](
        label="Judge maturity by",
        default="auto",
        options={
            "auto": "What the sheet has",
            "mature": "The column Mature",
            "stage": "The stage",
            "part": "Claw or abdomen",
            "berried": "Carrying eggs",
        },
        help="Of several, the first in this list is taken unless you choose.",
        source="From the data",
    )
    mature = Labels(
        label="Stages that are mature",
        default=(),
        sheets=("animals",),
        column="stage",
        when={"basis": ("auto", "stage")},
        help="Any other stage is immature, and a blank is not known.",
        source="Scales differ, so none is assumed",
    )
    other_part = Columns(
        label="The other sex's part",
        sheet="animals",
        kind="number",
        default=(),
        most=1,
        low=0.001,
        not_offered=("size", "part", "count"),
        when={"basis": ("auto", "part")},
        help="If claws and abdomens have a column each. It serves a sex that has nothing in the "
        "first.",
        source="Your own column",
    )
    legal_size = replace(LEGAL_SIZE, help="Give it to get the share that are mature by then.")
