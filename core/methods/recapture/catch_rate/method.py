"""The declaration of `catch-rate`."""

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError, NoRowsError
from crabwise.core.methods.recapture.catch_rate import figures, notes, sheets, tables, wording
from crabwise.core.methods.recapture.catch_rate.inputs import hauls_from, summarise_catch
from crabwise.core.methods.recapture.catch_rate.settings import CatchRateSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.animals import read_log
from crabwise.core.methods.shared.capture_log.columns import count_columns
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.methods.shared.capture_log.wording import catch_subject
from crabwise.core.recapture.occasions import OccasionRule


def compute(inputs: Inputs[CatchRateSettings]) -> Result:
    data, effort = inputs.sheets["captures"], inputs.sheets["effort"]
    log = read_log(data.columns, OccasionRule("day"))
    hauls = hauls_from(data, effort, log)
    if not len(hauls.day):
        raise NoRowsError("No haul passes the filters.")
    if not hauls.gives_rate.any():
        raise InputError(wording.no_rate(hauls))
    summary = summarise_catch(data, log, hauls.select(hauls.gives_rate))
    estimates = wording.key_estimates(data, summary)
    filled = tables.tables(summary)
    rows = {table.name: len(table) for table in filled}
    return Result(
        wording.answer(summary, estimates),
        tables.values(summary),
        filled,
        figures.figures(summary, inputs.settings.size_class_mm),
        [*notes.record_notes(data, effort, log, hauls, summary), *notes.rate_notes(summary)],
        estimates,
        catch_subject(data.headers[name] for name in count_columns(data.headers)),
        unused_settings=[] if summary.sizes else ["size_class_mm"],
        main_figure="site" if rows["dates"] == 1 and rows["sites"] > 1 else "",
        main_table="sites" if rows["sites"] > 1 else "",
        report_tables=["sites" if rows["sites"] > 1 else "sexes"],
    )


METHOD = Method(
    name="catch-rate",
    assumptions="Catch rises in step with soak time; it follows abundance only while traps fish "
    "alike, and traps favour some sizes and sexes.",
    procedure="Catch per trap-night was calculated from the capture log, with exact Poisson 95 % "
    "intervals (Garwood 1936), widened where catches were overdispersed. Sizes and the season's "
    "sex ratio count each animal at its first capture, and the ratio's interval was widened where "
    "the sexes were clustered by haul or date.",
    references=(references.GARWOOD,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheets.CAPTURES, sheets.EFFORT),
    settings_type=CatchRateSettings,
    setting_figures={"size_class_mm": "sizes"},
    next_steps=(
        NextStep("Estimate numbers (Schnabel)", "schnabel"),
        NextStep("Follow numbers over time (Jolly–Seber)", "jolly-seber"),
        NextStep("Estimate survival (Cormack–Jolly–Seber)", "cjs"),
    ),
    values=tables.VALUES,
    tables=(tables.DATES, tables.SITES, tables.TRAPS, tables.SEXES, tables.SIZES, tables.GROWTH),
    figures=figures.TITLES,
    report_figures=("dates", "sizes"),
    data_series={"sizes": ("sizes",), "growth": ("observed", "reference")},
    example=Example(
        "Simulated data", {"captures": "simulated-log.csv", "effort": "simulated-effort.csv"}
    ),
)
