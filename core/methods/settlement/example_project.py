"""Donahue's (2006) study of gregarious settlement, with a report in the order of the paper."""

from crabwise.core.analysis.example_project import (
    ExampleAnalysis,
    ExampleAnswer,
    ExampleFigure,
    ExamplePlate,
    ExampleProject,
    ExampleTable,
)

_CAGES = {"counts": "simulated-counts.csv"}
_COUNTS, _APART = "Settlers against all adults", "Caged adults and colonisers apart"
_FITNESS, _UNSHELTERED = "A settler's fitness", "Fitness without the Allee effect"
_CHOICE, _RULES = "Habitat choice", "Other rules of choice"
_CROWDED = "Fitness among ten settlers"
_WITH, _WITHOUT = "With the Allee effect", "Without the Allee effect"
_WALD = ("term", "estimate", "se", "wald", "p", "p_robust", "p_deviance")

PROJECT = ExampleProject(
    "Why porcelain crabs settle beside adults: a simulated study after Donahue (2006)",
    "Simulated data",
    "Larvae of the porcelain crab settle where adults are many, although the adults will compete "
    "with them. Adults may shelter them from predators (an Allee effect), or may mark good habitat "
    "(cueing). Donahue (2006) counted settlers in cages, modelled a settler's fitness, and "
    "simulated the choice of a patch under each explanation. This report follows that paper's "
    "figures and tables in turn.\n"
    "The counts here are simulated from the regressions in its Table 1, since its own are not "
    "printed, and they describe no real shore. The model has its parameters, and four assumptions "
    "where it gives none. Nothing was tuned to match its results.",
    (
        ExampleAnalysis(_COUNTS, "settlement-counts", _CAGES, {"colonisers": "added"}),
        ExampleAnalysis(
            _APART, "settlement-counts", settings={"colonisers": "separate"}, scenario_of=_COUNTS
        ),
        # It reads no counts, but naming them puts it in their study, which shares the parameters.
        ExampleAnalysis(_FITNESS, "fitness", _CAGES, species={"subject": "Porcelain crab"}),
        ExampleAnalysis(_UNSHELTERED, "fitness", settings={"allee": "no"}, scenario_of=_FITNESS),
        ExampleAnalysis(
            _CROWDED, "fitness", settings={"settlers": 10, "adults": 20}, scenario_of=_FITNESS
        ),
        ExampleAnalysis(_CHOICE, "habitat-choice", _CAGES),
        ExampleAnalysis(
            _RULES,
            "habitat-choice",
            settings={"scenarios": "all", "replicates": 20, "compare": False},
            scenario_of=_CHOICE,
        ),
    ),
    {
        "Settlers in the cages (the paper's Figure 1 and Table 1)": (
            ExampleAnswer(_COUNTS),
            ExampleFigure(_COUNTS, "counts"),
            "The next two tables answer to the paper's Table 1: each pulse by itself, and then "
            "both together. The third is its check that the mesh kept no larvae out.",
            ExampleTable(_COUNTS, "pulse_coefficients", ("pulse", *_WALD)),
            ExampleTable(_COUNTS, "coefficients", _WALD),
            ExampleTable(_COUNTS, "controls"),
        ),
        "Caged adults and colonisers (the paper's Table 2)": (
            "Some adults moved in under the cages by themselves. Here they are a density of their "
            "own. The simulated settlers respond to both kinds alike, where the paper's responded "
            "more to the caged ones.",
            ExampleTable(_APART, "pulse_coefficients", ("pulse", *_WALD)),
            ExampleTable(_APART, "correlation"),
        ),
        "A settler's fitness (the paper's Table 3 and Figure 2)": (
            ExampleAnswer(_FITNESS),
            ExampleTable(_FITNESS, "parameters"),
            "Without shelter, every adult is a cost. With it, fitness peaks among some adults, and "
            "more settlers need more of them. The paper draws the two cases against two axes; here "
            "each has a row.",
            ExampleFigure(_FITNESS, "cases"),
        ),
        "Choice without the Allee effect (the paper's Figure 3)": (
            "Cueing alone moves the settlers towards more adults, but they still shun the most "
            "crowded patches. They spread over half the patches or more, where the paper's "
            "gathered on a few. That depends on how strongly settlers compete with each other, "
            "which the paper does not give.",
            ExampleFigure(_CHOICE, "runs", _WITHOUT),
        ),
        "Choice with the Allee effect (the paper's Figure 4 and Table 4)": (
            ExampleAnswer(_CHOICE),
            ExampleFigure(_CHOICE, "runs", _WITH),
            "As in the paper, the slope rises with ρ and the curvature is weakest at 0.9. The "
            "numbers differ, and both are given.",
            ExampleTable(_CHOICE, "terms"),
            "The paper compares its scenarios with the counts by eye. Here they are also ranked.",
            ExampleTable(_CHOICE, "field"),
        ),
        "The patches on the fitness surface (the paper's Figure 5)": (
            "The surface is for ten settlers on a patch, the mean in the simulation. Where adults "
            "say nothing about quality, the patches lie across the hump. Where they are a good "
            "cue, the patches lie along a line that climbs it. The lowest contour turns upright "
            "where a settler no longer grows, so that quality makes no difference.",
            ExampleFigure(_CROWDED, "surfaces"),
        ),
        "Sensitivity (the paper's Figure S1)": (
            ExamplePlate(
                "Sensitivity",
                (
                    ExampleFigure(_UNSHELTERED, "sensitivity"),
                    ExampleFigure(_FITNESS, "sensitivity"),
                ),
                caption="The effect of making each parameter in turn 20 % lower or higher, for one "
                "settler. (A) Without the Allee effect, on the share of fitness that the first "
                "adult takes away. (B) With it, on the best density of adults.",
            ),
        ),
        "Imperfect choice (the paper's Figures S2 and S3)": (
            "The simulation was run again with settlers that cannot tell a good patch from the "
            "best, and with settlers that see only a random share of the patches. They settle in "
            "much the same pattern.",
            ExampleFigure(_RULES, "rules", _WITHOUT),
            ExampleFigure(_RULES, "rules", _WITH),
        ),
    },
)
