"""The declaration of `catch-rate`."""

from dataclasses import replace
from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError, NoRowsError
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.animals import read_log
from crabwise.core.methods.shared.capture_log.columns import count_columns
from crabwise.core.methods.shared.capture_log.effort import EFFORT, hauls_from
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.methods.shared.capture_log.wording import catch_subject
from crabwise.core.methods.traps import sheets
from crabwise.core.methods.traps.catch_rate import (
    figures,
    notes,
    prose,
    tables,
    wording,
)
from crabwise.core.methods.traps.catch_rate.inputs import summarise_catch
from crabwise.core.methods.traps.catch_rate.settings import CatchRateSettings
from crabwise.core.recapture.occasions import OccasionRule

# A year with fewer animals has no sizes worth drawing month by month.
_ENOUGH_FOR_SIZES = 50


def compute(inputs: Inputs[CatchRateSettings]) -> Steps[Result]:
    data, effort = inputs.sheets["captures"], inputs.sheets["effort"]
    settings, log = inputs.settings, read_log(data.columns, OccasionRule("day"))
    yield Progress(0.1)
    hauls = hauls_from(data, effort, log)
    if not len(hauls.day):
        raise NoRowsError("No haul passes the filters.")
    if not hauls.gives_rate.any():
        raise InputError(wording.no_rate(hauls))
    yield Progress(0.2)
    summary = yield from summarise_catch(
        data, log, hauls.select(hauls.gives_rate), settings.legal_size_mm
    )
    estimates = wording.key_estimates(summary)
    filled = tables.tables(summary, settings.size_class_mm)
    rows = {table.name: len(table) for table in filled}
    yield Progress(0.9)
    result = Result(
        wording.answer(summary, estimates),
        tables.values(summary),
        filled,
        figures.figures(summary, settings.size_class_mm),
        [
            *notes.record_notes(data, effort, log, hauls, summary),
            *notes.rate_notes(summary),
            *notes.period_notes(summary),
            *notes.share_notes(summary, data),
        ],
        estimates,
        catch_subject(data.headers[name] for name in count_columns(data.headers)),
        unused_settings=[] if summary.sizes else ["size_class_mm", "legal_size_mm"],
        main_figure="site" if rows["dates"] == 1 and rows["sites"] > 1 else "",
        main_table="sites" if rows["sites"] > 1 else "",
        report_table="" if rows["sites"] > 1 else "sexes",
        procedure=partial(prose.describe_procedure, summary),
    )
    if not summary.periods.spans_years:
        return result
    # What an annual report needs: the years side by side, and the latest one's sizes.
    is_ample = summary.periods.years.rates.catch[-1] >= _ENOUGH_FOR_SIZES
    return replace(
        result,
        main_figure="months",
        main_table="years",
        report_table="",
        further_report_tables=["site_years"] if rows["site_years"] else [],
        report_figures=("months", "sizes-by-month" if is_ample else "sizes"),
    )


def _is_one_season(result: Result) -> bool:
    """No population stays closed for longer."""
    return "years" not in result.figures


METHOD = Method(
    name="catch-rate",
    assumptions="Catch rises in step with soak time; it follows abundance only while traps fish "
    "alike, and traps favour some sizes and sexes.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.GARWOOD, references.CLOPPER),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheets.CAPTURES, EFFORT),
    settings_type=CatchRateSettings,
    setting_figures={"size_class_mm": "sizes", "legal_size_mm": "sizes"},
    next_steps=(
        NextStep("Allow for gear and soak (Catch index)", "catch-index"),
        NextStep("See where they go", "movement"),
        NextStep("See how fast they grow", "tag-growth"),
        NextStep("Estimate numbers (Schnabel)", "schnabel", applies=_is_one_season),
    ),
    values=tables.VALUES,
    tables=tables.TABLES,
    figures=figures.TITLES,
    report_figures=("dates", "sizes"),
    data_series={
        "sizes": ("sizes", "legal"),
        "sizes-by-month": ("sizes", "legal"),
        "growth": ("observed", "reference"),
    },
    example=Example(
        "Simulated data", {"captures": "simulated-log.csv", "effort": "simulated-effort.csv"}
    ),
)
