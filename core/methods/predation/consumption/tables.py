"""The tables of `consumption`."""

from dataclasses import replace

from crabwise.core.analysis.table import Field, TableSpec, in_section, with_interval
from crabwise.core.methods.predation.diet.tables import GROUP, YEAR

_PREY = Field("prey", "Prey", "text", optional=True)
TONNES = with_interval(Field("consumed_t", "Eaten", unit="t"), "consumed_")
NUMBERS = (*with_interval(Field("eaten", "Number eaten", "vast")), Field("eaten_se", "SE", "vast"))
GROUPS = TableSpec(
    "groups",
    "By size group",
    (
        YEAR,
        replace(GROUP, optional=True),
        _PREY,
        *in_section(
            "Tonnes",
            *TONNES,
            Field("ration_percent", "Daily ration", unit="%"),
            Field("days", "Days", "exact"),
        ),
        *in_section(
            "Numbers",
            *NUMBERS[:3],
            Field("mean_weight_g", "Weight of one", unit="g"),
            Field("measured", "Measured", "exact"),
        ),
    ),
    key=("year", "size_group", "prey"),
)
YEARS = TableSpec("years", "By year", (YEAR, _PREY, *TONNES, *NUMBERS), key=("year", "prey"))
AGES = TableSpec(
    "ages",
    "By age",
    (YEAR, _PREY, Field("age", "Age", "text"), *NUMBERS),
    key=("year", "prey", "age"),
)
SOURCES = TableSpec(
    "uncertainty",
    "What matters most",
    (
        Field("source", "Source of error", "text"),
        Field("cv_percent", "CV from it alone", "animals", "%"),
        Field("share", "Share of the variance", "share"),
    ),
    key=("source",),
)
