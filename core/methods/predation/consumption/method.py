"""The declaration of `consumption`, and its result."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.settings import untyped
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.common.text import format_large, join_words, name_items
from crabwise.core.methods.predation.consumption import eaten, figures, tables
from crabwise.core.methods.predation.consumption.inputs import CRABS, GROUPS, SETTINGS
from crabwise.core.methods.predation.consumption.numbers import Makeup, makeup
from crabwise.core.methods.predation.prey import PREY_SIZES, year_name
from crabwise.core.methods.predation.study import STOMACH_SURVEY
from crabwise.core.methods.shared import references
from crabwise.core.stats.groups import group_rows
from crabwise.core.stats.intervals import TAIL

_MOST_ROWS = 2000
_NOTES = {
    "borrowed": "No prey was measured for {}, so the other years' sizes were used.",
    "unmeasured": "There are no numbers for {}: enter measured prey, or the weight of one eaten.",
    "weightless": "There are no numbers for {}: enter a and b of weight = a·widthᵇ.",
    "keyless": "There are no ages for {}: enter the widths at which they begin.",
}


def _summary(draws: Floats, name: str, prefix: str) -> dict[str, float]:
    """An estimate that is the same in every draw, as 0 is, has no interval."""
    low, high = np.quantile(draws[1:], [TAIL, 1 - TAIL])
    spread = {"low": low, "high": high, "se": draws[1:].std()} if high > low else {}
    return {name: draws[0]} | {prefix + end: value for end, value in spread.items()}


def _amounts(tonnes: Floats, numbers: Floats) -> dict[str, float]:
    return _summary(tonnes, "consumed_t", "consumed_") | _summary(numbers, "eaten", "eaten_")


def compute(inputs: Inputs[Any]) -> Steps[Result]:
    data, settings = inputs.sheets["groups"], inputs.settings
    if len(data) > _MOST_ROWS:
        raise InputError(
            f"This takes a row for each year and size group, and at most {_MOST_ROWS}."
        )
    random, ration, days = (
        np.random.default_rng(settings["seed"]),
        eaten.rations(data, settings),
        eaten.days(data, settings),
    )
    factors = eaten.error_factors(data, settings, random)
    plain = ration / 100 * days * data["biomass_t"] * data["percent_weight"] / 100
    tonnes = plain * np.prod(list(factors.values()), axis=0)
    makeups = yield from map_steps(
        lambda at: makeup(data, at, inputs.sheets["prey_sizes"], settings, random), range(len(data))
    )
    per_tonne = np.column_stack([each.per_tonne for each in makeups])
    numbers = np.where(plain == 0, 0, tonnes * per_tonne)

    def about(at: int) -> dict[str, Any]:
        return {"year": data["year"][at], "prey": data["prey"][at] or None}

    groups = [
        about(at)
        | {
            "size_group": data["size_group"][at] or None,
            "ration_percent": ration[at],
            "days": days[at],
        }
        | {"mean_weight_g": 1e6 / per_tonne[0, at], "measured": makeups[at].measured}
        | _amounts(tonnes[:, at], numbers[:, at])
        for at in range(len(data))
    ]
    labels = np.array(list(map(year_name, data["year"])), object)
    totals = sorted(
        group_rows([data["prey"], labels], len(data)).values(), key=lambda rows: labels[rows[0]]
    )
    years = [
        about(rows[0]) | _amounts(tonnes[:, rows].sum(axis=1), numbers[:, rows].sum(axis=1))
        for rows in totals
    ]
    ages = [about(rows[0]) | row for rows in totals for row in _by_age(rows, makeups, numbers)]
    weighed = not np.isnan(numbers[0]).any() and any(each.measured for each in makeups)
    if weighed:
        factors["The weight of one prey"] = np.nan_to_num(per_tonne / per_tonne[0], nan=1)
    sources = list(_sources(numbers[0] if weighed else plain, factors, totals))

    note = f"Intervals are from {eaten.DRAWS} simulated draws."
    results = [
        tables.YEARS.from_rows(years, note),
        tables.GROUPS.from_rows(groups, note),
        tables.AGES.from_rows(ages, "Ages from widths are rough."),
        tables.SOURCES.from_rows(
            sources, f"For a year's total {'number' if weighed else 'weight'} eaten, on average."
        ),
    ]
    drawings = {"tonnes": LazyFigure.of(figures.tonnes, results[0])}
    if aged := list(dict.fromkeys(row["prey"] for row in ages)):
        drawings["ages"] = LazyFigure.each(
            figures.by_age, [name or "" for name in aged], aged, results[2]
        )
    if sources:
        drawings["uncertainty"] = LazyFigure.of(figures.sources, results[3])
    latest = [row for row in years if year_name(row["year"]) == year_name(years[-1]["year"])]
    warnings = list(_cautions(data, makeups, plain, settings))
    return Result(
        _answer(latest, sources), latest[0] if len(latest) == 1 else {}, results, drawings, warnings
    )


def _by_age(rows: Ints, makeups: Sequence[Makeup], numbers: Floats) -> Iterator[dict[str, Any]]:
    """Only where every group that ate any has ages, so that no total is quietly short."""
    parts = [(makeups[at].ages, numbers[:, at]) for at in rows if numbers[0, at] != 0]
    if parts and all(ages is not None and not np.isnan(own[0]) for ages, own in parts):
        by_age = np.sum([ages * own[:, None] for ages, own in parts if ages is not None], axis=0).T
        oldest = np.flatnonzero(by_age[:, 0]).max()
        for age, draws in enumerate(by_age[: oldest + 1]):
            yield {"age": f"{age}{'+' * (age == len(by_age) - 1)}"} | _summary(
                draws, "eaten", "eaten_"
            )


def _sources(
    plain: Floats, factors: Mapping[str, Floats], totals: Sequence[Ints]
) -> Iterator[dict[str, Any]]:
    totals = [rows for rows in totals if plain[rows].sum() > 0]
    variances = {
        source: np.mean(
            [((own[1:, rows] @ plain[rows]) / plain[rows].sum()).var() for rows in totals]
        )
        for source, own in (factors.items() if totals else ())
    }
    whole = sum(variances.values())
    for source in sorted(variances, key=lambda source: -variances[source]) if whole > 1e-20 else ():
        yield {
            "source": source,
            "cv_percent": 100 * variances[source] ** 0.5,
            "share": variances[source] / whole,
        }


def _cautions(
    data: SheetData, makeups: Sequence[Makeup], plain: Floats, settings: Mapping[str, Any]
) -> Iterator[str]:
    for note, text in _NOTES.items():
        rows = [
            number
            for number, each, t in zip(data.row_numbers, makeups, plain, strict=True)
            if each.note == note and t
        ]
        if rows:
            yield text.format(name_items("row", rows))
    assumed = [f"{settings['ration_cv']:g} % for the ration"]
    for name, se, words in (
        ("diet", "percent_weight_se", "diet"),
        ("biomass", "biomass_se_t", "biomass"),
    ):
        if (np.isnan(data[se]) & (plain > 0)).any():
            assumed.append(f"{settings[f'{name}_cv']:g} % for {words} with no SE")
    yield f"The intervals rest on assumed CVs: {join_words(assumed)}."
    if settings["days"] is None and np.isnan(data["days"]).any():
        yield "Rows with no days take the paper's season: 153 days, or 30 for king crab."


def _answer(latest: Sequence[Mapping[str, Any]], sources: Sequence[Mapping[str, Any]]) -> str:
    def amount(row: Mapping[str, Any]) -> str:
        words = f"{format_large(row['consumed_t'])} t" + (
            f" of {row['prey']}" if row["prey"] else ""
        )
        if "consumed_low" in row:
            words += (
                f" ({'95 % interval ' * (row is latest[0])}{format_large(row['consumed_low'])} to "
                f"{format_large(row['consumed_high'])})"
            )
        if len(latest) == 1 and row["eaten"] > 0:
            words += f", or {format_large(row['eaten'])} animals"
        return words

    year = year_name(latest[0]["year"])
    words = (
        f"{f'In {year} the' if year else 'The'} predators ate "
        f"{join_words(map(amount, latest), most=3)}."
    )
    return words + (f" {sources[0]['source']} is the largest source of error." if sources else "")


METHOD = Method(
    name="consumption",
    question="How many do they eat?",
    title="Tonnes and numbers eaten",
    assumptions="Diet, ration and predator biomass hold for the whole season and area, and the "
    "measured prey are like those eaten. The digestion constants are cod's.",
    procedure="Consumption was estimated as daily ration × days × predator biomass × the prey's "
    "share of the diet by weight (Livingston 1989). The 95 % intervals are from Monte Carlo "
    "draws with log-normal errors.",
    references=(references.LIVINGSTON,),
    compute=compute,
    study=STOMACH_SURVEY,
    sheets=(GROUPS, PREY_SIZES),
    settings_type=untyped(SETTINGS),
    values=(*tables.TONNES, *tables.NUMBERS),
    tables=(tables.YEARS, tables.GROUPS, tables.AGES, tables.SOURCES),
    figures={
        "tonnes": "Tonnes eaten",
        "ages": "Numbers eaten, by age",
        "uncertainty": "What matters most",
    },
    example=Example(
        "Data from Livingston 1989, with simulated prey sizes",
        {"groups": "published-groups.csv", "prey_sizes": "simulated-crab-sizes.csv"},
    ),
    presets=CRABS,
)
