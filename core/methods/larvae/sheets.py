"""The sheets of sea temperature and salinity."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.common.arrays import Array
from crabwise.core.larvae.readings import SPIKE_SIZES, SeaVariable, find_spikes_by_sensor
from crabwise.core.methods.larvae.inputs import is_accepted
from crabwise.core.methods.larvae.settings import SeaReadingSettings
from crabwise.core.methods.shared.columns import LATITUDE, LONGITUDE

LABELS = {"temperature": "Temperature", "salinity": "Salinity"}
UNITS = {"temperature": "°C", "salinity": "ppt"}
_USUAL = {"temperature": (-2, 36), "salinity": (0, 45)}
# A logger on deck, in the sun, is queried, but is no reason to refuse a file.
_POSSIBLE = {"temperature": (-25, 50), "salinity": (0, 75)}
_IMPOSSIBLE = {
    "temperature": "{{}} cannot be a temperature reading: it is outside {low:g} to {high:g} °C. If "
    "it stands for a missing value, clear it. If the column is in °F, say so in its heading.",
    "salinity": "{{}} cannot be a salinity reading: it is outside {low:g} to {high:g} ppt. If it "
    "stands for a missing value, clear it.",
}
_POSITION = tuple(
    replace(
        column,
        help=f"Only for the map. One row of each station is enough. {column.help}",
        need="optional",
        sought=False,
        descriptive=True,
    )
    for column in (LATITUDE, LONGITUDE)
)


def _layout(variable: SeaVariable, aliases: tuple[str, ...]) -> Layout:
    unit, spike_size, (low, high) = UNITS[variable], SPIKE_SIZES[variable], _POSSIBLE[variable]

    def derive(columns: Mapping[str, Array], settings: Mapping[str, Any]) -> dict[str, Array]:
        values, times = columns[variable], columns["date"]
        accepted = is_accepted(columns["quality"], SeaReadingSettings(settings).drop_flagged)
        impossible = accepted & ((values < low) | (values > high))
        rows = np.flatnonzero(accepted & ~impossible & ~np.isnan(values + times))
        spike = np.zeros(len(values), bool)
        spike[rows] = find_spikes_by_sensor(
            times[rows], values[rows], columns["station"][rows], columns["depth"][rows], variable
        )
        return {"impossible": impossible, "spike": spike}

    return Layout(
        "record",
        "Dated readings",
        (
            ColumnSpec(
                "date",
                "Date",
                "date",
                "The day, with or without a time. Readings of one day are averaged.",
                aliases=("date time", "timestamp", "time", "day", "sample date"),
            ),
            ColumnSpec(
                variable,
                LABELS[variable],
                "number",
                "Blank is a gap, which is filled and shown.",
                unit,
                aliases,
                need="column",
                usual=_USUAL[variable],
                instrument_quantity=variable,
            ),
            ColumnSpec(
                "station",
                "Station",
                "label",
                "Only needed for several stations. Give each the same name in both sheets.",
                aliases=("site", "location", "station name", "station id", "locality"),
                need="offered",
                entry="carry",
                subject="station {}" if variable == "temperature" else "",
                blank_is_all=variable == "salinity",
            ),
            ColumnSpec(
                "quality",
                "Quality",
                "choice",
                "Good, doubtful or rejected. Blank is good.",
                need="optional",
                choices={
                    "good": ("g", "ok", "pass"),
                    "doubtful": ("d", "suspect", "questionable"),
                    "rejected": ("r", "bad", "fail"),
                },
                coded=True,
            ),
            ColumnSpec("depth", "Depth", "number", "Of the sensor.", "m", need="optional"),
            *(_POSITION if variable == "temperature" else ()),
        ),
        (
            Rule(
                (variable,),
                _IMPOSSIBLE[variable].format(low=low, high=high),
                lambda columns: columns["impossible"],
            ),
            Rule(
                (variable,),
                f"{{}} is a spike, more than {spike_size:g} {unit} from the readings on both "
                "sides. If it is a slip, exclude its row.",
                lambda columns: columns["spike"],
                "query",
            ),
        ),
        derive=derive,
    )


TEMPERATURE = SheetSpec(
    "temperature",
    "Temperature",
    "Drop in a file from a shore station, lighthouse, buoy or HOBO logger just as it came, or "
    "enter dates and sea temperatures. A file that also has salinity fills both sheets.",
    (
        _layout(
            "temperature",
            (
                *("temp", "sst", "water temperature", "water temp", "sea temperature", "sea temp"),
                *("sea surface temperature", "surface temperature", "temp c", "temperature c"),
            ),
        ),
    ),
)
SALINITY = SheetSpec(
    "salinity",
    "Salinity",
    "Drop in or enter salinities, daily or monthly. If you have none, enter a constant salinity "
    "in the settings.",
    (_layout("salinity", ("sal", "sss", "sea surface salinity", "surface salinity")),),
    required=False,
)
