"""The tables of `diet` that hold significance tests."""

from typing import Any

from crabwise.core.analysis.table import Field, Table, TableSpec, in_section, with_interval
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.wording import FACTOR_NAMES
from crabwise.core.methods.predation.tables import P_VALUE, YEAR
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.predation.comparisons import (
    PreyWidthSample,
    compare_temperatures,
    compare_widths,
)
from crabwise.core.predation.occurrence import OccurrenceModel

_STOMACHS_NOTE = "This takes the stomachs as independent, so p is smaller than the hauls warrant."
_PREY_NOTE = "This takes the prey as independent, so p is smaller than the hauls warrant."


def _sample_fields(side: str, label: str) -> tuple[Field, ...]:
    mean = Field(f"{side}_mean", "Mean", "animals", "mm")
    return Field(side, label, "text"), Field(f"{side}_n", "n", "exact"), mean


STEPS = TableSpec(
    "steps",
    "Occurrence by year and size: stepwise",
    (
        Field("term", "Term", "text"),
        Field("chi_square", "χ²", "score"),
        Field("df", "df", "exact"),
        P_VALUE,
        Field("outcome", "Outcome", "text"),
    ),
    key=("term",),
    caption="Stepwise tests of whether the prey's occurrence in stomachs differed among years and "
    "sizes of predator.",
)
CONTRASTS = TableSpec(
    "contrasts",
    "Occurrence by year and size: contrasts",
    (
        Field("term", "Term", "text"),
        Field("level", "Level", "text"),
        Field("against", "Against", "text"),
        *with_interval(Field("odds_ratio", "Odds ratio")),
        P_VALUE,
    ),
    key=("term", "level", "against"),
    caption="Odds of finding the prey in a stomach, in one year or size group of predator against "
    "another.",
)
SIZE_TESTS = TableSpec(
    "size_tests",
    "Prey sizes compared",
    (
        *_sample_fields("first", "First"),
        *_sample_fields("second", "Second"),
        Field("d", "D", "share"),
        P_VALUE,
    ),
    key=("first", "second"),
    caption="Widths of the prey, compared between years and sizes of predator, and with any that "
    "were surveyed.",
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
    caption="Proportion of females among the prey that were eaten, tested against an even ratio "
    "and against any survey.",
)
TEMPERATURES = TableSpec(
    "temperatures",
    "Temperature",
    (
        YEAR,
        *in_section(
            "Means",
            *with_interval(Field("eaten", "Where eaten", "score", "°C")),
            Field("eaten_hauls", "Hauls", "exact"),
            *with_interval(Field("uneaten", "Where not", "score", "°C")),
            Field("uneaten_hauls", "Hauls", "exact"),
        ),
        *in_section(
            "Test",
            *with_interval(Field("difference", "Difference", "score", "°C")),
            Field("t", "t", "score"),
            Field("df", "df", "animals"),
            P_VALUE,
        ),
    ),
    key=("year",),
    caption="Mean temperature at the hauls where the prey had been eaten, and at those where it "
    "had not.",
    report_fields=("year", "eaten", "uneaten", "difference", "p"),
)
TABLES = (STEPS, CONTRASTS, SIZE_TESTS, SEX_RATIOS, TEMPERATURES)


def occurrence_tables(model: OccurrenceModel) -> tuple[Table, Table]:
    tests = [(FACTOR_NAMES[step.factor], step.test, "entered") for step in model.entered]
    tests += [(FACTOR_NAMES[step.factor], step.test, "left out") for step in model.left_out]
    if model.goodness:
        tests.append(
            ("goodness of fit", model.goodness, "fits" if model.fits_well else "fits poorly")
        )
    steps = [
        {"term": term, "chi_square": test.statistic, "df": test.df, "p": test.p, "outcome": outcome}
        for term, test, outcome in tests
    ]
    contrasts = [
        vars(ratio) | {"term": FACTOR_NAMES[ratio.factor], "odds_ratio": ratio.estimate}
        for ratio in model.odds_ratios
    ]
    return (
        STEPS.from_rows(steps, f"Logistic regression. {_STOMACHS_NOTE}"),
        CONTRASTS.from_rows(contrasts, _STOMACHS_NOTE),
    )


def prey_tables(findings: DietFindings) -> tuple[Table, Table]:
    sizes = [
        _sample_cells("first", test.first)
        | _sample_cells("second", test.second)
        | {"d": test.distance, "p": test.p}
        for test in compare_widths(findings.width_samples)
    ]
    sexes = [
        {
            "year": year,
            "n": ratio.n,
            "females": ratio.female_share,
            "p": ratio.p,
            "differs": ratio.p <= 0.05,
            "survey_n": ratio.survey_n,
            "survey_females": ratio.survey_female_share,
            "survey_p": ratio.survey_p,
        }
        for year, ratio in findings.sex_ratios.items()
    ]
    return (
        SIZE_TESTS.from_rows(sizes, f"Kolmogorov–Smirnov. {_PREY_NOTE}"),
        SEX_RATIOS.from_rows(sexes, _PREY_NOTE),
    )


def _sample_cells(side: str, sample: PreyWidthSample) -> dict[str, Any]:
    predators = f"{sample.size_group} cm" if sample.size_group else "any size"
    source = "survey" if sample.from_survey else predators
    name = f"{format_year(sample.year)} {source}".strip()
    return {side: name, f"{side}_n": sample.counts.sum(), f"{side}_mean": sample.mean}


def temperatures_table(findings: DietFindings) -> Table:
    years = ((diet.year, compare_temperatures(diet.hauls)) for diet in findings.diets)
    rows = [
        {"year": year, **vars(means), **vars(means.test)}
        for year, means in years
        if means.eaten_hauls or means.uneaten_hauls
    ]
    return TEMPERATURES.from_rows(rows, "Welch's t-test, on hauls.")
