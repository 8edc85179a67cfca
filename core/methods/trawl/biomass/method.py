"""The declaration of `biomass`."""

from dataclasses import replace
from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import natural_sort_key
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.species_presets import SQUAT_LOBSTER
from crabwise.core.methods.trawl.biomass import (
    composition_tables,
    figures,
    notes,
    prose,
    tables,
    wording,
)
from crabwise.core.methods.trawl.biomass.composition import estimate_composition
from crabwise.core.methods.trawl.biomass.composition_figures import composition_figures
from crabwise.core.methods.trawl.biomass.inputs import read_reports
from crabwise.core.methods.trawl.biomass.settings import BiomassSettings
from crabwise.core.methods.trawl.biomass.sheets import CLASSES, REPORTS
from crabwise.core.methods.trawl.inputs import read_surveys
from crabwise.core.methods.trawl.sheets import EXAMPLE_FILES, HAULS, SPECIMENS, STRATA
from crabwise.core.methods.trawl.study import TRAWL_SURVEY
from crabwise.core.methods.trawl.tables import haul_table
from crabwise.core.methods.trawl.total_notes import judge_totals
from crabwise.core.methods.trawl.wording import survey_subject
from crabwise.core.trawl.biomass import summarise_survey


def compute(inputs: Inputs[BiomassSettings]) -> Steps[Result]:
    settings = inputs.settings
    has_classes = settings.composition.has_classes or len(inputs.sheets["classes"]) > 0
    series = yield from read_surveys(inputs.sheets, settings.survey, needs_samples=has_classes)
    tonnes, animals = series.catches.kg / 1000, series.catches.total(1.0)
    estimates = [summarise_survey(survey, tonnes, animals) for survey in series.surveys]
    history = [*estimates, *read_reports(inputs.sheets["reports"])]
    # A survey without a name is taken to be the latest.
    history.sort(key=lambda estimate: natural_sort_key(estimate.survey or "~"))
    by_haul = tables.haul_columns(series, tonnes, animals)
    supported, found = judge_totals(series, [tonnes, animals], "t")
    standing = [estimates[series.surveys.index(survey)] for survey in supported]
    found = [notes.with_density(note, series, estimates[-1]) for note in found]
    unsupported = [each for each in estimates if each not in standing]
    plotted = [each for each in history if each not in unsupported]
    drawn = figures.figures(series, by_haul, plotted, settings.maps)
    stock = yield from estimate_composition(
        series, inputs.sheets["specimens"], inputs.sheets["classes"], settings.composition
    )
    shown = stock.in_surveys(supported)
    hauls = sum(each.hauls or 0 for each in standing)
    drawn |= composition_figures(shown, settings.composition.legal_size_mm, hauls)
    best = ["history"] if len(standing) > 1 else []
    reported = ["sizes", *["history"] * (len(plotted) > 1), "classes", "density"]
    return Result(
        " ".join([wording.answer(series, standing), *wording.describe_classes(shown, series)]),
        tables.survey_row(estimates[-1]),
        [
            tables.surveys_table(history, series, tonnes),
            tables.strata_table(series, tonnes),
            haul_table(tables.HAULS, series, by_haul),
            *composition_tables.composition_tables(stock, settings.survey.interval),
        ],
        {name: drawn[name] for name in figures.TITLES if name in drawn},
        [
            *found,
            *notes.abundance_notes(series),
            *notes.class_notes(series, shown, settings.composition),
        ],
        estimates=list(tables.key_estimates(standing, len(estimates) == 1)),
        subject=list(survey_subject(series.hauls)),
        unused_settings=(*series.unused_settings, *["legal_size_mm"] * (not stock.classes)),
        refused=not series.has_area,
        main_figure=next((name for name in (*best, "density", "catches") if name in drawn), ""),
        report_figures=[name for name in reported if name in drawn],
        further_report_tables=["classes"] * bool(shown.classes),
        procedure=partial(prose.describe_procedure, series, shown, settings.composition),
    )


METHOD = Method(
    name="biomass",
    assumptions="Hauls are a random sample of the area, or of each stratum, and the net takes the "
    "stated share of the animals in its path. Sizes that pass through the mesh are not counted.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.ROA,),
    compute=compute,
    study=TRAWL_SURVEY,
    sheets=(HAULS, replace(SPECIMENS, unused=("clutch",)), STRATA, REPORTS, CLASSES),
    settings_type=BiomassSettings,
    common_settings=(
        *("area_km2", "outlines", "catchability"),
        *("legal_size_mm", "mature_codes", "map_style"),
    ),
    setting_figures={
        **dict.fromkeys(("outline", "outlines", "longest_side_km", "holes", "land"), "map"),
        **dict.fromkeys(("legal_size_mm", "mature_codes", "mature_size_mm"), "classes"),
        "class_width": "sizes",
        "map_style": "density",
    },
    next_steps=(
        NextStep("Find the year-classes (mixture)", "mixture", columns={"specimens": "length"}),
        NextStep("Map the eggs (Egg production)", "eggs"),
    ),
    values=tables.VALUES,
    tables=(
        *(tables.SURVEYS, tables.STRATA, tables.HAULS),
        *(composition_tables.CLASSES, composition_tables.SEXES, composition_tables.SIZES),
    ),
    figures=figures.TITLES,
    report_figures=("density",),
    data_series=figures.DATA_SERIES,
    example=Example(
        "Simulated data",
        EXAMPLE_FILES | {"reports": "published-surveys.csv"},
        species={"subject": SQUAT_LOBSTER},
    ),
)
