"""The effort sheet, and a study's hauls from that or from its log."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.sheets import Layout, SheetSpec, UniqueKey
from crabwise.core.common.arrays import Array, Ints
from crabwise.core.common.dates import format_day
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.shared.capture_log import columns
from crabwise.core.methods.shared.capture_log.hauls import (
    PLACES,
    read_hauls,
    soak_nights,
    trap_names,
)
from crabwise.core.recapture.hauls import TrapHauls, match_hauls, total_effort
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.stats.groups import group_sums

_HAULS = Layout(
    "hauls",
    "Hauls",
    (
        columns.DATE,
        replace(columns.SITE, need="offered"),
        columns.TRAP,
        columns.TRAPS,
        columns.NIGHTS,
        columns.HOURS,
        columns.TRAP_NIGHTS,
        columns.SET,
    ),
    keys=(UniqueKey(("date", *PLACES), given=("trap", "traps")),),
)
EFFORT = SheetSpec(
    "effort",
    "Effort",
    "Enter a row for each trap hauled, empty or not; or a row for each date, with its "
    "number of traps.",
    (_HAULS,),
    required=False,
    study_part="effort",
)


def hauls_from(data: SheetData, effort: SheetData, log: CaptureLog) -> TrapHauls:
    """Those of the effort sheet if it has any, and otherwise those that the log shows."""
    if not len(effort):
        return read_hauls(data, log.number)
    haul, of_row = match_rows(data, effort)
    first = np.unique(haul, return_index=True)[1]
    hauls = TrapHauls(
        np.floor(effort["date"][first]),
        _common_labels(effort["site"], haul, first),
        _common_labels(trap_names(effort["set"], effort["trap"]), haul, first),
        *total_effort(haul, effort["traps"], soak_nights(effort.columns)),
        np.zeros(len(first), bool),
        of_row,
    )
    return replace(hauls, lacks_count=np.isnan(hauls.catch(log.number)))


def match_rows(data: SheetData, effort: SheetData) -> tuple[Ints, Ints]:
    """The haul of each row of effort, and of each row of the log, or −1 if it has none."""
    # Animals are matched to hauls by date, and by site, set and trap where both sheets say.
    rows = data.columns if len(data) else data.every_row
    places = [name for name in PLACES if (effort[name] != "").any() and (rows[name] != "").any()]
    haul, of_row = match_hauls(
        *([np.floor(sheet["date"]), *(sheet[name] for name in places)] for sheet in (effort, data))
    )
    if len(data) and (of_row < 0).all():
        raise InputError(
            "No row of the log matches a haul in the effort sheet. The log has "
            f"{_list_hauls(data, places)}, and the effort sheet {_list_hauls(effort, places)}."
        )
    return haul, of_row


def _list_hauls(data: SheetData, places: list[str]) -> str:
    rows = zip(map(format_day, data["date"][:200]), *(data[name] for name in places), strict=False)
    return join_words(dict.fromkeys(quote(" / ".join(row)) for row in rows), 3)


def _common_labels(labels: Array, haul: Ints, first: Ints) -> Array:
    """Each haul's label, or a blank if its rows differ. `first` is each haul's first row."""
    return np.where(group_sums(haul, labels != labels[first][haul]) > 0, "", labels[first])
