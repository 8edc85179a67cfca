"""The declaration of `maturity`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Steps
from crabwise.core.methods.life_history.maturity import figures, notes, prose, tables, wording
from crabwise.core.methods.life_history.maturity.fits import (
    choose_basis,
    fit_maturation,
    with_other_part,
)
from crabwise.core.methods.life_history.maturity.settings import MaturitySettings
from crabwise.core.methods.life_history.maturity.sheets import ANIMALS
from crabwise.core.methods.life_history.sheets import example_of
from crabwise.core.methods.life_history.steps import steps_to
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[MaturitySettings]) -> Steps[Result]:
    data, settings = with_other_part(inputs.sheets[ANIMALS.name]), inputs.settings
    basis = choose_basis(data, settings)
    if basis == "stage" and not settings.mature:
        return Result("", notes=[notes.ask_for_codes(data)], refused=True)
    found = yield from fit_maturation(data, basis, settings)
    return Result(
        wording.answer(found),
        tables.describe_group(found.fitted[0], settings.legal_size) if found.fitted else {},
        tables.tables(found),
        figures.figures(found),
        list(notes.notes(found)),
        wording.key_estimates(found),
        unused_settings=["mature"] * (basis != "stage") + ["other_part"] * (basis != "part"),
        procedure=partial(prose.describe_procedure, found),
    )


METHOD = Method(
    name="maturity",
    assumptions="Mature and immature animals of one size are equally easy to catch, and each is "
    "independent of the others. The share mature rises with size as a logistic curve.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.SOMERTON, references.VENZON),
    compute=compute,
    presumes_species=False,
    sheets=(ANIMALS,),
    settings_type=MaturitySettings,
    setting_figures={"legal_size": "ogive"},
    next_steps=steps_to("elefan", "per-recruit"),
    constant_fits=tables.CONSTANT_FITS,
    values=tables.VALUES,
    tables=(tables.FITS, tables.LINES, tables.BERRIED),
    figures=figures.TITLES,
    report_figures=("classified", "ogive"),
    data_series=dict.fromkeys(("classified", "ogive"), ("observed",)),
    example=example_of(ANIMALS.name, legal_size=90),
)
