"""The declaration of `tag-returns`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.captures.exports import history_exports
from crabwise.core.methods.recapture.models import goodness, results
from crabwise.core.methods.recapture.models.model_tables import models_table
from crabwise.core.methods.recapture.models.rate_tables import MEANS, means_table
from crabwise.core.methods.recapture.tag_returns import (
    figures,
    notes,
    prose,
    sheets,
    tables,
    wording,
)
from crabwise.core.methods.recapture.tag_returns.fits import fit_returns
from crabwise.core.methods.recapture.tag_returns.inputs import build_return_study, read_tags
from crabwise.core.methods.recapture.tag_returns.settings import TagReturnSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.families.tag_returns import TagReturns
from crabwise.core.recapture.models.returns import tabulate_returns

_OVER_YEARS = (
    "Averaged over the models and the years; natural mortality and survival leave out the last. "
    "Mortalities are yearly rates."
)


def compute(inputs: Inputs[TagReturnSettings]) -> Steps[Result]:
    tags = read_tags(inputs)
    study, unused = build_return_study(inputs.sheets, tags), {"captures", "returns"} - {tags.sheet}
    seen = tabulate_returns(TagReturns(study.encounters()))
    if note := notes.too_few_returns(seen):
        drawn = {"returns": LazyFigure.of(figures.returns_figure, study, seen)}
        return Result(
            "", {}, [tables.returns_table(study, seen)], drawn, [note], unused_sheets=unused
        )
    harvest = yield from fit_returns(study, inputs.settings)
    fitted = harvest.fitted
    result = Result(
        wording.answer(harvest),
        tables.values(harvest) | goodness.fit_values(harvest.tests),
        [
            means_table(fitted, _OVER_YEARS),
            *tables.tables(harvest),
            models_table(fitted, tables.MODELS),
        ],
        {
            "reporting": LazyFigure.of(figures.reporting_figure, harvest),
            "returns": LazyFigure.of(figures.returns_figure, study, harvest.table),
        },
        list(notes.notes(harvest, tags)),
        wording.key_estimates(harvest),
        unused_sheets=unused,
        exports=history_exports(tags.in_pairs(study), study.covariates(), in_pairs=True),
        main_figure="reporting",
        main_table="means",
        report_table="years",
        report_figures=["reporting", "rates"],
        procedure=partial(prose.describe_procedure, harvest),
    )
    last = [
        goodness.fit_table(harvest.tests, "Pearson's test."),
        tables.returns_table(study, harvest.table),
    ]
    targets = {name: fitted.field(name) for name in ("exploitation", "natural_mortality")}
    return (yield from results.complete(result, fitted, ["exploitation"], targets, last))


METHOD = Method(
    name="tag-returns",
    assumptions="Tags go out as each year starts, and mix with the stock; fishing goes on through "
    "the year; the share of tags reported is known and steady.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.BROWNIE, references.HOENIG),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheets.CAPTURES, sheets.RETURNS, sheets.OCCASIONS),
    needed_columns={"captures": "fate"},
    settings_type=TagReturnSettings,
    common_settings=(
        "reporting",
        "retention",
        "year_starts",
        "fishing_effects",
        "survival_effects",
        "groups",
    ),
    values=(*tables.VALUES, results.BEST_MODEL, *goodness.VALUES),
    tables=(
        MEANS,
        tables.YEARS,
        tables.REPORTING,
        tables.MODELS,
        *results.TABLES,
        goodness.FIT,
        tables.RETURNS,
    ),
    figures=figures.TITLES | results.FIGURES,
    report_figures=("reporting", "rates"),
    data_series=figures.DATA_SERIES,
    exports={".inp": "Dead recoveries for Program MARK"},
    long=TagReturnSettings.is_long,
    example=Example("Simulated data", {"returns": "simulated-returns.csv"}, {"reporting": 0.6}),
)
