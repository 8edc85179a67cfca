"""Moloney, Botsford and Largier's (1994) study on simulated sea records, as a project."""

from crabwise.core.analysis.example_project import (
    ExampleAnalysis,
    ExampleAnswer,
    ExampleFigure,
    ExampleProject,
    ExampleTable,
)
from crabwise.core.methods.shared.species_presets import DUNGENESS_CRAB

_COAST, _THEORY = "Larvae along the coast", "Changing temperature, in theory"
_FILES = {
    "temperature": "simulated-coast-temperature.csv",
    "salinity": "simulated-coast-salinity.csv",
}

PROJECT = ExampleProject(
    "When do Dungeness crab larvae settle? A study of simulated sea records",
    "Simulated data",
    "These temperatures and salinities are simulated, and no result here is a finding about the "
    "real coast. They stand for the seven shore stations of Moloney, Botsford and Largier (1994), "
    "who do not print their records: three to ten seasons at each, cold in the north, cooled by "
    "spring upwelling in the middle, and warm in the south. Only the places and the rearing times "
    "are real. Each figure and table is introduced by the one in that paper to which it answers.",
    (
        ExampleAnalysis(_COAST, "larvae", _FILES),
        ExampleAnalysis(_THEORY, "larvae-theory", species={"subject": DUNGENESS_CRAB.name}),
    ),
    {
        "The stations and the species": (
            "The paper's Figure 1 maps the stations.",
            ExampleFigure(_COAST, "map"),
            "Its Table 1 gives the age at the end of each stage in the laboratory. Here those ages "
            "follow from the rearing table and the stages' shares of the zoeal period.",
            ExampleTable(_COAST, "rearing_ages"),
            "Its Table 2 gives those shares: the zoeal stages end at 22.5, 36.2, 52.7, 73.2 and "
            "100 % in constant water. At sea, they stretch and shrink as it cools and warms.",
            ExampleTable(
                _COAST,
                "stages",
                ("station", "stage", "age", "duration", "zoeal_percent"),
                "Simulated age at the end of each stage, in days and as a percentage of the zoeal "
                "period, and the stage's duration: means over seasons.",
            ),
            ExampleFigure(_COAST, "stages"),
            "Its Figures 2 and 3 are the surfaces of development and survival. The rearing data "
            "behind Figure 3 are not available, so this one is assumed.",
            ExampleFigure(_COAST, "surfaces"),
            "Its Table 3 lists the seasons that each station could supply.",
            ExampleTable(_COAST, "coverage"),
        ),
        "What temperature alone does": (
            ExampleAnswer(_THEORY),
            "The paper's Figure 4 follows steady hatching through a warm spell.",
            ExampleFigure(_THEORY, "settlement"),
        ),
        "Within a season": (
            ExampleAnswer(_COAST),
            "The paper's Figure 5 shows the sea's year at each station.",
            ExampleFigure(_COAST, "seasonal"),
            "Its Figure 6 sets the larval period against the date of hatching.",
            ExampleFigure(_COAST, "hatch-date"),
            "Its Figure 7 compares the stations' larval and megalopal periods.",
            ExampleFigure(_COAST, "stations"),
            "Its Table 4 gives the least and greatest variation within a season.",
            ExampleTable(
                _COAST,
                "within_years",
                (
                    *("station", "seasons", "min_megalopa_spread", "max_megalopa_spread"),
                    *("min_spread", "max_spread", "max_spread_years", "min_cv", "max_cv"),
                ),
                "Least and greatest variation among the cohorts of one season: the spread of the "
                "megalopal period, and the spread and coefficient of variation (CV) of the whole "
                "larval period.",
            ),
            "Its Figure 8 shows settlement by week, without and with natural mortality.",
            ExampleFigure(_COAST, "weekly"),
        ),
        "Among seasons, and survival": (
            "The paper's Table 5 gives the variation among seasons.",
            ExampleTable(_COAST, "among_years"),
            "Its Figure 9 compares survival among the stations.",
            ExampleFigure(_COAST, "survival"),
            "Its Figure 10 delays hatching at Neah Bay by a month.",
            ExampleFigure(_COAST, "later-hatch", "Neah Bay"),
        ),
    },
)
