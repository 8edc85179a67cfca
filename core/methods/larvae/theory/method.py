"""The declaration of `larvae-theory`."""

from dataclasses import replace
from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.methods.larvae.sheets import TEMPERATURE
from crabwise.core.methods.larvae.theory import figures, notes, prose, tables, wording
from crabwise.core.methods.larvae.theory.inputs import (
    read_development,
    read_station,
    read_temperature,
    solve_model,
)
from crabwise.core.methods.larvae.theory.settings import FROM_STATION, LarvaeTheorySettings
from crabwise.core.methods.larvae.wording import name_station
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.species_presets import DUNGENESS_CRAB


def compute(inputs: Inputs[LarvaeTheorySettings]) -> Result:
    settings = inputs.settings
    development = read_development(settings)
    cycle = read_station(inputs)
    settlement = solve_model(settings, read_temperature(settings, cycle), development)
    return Result(
        wording.answer(settlement),
        tables.values(settlement),
        [tables.summary_table(settlement), tables.series_table(settlement)],
        figures.figures(settlement, development, settings, cycle),
        [*(notes.record_notes(cycle) if cycle else ()), *notes.range_notes(settlement, settings)],
        estimates=tables.key_estimates(settlement),
        subject=[name_station(cycle.name)] if cycle else [],
        unused_sheets=() if cycle else ("temperature",),
        procedure=partial(prose.describe_procedure, cycle, settings),
    )


METHOD = Method(
    name="larvae-theory",
    assumptions="All stages develop at one rate, set by temperature alone, which follows a "
    "monotone curve through the rearing data. This is a model with no sampling error, so it has "
    "no intervals.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.MOLONEY,),
    compute=compute,
    sheets=(
        replace(
            TEMPERATURE,
            guide="Drop in or enter a station's temperatures, to use their seasonal mean.",
            required=False,
            when=FROM_STATION,
        ),
    ),
    settings_type=LarvaeTheorySettings,
    common_settings=(
        *("temperature_shape", "low_temperature", "high_temperature", "phase_days", "warmest_day"),
        *("hatching_shape", "pulse_every", "pulse_days", "peak_day", "spread_days"),
        *("mortality", "mortality_follows", "q10", "days_to_megalopa"),
    ),
    setting_figures={"days_to_megalopa": "duration"},
    next_steps=(
        NextStep(
            "Follow the real seasons (Larval development)",
            "larvae",
            keeps=("drop_flagged", "depth", "mortality", "settles_at"),
        ),
    ),
    values=tables.VALUES,
    tables=(tables.SUMMARY, tables.SERIES),
    figures=figures.TITLES,
    report_figures=("settlement",),
    data_series=figures.DATA_SERIES,
    example=Example(
        "Simulated data",
        {"temperature": "simulated-temperature.csv"},
        {"temperature_shape": "station"},
        species={"subject": DUNGENESS_CRAB},
    ),
)
