"""The declaration of `movement`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.methods.traps.movement import figures, notes, prose, sheets, tables, wording
from crabwise.core.methods.traps.movement.inputs import read_moves, summarise
from crabwise.core.methods.traps.movement.settings import MovementSettings


def compute(inputs: Inputs[MovementSettings]) -> Steps[Result]:
    settings, records = inputs.settings, read_moves(inputs.sheets)
    yield Progress(0.2)
    error_km = settings.position_error_m / 1000
    movement = yield from summarise(records, error_km, settings.size_class_mm)
    yield Progress(0.9)
    unused = [] if movement.has_distances else ["position_error_m", "overlay"]
    return Result(
        wording.answer(movement),
        tables.values(movement),
        tables.tables(movement, inputs.sheets[records.sheet]),
        figures.figures(movement, settings.overlay),
        list(notes.notes(movement, inputs.sheets)),
        wording.key_estimates(movement),
        unused_settings=unused + ["size_class_mm"] * (not movement.by_size),
        unused_sheets={"captures", "moves"} - {records.sheet},
        main_table="" if movement.has_distances else "sites",
        procedure=partial(prose.describe_procedure, movement),
    )


METHOD = Method(
    name="movement",
    assumptions="Tags and positions are read rightly, and animals move independently of each "
    "other. A straight line is the least that an animal travelled.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.FISHER, references.ZAR, references.CLOPPER),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheets.CAPTURES, sheets.SITES, sheets.MOVES),
    settings_type=MovementSettings,
    setting_figures={"position_error_m": "rose", "overlay": "map"},
    next_steps=(
        NextStep("See how fast they grow", "tag-growth"),
        NextStep("See catch rates and sizes", "catch-rate"),
    ),
    values=tables.VALUES,
    tables=(tables.SEXES, tables.SIZES, tables.SITES, tables.MOVES),
    figures=figures.TITLES,
    report_figures=("map", "rose"),
    data_series={
        "map": ("moves", "releases", "sites", "overlay"),
        "rose": ("bearings",),
        "days": ("observed",),
        "sizes": ("observed",),
        "sites": ("moves",),
    },
    example=Example(
        "Simulated data",
        {"captures": "simulated-study-log.csv", "sites": "simulated-study-sites.csv"},
    ),
)
