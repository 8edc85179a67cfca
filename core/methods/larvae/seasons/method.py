"""The declaration of `larvae`."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import partial

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.notes import Note, fold_notes
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.table import Table
from crabwise.core.common.steps import Progress, Steps, StepTimer, map_steps, rescale_progress
from crabwise.core.larvae.seasons import SeasonSimulation
from crabwise.core.larvae.stations import SeaStation
from crabwise.core.larvae.summaries import summarize_seasons
from crabwise.core.larvae.sweep import fill_sweep
from crabwise.core.methods.larvae.seasons import (
    cohort_notes,
    cohort_tables,
    comparisons,
    coverage_notes,
    coverage_tables,
    figures,
    notes,
    prose,
    rearing_notes,
    scenario_tables,
    stage_tables,
    tables,
    water_notes,
    water_tables,
    wording,
)
from crabwise.core.methods.larvae.seasons.inputs import (
    plan_sweep,
    read_biology,
    read_kept_scenarios,
    read_shown_scenarios,
    read_stations,
    select_overlays,
    simulate_scenarios,
    simulate_station,
)
from crabwise.core.methods.larvae.seasons.settings import PRESETS, SWEEPING, LarvaeSettings
from crabwise.core.methods.larvae.seasons.sweep_figures import sweep_figures
from crabwise.core.methods.larvae.seasons.water_figures import DATA_SERIES, water_figures
from crabwise.core.methods.larvae.sheets import SALINITY, TEMPERATURE
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.species_presets import DUNGENESS_CRAB


def compute(inputs: Inputs[LarvaeSettings]) -> Steps[Result]:
    settings, assumed = inputs.settings, inputs.settings.survival_is_assumed
    biology = read_biology(settings)
    stations, on_records = read_stations(inputs)
    yield Progress()
    on_records += [note for station in stations for note in water_notes.reading_notes(station)]
    records = water_tables.water_tables(stations)
    shown = read_shown_scenarios(settings)
    drawings = water_figures(stations, shown, biology, assumed)
    if all(station.salinity is None for station in stations):
        refusal = water_notes.no_salinity_anywhere(stations, inputs.sheets["temperature"].extras)
        found = [notes.as_blocking(refusal), *on_records]
        return Result(refusal.text, {}, records, drawings, found, refused=True)

    salty = [station for station in stations if station.salinity is not None]
    simulating = map_steps(lambda station: simulate_station(station, biology, settings), salty)
    simulations = yield from rescale_progress(simulating, 0, 0)
    usable = [each for each in simulations if each.used.any()]
    drawings |= figures.coverage_figures(simulations)
    found = [
        *_failure_notes(stations, simulations),
        *_simulation_notes(usable, inputs),
        *on_records,
    ]
    yield Progress()
    if not usable:
        result = Result("", figures=drawings)
    elif settings.mode == "sweep":
        result = yield from _compute_sweep(usable, settings, fold_notes(found))
    else:
        result = yield from _compute_scenario(usable, settings)
        result = replace(result, figures={**result.figures, **drawings})

    yield Progress(1)
    filled = [
        *result.tables,
        coverage_tables.coverage_table(simulations),
        cohort_tables.skipped_table(simulations),
    ]
    if settings.mode == "scenario":
        filled += [cohort_tables.cohort_table(simulations), *records]
    found += [*result.notes, *(notes.biology_notes(settings) if usable else ())]
    if len(set(inputs.sheets["temperature"]["station"].tolist())) == 1:
        found = notes.without_place(found, stations[0].name)
    has_company = settings.mode == "scenario" and len(shown) > 1
    return replace(
        result,
        tables=_complete_tables(filled, assumed),
        figures=figures.without_scenario(result.figures, shown[0], has_company),
        notes=found,
        procedure=partial(prose.describe_procedure, usable, settings),
    )


def _compute_scenario(
    simulations: Sequence[SeasonSimulation], settings: LarvaeSettings
) -> Steps[Result]:
    current, kept = simulations[0].scenario, read_kept_scenarios(settings)
    shown, assumed = read_shown_scenarios(settings), settings.survival_is_assumed
    summaries = yield from rescale_progress(map_steps(summarize_seasons, simulations), 0, 0.2)
    simulating = map_steps(lambda each: simulate_scenarios(each, kept), simulations)
    by_station = yield from rescale_progress(simulating, 0.2, 0.5)
    stations, anova = tables.station_tables(summaries)
    yield Progress(0.5)
    scenarios = yield from rescale_progress(scenario_tables.scenarios_table(by_station), 0.5, 0.6)
    yield Progress(0.6)
    if fewer := comparisons.describe_fewer_seasons(scenarios, stations):
        scenarios = replace(scenarios, note=fewer)
    not_about = (wording.describe_scenario(current),)
    overlays = select_overlays(by_station, shown)
    drawings = figures.figures(overlays, by_station, shown, stations, scenarios, assumed)
    yield Progress(0.7)
    stages = stage_tables.stages_table(overlays)
    yield Progress(0.8)
    lethal_days = cohort_tables.lethal_days_table(simulations)
    yield Progress(0.9)
    # What is being compared: kept scenarios, or else stations, or else seasons.
    is_best = {"scenarios": bool(kept), "stations": len(simulations) > 1, "years": True}
    main = next((name for name in is_best if is_best[name] and name in drawings), "hatch-date")
    # What the Methods' tests, and the cautions about coverage, rest on.
    is_reported = {
        "stations": main == "scenarios" and len(anova) > 0,
        "coverage": coverage_notes.is_patchy(simulations),
    }
    return Result(
        " ".join(
            [
                wording.answer(simulations, summaries, assumed),
                *comparisons.describe_anova(stations, anova),
                *comparisons.describe_scenarios(scenarios, stations, shown),
            ]
        ),
        tables.values(summaries),
        [
            tables.years_table(summaries),
            stations,
            anova,
            *tables.variation_tables(summaries),
            *(
                replace(table, not_about=not_about)
                for table in (
                    scenarios,
                    stages,
                    stage_tables.rearing_ages_table(settings, simulations[0].biology),
                )
            ),
            lethal_days,
        ],
        drawings,
        [
            *notes.mean_notes([each.station for each in simulations], summaries),
            *(note for each in overlays for note in rearing_notes.rearing_notes(each, assumed)),
        ],
        estimates=wording.key_estimates(summaries, assumed),
        subject=list(wording.describe_subject(simulations)),
        offers=list(wording.scenario_offers(current, kept)),
        main_figure=main,
        main_table="scenarios" if main == "scenarios" else "stations",
        further_report_tables=[name for name in is_reported if is_reported[name]],
    )


def _compute_sweep(
    baselines: Sequence[SeasonSimulation], settings: LarvaeSettings, so_far: Sequence[Note]
) -> Steps[Result]:
    sweep, assumed = plan_sweep(baselines, settings), settings.survival_is_assumed
    timer = StepTimer()
    for done in fill_sweep(sweep, baselines):
        if timer.is_due():
            # A copy, since the window draws it while more cells are filled.
            maps = sweep_figures(deepcopy(sweep), assumed)
            yield Progress(done, Result(wording.SWEEP_UNDER_WAY, figures=maps, notes=so_far))
    if np.isnan(sweep.mean_days).all():
        return Result("", notes=[notes.EMPTY_SWEEP()])
    return Result(
        wording.sweep_answer(sweep, settings.freshening, assumed),
        tables=[scenario_tables.sweep_table(sweep)],
        figures=sweep_figures(sweep, assumed),
        estimates=wording.sweep_estimates(sweep),
        subject=list(wording.describe_subject(baselines)),
        unused_settings=("stage_ends",),
        main_figure="sweep-survival",
        main_table="sweep",
        # Its hundreds of rows are the cells of the two maps.
        report_table=None,
    )


def _failure_notes(
    stations: Sequence[SeaStation], simulations: Sequence[SeasonSimulation]
) -> list[Note]:
    """Why stations have no result. The others' results stand, if there are any."""
    all_fail = not any(each.used.any() for each in simulations)
    # Another window is only offered where it can cost no station its seasons.
    found = [cohort_notes.no_season(s, all_fail) for s in simulations if not s.used.any()]
    if lacking := [station.name for station in stations if station.salinity is None]:
        found.append(water_notes.NO_SALINITY(lacking))
    return list(map(notes.as_blocking, found)) if all_fail else found


