"""The tables of `diet` that hold significance tests."""

from dataclasses import replace
from math import isnan
from typing import Any

from crabwise.core.analysis.table import Field, Table, TableSpec, in_section, with_interval
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.wording import FACTOR_NAMES, describe_order, rank_levels
from crabwise.core.methods.predation.tables import P_VALUE, YEAR
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.predation.comparisons import (
    PreySexRatio,
    PreyWidthSample,
    compare_temperatures,
)
from crabwise.core.predation.haul_tests import FEWEST_TO_TEST
from crabwise.core.predation.occurrence import OccurrenceModel

_STOMACHS_NOTE = "This takes the stomachs as independent, so p is smaller than the hauls warrant."
_PREY_NOTE = "This takes the prey as independent, so p is smaller than the hauls warrant."
_ALLOWS_NOTE = "This allows for the clustering by haul."
_BY_HAUL_NOTE = (
    "Logistic regression. Each χ² has been divided by its design effect, which allows for the "
    "clustering by haul."
)
_ORDER_NOTE = "In an order, > means that two neighbours differ at p < 0.05, and ≈ that they do not."
_SURVEY_NOTE = "A survey that names no hauls is taken as a simple sample."
_SIZES_NOTE = (
    "Kolmogorov–Smirnov. Ignoring the hauls makes p smaller than they warrant. Allowing for them "
    f"needs each animal's haul, and {FEWEST_TO_TEST} hauls in each sample. {_SURVEY_NOTE}"
)


def _sample_fields(side: str, label: str) -> tuple[Field, ...]:
    mean = Field(f"{side}_mean", "Mean", "animals", "mm")
    return Field(side, label, "text"), Field(f"{side}_n", "n", "exact"), mean


