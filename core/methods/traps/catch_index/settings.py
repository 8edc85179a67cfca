"""The settings of `catch-index`."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, Columns
from crabwise.core.analysis.settings import Settings

YEAR, MONTH, NO_PERIOD = "date:year", "date:month", "none"
_STUDY = ("effort", "captures")


class CatchIndexSettings(Settings):
    period = Columns(
        label="Index for each",
        sheet="hauls",
        or_sheets=_STUDY,
        or_own=("date",),
        specials={YEAR: "Year of the date", MONTH: "Month of the date", NO_PERIOD: "No period"},
        blank="Year or month, as suits",
        most=1,
        default=(),
        help="The periods to compare. With none, the answer is about the factors and covariates.",
        source="Years if the hauls span more than one, and otherwise months",
    )
    factors = Columns(
        label="Allow for",
        sheet="hauls",
        or_sheets=_STUDY,
        or_own=("date",),
        specials={MONTH: "Month of the year"},
        default=(),
        help="Labels that change what a trap takes, such as site, gear or bait.",
        source="None",
    )
    covariates = Columns(
        label="Covariates",
        sheet="hauls",
        or_sheets=_STUDY,
        kind="number",
        default=(),
        help="Numbers such as depth or temperature. Each unit multiplies the catch alike.",
        source="None",
    )
    soak = Choice[Literal["slope", "offset", "none"]](
        label="Effect of soak",
        default="slope",
        options={"slope": "Estimate it", "offset": "In step with soak", "none": "None"},
        help="Traps fill and bait fades, so twice the soak seldom takes twice the catch.",
        source="A slope on its logarithm",
    )
    cluster = Choice[Literal["site-day", "day"]](
        label="Replicates",
        default="site-day",
        options={"site-day": "Each site on each day", "day": "Each day"},
        help="Hauls within one share its tide and weather, and the intervals allow for that.",
        source="Sites are taken to vary independently",
    )
