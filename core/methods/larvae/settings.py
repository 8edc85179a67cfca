"""The settings that both methods of the Larvae tab have."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, Number, OptionalNumber
from crabwise.core.analysis.settings import Settings
from crabwise.core.larvae import dungeness

FlagRule = Literal["rejected", "doubtful", "none"]
PAPER = "Moloney, Botsford and Largier 1994"

SETTLES_AT = Number(
    constant="settles_at",
    label="Larval over zoeal period",
    default=dungeness.SETTLES_AT,
    low=1,
    high=10,
    help="The days to settlement, over the days to megalopa, at constant conditions.",
    source=PAPER,
)
MORTALITY = Number(
    constant="larval_mortality",
    label="Natural mortality",
    unit="per day",
    default=dungeness.MORTALITY,
    low=0,
    high=1,
    help="The instantaneous rate of death from all causes but temperature and salinity.",
    source=PAPER,
)


class SeaReadingSettings(Settings):
    """Which readings are used. Each method places these in its own form."""

    drop_flagged = Choice[FlagRule](
        label="Leave out values flagged as",
        default="rejected",
        options={
            "rejected": "Rejected",
            "doubtful": "Rejected or doubtful",
            "none": "Keep them all",
        },
        help="Stations and buoys flag their own values. The sheet's Quality column shows how.",
        source="Only what the source itself rejects",
        section="Record",
    )
    depth = OptionalNumber(
        label="Depth",
        unit="m",
        low=0,
        help="For a record with several depths: the nearest to this is used. Blank is the "
        "shallowest.",
        source="Larvae live near the surface",
    )
