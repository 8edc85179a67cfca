"""The tables of `mixture`."""

from dataclasses import replace

from crabwise.core.analysis.table import Field, TableSpec, in_section, with_interval
from crabwise.core.methods.trawl.biomass.tables import BIOMASS

_GROUP = Field("group", "Group", "text", optional=True)
_SEX = Field("sex", "Sex", "text", optional=True)
_COUNT = Field("components", "Year-classes", "exact")
_TONNES = (
    *(replace(field, optional=True) for field in BIOMASS[:4]),
    Field("biomass_share", "Share of biomass", "share"),
)
DEVIANCE, DF = Field("deviance", "Deviance", "score"), Field("df", "df", "exact")
P = Field("p", "p of the fit", "p", help="Pearson's χ², with sparse classes joined.")
COMPONENTS = TableSpec(
    "components",
    "Year-classes",
    (
        _GROUP,
        _SEX,
        Field("component", "No.", "exact"),
        *in_section(
            "Size",
            Field("mean", "Mean", "measure", "mm"),
            Field("mean_se", "SE"),
            Field("sd", "SD", unit="mm"),
            Field("sd_se", "SE"),
            Field("proportion", "Share", "share"),
            Field("proportion_se", "SE", "share"),
            Field("n", "Animals", "animals"),
        ),
        *in_section("Age", *with_interval(Field("age", "Age", "score", "years"))),
        *in_section("Biomass", Field("weight_g", "Mean weight", unit="g", optional=True), *_TONNES),
    ),
    key=("group", "sex", "component"),
)
BY_AGE = TableSpec(
    "cohorts",
    "Biomass by age",
    (
        _GROUP,
        Field("cohort", "Year-class", "text"),
        Field("age", "Age", "exact", "years"),
        *_TONNES,
    ),
    key=("group", "cohort"),
)
FITS = TableSpec(
    "fits",
    "Goodness of fit",
    (
        *(_GROUP, _SEX, _COUNT, Field("chosen", "Chosen", "flag"), Field("bic", "BIC", "score")),
        *(
            DEVIANCE,
            DF,
            P,
            Field("n", "Measured", "animals"),
            Field("note", "Note", "text", optional=True),
        ),
    ),
    key=("group", "sex", "components"),
)
SEXES = TableSpec(
    "sexes",
    "Males against females",
    (
        _GROUP,
        Field("compared", "Compared", "text"),
        Field("male_mean", "Males", "measure", "mm"),
        Field("female_mean", "Females", "measure", "mm"),
        *with_interval(Field("difference", "Difference", unit="mm")),
        Field("t", "t", "score"),
        Field("df", "df", "animals"),
        Field("p", "p", "p"),
    ),
    key=("group", "compared"),
)
LENGTH_WEIGHT = TableSpec(
    "length_weight",
    "Length and weight",
    (
        Field("sex", "Sex", "text"),
        Field("n", "Weighed", "exact"),
        Field("a", "a", "measure"),
        *with_interval(Field("b", "b", "measure")),
        Field("b_se", "SE of b"),
        Field("r_squared", "r²", "share"),
    ),
    key=("sex",),
)
