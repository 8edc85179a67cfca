"""The tables of `diet`."""

from dataclasses import replace

from crabwise.core.analysis.table import Field, TableSpec, in_section, with_interval

YEAR = Field("year", "Year", "exact", optional=True)
GROUP = Field("size_group", "Size group", "text", "cm")
_STOMACHS, _HAULS = Field("stomachs", "Stomachs", "exact"), Field("hauls", "Hauls", "exact")
_BY_WEIGHT = Field("percent_weight", "By weight", "animals", "%")
_CHI = (Field("df", "df", "exact"), Field("p", "p", "p"))
DIET = TableSpec(
    "diet",
    "Diet",
    (
        YEAR,
        GROUP,
        *in_section(
            "The prey's share",
            *with_interval(_BY_WEIGHT),
            *with_interval(Field("percent_occurrence", "Occurrence", "animals", "%")),
        ),
        *in_section(
            "Stomachs",
            _STOMACHS,
            Field("empty", "Empty", "exact"),
            Field("with_prey", "With the prey", "exact"),
            Field("with_legs", "With legs only", "exact"),
            _HAULS,
            Field("stomachs_inside", "In the area", "exact"),
            Field("squares", "Squares", "exact", optional=True),
        ),
        *in_section(
            "Contents",
            *with_interval(Field("mean_content_g", "Mean content", unit="g")),
            *with_interval(Field("prey_per_stomach", "Prey per stomach")),
        ),
    ),
    key=("year", "size_group"),
)
GROUPS = TableSpec(
    "groups",
    "For consumption",
    (
        YEAR,
        GROUP,
        Field("prey", "Prey", "text"),
        Field("biomass_t", "Predator biomass", unit="t", optional=True),
        replace(_BY_WEIGHT, label="Prey in diet"),
        Field("predator_weight_g", "Predator weight", unit="g"),
        Field("prey_weight_g", "One prey item", unit="g"),
        Field("content_g", "Stomach content", unit="g"),
        Field("temperature", "Temperature", "score", "°C", optional=True),
        Field("biomass_se_t", "SE of biomass", unit="t", optional=True),
        Field("percent_weight_se", "SE of diet", unit="%"),
        Field("prey_weight_se_g", "SE of prey item", unit="g"),
        Field("content_se_g", "SE of content", unit="g"),
    ),
    key=("year", "size_group"),
)
SAMPLING = TableSpec(
    "sampling",
    "Sampling",
    (
        YEAR,
        Field("first", "From", "date", optional=True),
        Field("last", "To", "date", optional=True),
        _HAULS,
        _STOMACHS,
    ),
    key=("year",),
)
STEPS = TableSpec(
    "steps",
    "Occurrence by year and size: stepwise",
    (
        Field("term", "Term", "text"),
        Field("chi_square", "χ²", "score"),
        *_CHI,
        Field("outcome", "Outcome", "text"),
    ),
    key=("term",),
)
CONTRASTS = TableSpec(
    "contrasts",
    "Occurrence by year and size: contrasts",
    (
        *(Field(name, name.capitalize(), "text") for name in ("term", "level", "against")),
        *with_interval(Field("odds_ratio", "Odds ratio")),
        _CHI[1],
    ),
    key=("term", "level", "against"),
)
SIZE_TESTS = TableSpec(
    "size_tests",
    "Prey sizes compared",
    (
        *(
            field
            for side in ("first", "second")
            for field in (
                Field(side, side.capitalize(), "text"),
                Field(f"{side}_n", "n", "exact"),
                Field(f"{side}_mean", "Mean", "animals", "mm"),
            )
        ),
        Field("d", "D", "share"),
        _CHI[1],
    ),
    key=("first", "second"),
)
SEX_RATIOS = TableSpec(
    "sex_ratios",
    "Sex of the prey",
    (
        YEAR,
        Field("n", "Sexed", "exact"),
        *with_interval(Field("females", "Females", "share")),
        Field("p", "p of 1:1", "p"),
        Field("differs", "Differs from 1:1", "flag"),
        Field("survey_n", "Sexed in the survey", "exact", optional=True),
        Field("survey_females", "Females in the survey", "share", optional=True),
        Field("survey_p", "p of the same ratio", "p", optional=True),
    ),
    key=("year",),
)
TEMPERATURES = TableSpec(
    "temperatures",
    "Temperature",
    (
        YEAR,
        *(
            field
            for name, label in (("eaten", "Where eaten"), ("uneaten", "Where not"))
            for field in in_section(
                "Means",
                *with_interval(Field(name, label, "score", "°C")),
                Field(f"{name}_hauls", "Hauls", "exact"),
            )
        ),
        *in_section(
            "Test",
            *with_interval(Field("difference", "Difference", "score", "°C")),
            Field("t", "t", "score"),
            Field("df", "df", "animals"),
            _CHI[1],
        ),
    ),
    key=("year",),
)
TABLES = (DIET, GROUPS, SAMPLING, STEPS, CONTRASTS, SIZE_TESTS, SEX_RATIOS, TEMPERATURES)
