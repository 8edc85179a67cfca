"""The declaration of `larvae`, and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Offer, Result
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.table import with_interval
from crabwise.core.common.steps import Progress, Steps, StepTimer
from crabwise.core.common.text import count_of
from crabwise.core.methods.larvae.seasons import (
    figures,
    listings,
    summaries,
    tables,
    water_figures,
    wording,
)
from crabwise.core.methods.larvae.seasons.settings import (
    PRESETS,
    SETTINGS,
    SWEEPING,
    species_in,
    survival_is_assumed,
)
from crabwise.core.methods.larvae.seasons.simulation import (
    Hatching,
    Scenario,
    Seasons,
    course_at,
    simulate,
)
from crabwise.core.methods.larvae.seasons.stations import stations_of
from crabwise.core.methods.larvae.seasons.sweep import Sweep, fill
from crabwise.core.methods.larvae.sheets import SALINITY, TEMPERATURE
from crabwise.core.methods.larvae.species import Species
from crabwise.core.methods.shared import references

# Shown side by side until the user has scenarios of their own.
_FROM_THE_PAPER = (Scenario(hatch_shift=30), Scenario(warming=2.0))


def compute(inputs: Inputs[Any]) -> Steps[Result]:
    settings, sweeping = inputs.settings, inputs.settings["mode"] == "sweep"
    species, assumed = species_in(settings), survival_is_assumed(settings)
    stations, warnings = stations_of(inputs)
    names = [station.name for station in stations]
    records = listings.record_tables(stations)
    drawings = {
        "record": LazyFigure.each(water_figures.record, names, stations),
        "seasonal": LazyFigure.each(water_figures.seasonal_mean, names, stations),
        "surfaces": LazyFigure.of(water_figures.surfaces, species, assumed),
    }
    if lacking := [station for station in stations if station.salinity is None]:
        need = wording.no_salinity(lacking, list(inputs.sheets["temperature"].extras))
        return Result(need, {}, records, drawings, warnings, refused=True)

    scenario = Scenario(settings["warming"], settings["freshening"], settings["hatch_shift"])
    scenario = Scenario(freshening=scenario.freshening) if sweeping else scenario
    every = [simulate(s, Hatching.at(s, settings), species, scenario, True) for s in stations]
    usable, offers, refusals = [s for s in every if s.used.any()], [], []
    for seasons in (s for s in every if not s.used.any()):
        course = course_at(seasons.station, species, scenario)
        why, offer = wording.no_season(seasons, course, settings)
        refusals.append(why)
        offers += offer
    warnings += refusals
    warnings += [each for s in usable for each in wording.warnings_about(s, species, assumed)]
    warnings += [wording.ASSUMED] * (assumed and bool(usable))
    if not usable:
        result = Result(refusals[0], offers=offers[:1])
    elif sweeping:
        result = yield from _sweep(usable, species, settings, warnings)
        drawings = {}
    else:
        result = _scenario(usable, species, settings)

    filled = [
        *result.tables,
        *([] if sweeping else [listings.cohort_table(every, len(species.marks) - 1), *records]),
        tables.SKIPPED.from_rows([row for seasons in every for row in listings.skipped(seasons)]),
    ]
    by_name = {table.name: table for table in filled}
    filled = [by_name.get(spec.name) or spec.from_rows([]) for spec in tables.TABLES]
    return replace(
        result,
        tables=list(map(tables.marked_as_assumed, filled)) if assumed else filled,
        figures={**result.figures, **drawings},
        warnings=warnings,
    )


def _scenario(stations: Sequence[Seasons], species: Species, settings: Mapping[str, Any]) -> Result:
    current, assumed = stations[0].scenario, survival_is_assumed(settings)
    kept = [Scenario(warming, fresh, round(days)) for warming, fresh, days in settings["scenarios"]]
    compared = list(dict.fromkeys([Scenario(), *kept, current]))
    compared += _FROM_THE_PAPER * (len(compared) == 1)
    runs = [
        {
            each: own if each == current else simulate(own.station, own.hatching, species, each)
            for each in compared
        }
        for own in stations
    ]
    overlaid = [
        [own[each] for each in dict.fromkeys([current, *kept]) if own[each].used.any()]
        for own in runs
    ]
    years = [summaries.by_year(seasons) for seasons in stations]
    by_station, anova = summaries.compared_stations(years)
    side_by_side = tables.SCENARIOS.from_rows(
        [row for own in runs for row in summaries.side_by_side(list(own.values()))],
        "Over the seasons that every scenario can use.",
    )
    by_year = tables.YEARS.from_blocks(years)
    results = [
        by_year,
        by_station,
        anova,
        tables.WITHIN_YEARS.from_rows(list(map(summaries.within_years, years))),
        tables.AMONG_YEARS.from_rows(list(map(summaries.among_years, years))),
        side_by_side,
        tables.LETHAL_DAYS.from_blocks(list(map(listings.lethal_days, stations))),
    ]
    names = [seasons.station.name for seasons in stations]
    drawings = {
        "hatch-date": LazyFigure.each(figures.by_hatch_date, names, overlaid),
        "heat-map": LazyFigure.each(figures.heat_map, names, stations),
        "weekly": LazyFigure.each(figures.weekly, names, stations, assumed),
        "stations": LazyFigure.of(
            figures.stations, by_station, current.label * any(current), assumed
        ),
    }
    if len(by_year) > len(stations):
        drawings["years"] = LazyFigure.each(figures.years, names, overlaid, assumed)
    if len(side_by_side):
        drawings["scenarios"] = LazyFigure.of(figures.scenarios_side_by_side, side_by_side, assumed)
    values = summaries.across_years(by_year.columns) | {
        "killed_cohorts": int(by_year.columns["killed_cohorts"].sum()),
        "unfinished_cohorts": sum(int((s.in_record & ~s.finished).sum()) for s in stations),
    }
    if len(stations) > 1:
        # Stations are not replicates of each other, so only each one's own mean has an interval.
        values |= {name: None for name in values if name.endswith(("_low", "_high"))}
    offers = [Offer("Keep this scenario", {"scenarios": [*kept, current]})] * (current not in kept)
    offers += [Offer("Clear kept scenarios", {"scenarios": ()})] * bool(kept)
    answer = wording.answer(stations, years, assumed)
    return Result(answer, values, results, drawings, offers=offers)


def _sweep(
    stations: Sequence[Seasons], species: Species, settings: Mapping[str, Any], warnings: list[str]
) -> Steps[Result]:
    sweep, assumed, pace = (
        Sweep.planned(stations, settings),
        survival_is_assumed(settings),
        StepTimer(),
    )

    def result(sweep: Sweep, answer: str) -> Result:
        each = (figures.sweep_map, sweep.stations, range(len(stations)), sweep)
        drawings = {
            "sweep-survival": LazyFigure.each(*each, True, assumed),
            "sweep-days": LazyFigure.each(*each, False, assumed),
        }
        return Result(answer, figures=drawings, warnings=warnings)

    for done in fill(sweep, stations, species):
        if pace.is_due():
            yield Progress(done, result(sweep.so_far(), "Sweeping…"))
    days, survival = sweep.cells[:2]
    if np.isnan(days).all():
        return Result("No scenario of this sweep has a whole season within the record.")
    station, row, column = np.unravel_index(np.nanargmax(survival), survival.shape)
    best = Scenario(sweep.warmings[row], settings["freshening"], int(sweep.shifts[column]))
    answer = (
        f"Over {count_of(days[0].size, 'scenario')}, larvae settle after {np.nanmin(days):.0f} to "
        f"{np.nanmax(days):.0f} days. "
    ) + (
        f"Survival{' (assumed)' * assumed} is highest at {sweep.stations[station]} ({best.words})."
        if np.nanmax(survival)
        else "None survive in any of them."
    )
    return replace(result(sweep, answer), tables=[sweep.table()])


METHOD = Method(
    name="larvae",
    question="When do they settle?",
    title="Larval development and survival",
    assumptions="Larvae live in the water that the station measures, and develop and die as they "
    "did in the laboratory. The Dungeness table of days was adjusted to fit the published results "
    "for La Jolla.",
    procedure="Development and survival of a cohort hatching on each day of the season were "
    "simulated from daily sea records, following Moloney and others (1994). Rates were "
    "interpolated bilinearly from tables of temperature and salinity. The 95 % intervals come "
    "from the spread between seasons, and leave out error in those tables.",
    references=(references.MOLONEY,),
    compute=compute,
    sheets=(TEMPERATURE, SALINITY),
    settings_type=untyped(SETTINGS),
    values=(
        *with_interval(tables.MEAN_DAYS),
        tables.MEGALOPA,
        *with_interval(tables.SURVIVAL),
        tables.WITHOUT_D2,
        tables.SEASONS,
        tables.KILLED,
        tables.UNFINISHED,
    ),
    tables=tables.TABLES,
    figures={
        "years": "Duration and survival by season",
        "hatch-date": "Duration by hatch date",
        "heat-map": "Season × hatch date",
        "weekly": "Weekly settlement",
        "stations": "Stations compared",
        "scenarios": "Scenarios side by side",
        "record": "The record and its gaps",
        "seasonal": "Seasonal mean ± SD",
        "surfaces": "Response surfaces",
        "sweep-survival": "Sweep: survival",
        "sweep-days": "Sweep: duration",
    },
    example=Example(
        "Simulated data",
        {"temperature": "simulated-temperature.csv", "salinity": "simulated-salinity.csv"},
    ),
    presets=PRESETS,
    long=SWEEPING,
)
