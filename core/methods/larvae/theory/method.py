"""The declaration of `larvae-theory`, and its result."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import Axis
from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.table import Field, TableSpec
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_percent, format_significant
from crabwise.core.methods.larvae.sheets import TEMPERATURE
from crabwise.core.methods.larvae.theory import figures, shapes
from crabwise.core.methods.larvae.theory.figures import MORTALITIES
from crabwise.core.methods.larvae.theory.model import development_rate, settlers
from crabwise.core.methods.larvae.theory.settings import FROM_STATION, SETTINGS
from crabwise.core.methods.shared import references

_POINTS_A_DAY = 4
_BY_MORTALITY = [
    Field(f"{name}_{mortality}", title, section=name.capitalize())
    for name in ("settlement", "survival")
    for mortality, title in MORTALITIES.items()
]
SERIES = TableSpec(
    "series",
    "Day by day",
    (
        Field("day", "Day", "exact"),
        Field("temperature", "Temperature", "score", "°C"),
        Field("hatching", "Hatching", "share", section="Settlement"),
        *_BY_MORTALITY,
        Field("age", "Age at settlement", "animals", "days", section="Factors"),
        Field("hatching_then", "Hatching then", "share", section="Factors"),
        Field("rate_ratio", "Growth now over then", "share", section="Factors"),
    ),
    key=("day",),
)
SUMMARY = TableSpec(
    "mortalities",
    "By mortality",
    (
        Field("mortality", "Mortality", "text"),
        Field("mean", "Mean settlement"),
        Field("lowest", "Lowest"),
        Field("highest", "Highest"),
        Field("peak_day", "Highest on day", "exact"),
    ),
    key=("mortality",),
)


def compute(inputs: Inputs[Any]) -> Result:
    settings, shape = inputs.settings, inputs.settings["temperature_shape"]
    table, yearly = settings["days_to_megalopa"], shape != "ramps"
    g = development_rate(table, settings["settles_at"])
    temperature, warnings = (
        shapes.station_curve(inputs.sheets["temperature"], settings)
        if shape == "station"
        else (shapes.temperature_curve(settings), [])
    )
    hatching = shapes.hatching_curve(settings, yearly)
    length = round(shapes.YEAR if yearly else 5 * settings["phase_days"])
    day = np.arange(length * _POINTS_A_DAY + 1) / _POINTS_A_DAY
    found = settlers(
        day,
        hatching,
        lambda t: g(temperature(t)),
        shapes.mortality_curves(settings, temperature, g),
        settings["settles_at"] * max(days for _, days in table),
    )
    series = {"day": day, "temperature": temperature(day), "hatching": hatching(day)}
    series |= {"age": found.age, "hatching_then": found.hatching_then, "rate_ratio": found.crowding}
    series |= dict(
        zip((f.name for f in _BY_MORTALITY), [*found.rate, *found.survival], strict=True)
    )
    rows = [
        {"mortality": title, "mean": np.trapezoid(rate, day) / length, "lowest": rate.min()}
        | {"highest": rate.max(), "peak_day": round(day[rate.argmax()])}
        for title, rate in zip(MORTALITIES.values(), found.rate, strict=True)
    ]

    reared = [row[0] for row in table]
    outside = (series["temperature"] < min(reared)) | (series["temperature"] > max(reared))
    if outside.any():
        warnings.append(
            f"For {format_percent(outside.mean())} % of the time the temperature is outside the table's "
            f"{min(reared):g} to {max(reared):g} °C. The development rate at its edge was used."
        )
    values = {
        "min_days": found.age.min(),
        "max_days": found.age.max(),
        "min_rate_ratio": found.crowding.min(),
        "max_rate_ratio": found.crowding.max(),
    }
    time = Axis("Date", "season", (0, length)) if yearly else Axis("Time (days)", range=(0, length))
    drawings = {
        "settlement": LazyFigure.of(figures.settlement, series, time),
        "factors": LazyFigure.each(
            figures.factors, list(MORTALITIES.values()), list(MORTALITIES), series, time
        ),
        "duration": LazyFigure.of(figures.duration, g, table, settings["settles_at"]),
    }
    tables = [
        SUMMARY.from_rows(rows, "Rates are shares of the highest hatching rate."),
        SERIES.from_columns({name: each[::_POINTS_A_DAY] for name, each in series.items()}),
    ]
    return Result(_answer(values, found.survival[1]), values, tables, drawings, warnings)


def _answer(values: dict[str, float], survival: Floats) -> str:
    low, high = (
        f"{format_significant(100 * share, 2)} %" for share in (survival.min(), survival.max())
    )
    if values["max_days"] - values["min_days"] < 0.05:
        return (
            f"Every larva takes {values['min_days']:.1f} days, so settlement is hatching delayed. "
            f"With constant mortality, {low} survive."
        )
    return (
        f"Larvae take {values['min_days']:.0f} to {values['max_days']:.0f} days. Changing "
        f"temperature alone makes settlement {values['min_rate_ratio']:.2f} to "
        f"{values['max_rate_ratio']:.2f} times the hatching rate. With constant mortality, {low} "
        f"to {high} survive."
    )


METHOD = Method(
    name="larvae-theory",
    question="What reshapes settlement?",
    title="Temperature and settlement, in theory",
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
    settings_type=untyped(SETTINGS),
    values=(
        Field("min_days", "Shortest larval life", "animals", "days"),
        Field("max_days", "Longest larval life", "animals", "days"),
        Field("min_rate_ratio", "Least bunching", "share"),
        Field("max_rate_ratio", "Most bunching", "share"),
    ),
    tables=(SUMMARY, SERIES),
    figures={
        "settlement": "Settlement over time",
        "factors": "Its three factors",
        "duration": "Development and temperature",
    },
    example=Example(
        "Simulated data",
        {"temperature": "simulated-temperature.csv"},
        {"temperature_shape": "station"},
    ),
)
