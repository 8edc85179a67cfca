"""The declaration of `depletion`."""

from dataclasses import replace
from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import KeyEstimate, LazyFigure, Result
from crabwise.core.analysis.table import Field, with_interval
from crabwise.core.methods.recapture.depletion import figures, notes, prose, sheets, tables, wording
from crabwise.core.methods.recapture.depletion.inputs import passes_from
from crabwise.core.methods.recapture.depletion.settings import DepletionSettings
from crabwise.core.methods.recapture.population import (
    POPULATION,
    POPULATION_FIELDS,
)
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.columns import count_columns
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.methods.shared.capture_log.wording import catch_subject
from crabwise.core.recapture.depletion import fit_depletion


def compute(inputs: Inputs[DepletionSettings]) -> Result:
    data, estimator = inputs.sheets["passes"], inputs.settings.estimator
    passes, source = passes_from(data, inputs.settings)
    fit = fit_depletion(passes, estimator)
    columns = count_columns(data.headers) if source else ["catch"]
    result = Result(
        "",
        tables=[tables.passes_table(data, passes, wording.method_note(fit, estimator))],
        figures={"decline": LazyFigure.of(figures.decline_figure, passes, fit, estimator)},
        notes=[*notes.fit_notes(passes, fit, source, estimator), *notes.sheet_notes(data, source)],
        subject=catch_subject(data.headers[name] for name in columns),
    )
    if fit is None:
        return result
    field = POPULATION if source else wording.STOCK
    return replace(
        result,
        answer=wording.answer(passes, fit, field),
        values={"population": fit.population, "catchability": fit.catchability},
        estimates=[KeyEstimate(field, fit.population)],
        procedure=partial(prose.describe_procedure, fit, source, estimator),
    )


METHOD = Method(
    name="depletion",
    assumptions="Only fishing changes the population; every animal is equally easy to catch, "
    "on every pass.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.SEBER,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheets.PASSES,),
    settings_type=DepletionSettings,
    next_steps=(
        NextStep("Count from the tags (Schnabel)", "schnabel"),
        NextStep("Compare catch rates", "catch-rate"),
    ),
    values=(*POPULATION_FIELDS, *with_interval(Field("catchability", "Catchability"))),
    tables=(tables.PASSES,),
    figures=figures.TITLES,
    report_figures=("decline",),
    data_series={"decline": ("observed",)},
    example=Example("Simulated data", {"passes": "simulated-depletion.csv"}),
)
