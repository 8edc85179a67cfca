"""The declaration of `schnabel`."""

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.methods.recapture.population import POPULATION_FIELDS
from crabwise.core.methods.recapture.schnabel import figures, sheets, tables, wording
from crabwise.core.methods.recapture.schnabel.inputs import visits_from
from crabwise.core.methods.recapture.schnabel.settings import SchnabelSettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.schnabel import running_estimates


def compute(inputs: Inputs[SchnabelSettings]) -> Result:
    data = visits_from(inputs.sheets["occasions"], inputs.settings)
    visits, estimator = sheets.visit_counts(data.columns), inputs.settings.estimator
    by_visit = running_estimates(visits, estimator)
    population, note = by_visit.at(-1), wording.method_note(visits, estimator)
    return Result(
        wording.answer(visits, population, estimator),
        {"population": population},
        [tables.visits_table(data, visits, by_visit, note)],
        figures.figures(visits, by_visit, note),
        list(wording.warnings(data, visits, population)),
    )


METHOD = Method(
    name="schnabel",
    assumptions="No births, deaths or migration during the study; marks are kept and seen; "
    "every animal is equally easy to catch on a visit.",
    procedure="Abundance was estimated from repeated samples of a closed population in which "
    "marks accumulate (Seber 1982), with a 95 % interval.",
    references=(references.SEBER,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheets.OCCASIONS,),
    settings_type=SchnabelSettings,
    values=POPULATION_FIELDS,
    tables=(tables.VISITS,),
    figures=figures.TITLES,
    example=Example("Simulated data", {"occasions": "simulated-schnabel.csv"}),
)
