"""The settings of `cohorts`."""

from dataclasses import replace
from typing import Literal

from crabwise.core.analysis.setting_kinds import (
    Choice,
    Integer,
    Number,
    NumberList,
    OptionalInteger,
    OptionalNumber,
)
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.shared.species_presets import SQUAT_LOBSTER
from crabwise.core.methods.trawl.settings import PAPER, GrowthSettings
from crabwise.core.trawl.harvest import MOST_FISHING


class CohortSettings(Settings):
    closure_years = Integer(
        label="Closed for",
        unit="years",
        default=3,
        low=0,
        high=50,
        help="The years without fishing, up to the survey. With 0, the stock is only forecast.",
        source=PAPER,
    )
    survey_year = OptionalInteger(
        label="Year of the survey",
        low=1000,
        high=9999,
        help="Only for labelling.",
        source="Your survey",
    )
    years_ahead = Integer(
        label="Project forward",
        unit="years",
        default=3,
        low=0,
        high=50,
        help="With no new year-classes.",
        source="As long as the paper's closure",
    )
    older = Choice[Literal["include", "leave"]](
        label="Born before the closure",
        default="include",
        options={"include": "Are included", "leave": "Are left out"},
        help="The paper leaves them out, since they were fished and their age is uncertain.",
        source="The sheet as it is",
    )
    advance_km = OptionalNumber(
        label="The front moved",
        unit="km",
        low=0,
        help="How far the stock's edge advanced during the closure, if you know.",
        source="Your maps",
    )
    quota_percent = Number(
        label="Quota",
        unit="%",
        default=40.0,
        low=0,
        high=100,
        slider=(0, 100, 1),
        help="As a share of the yearly increase.",
        source=f"The reopening of 1992, in {PAPER}",
    )
    stock_t = OptionalNumber(
        label="Whole stock at the survey",
        unit="t",
        low=0,
        help="If the sheet has only some of its year-classes, this shows how much is left out.",
        source="Blank is the sum of the sheet",
    )
    catch_t = NumberList(
        label="Yearly catches to try",
        unit="t",
        default=(),
        low=0,
        help="One or several, such as 2000; 6000. They are forecast beside the quota.",
        source="Your choice",
        section="Harvest options",
    )
    fishing_mortality = NumberList(
        label="Fishing mortalities to try",
        unit="per year",
        default=(),
        low=0,
        high=MOST_FISHING,
        help="One or several instantaneous rates F, such as 0.2; 0.4.",
        source="Your choice",
    )
    fished_from_age = OptionalNumber(
        label="Fished from age",
        unit="years",
        low=0,
        high=200,
        help="The age at which animals reach the legal size, or the gear. Blank fishes every age.",
        source="Your fishery",
    )
    k = replace(GrowthSettings.k, slider=(0.05, 1, 0.005), section="Species")
    mortality = Number(
        constant="mortality",
        label="Natural mortality M",
        unit="per year",
        default=SQUAT_LOBSTER.value("mortality"),
        low=0.001,
        high=10,
        slider=(0.05, 2, 0.01),
        help="An instantaneous rate.",
        source="Peñailillo and Henríquez 1990, for the squat lobster",
    )
    b = Number(
        constant="weight_b",
        label="b, in weight = a·lengthᵇ",
        default=SQUAT_LOBSTER.value("weight_b"),
        low=0.5,
        high=6,
        help="How steeply weight rises with length.",
        source=PAPER,
    )
    vary_percent = Number(
        label="Vary k and M by",
        unit="%",
        default=20.0,
        low=1,
        high=90,
        help="For the table of sensitivity.",
        source=PAPER,
    )

    @property
    def year_at_survey(self) -> int:
        """Without the survey's year, years are counted from the start of any closure."""
        return self.survey_year or self.closure_years
