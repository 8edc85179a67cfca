"""From the sheets and settings of `larvae` to its stations, scenarios and simulations."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.notes import Note
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import quote
from crabwise.core.larvae.hatching import HatchWindow, schedule_hatching
from crabwise.core.larvae.readings import SeaReadings
from crabwise.core.larvae.rearing import LarvalBiology, Rows
from crabwise.core.larvae.seasons import (
    AS_RECORDED,
    LarvalScenario,
    SeasonSimulation,
    simulate_seasons,
)
from crabwise.core.larvae.stations import SeaStation
from crabwise.core.larvae.sweep import ScenarioSweep, sweep_range
from crabwise.core.methods.larvae.inputs import positions_by_station, readings_by_station
from crabwise.core.methods.larvae.seasons import water_notes
from crabwise.core.methods.larvae.seasons.notes import UNNAMED
from crabwise.core.methods.larvae.seasons.settings import LarvaeSettings
from crabwise.core.methods.larvae.seasons.water_notes import TOO_WARM

# One station's simulations that are drawn together: the current scenario, and then those kept.
Overlay = Sequence[SeasonSimulation]

# In days.
LATER_HATCH = 30
_MOST_SWEEP_STEPS = 400
# Compared with the record until the user has scenarios of their own.
_PAPER_SCENARIOS = (LarvalScenario(hatch_shift=LATER_HATCH), LarvalScenario(warming=2.0))


def read_biology(settings: LarvaeSettings) -> LarvalBiology:
    return LarvalBiology.from_tables(
        cast(Rows, settings.days_to_megalopa),
        cast(Rows, settings.survival_to_megalopa),
        settings.stage_ends,
        settings.settles_at,
        settings.mortality,
    )


def read_stations(inputs: Inputs[LarvaeSettings]) -> tuple[list[SeaStation], list[Note]]:
    """The stations that have sea temperatures; with notes on the others, and on salinities."""
    settings, data = inputs.settings, inputs.sheets["temperature"]
    rule, depth = settings.drop_flagged, settings.depth
    temperatures = readings_by_station(data, "temperature", rule, depth)
    salinities = readings_by_station(inputs.sheets["salinity"], "salinity", rule, depth)
    if not temperatures:
        raise InputError("The temperature sheet has dates, but no temperature that can be used.")
    too_warm = [n for n, each in temperatures.items() if np.median(each.values) > TOO_WARM]
    if len(too_warm) == len(temperatures):
        raise InputError(
            f"Most temperatures of {quote(too_warm[0] or UNNAMED)} are above {TOO_WARM} °C. If "
            "they are in °F, say so in the column's heading."
        )
    names = list(dict.fromkeys([*temperatures, *filter(None, data["station"].tolist())]))
    by_name, notes = _match_salinities(names, salinities)
    if too_warm:
        notes.append(water_notes.TOO_WARM_FOR_SEA(name or UNNAMED for name in too_warm))
    if blank := names[len(temperatures) :]:
        notes.append(water_notes.NO_TEMPERATURE(blank))
    stations, positions = [], positions_by_station(data)
    for label, readings in temperatures.items():
        if label not in too_warm:
            salinity = (
                by_name.get(label.casefold()) or by_name.get("") or settings.constant_salinity
            )
            station = SeaStation.from_readings(label or UNNAMED, readings, salinity)
            stations.append(replace(station, position=positions.get(label)))
    return stations, notes


def _match_salinities(
    names: Sequence[str], salinities: Mapping[str, SeaReadings]
) -> tuple[dict[str, SeaReadings], list[Note]]:
    """By station name in lower case, where those under "" serve any station; and notes."""
    by_name = {name.casefold(): readings for name, readings in salinities.items()}
    known, notes = {"", *map(str.casefold, names)}, []
    unmatched = [name for name in salinities if name.casefold() not in known]
    if len(names) == len(salinities) == len(unmatched) == 1:
        by_name[""] = salinities[unmatched[0]]
        if name := names[0]:
            source = quote(unmatched[0])
            notes.append(
                water_notes.SALINITY_OF_ANOTHER_STATION(source=source, station=quote(name))
            )
    elif unmatched:
        notes.append(water_notes.SALINITY_UNMATCHED(unmatched))
    if "" in salinities and len(names) > 1:
        notes.append(water_notes.SALINITY_SHARED())
    return by_name, notes


def simulate_station(
    station: SeaStation, biology: LarvalBiology, settings: LarvaeSettings
) -> SeasonSimulation:
    """Under the current scenario, or under the baseline of a sweep."""
    window = HatchWindow(
        settings.hatch_start,
        settings.hatch_end,
        settings.hatch_shape,
        settings.first_year,
        settings.last_year,
        settings.coverage_percent / 100,
    )
    schedule = schedule_hatching(window, station.start, station.end)
    return simulate_seasons(station, schedule, biology, read_scenario(settings), all_stages=True)


def read_scenario(settings: LarvaeSettings) -> LarvalScenario:
    if settings.mode == "sweep":
        return LarvalScenario(freshening=settings.freshening)
    return LarvalScenario(settings.warming, settings.freshening, settings.hatch_shift)


def read_kept_scenarios(settings: LarvaeSettings) -> list[LarvalScenario]:
    rows = cast(Rows, settings.scenarios)
    return [LarvalScenario(warming, freshening, round(days)) for warming, freshening, days in rows]


def read_shown_scenarios(settings: LarvaeSettings) -> list[LarvalScenario]:
    """The current one first. The record is what any that are kept are measured against."""
    kept = read_kept_scenarios(settings)
    baseline = [AS_RECORDED] if kept else []
    return list(dict.fromkeys([read_scenario(settings), *baseline, *kept]))


def simulate_scenarios(
    current: SeasonSimulation, kept: Iterable[LarvalScenario]
) -> dict[LarvalScenario, SeasonSimulation]:
    """A station as recorded and under each scenario, leaving out any that has no season."""
    scenarios = dict.fromkeys([AS_RECORDED, *kept, current.scenario])
    simulations = [current.with_scenario(each, all_stages=True) for each in scenarios]
    if len(scenarios) == 1:
        simulations += map(current.with_scenario, _PAPER_SCENARIOS)
    return {each.scenario: each for each in simulations if each.used.any()}


def select_overlays(
    by_station: Iterable[Mapping[LarvalScenario, SeasonSimulation]], shown: Sequence[LarvalScenario]
) -> list[Overlay]:
    return [[each[s] for s in shown if s in each] for each in by_station]


def plan_sweep(baselines: Sequence[SeasonSimulation], settings: LarvaeSettings) -> ScenarioSweep:
    warmings = sweep_range(
        settings.sweep_warming_from, settings.sweep_warming_to, settings.sweep_warming_step
    )
    shifts = sweep_range(
        settings.sweep_shift_from, settings.sweep_shift_to, settings.sweep_shift_step
    )
    if max(len(warmings), len(shifts)) > _MOST_SWEEP_STEPS:
        raise InputError(
            f"A sweep can have {_MOST_SWEEP_STEPS} steps each way. Take a larger step."
        )
    return ScenarioSweep.empty([each.station.name for each in baselines], warmings, shifts)
