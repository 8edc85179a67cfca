"""Etherington, Eggleston and Stockhausen's (2003) experiment on simulated counts, as a project."""

from crabwise.core.analysis.example_project import (
    ExampleAnalysis,
    ExampleAnswer,
    ExampleFigure,
    ExamplePlate,
    ExampleProject,
    ExampleTable,
)

_RATES, _BY_SIZE, _TESTS = "Mortality and emigration", "Day and night together", "Treatment effects"
_BY_SIZE_AND_DENSITY = "by Size class × Density"

PROJECT = ExampleProject(
    "Did young blue crabs die or leave? A simulated mark-recapture experiment",
    "Simulated data",
    "These counts are simulated, and no result here is a finding about real crabs. They follow "
    "the design of Etherington, Eggleston and Stockhausen (2003), who print no counts: 48 plots of "
    "four squares in seagrass, two size classes, two densities, and six hours by day or by night. "
    "Each figure is introduced by the one in that paper to which it answers.",
    (
        ExampleAnalysis(
            _RATES,
            "square",
            {"plots": "simulated-square.csv"},
            {"pool_by": ("Size class", "Density", "Time of day")},
        ),
        ExampleAnalysis(
            _TESTS,
            "compare",
            fed_by={"data": (_RATES, "plots")},
            settings={
                "response": (
                    "Lost from the plot",
                    "Loss (per m²)",
                    "Colonisation (per m²)",
                    "Mortality ÷ loss",
                    "Emigration ÷ loss",
                )
            },
        ),
        ExampleAnalysis(
            _BY_SIZE, "square", scenario_of=_RATES, settings={"pool_by": ("Size class", "Density")}
        ),
    ),
    {
        "The experiment": (
            ExampleAnswer(_RATES),
            "The paper's Figure 2 shows a plot.",
            ExampleFigure(_RATES, "design"),
        ),
        "Loss and colonisation": (
            ExampleAnswer(_TESTS),
            "The paper's Figure 3 compares the share lost by day and by night.",
            ExampleFigure(_TESTS, "bars", "Lost from the plot by Time of day"),
            "Its Figure 4 gives the numbers lost and the numbers that arrived in each treatment.",
            ExampleFigure(_RATES, "loss"),
        ),
        "What the loss is made of": (
            "The paper's Figure 5 divides mortality and emigration by the whole loss.",
            ExamplePlate(
                "Contributions to loss",
                (
                    ExampleFigure(_TESTS, "bars", f"Mortality ÷ loss {_BY_SIZE_AND_DENSITY}"),
                    ExampleFigure(_TESTS, "bars", f"Emigration ÷ loss {_BY_SIZE_AND_DENSITY}"),
                ),
                columns=2,
            ),
            "Its Figure 6 sets the two rates side by side in all eight treatments.",
            ExampleFigure(_RATES, "treatments"),
            ExampleTable(_RATES, "pooled"),
            "Its Figure 7 pools day and night, and scales the two to sum to one.",
            ExampleFigure(_BY_SIZE, "shares"),
            "Its Figure 8 parts the emigrants that swam from those that walked, at high density.",
            ExampleFigure(_BY_SIZE, "routes"),
        ),
        "The tests": (
            "The paper gives these tests in its text.",
            ExampleTable(_TESTS, "anova", ("response", "term", "df", "f", "p")),
            ExampleTable(_TESTS, "dominance"),
        ),
    },
)
