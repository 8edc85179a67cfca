"""The sheets of sea temperature and salinity, and the readings of each station in them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.setting_kinds import Choice, OptionalNumber
from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.methods.larvae.daily import spikes
from crabwise.core.stats.groups import factorize, group_rows

# A reading that differs by more than this from those on both sides of it is a spike.
JUMPS = {"temperature": 3.0, "salinity": 8.0}
UNITS = {"temperature": "°C", "salinity": "ppt"}
_USUAL = {"temperature": (-2, 36), "salinity": (0, 45)}
# In metres, and metres a day.
_TIDE_M, _FASTEST_TIDE = 8, 150
_DROPPED = {"rejected": ("rejected",), "doubtful": ("rejected", "doubtful"), "none": ()}

FLAGS = Choice(
    name="drop_flagged",
    label="Leave out values flagged as",
    default="rejected",
    options={"rejected": "Rejected", "doubtful": "Rejected or doubtful", "none": "Keep them all"},
    help="Stations and buoys flag their own values. The sheet's Quality column shows how.",
    source="Only what the source itself rejects",
    section="Record",
)
DEPTH = OptionalNumber(
    name="depth",
    label="Depth",
    unit="m",
    low=0,
    help="For a record with several depths: the nearest to this is used. Blank is the shallowest.",
    source="Larvae live near the surface",
)


def _counts(columns: Mapping[str, Array], settings: Mapping[str, Any]) -> Mask:
    """Which rows their flags do not rule out."""
    counts = np.ones(len(columns["quality"]), bool)
    for verdict in _DROPPED[settings.get(FLAGS.name, FLAGS.default)]:
        counts &= columns["quality"] != verdict
    return counts


def _layout(measure: str, aliases: tuple[str, ...], possible: tuple[float, float]) -> Layout:
    unit, jump = UNITS[measure], JUMPS[measure]

    def derive(columns: Mapping[str, Array], settings: Mapping[str, Any]) -> dict[str, Array]:
        values, times, counts = columns[measure], columns["date"], _counts(columns, settings)
        impossible = counts & ((values < possible[0]) | (values > possible[1]))
        rows = np.flatnonzero(counts & ~impossible & ~np.isnan(values + times))
        # Each station and depth is moved to a time of its own, far from all others.
        depths = np.unique(np.nan_to_num(columns["depth"][rows], nan=-1), return_inverse=True)[1]
        series = factorize(columns["station"][rows]) * (depths.max(initial=0) + 1) + depths
        apart = times[rows] + 1e6 * series
        order = np.argsort(apart, kind="stable")
        spiky = np.zeros(len(values), bool)
        spiky[rows[order]] = spikes(apart[order], values[rows[order]], jump)
        return {"impossible": impossible, "spike": spiky}

    hint = " If the column is in °F, say so in its heading." * (measure == "temperature")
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
                measure,
                measure.capitalize(),
                "number",
                "Blank is a gap, which is filled and shown.",
                unit,
                aliases,
                need="column",
                usual=_USUAL[measure],
                instrument_quantity=measure,
            ),
            ColumnSpec(
                "station",
                "Station",
                "label",
                "Only needed for several stations. Give each the same name in both sheets.",
                aliases=("site", "location", "station name", "station id", "locality"),
                need="offered",
                entry="carry",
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
        ),
        (
            Rule(
                (measure,),
                f"{{}} cannot be a {measure} reading: it is outside {possible[0]:g} to "
                f"{possible[1]:g} {unit}. If it stands for a missing value, clear it.{hint}",
                lambda columns: columns["impossible"],
            ),
            Rule(
                (measure,),
                f"{{}} is a spike, more than {jump:g} {unit} from the readings on both sides. "
                "If it is a slip, exclude its row.",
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
            # A logger on deck, in the sun, is queried, but is no reason to refuse a file.
            (-25, 50),
        ),
    ),
)
SALINITY = SheetSpec(
    "salinity",
    "Salinity",
    "Drop in or enter salinities, daily or monthly. If you have none, enter a constant salinity "
    "in the settings.",
    (_layout("salinity", ("sal", "sss", "sea surface salinity", "surface salinity"), (0, 75)),),
    required=False,
)


@dataclass(frozen=True, eq=False)
class Readings:
    times: Floats
    values: Floats
    # How many values their flags ruled out.
    dropped: int
    # The depth that was chosen, if there were several.
    depth: float | None


def readings_by_station(
    data: SheetData, measure: str, settings: Mapping[str, Any]
) -> dict[str, Readings]:
    """Only stations that have a usable value."""
    given, counts = ~np.isnan(data[measure]), _counts(data.columns, settings)
    found = {}
    for (station,), rows in group_rows([data["station"]], len(data)).items():
        rows, depth = rows[given[rows]], None
        usable = rows[counts[rows]]
        depths = abs(data["depth"][usable])
        if _is_profile(times := _cast_times(data["date"][usable], depths), depths):
            usable = usable[_nearest(times, depths, settings[DEPTH.name] or 0)]
            own = abs(data["depth"][usable])
            depth, rows = float(np.median(own)), rows[np.isin(abs(data["depth"][rows]), own)]
            rows = np.union1d(usable, rows[~counts[rows]])
        if len(usable):
            dropped = len(rows) - len(usable)
            found[station] = Readings(data["date"][usable], data[measure][usable], dropped, depth)
    return found


def _cast_times(times: Floats, depths: Floats) -> Floats:
    """A sensor that is lowered moves much faster than any tide, and a day's readings are a cast."""
    steps = abs(np.diff(times))
    is_lowered = (abs(np.diff(depths)) > _FASTEST_TIDE * steps + 0.3) & (steps > 0)
    return np.floor(times) if is_lowered.sum() > len(times) / 4 else times


def _has_levels(times: Floats, depths: Floats) -> bool:
    """Whether sensors stand at fixed depths, so that most depths are there at most times."""
    readings = np.unique(depths[~np.isnan(depths)], return_counts=True)[1]
    return bool(np.median(readings) >= len(np.unique(times)) / 4)


def _is_profile(times: Floats, depths: Floats) -> bool:
    """A profile has several depths at one time. A sensor under the tide has one at each."""
    known = depths[~np.isnan(depths)]
    if len(np.unique(known)) < 2 or len(np.unique(times)) >= 0.75 * len(times):
        return False
    # With dates alone, only the depths themselves can show a tide.
    low, high = np.percentile(known, [2, 98])
    is_tidal = high - low < min(_TIDE_M, 2 * low) and not (times % 1).any()
    return not is_tidal or (_has_levels(times, depths) and len(np.unique(known)) < 6)


def _nearest(times: Floats, depths: Floats, wanted: float) -> Mask:
    """The readings of one sensor; or of casts, which stop at other depths each time, each one's."""
    off = np.nan_to_num(abs(depths - wanted), nan=np.inf)
    if _has_levels(times, depths):
        return np.asarray(depths == depths[off.argmin()])
    moment = np.unique(times, return_inverse=True)[1]
    least = np.full(moment.max() + 1, np.inf)
    np.minimum.at(least, moment, off)
    return np.asarray((off == least[moment]) & np.isfinite(off))
