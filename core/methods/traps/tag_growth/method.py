"""The declaration of `tag-growth`."""

from functools import partial

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.species import ConstantFit, ResultCell
from crabwise.core.common.steps import Steps, in_background
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.methods.traps.tag_growth import figures, notes, prose, sheets, tables, wording
from crabwise.core.methods.traps.tag_growth.fits import MANY_PAIRS, fit_study
from crabwise.core.methods.traps.tag_growth.inputs import read_recaptures
from crabwise.core.methods.traps.tag_growth.settings import GrowthSettings


def compute(inputs: Inputs[GrowthSettings]) -> Steps[Result]:
    found = read_recaptures(inputs.sheets)
    if not len(found.pairs):
        return Result("", {"animals": 0, "pairs": 0}, notes=[notes.NO_PAIRS()])
    if inputs.settings.model != "increments" and np.isnan(found.pairs.years).any():
        return Result("", notes=[notes.NO_TIMES()], refused=True)
    study = yield from fit_study(found, inputs.settings)
    # One of the checks fits two more models.
    said = yield from in_background(
        lambda: list(notes.notes(study)), 1, len(found.pairs) > MANY_PAIRS
    )
    has_both = found.is_from_log and len(inputs.sheets[sheets.PAIRS.name])
    return Result(
        wording.answer(study),
        tables.values(study),
        tables.tables(study),
        figures.figures(study),
        [*said, *([notes.PAIRS_UNUSED()] if has_both else [])],
        list(wording.key_estimates(study)),
        unused_sheets={sheets.CAPTURES.name, sheets.PAIRS.name} - {found.sheet},
        procedure=partial(prose.describe_procedure, study),
    )


def _curve(label: str, sex: str) -> ConstantFit:
    cells = {"l_infinity": tables.L_INFINITY, "growth_k": tables.K}
    return ConstantFit(
        f"Smooth curve, {label}",
        {constant: ResultCell(f.name, tables.SEXES.name, sex) for constant, f in cells.items()},
    )


METHOD = Method(
    name="tag-growth",
    assumptions="Tags neither slow growth nor are shed at a moult; an animal is as likely to be "
    "recaptured whether it grew or not; growth is the same in all years.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.DAVIDSON, references.FABENS, references.HIATT, references.PUNT),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheets.CAPTURES, sheets.PAIRS),
    needed_columns={sheets.CAPTURES.name: "size"},
    settings_type=GrowthSettings,
    common_settings=("model", "moulting", "legal_size_mm"),
    setting_figures={"legal_size_mm": "staircase", "start_size_mm": "staircase"},
    next_steps=(
        NextStep("Compare catch rates and sizes", "catch-rate"),
        NextStep("Estimate survival (Cormack–Jolly–Seber)", "cjs"),
        NextStep("Compare legal sizes (per recruit)", "per-recruit", "matrix"),
    ),
    constant_fits=(
        _curve("all animals", "all"),
        _curve("males", "male"),
        _curve("females", "female"),
    ),
    values=tables.VALUES,
    tables=tables.TABLES,
    figures=figures.TITLES,
    report_figures=("growth", "staircase"),
    data_series=dict.fromkeys(("growth", "liberty"), ("observed", "reference")),
    example=Example(
        "Simulated data", {"captures": "simulated-study-log.csv"}, {"legal_size_mm": 140}
    ),
)
