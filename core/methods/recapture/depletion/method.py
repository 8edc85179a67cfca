"""The declaration of `depletion`."""

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.table import Field, with_interval
from crabwise.core.methods.recapture.depletion import figures, sheets, tables, wording
from crabwise.core.methods.recapture.depletion.inputs import passes_from
from crabwise.core.methods.recapture.depletion.settings import DepletionSettings
from crabwise.core.methods.recapture.population import POPULATION_FIELDS
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.depletion import fit_depletion


def compute(inputs: Inputs[DepletionSettings]) -> Result:
    data, estimator = inputs.sheets["passes"], inputs.settings.estimator
    passes, warnings = passes_from(data, inputs.settings)
    table, fit = tables.passes_table(data, passes), fit_depletion(passes, estimator)
    if fit is None:
        warnings.append(wording.NOT_FOR_DELURY)
        return Result(wording.NO_ESTIMATE, tables=[table], notes=warnings)
    return Result(
        wording.answer(fit, estimator),
        {"population": fit.population, "catchability": fit.catchability},
        [table],
        {"decline": LazyFigure.of(figures.decline_figure, passes, fit, estimator)},
        [*warnings, *wording.fit_warnings(fit)],
    )


METHOD = Method(
    name="depletion",
    assumptions="Only fishing changes the population; every animal is equally easy to catch, "
    "on every pass.",
    procedure="Initial abundance was estimated by regression from the fall in catch per unit of "
    "effort over successive removals (Seber 1982), with a 95 % interval.",
    references=(references.SEBER,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheets.PASSES,),
    settings_type=DepletionSettings,
    values=(*POPULATION_FIELDS, *with_interval(Field("catchability", "Catchability"))),
    tables=(tables.PASSES,),
    figures=figures.TITLES,
    example=Example("Simulated data", {"passes": "simulated-depletion.csv"}),
)
