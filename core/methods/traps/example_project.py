"""Three simulated seasons of trapping and tagging, as a project with its annual report."""

from crabwise.core.analysis.example_project import (
    ExampleAnalysis,
    ExampleAnswer,
    ExampleFigure,
    ExampleProject,
    ExampleTable,
)

_LOG = {"captures": "simulated-study-log.csv"}
_LEGAL = {"legal_size_mm": 140}
_CATCH, _TREND = "The catch", "The trend, allowing for gear"

PROJECT = ExampleProject(
    "A simulated crab tagging study: annual report for 2025",
    "Simulated data",
    "These data are simulated, and describe no real stock. Twelve traps at three sites were hauled "
    "twice a month from May to October, 2023 to 2025. Each crab was tagged, measured and put back, "
    "and fishers sent in tags from their own catch. Parlour pots, which catch more, replaced most "
    "of the creels as the study went on.\n"
    "The truth is known, and the results can be held against it. The stock in 2025 was 0.65 of "
    "that in 2023. Females drifted south while males stayed near home. A moult added 30 mm less "
    "7 % of the size before it, and half of the crabs of 138 mm moulted in a year.",
    (
        ExampleAnalysis(_CATCH, "catch-rate", _LOG, _LEGAL),
        ExampleAnalysis(
            _TREND,
            "catch-index",
            _LOG,
            {"period": ("date:year",), "factors": ("Site", "gear", "date:month")},
        ),
        ExampleAnalysis("Movement", "movement", _LOG | {"sites": "simulated-study-sites.csv"}),
        ExampleAnalysis("Growth", "tag-growth", _LOG, _LEGAL),
    ),
    {
        name: (
            ExampleAnswer(name),
            *(ExampleFigure(name, each) for each in figures),
            ExampleTable(name, table),
        )
        for name, figures, table in (
            (_CATCH, ("months", "sizes-by-month"), "years"),
            (_TREND, ("index",), "index"),
            ("Movement", ("map", "rose"), "sexes"),
            ("Growth", ("growth", "staircase"), "sexes"),
        )
    },
)
