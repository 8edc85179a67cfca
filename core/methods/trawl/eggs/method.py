"""The declaration of `eggs`."""

from dataclasses import replace
from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.species import ConstantFit, ResultCell
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.species_presets import SQUAT_LOBSTER
from crabwise.core.methods.trawl.eggs import figures, notes, prose, tables, wording
from crabwise.core.methods.trawl.eggs.inputs import estimate_reproduction, read_clutches
from crabwise.core.methods.trawl.eggs.settings import EggSettings
from crabwise.core.methods.trawl.inputs import read_surveys
from crabwise.core.methods.trawl.notes import survey_places
from crabwise.core.methods.trawl.sheets import EXAMPLE_FILES, HAULS, SPECIMENS, STRATA
from crabwise.core.methods.trawl.study import TRAWL_SURVEY
from crabwise.core.methods.trawl.total_notes import judge_totals
from crabwise.core.methods.trawl.wording import survey_subject


def compute(inputs: Inputs[EggSettings]) -> Steps[Result]:
    settings = inputs.settings
    series = yield from read_surveys(inputs.sheets, settings.survey, needs_samples=True)
    specimens = series.catches.specimens
    states = read_clutches(specimens, settings)
    if not settings.berried:
        return Result("", notes=[notes.ask_for_codes(specimens.clutch[states.coded])], refused=True)
    yield Progress(1)
    caught, estimates = estimate_reproduction(series, states, settings)
    yield Progress(1)
    supported, found = judge_totals(series, [caught.eggs], "eggs")
    standing = [each for each in estimates if each.survey in supported]
    has_l50 = any(each.supported_l50 for each in standing)
    has_ogive = any(each.l50 for each in estimates)
    found += notes.clutch_notes(specimens, states, settings, has_l50)
    for each in standing[::-1]:
        found += notes.maturity_notes(each, survey_places(each.survey, series.surveys), settings)
    return Result(
        wording.answer(series, standing),
        tables.survey_row(estimates[-1]),
        [
            tables.totals_table(estimates, settings.survey.interval),
            tables.hauls_table(series, caught),
        ],
        figures.figures(series, caught, estimates, settings.maps),
        found,
        estimates=list(tables.key_estimates(standing, len(estimates) == 1)),
        subject=list(survey_subject(series.hauls)),
        unused_settings=() if states.berried.any() else ("eggs_a", "eggs_b"),
        refused=not series.has_area,
        procedure=partial(prose.describe_procedure, series, states, has_ogive, settings),
    )


METHOD = Method(
    name="eggs",
    assumptions="The measured animals are a random sample of each haul, and eggs per female depend "
    "on length alone. The total is of eggs being carried when the survey was made.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.ROA,),
    compute=compute,
    study=TRAWL_SURVEY,
    sheets=(HAULS, replace(SPECIMENS, required=True), STRATA),
    needed_columns={"specimens": "clutch"},
    settings_type=EggSettings,
    common_settings=("berried", "mature", "eggs_a", "eggs_b", "area_km2", "catchability"),
    setting_figures={
        **dict.fromkeys(("mature", "maturity_error"), "maturity"),
        **dict.fromkeys(("outline", "outlines", "map_style", "overlay"), "map"),
    },
    next_steps=(
        NextStep("Find the year-classes (mixture)", "mixture", columns={"specimens": "length"}),
        NextStep("Weigh the stock (Swept-area biomass)", "biomass"),
    ),
    constant_fits=(
        ConstantFit("Females of the latest survey", {"maturity_l50": ResultCell("l50")}),
    ),
    values=tables.VALUES,
    tables=(tables.TOTALS, tables.HAULS),
    figures=figures.TITLES,
    report_figures=("map", "maturity"),
    data_series=figures.DATA_SERIES,
    example=Example(
        "Simulated data",
        EXAMPLE_FILES,
        {"berried": ("berried",), "mature": ("spent",)},
        {"subject": SQUAT_LOBSTER},
    ),
)
