"""The declaration of `petersen`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.closure.inputs import read_animals
from crabwise.core.methods.recapture.petersen import figures, notes, prose, sheets, tables, wording
from crabwise.core.methods.recapture.petersen.inputs import name_sample, sample_names, samples_from
from crabwise.core.methods.recapture.petersen.settings import PetersenSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.petersen import estimate_samples


def compute(inputs: Inputs[PetersenSettings]) -> Steps[Result]:
    data, settings = inputs.sheets["samples"], inputs.settings
    record = read_animals(data, settings.occasions.rule)
    samples = samples_from(record, settings) if record else data
    counts = samples["marked"], samples["caught"], samples["recaptured"]
    population = yield from estimate_samples(*counts, settings.estimator, settings.interval)
    header = data.headers.get("group" if record else "sample", "")
    names = sample_names(samples, header)
    note = wording.method_note(settings)
    estimates = wording.key_estimates(samples, names, population)
    table = tables.estimates_table(samples, population, note)
    labels = record.groups if record else data["sample"]
    found = list(notes.sample_notes(samples, names, population, record, settings))
    return Result(
        wording.answer(samples, estimates),
        tables=[table],
        figures={
            "estimates": LazyFigure.of(figures.estimates_figure, table, note),
            "counts": LazyFigure.of(figures.counts_figure, table),
        },
        notes=found,
        estimates=estimates,
        subject=[name_sample(labels[0], header)] if len(samples) == 1 else [],
        procedure=partial(prose.describe_procedure, samples, record, settings),
    )


METHOD = Method(
    name="petersen",
    assumptions="No births, deaths or migration between the visits; marks are kept and seen; "
    "marked and unmarked animals are equally easy to catch.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.SEBER,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheets.SAMPLES,),
    settings_type=PetersenSettings,
    common_settings=("estimator", "occasions", "trip_gap_days", "breaks", "marking_occasions"),
    next_steps=(
        NextStep("Use every visit (Schnabel)", "schnabel"),
        NextStep("Compare catch rates", "catch-rate"),
    ),
    tables=(tables.ESTIMATES,),
    figures=figures.TITLES,
    report_figures=("estimates",),
    data_series={"counts": tuple(figures.COUNTS)},
    example=Example("Simulated data", {"samples": "simulated-petersen.csv"}),
)
