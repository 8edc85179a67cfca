"""From one sheet of simulated crabs to a legal size, as a project."""

from crabwise.core.analysis.example_project import (
    ExampleAnalysis,
    ExampleAnswer,
    ExampleFigure,
    ExampleProject,
    ExampleTable,
)

_WEIGHT, _MATURITY, _GROWTH, _DEATHS, _RULES = "Weight", "Maturity", "Growth", "Mortality", "Rules"

PROJECT = ExampleProject(
    "Towards a legal size: a simulated crab fishery",
    "Simulated data",
    "These crabs are simulated, so each estimate can be set beside the truth. They grow towards "
    "160 mm at K = 0.6 a year, weigh in proportion to their width to the power 3.05, and half are "
    "mature at 100 mm. Natural mortality is 0.45 a year, and fishing adds 0.5 from about 40 mm on. "
    "There is no legal size yet. They were fished alike each month for a year, and all measured.",
    (
        ExampleAnalysis(_WEIGHT, "size-weight", {"animals": "simulated-measured-crabs.csv"}),
        ExampleAnalysis(_MATURITY, "maturity", follows=_WEIGHT),
        ExampleAnalysis(_GROWTH, "elefan", follows=_MATURITY),
        ExampleAnalysis(_DEATHS, "catch-curve", settings={"oldest_age": 12}, follows=_GROWTH),
        ExampleAnalysis(_RULES, "per-recruit", follows=_DEATHS),
    ),
    {
        "Weight and maturity": (
            ExampleAnswer(_WEIGHT),
            ExampleAnswer(_MATURITY),
            ExampleFigure(_MATURITY, "ogive"),
        ),
        "Growth and mortality": (
            ExampleAnswer(_GROWTH),
            ExampleFigure(_GROWTH, "curves"),
            ExampleAnswer(_DEATHS),
            ExampleFigure(_DEATHS, "catch-curve"),
        ),
        "A legal size": (
            ExampleAnswer(_RULES),
            ExampleFigure(_RULES, "rules"),
            ExampleTable(_RULES, "rules"),
            ExampleFigure(_RULES, "surfaces"),
        ),
    },
)
