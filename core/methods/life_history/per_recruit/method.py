"""The declaration of `per-recruit`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.life_history.per_recruit import ByMoults
from crabwise.core.methods.life_history.per_recruit import figures, notes, prose, tables, wording
from crabwise.core.methods.life_history.per_recruit.inputs import (
    missing_settings,
    read_errors,
    read_stock,
)
from crabwise.core.methods.life_history.per_recruit.rules import Fishery
from crabwise.core.methods.life_history.per_recruit.settings import MATRIX, PerRecruitSettings
from crabwise.core.methods.life_history.settings import GrowthSettings
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[PerRecruitSettings]) -> Result:
    if missing := missing_settings(inputs):
        return Result("", notes=[notes.ask_for(missing)], refused=True)
    stock = read_stock(inputs)
    fishery = Fishery(stock, read_errors(inputs.settings, stock), inputs.settings)
    unused = GrowthSettings.declared if isinstance(stock.growth, ByMoults) else ()
    return Result(
        wording.answer(fishery),
        tables.values(fishery),
        [tables.rules_table(fishery)],
        figures.figures(fishery),
        list(notes.notes(fishery)),
        wording.key_estimates(fishery),
        unused_settings=[setting.name for setting in unused],
        procedure=partial(prose.describe_procedure, fishery),
    )


METHOD = Method(
    name="per-recruit",
    assumptions="The stock is in a steady state; fishing changes neither recruitment, growth nor "
    "maturity; the rules are obeyed; no female goes short of a mate.",
    aim=prose.AIM,
    references=(references.BEVERTON,),
    compute=compute,
    opens_on_results=True,
    sheets=(MATRIX,),
    settings_type=PerRecruitSettings,
    common_settings=(
        *("fishing_mortality", "legal_size", "legal_sizes", "berried_share", "discard_mortality"),
        *("sexes", "l_infinity", "k", "mortality", "selection", "maturity"),
    ),
    setting_figures={"legal_sizes": "rules"},
    values=tables.VALUES,
    tables=(tables.RULES,),
    figures=figures.TITLES,
    report_figures=("surfaces", "rules"),
    example=Example(
        "Simulated data",
        {},
        {"l_infinity": 160, "k": 0.6, "mortality": 0.45, "fishing_mortality": 0.5, "legal_size": 70}
        | {"selection": (40, 52), "maturity": (100, 118)},
    ),
)
