"""The declaration of `compare`, and its result."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import Choice, Columns, Number
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.table import Field
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.common.text import join_words, name_items, quote
from crabwise.core.methods.recapture.compare import figures, tables
from crabwise.core.methods.recapture.compare.analysis import Analysis, analyse, term_name
from crabwise.core.methods.recapture.compare.means import Means, means_of
from crabwise.core.methods.recapture.compare.responses import TRANSFORMS, Response, responses_of
from crabwise.core.methods.recapture.compare.sheet import DATA, SQUARE
from crabwise.core.methods.shared import references
from crabwise.core.stats.multiple_comparisons import MOST_COMPARED

_FOR_SQUARE = {"layout": (SQUARE.name,)}
SETTINGS = (
    Columns(
        name="response",
        label="Response",
        sheet="data",
        kind="number",
        most=12,
        default=(),
        help="What you measured. Each column that you choose is analysed by itself.",
        source="The Value column, if there is one",
    ),
    Columns(
        name="factors",
        label="Factors",
        sheet="data",
        most=3,
        default=(),
        help="Up to three treatments, crossed.",
        source="The Group column, if there is one",
    ),
    Columns(
        name="covariates",
        label="Covariates",
        sheet="data",
        kind="number",
        default=(),
        help="Measurements to allow for.",
        source="Your own",
    ),
    Choice(
        name="estimates",
        label="Test rates from",
        default="pooled",
        options={
            "pooled": "Pooled likelihoods",
            "means": "Each plot's mean",
            "peaks": "Each plot's peak",
        },
        when=_FOR_SQUARE,
        help="The paper tested each plot's peak. Single plots' estimates invent a density "
        "effect when the number released differs.",
        source="The pooled test keeps its level in simulations",
    ),
    Choice(
        name="transform",
        label="Transform",
        default="none",
        options={name: pair[0] for name, pair in TRANSFORMS.items()},
        help="Applied to the responses before testing. Bars show them as measured.",
        source="None",
    ),
    Choice(
        name="drop_covariates",
        label="Drop idle covariates",
        default="no",
        options={"no": "No", "yes": "Yes"},
        help="Drop, one at a time, those that explain nothing, as the paper did.",
        source="Keeping them makes the p-values exact",
    ),
    Choice(
        name="sums",
        label="Sums of squares",
        default="3",
        options={"1": "Type I", "2": "Type II", "3": "Type III"},
        help="Type III allows for every other term, II for those that do not contain it, and I "
        "for those before it.",
        source="As in most statistics packages",
    ),
    Number(
        name="alpha",
        label="Significance level",
        default=0.05,
        low=0.0001,
        high=0.5,
        help="For letters, checks and dropping covariates.",
        source="Convention",
    ),
    Choice(
        name="letters",
        label="Letters by",
        default="tukey",
        options=figures.COMPARISONS,
        help="Tukey's test keeps its level over all pairs. SNK, which the paper used, finds "
        "more but errs more.",
        source="Tukey–Kramer",
    ),
    Choice(
        name="error_bars",
        label="Error bars",
        default="se",
        options=figures.ERROR_BARS,
        help="For the bar figures. Pooled estimates always show their 95 % interval.",
        source="As in the paper",
    ),
    Columns(
        name="dominance_by",
        label="Count deadlier plots by",
        sheet="data",
        most=3,
        default=(),
        when=_FOR_SQUARE,
        help="The grouping for the test of whether mortality exceeds emigration.",
        source="Each factor, and all together",
    ),
)


def compute(inputs: Inputs[Any]) -> Steps[Result]:
    data, settings, warnings = inputs.sheets["data"], inputs.settings, list[str]()
    factors, covariates = dict(data.chosen["factors"]), data.chosen["covariates"]
    responses = responses_of(data, settings, warnings)
    if not factors and "group" in data.headers and (data["group"] != "").any():
        factors = {data.headers["group"]: data["group"]}
    if not factors and not covariates:
        raise InputError("Choose the factors: the columns that say which treatment each row had.")

    def attempt(response: Response) -> Analysis | None:
        try:
            return analyse(response, factors, covariates, settings)
        except InputError as error:
            if len(responses) == 1:
                raise
            warnings.append(f"{quote(response.name)} was not analysed. {error}")
            return None

    analyses = list(filter(None, (yield from map_steps(attempt, responses))))
    if not analyses:
        raise InputError(warnings[-1])
    # All the factors together come first, and are shown even if their interaction is not tested.
    wanted = [
        (a, t)
        for a in analyses
        for t in dict.fromkeys([tuple(a.model.factors), *a.factor_terms])
        if t
    ]
    means = yield from map_steps(lambda pair: means_of(*pair, settings["alpha"]), wanted)
    single = [{name: labels} for name, labels in factors.items()]
    groupings = (
        [data.chosen["dominance_by"]]
        if data.chosen["dominance_by"]
        else single + [factors] * (len(factors) > 1)
    )
    pooled = [a.response.name for a in analyses if a.response.pooled]
    how = f"Type {'I' * int(settings['sums'])} sums of squares"
    how += "; rates are tested from the pooled likelihoods." if pooled else "."
    drawings = {
        "residuals": LazyFigure(
            lambda at: figures.residuals(analyses[at]), [a.response.name for a in analyses]
        )
    }
    if means:
        subjects = [f"{each.analysis.response.name} by {term_name(each.term)}" for each in means]
        drawings["bars"] = LazyFigure(lambda at: figures.bars(means[at], settings), subjects)
        drawings["adjusted"] = LazyFigure(
            lambda at: figures.adjusted(means[at], settings), subjects
        )
    return Result(
        f"{_answer(analyses, settings['alpha'])} {how}",
        {},
        [
            tables.ANOVA.from_rows(
                [row for each in analyses for row in tables.anova_rows(each)], how
            ),
            tables.MEANS.from_rows(
                [cell for each in means for cell in each.cells],
                "Groups that share a letter do not differ.",
            ),
            tables.COMPARISONS.from_rows([pair for each in means for pair in each.pairs]),
            tables.CHECKS.from_rows([row for each in analyses for row in tables.check_rows(each)]),
            tables.dominance_table(data, groupings),
        ],
        drawings,
        list(dict.fromkeys([*warnings, *_warnings(data, analyses, means)])),
    )


def _answer(analyses: Sequence[Analysis], alpha: float) -> str:
    shown = Field("p", "p", "p").shown
    if len(analyses) == 1:
        (only,) = analyses
        effects = [
            f"{term_name(term)} (F = {test.f:.2f} on {test.df} and {only.model.residual_df} "
            f"df, p {'' if test.p < 0.001 else '= '}{shown(test.p)})"
            for term, test in only.tests.items()
            if test.p <= alpha
        ]
        name = quote(only.response.name)
        return (
            f"{name} differs by {join_words(effects)}."
            if effects
            else f"No effect on {name} is shown at p ≤ {alpha:g}, though there may be one."
        )
    moved = Counter(
        term_name(t) for each in analyses for t, test in each.tests.items() if test.p <= alpha
    )
    tally = join_words(f"{count} by {term}" for term, count in moved.most_common())
    return (
        f"Of {len(analyses)} responses, {'these differ' if moved else 'none differs'} at p ≤ "
        f"{alpha:g}{': ' * bool(moved)}{tally}."
    )


def _warnings(
    data: SheetData, analyses: Sequence[Analysis], means: Sequence[Means]
) -> Iterator[str]:
    is_plots = data.layout == SQUARE.name
    names = data.names("plot") if is_plots else data.row_numbers
    dropped: dict[str, list[str]] = {}
    for each in analyses:
        yield from each.warnings
        if len(gone := np.delete(names, each.rows)):
            dropped.setdefault(name_items("Plot" if is_plots else "Row", gone, most=48), []).append(
                quote(each.response.name)
            )
    for rows, responses in dropped.items():
        yield f"{rows}: dropped from {join_words(responses)}, for want of a value, factor or covariate."
    if idle := sorted({name for each in analyses for name in each.idle_covariates}):
        yield f"Covariates were dropped where they explained nothing: {join_words(map(quote, idle))}."
    if any(len(each.cells) > MOST_COMPARED for each in means):
        yield f"Pairs are not compared among more than {MOST_COMPARED} groups."
    if (count := sum(len(each.tests) for each in analyses)) >= 20:
        yield f"Of these {count} tests, about one in twenty would reach p ≤ 0.05 by chance alone."


def _procedure(settings: Mapping[str, Any]) -> str:
    terms = "and covariates (ANCOVA" if settings["covariates"] else "(ANOVA"
    return (
        f"Each response was analysed by a linear model of the crossed factors {terms}; Quinn and "
        "Keough 2002). Adjusted means were compared in pairs, and equal variances were checked by "
        "Levene's test."
    )


METHOD = Method(
    name="compare",
    question="Do treatments differ?",
    title="ANOVA and ANCOVA",
    assumptions="Rows are independent replicates; residuals are roughly normal and equally spread; "
    "a covariate has the same slope in every group.",
    procedure=_procedure,
    references=(references.QUINN,),
    compute=compute,
    sheets=(DATA,),
    settings_type=untyped(SETTINGS),
    tables=(tables.ANOVA, tables.MEANS, tables.COMPARISONS, tables.CHECKS, tables.DOMINANCE),
    figures={"bars": "Bars", "adjusted": "Adjusted means", "residuals": "Residuals"},
    example=Example(
        "Simulated data",
        {"data": "simulated-compare.csv"},
        {
            "response": ("Growth (mm)",),
            "factors": ("Habitat", "Density"),
            "covariates": ("Starting width (mm)",),
        },
    ),
)
