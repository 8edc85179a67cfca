"""The columns for a tagged animal's time at liberty."""

from collections.abc import Mapping

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Floats, Mask

LONGEST_YEARS = 60
# A time without a unit is in years up to this, and otherwise in days.
_MOST_YEARS = 30
_TIME = ("dt", "delta t", "time at liberty", "time at large", "liberty", "tal")


def _are_years(values: Floats, filled: Mapping[str, Mask]) -> bool:
    return "days" not in filled and not (values > _MOST_YEARS).any()


def _are_days(_values: Floats, filled: Mapping[str, Mask]) -> bool:
    return "years" not in filled


YEARS = ColumnSpec(
    "years",
    "Years",
    "number",
    "The years from release to recapture, in place of the days.",
    aliases=("years at liberty", "years at large", "years out", "yal"),
    need="offered",
    low=0,
    high=LONGEST_YEARS,
    usual=(0, np.inf),
    guesses=_TIME,
    likely=_are_years,
)
DAYS = ColumnSpec(
    "days",
    "Days",
    "number",
    "The days from release to recapture.",
    aliases=("days at liberty", "days at large", "days out", "days free", "dal"),
    need="optional",
    low=0,
    high=LONGEST_YEARS * 365,
    usual=(0, np.inf),
    guesses=_TIME,
    likely=_are_days,
)