_TERM, _CHI_SQUARE = Field("term", "Term", "text"), Field("chi_square", "χ²", "score")
_OUTCOME = (
    Field("df", "df", "exact"),
    P_VALUE,
    Field("outcome", "Outcome", "text"),
    Field("order", "Order of the levels", "text", optional=True),
)
HAUL_STEPS = TableSpec(
    "haul_steps",
    "Occurrence by year and size: stepwise",
    (_TERM, Field("design_effect", "Design effect", "score"), _CHI_SQUARE, *_OUTCOME),
    key=("term",),
    caption="Stepwise tests of whether the prey's occurrence in stomachs differed among years and "
    "sizes of predator.",
)
HAUL_CONTRASTS = TableSpec(
    "haul_contrasts",
    "Occurrence by year and size: contrasts",
    (
        _TERM,
        Field("level", "Level", "text"),
        Field("against", "Against", "text"),
        *with_interval(Field("odds_ratio", "Odds ratio")),
        P_VALUE,
    ),
    key=("term", "level", "against"),
    caption="Odds of finding the prey in a stomach, in one year or size group of predator against "
    "another.",
)
STEPS = replace(
    HAUL_STEPS,
    name="steps",
    title="Stepwise, ignoring the hauls",
    fields=(_TERM, _CHI_SQUARE, *_OUTCOME),
    caption=f"{HAUL_STEPS.caption} They ignore the hauls.",
)
CONTRASTS = replace(HAUL_CONTRASTS, name="contrasts", title="Contrasts, ignoring the hauls")
SIZE_TESTS = TableSpec(
    "size_tests",
    "Prey sizes compared",
    (
        *_sample_fields("first", "First"),
        *_sample_fields("second", "Second"),
        Field("d", "D", "share"),
        Field("haul_p", "p", "p", optional=True),
        Field("p", "p, ignoring the hauls", "p"),
    ),
    key=("first", "second"),
    caption="Widths of the prey, compared between years and sizes of predator, and with any that "
    "were surveyed.",
)
HAUL_SEX_RATIOS = TableSpec(
    "haul_sex_ratios",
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
SEX_RATIOS = replace(
    HAUL_SEX_RATIOS, name="sex_ratios", title="Sex of the prey, ignoring the hauls"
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
TESTS = TableSpec(
    "tests",
    "The tests in brief",
    (
        Field("comparison", "Comparison", "text"),
        Field("tests", "Tests", "exact"),
        Field("significant", "With p < 0.05", "exact"),
        Field("smallest_p", "Smallest p", "p"),
        Field("direction", "Which way", "text", optional=True),
    ),
    key=("comparison",),
    caption="How many tests were made of each kind, and how many found a difference.",
)
_SEX_TEST, _TEMPERATURE_TEST = "Sex ratio against 1:1", "Temperature, where eaten and not"
_OCCURRENCE_TEST = "Occurrence, by {}"
_IN_BRIEF_NOTE = (
    "They allow for the hauls unless they say otherwise. By chance, 1 in 20 has p < 0.05."
)
TABLES = (
    *(TESTS, HAUL_STEPS, HAUL_CONTRASTS, SIZE_TESTS, HAUL_SEX_RATIOS, TEMPERATURES),
    *(STEPS, CONTRASTS, SEX_RATIOS),
)


def comparison_tables(findings: DietFindings) -> list[Table]:
    """In the order of `TABLES`."""
    by_haul, plain, sexes = findings.occurrence_by_haul, findings.occurrence, findings.sex_ratios
    temperatures = temperatures_table(findings)
    return [
        TESTS.from_rows(_summarise_tests(findings, temperatures), _IN_BRIEF_NOTE),
        HAUL_STEPS.from_rows(_list_steps(by_haul), f"{_BY_HAUL_NOTE} {_ORDER_NOTE}"),
        HAUL_CONTRASTS.from_rows(_list_contrasts(by_haul), _ALLOWS_NOTE),
        SIZE_TESTS.from_rows(_list_size_tests(findings), _SIZES_NOTE),
        HAUL_SEX_RATIOS.from_rows(
            [_sex_cells(year, ratio) for year, (_, ratio) in sexes.items() if ratio],
            f"{_ALLOWS_NOTE} {_SURVEY_NOTE}",
        ),
        temperatures,
        STEPS.from_rows(_list_steps(plain), f"Logistic regression. {_STOMACHS_NOTE} {_ORDER_NOTE}"),
        CONTRASTS.from_rows(_list_contrasts(plain), _STOMACHS_NOTE),
        SEX_RATIOS.from_rows([_sex_cells(y, ratio) for y, (ratio, _) in sexes.items()], _PREY_NOTE),
    ]


def _summarise_tests(findings: DietFindings, temperatures: Table) -> list[dict[str, Any]]:
    def list_p(model: OccurrenceModel, factor: str) -> list[float]:
        return [step.test.p for step in (*model.entered, *model.left_out) if step.factor == factor]

    models, widths = (findings.occurrence_by_haul, findings.occurrence), findings.width_tests
    sexes = findings.sex_ratios.values()
    # The p-values that allow for the hauls, and those that ignore them.
    kinds = {
        **{
            _OCCURRENCE_TEST.format(name): [list_p(m, f) for m in models]
            for f, name in FACTOR_NAMES.items()
        },
        "Widths, between samples": [[t.haul_p for t in widths], [t.p for t in widths]],
        _SEX_TEST: [[r.p for _, r in sexes if r], [r.p for r, _ in sexes]],
        _TEMPERATURE_TEST: [temperatures.columns["p"].tolist(), []],
    }
    directions = _list_directions(findings, temperatures)
    rows = []
    for name, both in kinds.items():
        by_haul, plain = ([p for p in own if not isnan(p)] for own in both)
        if found := by_haul or plain:
            label = name if by_haul else f"{name}, ignoring the hauls"
            counts = {"tests": len(found), "significant": sum(p < 0.05 for p in found)}
            direction = directions.get(name) or None
            rows.append(
                {"comparison": label, "smallest_p": min(found), "direction": direction} | counts
            )
    return rows


def _list_directions(findings: DietFindings, temperatures: Table) -> dict[str, str]:
    """Of the tests that found a difference, by their kind."""
    sexes = findings.sex_ratios.values()
    ratios = [r for _, r in sexes if r and not isnan(r.p)] or [r for r, _ in sexes]
    females = [ratio.female_share.value - 0.5 for ratio in ratios if ratio.p < 0.05]
    warmer = temperatures.columns["difference"][temperatures.columns["p"] < 0.05].tolist()
    by_haul = findings.occurrence_by_haul
    model = by_haul if by_haul.entered or by_haul.left_out else findings.occurrence
    orders = {FACTOR_NAMES[step.factor]: rank_levels(model, step.factor) for step in model.entered}
    return {
        **{
            _OCCURRENCE_TEST.format(name): f"highest in {levels[0]}; lowest in {levels[-1]}"
            for name, levels in orders.items()
            if levels
        },
        _SEX_TEST: _count_signs(females, "more females in {}", "more males in {}"),
        _TEMPERATURE_TEST: _count_signs(
            warmer, "warmer where eaten in {}", "colder where eaten in {}"
        ),
    }


def _count_signs(differences: list[float], above: str, below: str) -> str:
    counts = {
        above: sum(each > 0 for each in differences),
        below: sum(each < 0 for each in differences),
    }
    return "; ".join(words.format(count) for words, count in counts.items() if count)


def _list_steps(model: OccurrenceModel) -> list[dict[str, Any]]:
    tests = [
        (FACTOR_NAMES[step.factor], step.test, "entered", describe_order(model, step.factor))
        for step in model.entered
    ]
    tests += [(FACTOR_NAMES[step.factor], step.test, "left out", "") for step in model.left_out]
    if model.goodness:
        outcome = "fits" if model.fits_well else "fits poorly"
        tests.append(("goodness of fit", model.goodness, outcome, ""))
    return [
        {"term": term, "outcome": outcome, "order": order or None, "design_effect": test.effect}
        | {"chi_square": test.statistic, "df": test.df, "p": test.p}
        for term, test, outcome, order in tests
    ]


def _list_contrasts(model: OccurrenceModel) -> list[dict[str, Any]]:
    return [
        vars(ratio) | {"term": FACTOR_NAMES[ratio.factor], "odds_ratio": ratio.estimate}
        for ratio in model.odds_ratios
    ]


def _list_size_tests(findings: DietFindings) -> list[dict[str, Any]]:
    return [
        _sample_cells("first", test.first)
        | _sample_cells("second", test.second)
        | {"d": test.distance, "p": test.p, "haul_p": test.haul_p}
        for test in findings.width_tests
    ]


def _sex_cells(year: float, ratio: PreySexRatio) -> dict[str, Any]:
    return vars(ratio) | {
        "year": year,
        "females": ratio.female_share,
        "differs": ratio.p <= 0.05,
        "survey_females": ratio.survey_female_share,
    }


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
    return TEMPERATURES.from_rows(rows, "Welch's t-test, in which each haul counts once.")
