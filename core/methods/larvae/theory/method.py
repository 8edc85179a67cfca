"""The declaration of `larvae-theory`."""

from dataclasses import replace

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.methods.larvae.sheets import TEMPERATURE
from crabwise.core.methods.larvae.theory import figures, tables, wording
from crabwise.core.methods.larvae.theory.inputs import (
    read_development,
    read_temperature,
    solve_model,
)
from crabwise.core.methods.larvae.theory.settings import FROM_STATION, LarvaeTheorySettings
from crabwise.core.methods.shared import references


def compute(inputs: Inputs[LarvaeTheorySettings]) -> Result:
    settings = inputs.settings
    development = read_development(settings)
    temperature, record_warnings = read_temperature(inputs)
    settlement = solve_model(settings, temperature, development)
    return Result(
        wording.answer(settlement),
        tables.values(settlement),
        [tables.summary_table(settlement), tables.series_table(settlement)],
        figures.figures(settlement, development, settings),
        [*record_warnings, *wording.warnings(settlement, settings)],
    )


METHOD = Method(
    name="larvae-theory",
    assumptions="All stages develop at one rate, set by temperature alone. The paper's formula for "
    "that rate is not available, so a monotone curve through its source's data stands in "
    "for it. This is a model with no sampling error, so it has no intervals.",
    procedure="The timing of settlement under a changing temperature was worked out from the "
    "analytical model of Moloney and others (1994), in which development, and optionally "
    "mortality, follow temperature. The model has no sampling error.",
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
    values=tables.VALUES,
    tables=(tables.SUMMARY, tables.SERIES),
    figures=figures.TITLES,
    example=Example(
        "Simulated data",
        {"temperature": "simulated-temperature.csv"},
        {"temperature_shape": "station"},
    ),
)
