"""The declaration of `size-weight`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.life_history.sheets import example_of
from crabwise.core.methods.life_history.size_weight import figures, notes, prose, tables, wording
from crabwise.core.methods.life_history.size_weight.fits import read_relations
from crabwise.core.methods.life_history.size_weight.sheets import ANIMALS
from crabwise.core.methods.life_history.steps import steps_to
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[Settings]) -> Result:
    relations = read_relations(inputs.sheets[ANIMALS.name])
    main, drawn = relations[0], figures.figures(relations)
    found = [note for own in relations for note in notes.notes(own, own is main)]
    if not main.fits:
        return Result("", {"n": main.animals.n}, figures=drawn, notes=found)
    return Result(
        wording.answer(relations),
        tables.values(relations),
        tables.tables(relations),
        drawn,
        found,
        wording.key_estimates(main),
        procedure=partial(prose.describe_procedure, relations),
    )


METHOD = Method(
    name="size-weight",
    assumptions="The animals are whole and independent of each other, and scatter about one power "
    "curve by the same share at every size.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.BASKERVILLE,),
    compute=compute,
    presumes_species=False,
    sheets=(ANIMALS,),
    settings_type=Settings,
    next_steps=steps_to("maturity", "elefan", "per-recruit"),
    constant_fits=tables.CONSTANT_FITS,
    values=tables.VALUES,
    tables=(tables.FITS, tables.FECUNDITY, tables.CONDITION),
    figures=figures.TITLES,
    report_figures=("weight", "fecundity"),
    data_series=dict.fromkeys(("weight", "fecundity"), ("observed",)),
    example=example_of(ANIMALS.name),
)
