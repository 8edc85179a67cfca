"""The declaration of `catch-index`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.methods.shared.capture_log.effort import EFFORT
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.methods.shared.capture_log.wording import catch_subject
from crabwise.core.methods.traps.catch_index import figures, notes, prose, sheets, tables, wording
from crabwise.core.methods.traps.catch_index.hauls import read_haul_table
from crabwise.core.methods.traps.catch_index.inputs import select_data
from crabwise.core.methods.traps.catch_index.settings import MONTH, YEAR, CatchIndexSettings
from crabwise.core.tagging.catch_index import fit_catch_model


def compute(inputs: Inputs[CatchIndexSettings]) -> Steps[Result]:
    table, settings = read_haul_table(inputs.sheets), inputs.settings
    yield Progress()
    data, subject = select_data(table, settings), catch_subject(table.catch_headers)
    unused = ["captures", "effort"] if table.sheet == "hauls" else ["hauls"]
    found = [*notes.record_notes(data, settings)]
    if table.sheet == "hauls" and len(inputs.sheets["captures"]):
        found.append(notes.LOG_UNUSED())
    if not data.records.catch.any():
        return Result("", notes=[notes.NO_CATCH(), *found], subject=subject, unused_sheets=unused)
    yield Progress()
    model = yield from fit_catch_model(data.records)
    yield Progress(1)
    return Result(
        wording.answer(data, model),
        tables.values(model),
        [tables.index_table(model), tables.coefficients_table(data, model)],
        figures.figures(data, model),
        [*notes.model_notes(data, model, settings), *found],
        wording.key_estimates(data, model),
        subject,
        unused_sheets=unused,
        main_table="index" if model.periods else "coefficients",
        procedure=partial(prose.describe_procedure, data, model),
    )


METHOD = Method(
    name="catch-index",
    assumptions="The index follows abundance only if all else that changes the catch is allowed "
    "for, and multiplies it alike in every period.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=prose.REFERENCES,
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheets.HAULS, sheets.CAPTURES, EFFORT),
    settings_type=CatchIndexSettings,
    common_settings=("period", "factors", "covariates", "soak"),
    next_steps=(
        NextStep("See the raw catch, sexes and sizes", "catch-rate"),
        NextStep("Follow numbers over time (Jolly–Seber)", "jolly-seber"),
    ),
    values=tables.VALUES,
    tables=(tables.INDEX, tables.COEFFICIENTS),
    figures=figures.TITLES,
    report_figures=("index", "effects"),
    data_series={"index": ("raw",), "fit": ("observed",)},
    example=Example(
        "Simulated data",
        {"captures": "simulated-study-log.csv"},
        {"period": (YEAR,), "factors": ("Site", "gear", MONTH)},
    ),
)
