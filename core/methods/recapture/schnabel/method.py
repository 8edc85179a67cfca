"""The declaration of `schnabel`."""

from functools import partial

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import KeyEstimate, Result
from crabwise.core.methods.recapture.closure.inputs import read_animals
from crabwise.core.methods.recapture.population import (
    POPULATION,
    POPULATION_FIELDS,
)
from crabwise.core.methods.recapture.schnabel import figures, notes, prose, sheets, tables, wording
from crabwise.core.methods.recapture.schnabel.inputs import visits_from
from crabwise.core.methods.recapture.schnabel.settings import SchnabelSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.schnabel import raised_to_known, running_estimates


def compute(inputs: Inputs[SchnabelSettings]) -> Result:
    sheet, estimator = inputs.sheets["occasions"], inputs.settings.estimator
    record = read_animals(sheet, inputs.settings.occasions.rule)
    data = visits_from(record) if record else sheet
    visits = sheets.visit_counts(data.columns)
    unraised = running_estimates(visits, estimator)
    by_visit = raised_to_known(unraised, visits)
    population, note = by_visit.at(-1), wording.method_note(visits, estimator)
    is_raised = bool(np.fmin(unraised.value, unraised.low)[-1] < visits.known_alive[-1])
    return Result(
        wording.answer(visits, population),
        {"population": population},
        [tables.visits_table(data, visits, by_visit, note)],
        figures.figures(visits, by_visit, note),
        list(notes.visit_notes(data, visits, unraised.at(-1), record, estimator)),
        [KeyEstimate(POPULATION, population)],
        main_figure="running-estimate",
        procedure=partial(prose.describe_procedure, estimator, is_raised),
    )


METHOD = Method(
    name="schnabel",
    assumptions="No births, deaths or migration during the study; marks are kept and seen; "
    "every animal is equally easy to catch on a visit.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.SEBER,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheets.OCCASIONS,),
    settings_type=SchnabelSettings,
    next_steps=(
        NextStep(
            "Let them come and go (Jolly–Seber)",
            "jolly-seber",
            applies=lambda result: len(result.table("occasions")) > 2,
        ),
        NextStep("Compare catch rates", "catch-rate"),
    ),
    values=POPULATION_FIELDS,
    tables=(tables.VISITS,),
    figures=figures.TITLES,
    report_figures=("running-estimate", "marked-share"),
    data_series={"marked-share": ("observed",)},
    example=Example("Simulated data", {"occasions": "simulated-schnabel.csv"}),
)
