"""The tables of `habitat-choice`."""

from crabwise.core.analysis.table import Field, TableSpec, in_section, with_interval

_SCENARIO = Field("scenario", "Scenario", "text")
_KIND = (
    Field("rule", "Settlers take", "text", optional=True),
    Field("varies", "Patches differ in", "text", optional=True),
)
SLOPE, CURVATURE = (
    with_interval(Field(name, name.capitalize())) for name in ("slope", "curvature")
)
OCCUPIED = Field("occupied", "Share of patches settled", "share")
REPLICATES = Field("replicates", "Replicates", "exact")
SCENARIOS = TableSpec(
    "scenarios",
    "Scenarios",
    (
        _SCENARIO,
        *_KIND,
        *in_section("Slope and curvature", *SLOPE, *CURVATURE),
        *in_section(
            "Patches",
            OCCUPIED,
            REPLICATES,
            Field("allee", "Allee effect", "flag"),
            Field("rho", "ρ", "exact"),
        ),
    ),
    key=("scenario", "rule", "varies"),
)
PAPER = TableSpec(
    "paper",
    "Beside the paper",
    (
        Field("rho", "ρ", "exact"),
        Field("paper_slope", "Paper's slope"),
        *SLOPE,
        Field("paper_curvature", "Paper's curvature"),
        *CURVATURE,
    ),
    key=("rho",),
)
FIELD = TableSpec(
    "field",
    "Which fits the field counts?",
    (
        _SCENARIO,
        *_KIND,
        Field(
            "behind",
            "Behind the best",
            "animals",
            help="In deviance over dispersion. Under 2 is a tie.",
        ),
        Field("deviance", "Deviance", "animals"),
    ),
    key=("scenario", "rule", "varies"),
)
