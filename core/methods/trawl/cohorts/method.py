"""The declaration of `cohorts`, and its result."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.table import Field, TableSpec, with_interval
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, format_large, join_words, quote
from crabwise.core.methods.shared import references
from crabwise.core.methods.trawl.cohorts import figures
from crabwise.core.methods.trawl.cohorts.inputs import COHORTS, SETTINGS
from crabwise.core.methods.trawl.cohorts.model import Life, Stock

TRAJECTORY = TableSpec(
    "trajectory",
    "Year by year",
    (
        Field("year", "Year", "exact"),
        Field("biomass_t", "Biomass", unit="t"),
        Field("low_t", "Biomass, 95 % low", unit="t", optional=True),
        Field("high_t", "Biomass, 95 % high", unit="t", optional=True),
    ),
    key=("year",),
)
SENSITIVITY = TableSpec(
    "sensitivity",
    "If k and M are wrong",
    (
        Field("mortality", "M", unit="per year"),
        Field("k", "k", unit="per year"),
        Field("deviation_percent", "Mean deviation", "animals", "%"),
    ),
    key=("mortality", "k"),
)
_VALUES = (
    *with_interval(Field("increase_t_per_year", "Increase", unit="t a year"), "increase_"),
    *with_interval(Field("quota_t", "Quota", unit="t a year"), "quota_"),
    Field("peak_age", "Age of peak biomass", "score", "years"),
    Field("advance_km_per_year", "Advance of the front", unit="km a year", optional=True),
    Field("gain_t_per_km", "Gain", unit="t per km", optional=True),
)
RATES = TableSpec("rates", "Rates and quota", tuple(replace(f, optional=True) for f in _VALUES))


def compute(inputs: Inputs[Any]) -> Result:
    data, settings, closure = (
        inputs.sheets["cohorts"],
        inputs.settings,
        inputs.settings["closure_years"],
    )
    if len(set(data["group"])) > 1:
        raise InputError(
            f"These year-classes are from {join_words(dict.fromkeys(data['group']))}. Filter to one "
            "survey."
        )
    names, older, warnings = data.names("cohort"), data["age"] > closure, []
    kept = ~older if settings["older"] == "leave" else np.ones(len(data), bool)
    if older.any():
        warnings.append(
            f"{join_words(map(quote, names[older]))}: born before the closure, and so "
            + (
                "left out."
                if settings["older"] == "leave"
                else "fished in a way that the model ignores."
            )
        )
    if not kept.any():
        raise InputError(
            "Every year-class was born before the closure. Include them, or lengthen it."
        )
    life = Life(settings["k"], settings["b"], settings["mortality"])
    ages, biomass, se = (data[name][kept] for name in ("age", "biomass_t", "se_t"))
    stock = Stock(names[kept], ages, biomass, se, life, settings)

    years = np.arange(-closure, settings["years_ahead"] + 1.0)
    relative = life.relative_biomass(stock.ages, years)
    total, margin = stock.biomass @ relative, stock.margin(relative)
    columns = {"year": stock.on_axis(years), "biomass_t": total}
    columns |= {"low_t": np.maximum(total - margin, 0), "high_t": total + margin}
    each = {
        Field(f"cohort_{at + 1}", name, unit="t"): stock.biomass[at] * relative[at]
        for at, name in enumerate(stock.names)
    }
    gain = float(total[closure] - total[0])
    error = stock.margin(relative[:, closure] - relative[:, 0])
    increase = np.array([gain, gain - error, gain + error]) / closure
    quota = np.maximum(increase, 0) * settings["quota_percent"] / 100
    values = dict(
        zip((field.name for field in _VALUES), (*increase, *quota, life.peak_age), strict=False)
    )
    if advance := settings["advance_km"]:
        values |= {"advance_km_per_year": advance / closure, "gain_t_per_km": gain / advance}

    between = years[1:closure]
    between = between[stock.total(between) > 0]
    rows = [
        {"mortality": each_life.mortality, "k": each_life.k}
        | {
            "deviation_percent": 100
            * (stock.total(between, each_life) / stock.total(between) - 1).mean()
        }
        for each_life in (stock.varied if len(between) else ())
    ]
    if np.isnan(error):
        warnings.append("Without a standard error for every year-class, there are no intervals.")
    tables = [
        TRAJECTORY.from_columns(
            columns, more=each, note="Year-classes born after the survey are not included."
        ),
        RATES.from_rows([values]),
        SENSITIVITY.from_rows(rows, "From the estimate, over the years within the closure."),
    ]
    drawings = {
        "trajectory": LazyFigure.of(figures.trajectory, stock),
        "sensitivity": LazyFigure.of(figures.sensitivity, stock),
    }
    return Result(_answer(values, settings), values, tables, drawings, warnings)


def _answer(values: Mapping[str, float], settings: Mapping[str, Any]) -> str:
    increase, closure = values["increase_t_per_year"], count_of(settings["closure_years"], "year")
    words = (
        f"Over {closure}, these year-classes {'gained' if increase >= 0 else 'lost'} "
        f"{format_large(abs(increase))} t a year"
    )
    if not np.isnan(values["increase_low"]):
        low, high = sorted(
            np.sign(increase or 1) * values[f"increase_{end}"] for end in ("low", "high")
        )
        words += f" (95 % interval {format_large(low)} to {format_large(high)})"
    words += (
        f". A quota of {settings['quota_percent']:g} % of that is {format_large(values['quota_t'])} t."
        if increase > 0
        else ", which leaves no quota."
    )
    if "gain_t_per_km" in values:
        words += (
            f" The front moved {values['advance_km_per_year']:.3g} km a year, for "
            f"{format_large(values['gain_t_per_km'])} t per km."
        )
    return f"{words} A year-class weighs most at age {values['peak_age']:.1f}."


METHOD = Method(
    name="cohorts",
    question="How fast is it rebuilding?",
    title="Cohort biomass and a quota",
    assumptions="Nothing was fished, natural mortality is constant, and growth follows von "
    "Bertalanffy's curve. The defaults are the squat lobster's. Intervals take them as exact.",
    procedure="The biomass of each year-class was projected backwards and forwards from the "
    "survey, under von Bertalanffy growth, constant natural mortality and no fishing (Roa and "
    "Bahamonde 1993).",
    references=(references.ROA,),
    compute=compute,
    sheets=(COHORTS,),
    settings_type=untyped(SETTINGS),
    values=_VALUES,
    tables=(TRAJECTORY, RATES, SENSITIVITY),
    figures={"trajectory": "Rebuilding", "sensitivity": "If k and M are wrong"},
    example=Example(
        "Data from Roa and Bahamonde 1993",
        {"cohorts": "published-cohorts.csv"},
        {"survey_year": 1991, "advance_km": 60},
    ),
)
