"""The declaration of `catch-curve`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.result import Result
from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.methods.life_history.animals import measured
from crabwise.core.methods.life_history.catch_curve import figures, notes, prose, tables, wording
from crabwise.core.methods.life_history.catch_curve.fits import fit_deaths
from crabwise.core.methods.life_history.catch_curve.settings import LENGTHS, CatchCurveSettings
from crabwise.core.methods.life_history.sheets import example_of
from crabwise.core.methods.life_history.steps import steps_to
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[CatchCurveSettings]) -> Result:
    animals, given = measured(inputs.sheets[LENGTHS.name], "length"), inputs.settings.growth
    if not (given.l_infinity and given.k):
        return Result("", notes=[notes.NEEDS_GROWTH()], refused=True)
    deaths = fit_deaths(animals, VonBertalanffy(given.l_infinity, given.k), inputs.settings)
    return Result(
        wording.answer(deaths),
        tables.values(deaths),
        tables.tables(deaths),
        figures.figures(deaths),
        list(notes.notes(deaths)),
        wording.key_estimates(deaths),
        unused_settings=["mortality_se"] if deaths.guess else ["guess"],
        procedure=partial(prose.describe_procedure, deaths),
    )


METHOD = Method(
    name="catch-curve",
    assumptions="Recruitment and mortality have been steady for a lifetime, the gear catches all "
    "the fitted sizes alike, and the growth curve is right. Traps that favour large animals make Z "
    "too low.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(
        *(references.PAULY_CATCH_CURVE, references.BEVERTON),
        *(references.HAMEL, references.THEN, references.PAULY_MORTALITY),
    ),
    compute=compute,
    sheets=(LENGTHS,),
    settings_type=CatchCurveSettings,
    common_settings=("l_infinity", "k", "from_size", "to_size", "mortality", "oldest_age"),
    setting_figures=dict.fromkeys(("temperature", "guess"), "guesses"),
    next_steps=steps_to("per-recruit"),
    constant_fits=tables.CONSTANT_FITS,
    values=tables.VALUES,
    tables=(tables.MORTALITY, tables.CLASSES),
    figures=figures.TITLES,
    report_figures=("catch-curve",),
    data_series=figures.DATA_SERIES,
    example=example_of(LENGTHS.name, l_infinity=160, k=0.6, oldest_age=12),
)
