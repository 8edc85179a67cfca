"""The declaration of `diet`, and its result."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Offer, Result
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.table import Field, Table
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps, StepTimer
from crabwise.core.common.text import count_of, join_words, quote, truncate
from crabwise.core.methods.predation.diet import comparisons, figures, tables
from crabwise.core.methods.predation.diet.areas import Area, area_of, predator_biomass
from crabwise.core.methods.predation.diet.estimates import YearsDiet
from crabwise.core.methods.predation.diet.inputs import EMPTY, SETTINGS, SHEETS
from crabwise.core.methods.predation.diet.occurrence import Cells, stepwise
from crabwise.core.methods.predation.diet.stomachs import Hauls, group_names, hauls_of
from crabwise.core.methods.predation.prey import measured, name_key, named_any, year_name
from crabwise.core.methods.predation.study import STOMACH_SURVEY
from crabwise.core.methods.shared import references

_RENAMED = {
    "prey_weight_g": "item_weight_g",
    "prey_weight_se_g": "item_weight_g_se",
    "content_g": "mean_content_g",
    "content_se_g": "mean_content_g_se",
}


def compute(inputs: Inputs[Any]) -> Steps[Result]:
    sheets, settings, names = inputs.sheets, inputs.settings, inputs.settings["prey"]
    if not names:
        return _choose_prey(sheets["stomachs"])
    breaks = sorted(set(settings["size_breaks"]))
    hauls, groups = hauls_of(sheets["stomachs"], breaks, settings), group_names(breaks)
    warnings = [*hauls.warnings, *_about_names(sheets, names)]
    parts, areas, pace = [], dict[float, Area | None](), StepTimer()
    for year, rows in hauls.years.items():
        area = areas[year] = area_of(hauls, rows, settings["area"])
        diet = YearsDiet(hauls, rows, area, settings)
        # Each year has its own draws, so that editing one leaves the others' intervals alone.
        part: dict[str, Any] = diet.columns(
            np.random.default_rng([settings["seed"], int(np.nan_to_num(year))])
        )
        biomass = predator_biomass(area, year, sheets, breaks, settings) if area else None
        part["biomass_t"], part["biomass_se_t"] = biomass or np.full((2, len(groups)), np.nan)
        part |= {new: part[old] for new, old in _RENAMED.items()} | {
            "base": diet.sums["base"].sum(axis=0)
        }
        part |= {"size_group": np.array(groups, object), "year": np.full(len(groups), year)}
        parts.append(
            {name: values[part["stomachs"] > 0] for name, values in part.items()}
            | {"prey": names[0]}
        )
        if pace.is_due():
            yield Progress()
    base = (
        "all stomachs, empty ones too"
        if settings["occurrence_base"] == "all"
        else "stomachs with food"
    )
    diet_table = tables.DIET.from_blocks(
        parts, f"Occurrence is out of {base}. Intervals resample the hauls."
    )
    columns, trials = diet_table.columns, np.concatenate([part["base"] for part in parts])
    factors = {
        "year": np.array(list(map(year_name, columns["year"])), object),
        "size group": columns["size_group"],
    }
    steps, contrasts, notes = stepwise(
        Cells(factors, columns["with_prey"], trials).only(trials > 0)
    )

    sizes, survey, years = sheets["prey_sizes"], sheets["survey_sizes"], list(areas)
    samples = comparisons.widths_of(sizes, survey, years, breaks, names)
    independent = "This takes the {} as independent, so p is smaller than the hauls warrant."
    temperatures = tables.TEMPERATURES.from_rows(
        list(comparisons.temperatures(hauls)), "Welch's t-test, on hauls."
    )
    results = [
        diet_table,
        tables.GROUPS.from_blocks(parts, "These are the inputs of “How many do they eat?”."),
        _sampling(hauls, groups),
        tables.STEPS.from_rows(steps, "Logistic regression. " + independent.format("stomachs")),
        tables.CONTRASTS.from_rows(contrasts, independent.format("stomachs")),
        tables.SIZE_TESTS.from_rows(
            list(comparisons.size_tests(samples)),
            "Kolmogorov–Smirnov. " + independent.format("prey"),
        ),
        tables.SEX_RATIOS.from_rows(
            list(comparisons.sex_ratios(sizes, survey, years, names)), independent.format("prey")
        ),
        temperatures,
    ]
    drawings = {"years": LazyFigure.of(figures.by_year, diet_table)}
    placed = [
        (year, rows, area)
        for (year, rows), area in zip(hauls.years.items(), areas.values(), strict=True)
        if not np.isnan(hauls.points[rows].sum(axis=1)).all()
    ][::-1]
    if placed:
        subjects = [year_name(year) for year, *_ in placed]
        drawings["map"] = LazyFigure.each(
            figures.where_eaten, subjects, placed, hauls, settings["overlay"]
        )
    if samples:
        by_year = {year_name(sample.year): list[comparisons.Widths]() for sample in samples[::-1]}
        for sample in samples:
            by_year[year_name(sample.year)].append(sample)
        widest = max(sample.widths.max() for sample in samples)
        drawings["sizes"] = LazyFigure.each(
            figures.sizes, list(by_year), list(by_year.values()), widest
        )
    if len(temperatures):
        drawings["temperature"] = LazyFigure.of(figures.temperature, temperatures)
    warnings += [*_cautions(hauls, results[1], diet_table, inputs), *notes]
    values = {name: int(columns[name].sum()) for name in ("stomachs", "empty", "with_prey")}
    by_squares = not np.isnan(columns["squares"]).all()
    return Result(
        _answer(diet_table, steps, names, by_squares), values, results, drawings, warnings
    )


def _choose_prey(stomachs: SheetData) -> Result:
    found = Counter(stomachs["prey"][~named_any(stomachs["prey"], (*EMPTY, ""))].tolist())
    names = sorted(found, key=lambda name: ("crab" not in name.lower(), -found[name]))
    return Result(
        "Choose the “Prey” in the settings."
        + (f" The stomachs have {join_words(map(quote, names), most=3)}." if names else ""),
        offers=[Offer(truncate(name, 30), {"prey": (name,)}) for name in names[:2]],
        refused=True,
    )


def _about_names(sheets: Mapping[str, SheetData], names: Sequence[str]) -> Iterator[str]:
    stomachs, sizes = sheets["stomachs"], sheets["prey_sizes"]
    if not any(named_any(data.every_row["prey"], names).any() for data in (stomachs, sizes)):
        known = sorted(set(stomachs["prey"].tolist()))
        close = [n for n in known if name_key(names[0]) <= name_key(n)] or get_close_matches(
            names[0], known
        )
        hint = (
            f" Did you mean {join_words((f'“{name}”' for name in close[:3]), joint='or')}?"
            if close
            else ""
        )
        raise InputError(f"No prey is called {join_words(map(quote, names), joint='or')}.{hint}")
    if len(sizes) and not measured(sizes, names).any():
        yield (
            "None of the measured prey has this name. If it is spelt otherwise there, tick that "
            "too."
        )


def _sampling(hauls: Hauls, groups: Sequence[str]) -> Table:
    rows = list(hauls.years.values())
    counts = np.array([hauls.sums["stomachs"][own].sum(axis=0) for own in rows])
    columns = {
        "year": list(hauls.years),
        "first": [np.fmin.reduce(hauls.day[own]) for own in rows],
        "last": [np.fmax.reduce(hauls.day[own]) for own in rows],
        "hauls": list(map(len, rows)),
        "stomachs": counts.sum(axis=1),
    }
    more = {
        Field(f"group_{at + 1}", f"{name} cm", "exact"): counts[:, at]
        for at, name in enumerate(groups)
    }
    return tables.SAMPLING.from_columns(columns, more=more)


def _cautions(hauls: Hauls, groups: Table, diet: Table, inputs: Inputs[Any]) -> Iterator[str]:
    columns, unplaced = diet.columns, np.isnan(hauls.points.sum(axis=1))
    names = np.array(
        [
            f"{year_name(y)} {g} cm".strip()
            for y, g in zip(columns["year"], columns["size_group"], strict=True)
        ]
    )
    if inputs.settings["averaging"] == "squares" and unplaced.any():
        yield (
            "There are no positions, so the stomachs were pooled."
            if unplaced.all()
            else (
                f"{count_of(int(unplaced.sum()), 'haul')} with no position left out of percent by "
                "weight."
            )
        )
    never, lone = columns["with_prey"] == 0, columns["hauls"] == 1
    for rows, text in (
        (
            never,
            "The prey was in no stomach of {}. Its share there is 0, with no interval: it may be "
            "rare rather than absent.",
        ),
        (lone & ~never, "The stomachs of {} come from one haul, so there are no intervals."),
        (
            np.isnan(columns["percent_weight"]),
            "No stomach of {} has food and lies in the area, so there is no percent by weight.",
        ),
        (
            np.isnan(groups.columns["biomass_t"]) & bool(len(inputs.sheets["predator_catches"])),
            "There is no predator biomass for {}: that needs CPUE inside the area, and predator "
            "sizes.",
        ),
    ):
        if rows.any():
            yield text.format(join_words(names[rows]))


def _answer(
    diet: Table, steps: Sequence[Mapping[str, Any]], names: Sequence[str], by_squares: bool
) -> str:
    columns, shares = diet.columns, diet.columns["percent_weight"]
    words = (
        f"{names[0]} is in {columns['with_prey'].sum():.0f} of {columns['stomachs'].sum():.0f} "
        "stomachs."
    )
    if np.isnan(shares).all() or not columns["with_prey"].any():
        return words
    share = f"{np.nanmin(shares):.1f} to {np.nanmax(shares):.1f} %"
    if len(diet) == 1:
        low, high = (columns[f"percent_weight_{end}"][0] for end in ("low", "high"))
        share = f"{shares[0]:.1f} %" + f" (95 % interval {low:.1f} to {high:.1f})" * (
            not np.isnan(low)
        )
    words += f" It is {share} of the food by weight{' where it is eaten' * by_squares}."
    if entered := [step["term"] for step in steps if step["outcome"] == "entered"]:
        words += f" Its occurrence differs by {' and by '.join(entered)}."
    return words


METHOD = Method(
    name="diet",
    question="Who eats them, and where?",
    title="Diet from stomach contents",
    assumptions="The hauls are a fair sample of the predators, and each kind of prey is digested "
    "and recognised about as readily as the rest. Hard shells linger, which can overstate crabs.",
    procedure="The prey's frequency of occurrence and its share by weight of stomach contents "
    "were calculated by year and size of predator, following Livingston (1989). The 95 % "
    "intervals are percentiles from resampling hauls. Occurrence was compared by stepwise "
    "logistic regression.",
    references=(references.LIVINGSTON,),
    compute=compute,
    study=STOMACH_SURVEY,
    sheets=SHEETS,
    settings_type=untyped(SETTINGS),
    values=tuple(
        field for field in tables.DIET.fields if field.name in ("stomachs", "empty", "with_prey")
    ),
    tables=tables.TABLES,
    figures={
        "map": "Map: where it is eaten",
        "years": "Diet by year and size",
        "sizes": "Sizes of the prey",
        "temperature": "Temperature",
    },
    example=Example(
        "Simulated data",
        {sheet.name: f"simulated-{sheet.name.replace('_', '-')}.csv" for sheet in SHEETS},
        {"prey": ("Tanner crab",)},
    ),
)
