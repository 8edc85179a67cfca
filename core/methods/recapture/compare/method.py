"""The declaration of `compare`."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.compare import figures, notes, prose, tables, wording
from crabwise.core.methods.recapture.compare.inputs import analyse_responses
from crabwise.core.methods.recapture.compare.settings import CompareSettings
from crabwise.core.methods.recapture.compare.sheets import DATA, SQUARE
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[CompareSettings]) -> Steps[Result]:
    data, settings = inputs.sheets["data"], inputs.settings
    results = yield from analyse_responses(data, settings)
    if not results.anovas:
        raise InputError(notes.failure_reason(*list(results.failures.items())[-1]))
    note = wording.anova_note(results, settings)
    dominance = tables.dominance_table(data, results.factors)
    return Result(
        wording.answer(results, settings.alpha),
        tables=[
            tables.anova_table(results, note),
            tables.means_table(results),
            tables.comparisons_table(results),
            tables.checks_table(results),
            dominance,
        ],
        figures=figures.figures(results, settings),
        notes=list(notes.notes(results, data, settings)),
        estimates=list(wording.key_estimates(results)),
        # The squares' rates are best seen as their pooled estimates, which the bars show.
        main_figure="adjusted" if settings.covariates and data.layout != SQUARE.name else "",
        main_table="means" if results.means else "",
        report_table="anova",
        procedure=partial(
            prose.describe_procedure, results, len(data), len(dominance) > 0, settings
        ),
    )


def _as_summary(_result: Result, values: Mapping[str, Any]) -> dict[str, Any]:
    chosen = CompareSettings(values)
    return {"value": chosen.response[:1], "by": chosen.factors, "against": chosen.covariates[:1]}


METHOD = Method(
    name="compare",
    assumptions="Rows are independent replicates; residuals are roughly normal and equally spread; "
    "a covariate has the same slope in every group.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.QUINN,),
    compute=compute,
    sheets=(DATA,),
    settings_type=CompareSettings,
    common_settings=("response", "factors", "covariates", "estimates", "transform"),
    setting_figures={"factors": "bars", "covariates": "adjusted", "error_bars": "bars"},
    next_steps=(NextStep("Plot the data (Summary)", "summary", settings=_as_summary),),
    tables=(tables.ANOVA, tables.MEANS, tables.COMPARISONS, tables.CHECKS, tables.DOMINANCE),
    figures=figures.TITLES,
    report_figures=("bars",),
    data_series={"values": ("value",)},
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
