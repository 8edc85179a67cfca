"""Roa and Bahamonde's (1993) survey of the squat lobster on simulated hauls, as a project."""

from crabwise.core.analysis.example_project import (
    ExampleAnalysis,
    ExampleAnswer,
    ExampleFigure,
    ExamplePlate,
    ExampleProject,
    ExampleTable,
)
from crabwise.core.analysis.figure_edits import FigureEdits
from crabwise.core.methods.trawl.sheets import EXAMPLE_FILES

_BIOMASS, _AGES, _EGGS, _REBUILDING = "Biomass", "Year-classes", "Eggs", "Rebuilding"

PROJECT = ExampleProject(
    "A squat lobster stock after three years without fishing: a simulated survey",
    "Simulated data",
    "The hauls and animals of 1991 are simulated, and nothing that rests on them is a finding "
    "about the real stock. They were made to match the area, mean catch and year-classes that Roa "
    "and Bahamonde (1993) give for a bed off central Chile, since that paper prints no hauls. The "
    "four earlier surveys, and the two year-classes that are projected, are its published figures. "
    "Each figure and table is introduced by the one in the paper to which it answers.",
    (
        ExampleAnalysis(
            _BIOMASS,
            "biomass",
            EXAMPLE_FILES | {"reports": "published-surveys.csv"},
            {"map_style": "interpolated", "mature_codes": ("berried", "spent")},
            figure_edits={"history": FigureEdits(states_sample=False)},
        ),
        ExampleAnalysis(_AGES, "mixture", EXAMPLE_FILES, {"weighting": "measured"}),
        ExampleAnalysis(
            _EGGS,
            "eggs",
            EXAMPLE_FILES,
            {"berried": ("berried",), "mature": ("spent",), "fecundity_at": "mean"},
        ),
        ExampleAnalysis(
            _REBUILDING,
            "cohorts",
            {"cohorts": "published-cohorts.csv"},
            {"survey_year": 1991, "advance_km": 60, "stock_t": 38_997},
            origin="Data from Roa and Bahamonde 1993",
        ),
    ),
    {
        "The stock and where it lies": (
            ExampleAnswer(_BIOMASS),
            ExampleAnswer(_EGGS),
            "The paper's Figure 1 maps the hauls, mean length, the share of males and the eggs.",
            ExamplePlate(
                "The survey's four maps",
                (
                    ExampleFigure(_BIOMASS, "map"),
                    ExampleFigure(_BIOMASS, "mean-length"),
                    ExampleFigure(_BIOMASS, "males"),
                    ExampleFigure(_EGGS, "map"),
                ),
                columns=2,
                caption="The simulated survey of 1991. (A) The hauls, and the outline traced "
                "between those with a catch and those without (crosses). (B) Mean carapace length, "
                "(C) share of males and (D) egg density, each interpolated linearly between the "
                "hauls inside the outline. Coastline: GSHHG.",
            ),
            "Egg density here is hundreds of times below the paper's printed scale of about 10¹² "
            "eggs per km². That scale does not follow from its own equations for the density and "
            "fecundity of females, and the map follows the equations.",
            "Its Table 1 sets the survey beside four from before the closure. Their limits come "
            "from the percentage errors that it prints.",
            ExampleTable(
                _BIOMASS,
                "surveys",
                (
                    "survey",
                    "area_km2",
                    "biomass_t",
                    "density_t_km2",
                    "relative_amplitude",
                    "source",
                ),
                "Swept-area biomass of the simulated survey of 1991, and of four published ones. "
                "Relative amplitude is the distance to the lower limit, as a share of the biomass.",
            ),
        ),
        "Sizes and ages": (
            ExampleAnswer(_AGES),
            "The paper's Figure 2 separates each sex's lengths into year-classes.",
            ExampleFigure(_AGES, "lengths"),
            "Its Table 2 gives their length, weight, age and biomass.",
            ExampleTable(
                _AGES,
                "components",
                (
                    "sex",
                    "component",
                    "n",
                    "mean",
                    "sd",
                    "weight_g",
                    "age",
                    "haul_biomass_t",
                    "biomass_share",
                ),
            ),
        ),
        "Rebuilding": (
            ExampleAnswer(_REBUILDING),
            "The paper's Figure 3 works the two strong year-classes back through the closure.",
            ExampleFigure(_REBUILDING, "trajectory"),
            "Its Table 3 and Figure 4 show what changing growth and mortality by a fifth does.",
            ExampleTable(_REBUILDING, "sensitivity"),
            ExampleFigure(_REBUILDING, "sensitivity"),
        ),
        "Beyond the paper": (
            "The paper has no counterpart of these three, which a survey report of today would "
            "have: the stock's numbers by sex and size, its history, and what the quota leaves.",
            ExampleFigure(_BIOMASS, "sizes"),
            ExampleFigure(_BIOMASS, "history"),
            ExampleFigure(_REBUILDING, "harvest"),
        ),
    },
)
