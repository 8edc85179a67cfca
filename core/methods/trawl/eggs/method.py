"""The declaration of `eggs`, and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import Choice, Labels, Number
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.table import Field, TableSpec, in_section, with_interval
from crabwise.core.common.arrays import Array, Floats, Mask, safe_divide
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import (
    count_of,
    format_large,
    format_percent,
    join_words,
    natural_sort_key,
    quote,
    with_subject,
)
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.maps import OVERLAY
from crabwise.core.methods.trawl import maps
from crabwise.core.methods.trawl.biomass.tables import SURVEY
from crabwise.core.methods.trawl.catches import Catches
from crabwise.core.methods.trawl.eggs.maturity import maturity_of, ogive
from crabwise.core.methods.trawl.settings import EXAMPLE_FILES, MAP_STYLE, PAPER, SURVEY_SETTINGS
from crabwise.core.methods.trawl.sheets import HAULS, SPECIMENS, STRATA
from crabwise.core.methods.trawl.study import TRAWL_SURVEY
from crabwise.core.methods.trawl.survey import NO_AREA, estimate_fields, haul_parts, surveys_of
from crabwise.core.stats.groups import group_sums

# a and b, in eggs = a·mm^b.
_SQUAT_LOBSTER = (0.015, 3.844)
_EGGS = (*with_interval(Field("eggs", "Eggs", "vast")), Field("eggs_se", "SE", "vast"))
_BERRIED = (
    *with_interval(Field("berried", "Berried females", "vast")),
    Field("berried_share", "Share of females berried", "share"),
    Field("eggs_per_female", "Eggs per berried female"),
)
_L50 = (
    *with_interval(Field("l50", "Size at 50 % maturity", "measure", "mm")),
    Field("l50_se", "SE", unit="mm"),
)
TOTALS = TableSpec(
    "surveys",
    "Totals",
    (
        SURVEY,
        *in_section("Eggs", *_EGGS, Field("area_km2", "Area", "animals", "km²")),
        *in_section("Berried females", *_BERRIED),
        *in_section("Maturity", *_L50),
    ),
    key=("survey",),
)
BY_HAUL = TableSpec(
    "hauls",
    "By haul",
    (
        SURVEY,
        Field("haul", "Haul", "text"),
        Field("in_mean", "In the mean", "text"),
        Field("eggs_km2", "Eggs per km²", "vast"),
        Field("females_km2", "Females per km²"),
        *_BERRIED[3:],
    ),
    key=("survey", "haul"),
)


def _coded(clutch: Array, codes: Sequence[str]) -> Mask:
    wanted = {code.casefold() for code in codes}
    return np.array([code.casefold() in wanted for code in clutch], bool)


def _fecundity(catches: Catches, berried: Mask, settings: Mapping[str, Any]) -> Floats:
    """The eggs that each specimen carries."""
    own = catches.specimens
    length = own.length
    if settings["fecundity_at"] == "mean":
        totals = (group_sums(own.haul, own.raised * berried * each) for each in (length, 1))
        length = np.nan_to_num(safe_divide(*totals))[own.haul]
    eggs: Floats = berried * settings["eggs_a"] * length ** settings["eggs_b"]
    return eggs


def compute(inputs: Inputs[Any]) -> Steps[Result]:
    settings, (surveys, warnings) = inputs.settings, (yield from surveys_of(inputs))
    catches = surveys[0].catches
    own = catches.specimens
    female = own.sex == "female"
    coded = female & (own.clutch != "") & (own.measured > 0)
    if not coded.any():
        raise InputError("No female has a clutch code. Enter the specimens' sex and clutch.")
    if not settings["berried"]:
        codes = join_words(
            map(quote, sorted(set(own.clutch[coded]), key=natural_sort_key)), most=12
        )
        return Result(
            "Tick the “Codes that mean berried” in the settings, since agencies differ. The "
            f"females have {codes}.",
            refused=True,
        )
    if not catches.has_numbers:
        raise InputError(
            "Counting females in the catch needs a weight: of each haul's sample, of some animals, "
            "or a and b in the settings."
        )
    berried = female & _coded(own.clutch, settings["berried"])
    mature = berried | _coded(own.clutch, settings["mature"])
    eggs, carriers, females = map(
        catches.total, (_fecundity(catches, berried, settings), berried * 1.0, female * 1.0)
    )
    rows, curves = [], []
    for survey in surveys:
        at = coded & np.isin(own.haul, survey.rows)
        maturity = maturity_of(own.length[at], mature[at], own.measured[at])
        warnings += [with_subject(survey.name, maturity.why_not)] if maturity.why_not else []
        curves += [(maturity, survey.name)] * bool(at.any())
        row = estimate_fields("eggs", survey.estimate(eggs)) | maturity.size_at_half()
        row |= estimate_fields("berried", survey.estimate(carriers))
        row["berried_share"] = row["berried"] / (survey.estimate(females).total or np.nan)
        row["eggs_per_female"] = row["eggs"] / (row["berried"] or np.nan)
        rows.append({"survey": survey.name or None, "area_km2": survey.area, **row})

    effort = catches.swept * settings["catchability"]
    by_haul = {
        "haul": catches.hauls.names("haul"),
        "eggs_km2": eggs / effort,
        "females_km2": females / effort,
        "berried_share": safe_divide(carriers, females),
        "eggs_per_female": safe_divide(eggs, carriers),
    }
    hauls = BY_HAUL.from_blocks(haul_parts(surveys, by_haul))
    drawings = {
        "map": maps.mapped(
            maps.values_by_haul,
            surveys,
            eggs / effort / 1e6,
            "Egg density (millions per km²)",
            True,
        ),
        "maturity": LazyFigure.each(
            lambda pair: ogive(*pair), [name for _, name in curves[::-1]], curves[::-1]
        ),
    }
    if blank := own.measured[female & (own.clutch == "")].sum():
        warnings.append(
            f"{count_of(round(blank), 'female')} with no clutch code count as not berried, and are "
            "left out of the size at maturity."
        )
    if not berried.any():
        warnings.append(
            f"No female has the code {join_words(map(quote, settings['berried']), joint='or')}."
        )
    if (settings["eggs_a"], settings["eggs_b"]) == _SQUAT_LOBSTER:
        warnings.append(
            "Eggs per female are the squat lobster's. For another species, enter its own."
        )
    has_area = any(survey.ground.source for survey in surveys)
    return Result(
        _answer(rows[-1]) if has_area else f"The total of eggs needs an area. {NO_AREA}",
        rows[-1],
        [TOTALS.from_rows(rows, "The intervals leave out any error in eggs per female."), hauls],
        {name: drawing for name, drawing in drawings.items() if drawing},
        warnings,
        refused=not has_area,
    )


def _answer(row: Mapping[str, Any]) -> str:
    start = f"In {row['survey']} the" if row["survey"] else "The"
    if np.isnan(row["eggs"]):
        return f"{start} hauls give no total of eggs; the warnings say why."
    words = f"{start} stock carries {format_large(row['eggs'])} eggs"
    if not np.isnan(row["eggs_se"]):
        words += (
            f" (95 % interval {format_large(row['eggs_low'])} to {format_large(row['eggs_high'])})"
        )
    if not np.isnan(row["berried_share"]):
        words += f"; {format_percent(row['berried_share'])} % of females are berried"
    if "l50" in row:
        words += (
            f". Half are mature at {row['l50']:.1f} mm ({row['l50_low']:.1f} to "
            f"{row['l50_high']:.1f})"
        )
    return words + "."


METHOD = Method(
    name="eggs",
    question="Where are the eggs?",
    title="Egg production and maturity",
    assumptions="The measured animals are a random sample of each haul, and eggs per female depend "
    "on length alone. The total is of eggs being carried when the survey was made.",
    procedure="Egg production was estimated by raising the berried females in each haul's "
    "sample, with fecundity as a power of length, over the swept and the stock's area (Roa and "
    "Bahamonde 1993). Size at 50 % maturity is from a logistic regression, with a delta-method "
    "interval.",
    references=(references.ROA,),
    compute=compute,
    study=TRAWL_SURVEY,
    sheets=(HAULS, replace(SPECIMENS, required=True), STRATA),
    settings_type=untyped(
        (
            Labels(
                name="berried",
                label="Codes that mean berried",
                default=(),
                sheets=("specimens",),
                column="clutch",
                help="The clutch codes of females that carry eggs.",
                source="Agencies differ, so none is assumed",
            ),
            Labels(
                name="mature",
                label="Other codes that mean mature",
                default=(),
                sheets=("specimens",),
                column="clutch",
                help="Females that have bred but carry no eggs now. Berried ones count as mature "
                "anyway.",
                source="Agencies differ, so none is assumed",
            ),
            *(
                Number(
                    name=name,
                    label=label,
                    default=default,
                    low=1e-12,
                    high=high,
                    help="For the eggs of one female, from her length in millimetres.",
                    source="Palma and Arana 1990, for the squat lobster",
                )
                for name, label, default, high in (
                    ("eggs_a", "a, in eggs = a·lengthᵇ", _SQUAT_LOBSTER[0], 1e9),
                    ("eggs_b", "b", _SQUAT_LOBSTER[1], 8),
                )
            ),
            Choice(
                name="fecundity_at",
                label="Work eggs out",
                default="each",
                options={"each": "For each female", "mean": "At each haul's mean length"},
                help="The mean length gives a few per cent too few, since eggs curve upward with size.",
                source=f"{PAPER} use the mean length",
            ),
            *SURVEY_SETTINGS,
            MAP_STYLE,
            OVERLAY,
        )
    ),
    values=(*_EGGS, *_BERRIED, *_L50),
    tables=(TOTALS, BY_HAUL),
    figures={"map": "Map: egg density", "maturity": "Size at maturity"},
    example=Example(
        "Simulated data", EXAMPLE_FILES, {"berried": ("berried",), "mature": ("spent",)}
    ),
)