def _simulation_notes(
    simulations: Sequence[SeasonSimulation], inputs: Inputs[LarvaeSettings]
) -> Iterator[Note]:
    remedy = coverage_notes.coverage_remedy(simulations)
    for simulation in simulations:
        yield from coverage_notes.coverage_notes(simulation)
        yield from cohort_notes.season_notes(simulation, remedy)
        yield from cohort_notes.lethal_day_notes(simulation, inputs.sheets)
        yield from water_notes.gap_notes(simulation)
        if inputs.settings.mode == "sweep":
            yield from rearing_notes.rearing_notes(
                [simulation], inputs.settings.survival_is_assumed
            )


def _complete_tables(filled: Sequence[Table], assumed: bool) -> list[Table]:
    """Every declared table, in order. Those that were not filled are empty."""
    by_name = {table.name: table for table in filled}
    ordered = [by_name.get(spec.name) or spec.from_rows([]) for spec in METHOD.tables]
    return list(map(tables.mark_as_assumed, ordered)) if assumed else ordered


METHOD: Method[LarvaeSettings] = Method(
    name="larvae",
    assumptions="Larvae live in the water that the station measures, and develop and die as they "
    "did in the laboratory.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.MOLONEY,),
    compute=compute,
    sheets=(TEMPERATURE, SALINITY),
    settings_type=LarvaeSettings,
    common_settings=(
        *("mode", "constant_salinity", "warming", "hatch_shift", "freshening"),
        *("sweep_warming_from", "sweep_warming_to", "sweep_warming_step"),
        *("sweep_shift_from", "sweep_shift_to", "sweep_shift_step"),
        *("hatch_start", "hatch_end", "coverage_percent"),
        *("days_to_megalopa", "survival_to_megalopa", "mortality"),
    ),
    setting_figures={"scenarios": "scenarios", "drop_flagged": "record"},
    next_steps=(
        NextStep(
            "See what temperature alone does (theory)",
            "larvae-theory",
            keeps=("drop_flagged", "depth", "mortality", "settles_at"),
            settings=lambda _result, _values: {"temperature_shape": "station"},
        ),
    ),
    values=tables.VALUES,
    tables=(
        scenario_tables.SWEEP,
        tables.YEARS,
        tables.STATIONS,
        tables.ANOVA,
        tables.WITHIN_YEARS,
        tables.AMONG_YEARS,
        scenario_tables.SCENARIOS,
        stage_tables.STAGES,
        stage_tables.REARING_AGES,
        coverage_tables.COVERAGE,
        cohort_tables.COHORTS,
        cohort_tables.LETHAL_DAYS,
        cohort_tables.SKIPPED,
        water_tables.RECORDS,
        water_tables.GAPS,
        water_tables.SPIKES,
    ),
    figures=figures.TITLES,
    report_figures=("years", "sweep-days"),
    data_series=DATA_SERIES,
    example=Example(
        "Simulated data",
        {"temperature": "simulated-temperature.csv", "salinity": "simulated-salinity.csv"},
        species={"subject": DUNGENESS_CRAB},
    ),
    presets=PRESETS,
    long=SWEEPING,
)
