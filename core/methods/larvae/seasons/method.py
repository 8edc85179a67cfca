"""The declaration of `larvae`."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.table import Table
from crabwise.core.common.steps import Progress, Steps, StepTimer
from crabwise.core.larvae.seasons import SeasonSimulation
from crabwise.core.larvae.summaries import summarize_seasons
from crabwise.core.larvae.sweep import fill_sweep
from crabwise.core.methods.larvae.seasons import (
    cohort_tables,
    cohort_wording,
    figures,
    scenario_tables,
    tables,
    water_tables,
    water_wording,
    wording,
)
from crabwise.core.methods.larvae.seasons.inputs import (
    plan_sweep,
    read_biology,
    read_kept_scenarios,
    read_stations,
    simulate_scenarios,
    simulate_station,
)
from crabwise.core.methods.larvae.seasons.settings import PRESETS, SWEEPING, LarvaeSettings
from crabwise.core.methods.larvae.seasons.sweep_figures import sweep_figures
from crabwise.core.methods.larvae.seasons.water_figures import water_figures
from crabwise.core.methods.larvae.sheets import SALINITY, TEMPERATURE
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[LarvaeSettings]) -> Steps[Result]:
    settings, assumed = inputs.settings, inputs.settings.survival_is_assumed
    biology = read_biology(settings)
    stations, warnings = read_stations(inputs)
    warnings += [each for station in stations for each in water_wording.reading_warnings(station)]
    records = water_tables.water_tables(stations)
    drawings = water_figures(stations, biology, assumed)
    if lacking := [station for station in stations if station.salinity is None]:
        refusal = water_wording.no_salinity(lacking, inputs.sheets["temperature"].extras)
        return Result(refusal, {}, records, drawings, warnings, refused=True)

    simulations = [simulate_station(station, biology, settings) for station in stations]
    usable = [each for each in simulations if each.used.any()]
    refusals = [cohort_wording.no_season(each) for each in simulations if not each.used.any()]
    warnings += [*(refusal for refusal, _ in refusals), *_warnings(usable, assumed)]
    if not usable:
        offers = [offer for _, offers in refusals for offer in offers]
        result = Result(refusals[0][0], figures=drawings, offers=offers[:1])
    elif settings.mode == "sweep":
        result = yield from _compute_sweep(usable, settings, warnings)
    else:
        result = _compute_scenario(usable, settings)
        result = replace(result, figures={**result.figures, **drawings})

    filled = [*result.tables, cohort_tables.skipped_table(simulations)]
    if settings.mode == "scenario":
        filled += [cohort_tables.cohort_table(simulations), *records]
    return replace(result, tables=_complete_tables(filled, assumed), notes=warnings)


def _compute_scenario(simulations: Sequence[SeasonSimulation], settings: LarvaeSettings) -> Result:
    current, kept = simulations[0].scenario, read_kept_scenarios(settings)
    assumed = settings.survival_is_assumed
    summaries = [summarize_seasons(each) for each in simulations]
    by_station = [simulate_scenarios(each, kept) for each in simulations]
    stations, anova = tables.station_tables(summaries)
    scenarios = scenario_tables.scenarios_table(by_station)
    return Result(
        wording.answer(simulations, summaries, assumed),
        tables.values(simulations, summaries),
        [
            tables.years_table(summaries),
            stations,
            anova,
            *tables.variation_tables(summaries),
            scenarios,
            cohort_tables.lethal_days_table(simulations),
        ],
        figures.figures(by_station, [current, *kept], stations, scenarios, assumed),
        offers=list(wording.scenario_offers(current, kept)),
    )


def _compute_sweep(
    baselines: Sequence[SeasonSimulation], settings: LarvaeSettings, warnings: Sequence[str]
) -> Steps[Result]:
    sweep, assumed = plan_sweep(baselines, settings), settings.survival_is_assumed
    timer = StepTimer()
    for done in fill_sweep(sweep, baselines):
        if timer.is_due():
            # A copy, since the window draws it while more cells are filled.
            maps = sweep_figures(deepcopy(sweep), assumed)
            yield Progress(done, Result(wording.SWEEP_UNDER_WAY, figures=maps, notes=warnings))
    if np.isnan(sweep.mean_days).all():
        return Result(wording.EMPTY_SWEEP)
    return Result(
        wording.sweep_answer(sweep, settings.freshening, assumed),
        tables=[scenario_tables.sweep_table(sweep)],
        figures=sweep_figures(sweep, assumed),
    )


def _warnings(simulations: Sequence[SeasonSimulation], assumed: bool) -> Iterator[str]:
    for simulation in simulations:
        yield from cohort_wording.season_warnings(simulation)
        yield from cohort_wording.lethal_day_warnings(simulation)
        yield from water_wording.gap_warnings(simulation)
        yield from water_wording.range_warnings(simulation, assumed)
    if simulations and assumed:
        yield wording.ASSUMED


def _complete_tables(filled: Sequence[Table], assumed: bool) -> list[Table]:
    """Every declared table, in order. Those that were not filled are empty."""
    by_name = {table.name: table for table in filled}
    ordered = [by_name.get(spec.name) or spec.from_rows([]) for spec in METHOD.tables]
    return list(map(tables.mark_as_assumed, ordered)) if assumed else ordered


METHOD: Method[LarvaeSettings] = Method(
    name="larvae",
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
    settings_type=LarvaeSettings,
    values=tables.VALUES,
    tables=(
        scenario_tables.SWEEP,
        tables.YEARS,
        tables.STATIONS,
        tables.ANOVA,
        tables.WITHIN_YEARS,
        tables.AMONG_YEARS,
        scenario_tables.SCENARIOS,
        cohort_tables.COHORTS,
        cohort_tables.LETHAL_DAYS,
        cohort_tables.SKIPPED,
        water_tables.RECORDS,
        water_tables.GAPS,
        water_tables.SPIKES,
    ),
    figures=figures.TITLES,
    example=Example(
        "Simulated data",
        {"temperature": "simulated-temperature.csv", "salinity": "simulated-salinity.csv"},
    ),
    presets=PRESETS,
    long=SWEEPING,
)
