"""The declaration of `biomass`, and its result."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.settings import untyped
from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import (
    count_of,
    format_large,
    format_significant,
    join_words,
    natural_sort_key,
)
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.maps import OVERLAY
from crabwise.core.methods.trawl import maps
from crabwise.core.methods.trawl.biomass import figures, tables
from crabwise.core.methods.trawl.catches import Catches
from crabwise.core.methods.trawl.settings import EXAMPLE_FILES, MAP_STYLE, SURVEY_SETTINGS
from crabwise.core.methods.trawl.sheets import HAULS, SPECIMENS, STRATA
from crabwise.core.methods.trawl.study import TRAWL_SURVEY
from crabwise.core.methods.trawl.survey import (
    NO_AREA,
    Survey,
    estimate_fields,
    haul_parts,
    surveys_of,
)
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import Z

_INTERVALS = {"t": "t", "lognormal": "log-normal", "bootstrap": "bootstrap"}
_GROUNDS = {"traced": "the traced outline's", "drawn": "your outline's", "strata": "the strata's"}


def compute(inputs: Inputs[Any]) -> Steps[Result]:
    surveys, warnings = yield from surveys_of(inputs)
    catches, latest = surveys[0].catches, surveys[-1]
    tonnes, numbers = catches.kg / 1000, catches.total(1.0)
    rows = [_row(survey, tonnes, numbers) for survey in surveys]
    values, reports = rows[-1], list(_reported(inputs.sheets["reports"]))
    history = [row | {"source": "the hauls"} for row in rows] + reports if reports else rows
    estimates = tables.SURVEYS.from_rows(
        sorted(history, key=lambda row: natural_sort_key(row["survey"] or "~")),
        f"95 % {_INTERVALS[inputs.settings['interval']]} intervals.",
    )
    by_haul = _by_haul(catches, tonnes, numbers, inputs.settings["catchability"])
    hauls = tables.HAULS.from_blocks(haul_parts(surveys, by_haul))
    strata = tables.STRATA.from_blocks(
        [_by_stratum(s, tonnes) for s in surveys if s.ground.source == "strata"]
    )
    drawings = {"map": maps.mapped(maps.hauls_and_outline, surveys)}
    for name, column, label in (
        ("density", "density_t_km2", "Density (t/km²)"),
        ("mean-length", "mean_length", "Mean length (mm)"),
        ("males", "male_share", "Share of males"),
    ):
        if not np.isnan(by_haul[column]).all():
            drawings[name] = maps.mapped(
                maps.values_by_haul, surveys, by_haul[column], label, name == "density"
            )
    if sampled := [
        s
        for s in surveys[::-1]
        if s.in_mean.any() and not np.isnan(tonnes[s.rows][s.in_mean]).any()
    ]:
        drawings["catches"] = LazyFigure.each(
            lambda survey: figures.densities(survey.density(tonnes)[survey.in_mean], survey.name),
            [survey.name for survey in sampled],
            sampled,
        )
    drawings["history"] = LazyFigure.of(figures.history, estimates)
    return Result(
        _answer(latest, values, len(surveys)),
        values,
        [estimates, strata, hauls],
        {name: drawing for name, drawing in drawings.items() if drawing},
        [*warnings, *_cautions(surveys, rows, inputs.settings)],
        refused=not any(survey.ground.source for survey in surveys),
    )


def _row(survey: Survey, tonnes: Floats, numbers: Floats) -> dict[str, Any]:
    estimate, own = survey.estimate(tonnes), survey.in_mean
    density = survey.density(tonnes)[own]
    total = estimate.total or np.nan
    return {
        "survey": survey.name or None,
        **{"biomass_t": estimate.total, "low_t": estimate.low, "high_t": estimate.high},
        **{"se_t": estimate.se, "cv": estimate.se / total, "df": estimate.df},
        "relative_amplitude": 1 - estimate.low / total,
        "area_km2": survey.area,
        "density_t_km2": estimate.total / survey.area
        if survey.area > 0
        else density.mean()
        if own.any()
        else np.nan,
        "hauls": int(own.sum()),
        **estimate_fields("abundance", survey.estimate(numbers)),
    }


def _reported(reports: SheetData) -> Iterator[dict[str, Any]]:
    for at in range(len(reports)):
        row = {name: values[at] for name, values in reports.columns.items()}
        biomass = row["biomass_t"]
        margin = (
            Z * row["se_t"]
            if np.isnan(row["error_percent"])
            else biomass * row["error_percent"] / 100
        )
        for end, otherwise in (
            ("low_t", np.maximum(biomass - margin, 0)),
            ("high_t", biomass + margin),
        ):
            row[end] = otherwise if np.isnan(row[end]) else row[end]
        yield row | {
            "source": "a report",
            "cv": row["se_t"] / (biomass or np.nan),
            "relative_amplitude": 1 - row["low_t"] / (biomass or np.nan),
            "density_t_km2": biomass / row["area_km2"],
        }


def _by_haul(
    catches: Catches, tonnes: Floats, numbers: Floats, catchability: float
) -> dict[str, Any]:
    own, swept = catches.specimens, catches.swept

    def total(each: Any) -> Floats:
        return group_sums(own.haul, own.raised * each, len(swept))

    males = total(own.sex == "male")
    return {
        "haul": catches.hauls.names("haul"),
        "catch_kg": 1000 * tonnes,
        "swept_km2": swept,
        "density_t_km2": tonnes / swept / catchability,
        "animals_km2": numbers / swept / catchability,
        "mean_length": safe_divide(total(own.length), total(1.0)),
        "male_share": safe_divide(males, males + total(own.sex == "female")),
    }


def _by_stratum(survey: Survey, tonnes: Floats) -> dict[str, Any]:
    strata = survey.strata(tonnes)
    return {
        "survey": survey.name or None,
        "stratum": survey.ground.names,
        "area_km2": survey.ground.areas,
        "density_t_km2": strata.density,
        "hauls": strata.hauls,
        "biomass_t": strata.total,
        "se_t": np.sqrt(
            np.where((strata.hauls > 1) & (strata.variance > 0), strata.variance, np.nan)
        ),
    }


def _answer(survey: Survey, row: Mapping[str, Any], surveys: int) -> str:
    start = (
        f"In {survey.name}{f', the latest of {surveys} surveys,' * (surveys > 1)} the"
        if survey.name
        else "The"
    )
    if not survey.ground.source and not np.isnan(row["density_t_km2"]):
        density = format_significant(row["density_t_km2"])
        return f"{start} mean density is {density} t/km², but biomass needs an area. {NO_AREA}"
    if np.isnan(row["biomass_t"]):
        return f"{start} hauls give no estimate; the warnings say why."
    if not row["hauls"]:
        return f"{start} hauls caught nothing, so there is no stock to outline."
    interval = (
        "no interval"
        if np.isnan(row["se_t"])
        else f"95 % interval {format_large(row['low_t'])} to {format_large(row['high_t'])}"
    )
    ground = (
        f"{_GROUNDS.get(survey.ground.source, '')} {format_large(row['area_km2'], 4)} km²".strip()
    )
    chosen = " of the animals that pass the filters" * survey.catches.is_filtered
    numbers = (
        "" if np.isnan(row["abundance"]) else f" That is {format_large(row['abundance'])} animals."
    )
    return (
        f"{start} biomass{chosen} is {format_large(row['biomass_t'])} t ({interval}), from "
        f"{count_of(row['hauls'], 'haul')} over {ground}.{numbers}"
    )


def _cautions(
    surveys: Sequence[Survey], rows: Sequence[Mapping[str, Any]], settings: Mapping[str, Any]
) -> Iterator[str]:
    def where(chosen: Sequence[bool]) -> str:
        names = [survey.name for survey, own in zip(surveys, chosen, strict=True) if own]
        return f" ({join_words(names)})" if len(surveys) > 1 else ""

    alike = [
        s.hauls_by_stratum.max() > 1 and np.isnan(row["se_t"]) and not np.isnan(row["biomass_t"])
        for s, row in zip(surveys, rows, strict=True)
    ]
    if any(alike):
        yield (
            f"The hauls show no sampling variation{where(alike)}, so no interval can be worked out."
        )
    if any(no_area := [not survey.ground.source for survey in surveys]) and len(surveys) > 1:
        yield f"There is no area{where(no_area)}. {NO_AREA}"
    if settings["interval"] == "t" and any(skewed := [row["cv"] > 0.3 for row in rows]):
        yield (
            f"The CV is above 0.3{where(skewed)}: a few hauls carry the total, and the log-normal "
            "interval is likely to be truer than t."
        )
    if any(survey.ground.source == "traced" for survey in surveys):
        yield "The interval takes the traced area as exact, so it is somewhat too narrow."
    if not surveys[0].catches.has_numbers:
        yield "There is no number of animals: that needs specimens, and the weight of some."


METHOD = Method(
    name="biomass",
    question="How much is out there?",
    title="Swept-area biomass",
    assumptions="Hauls are a random sample of the area, or of each stratum, and the net takes the "
    "stated share of the animals in its path. Sizes that pass through the mesh are not counted.",
    procedure="Biomass was estimated by the swept-area method (Roa and Bahamonde 1993), as each "
    "stratum's area times the mean density of its random hauls, over catchability. Its variance "
    "is that of stratified random sampling.",
    references=(references.ROA,),
    compute=compute,
    study=TRAWL_SURVEY,
    sheets=(HAULS, SPECIMENS, STRATA, tables.REPORTS),
    settings_type=untyped((*SURVEY_SETTINGS, MAP_STYLE, OVERLAY)),
    values=(*tables.BIOMASS, *tables.GROUND, *tables.NUMBERS),
    tables=(tables.SURVEYS, tables.STRATA, tables.HAULS),
    figures={
        "map": "Map: hauls and outline",
        "density": "Map: density",
        "mean-length": "Map: mean length",
        "males": "Map: share of males",
        "history": "Biomass by survey",
        "catches": "Spread of the catches",
    },
    example=Example("Simulated data", EXAMPLE_FILES),
)
