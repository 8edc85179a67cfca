"""The settings of `square`."""

from crabwise.core.analysis.setting_kinds import SEED, Choice, Columns, Number
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.recapture.square.sheets import BY_SQUARE

PAPER = "Etherington, Eggleston and Stockhausen 2003"


class SquareSettings(Settings):
    side_m = Number(
        label="Side of a square",
        unit="m",
        default=0.5,
        low=0.01,
        high=10_000,
        help="The side of one of the four squares, not of the plot.",
        source=PAPER,
    )
    hours = Number(
        label="Duration",
        unit="h",
        default=6,
        low=0.01,
        high=10_000,
        help="The time from release to recapture.",
        source=PAPER,
    )
    efficiency = Number(
        label="Efficiency",
        unit="0–1",
        default=1,
        low=0.01,
        high=1,
        help="The chance of catching an animal that is there. If it is set too high, missed "
        "animals count as dead.",
        source=f"{PAPER}, who took recapture to be complete",
    )
    pool_by = Columns(
        label="Pool by",
        sheet="plots",
        default=(),
        help="Your treatment columns. Plots that agree in them are estimated together.",
        source="With none, all plots are pooled",
    )
    period_hours = Number(
        label="Rescale rates to",
        unit="h",
        default=24,
        low=0.01,
        high=10_000,
        help="The period for the table of rescaled rates.",
        source="One day",
    )
    numbering = Choice(
        label="Squares numbered",
        default="around",
        options={"around": "Round the plot", "rows": "Row by row"},
        when={"layout": (BY_SQUARE.name,)},
        help="How squares 1 to 4 lie when counts are written by square. It decides which "
        "are diagonal.",
        source="As in the diagram under the sheet",
    )
    alpha = Number(
        label="Flag checks at p ≤",
        default=0.05,
        low=0.001,
        high=0.5,
        help="The level for the checks of drift and of agreement between pooled plots.",
        source="Convention",
    )
    seed = SEED
