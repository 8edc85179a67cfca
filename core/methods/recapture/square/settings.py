"""The conditions of an experiment, which the estimator and the planner both take."""

from crabwise.core.analysis.setting_kinds import Number

PAPER = "Etherington, Eggleston and Stockhausen 2003"
SIDE = Number(
    name="side_m",
    label="Side of a square",
    unit="m",
    default=0.5,
    low=0.01,
    high=10_000,
    help="The side of one of the four squares, not of the plot.",
    source=PAPER,
)
HOURS = Number(
    name="hours",
    label="Duration",
    unit="h",
    default=6,
    low=0.01,
    high=10_000,
    help="The time from release to recapture.",
    source=PAPER,
)
EFFICIENCY = Number(
    name="efficiency",
    label="Efficiency",
    unit="0–1",
    default=1,
    low=0.01,
    high=1,
    help="The chance of catching an animal that is there. If it is set too high, missed "
    "animals count as dead.",
    source=f"{PAPER}, who took recapture to be complete",
)
