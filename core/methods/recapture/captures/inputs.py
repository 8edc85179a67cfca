"""From a sheet in any layout to the counts that the open models take."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.methods.recapture.captures import sheets
from crabwise.core.methods.recapture.captures.settings import DAYS_IN, TimeSettings
from crabwise.core.methods.shared.capture_log.animals import read_log
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.recapture.histories import Captures, Histories, tally_histories, tally_log
from crabwise.core.recapture.occasions import OccasionKind
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.stats.groups import group_rows

_MOST_OCCASIONS, _MOST_GROUPS = 200, 20
_LONGER_OCCASIONS: dict[OccasionKind, tuple[OccasionKind, ...]] = {
    "day": ("trip", "month"),
    "trip": ("month",),
}


def histories_from(data: SheetData) -> tuple[Histories, list[str]]:
    """From whole histories, or a column for each occasion; with the groups' names."""
    if "history" in data.columns:
        digits = np.frombuffer("".join(data["history"].tolist()).encode(), np.uint8)
        symbols = digits.reshape(len(data), -1)
        caught = symbols > ord("0")
    else:
        caught, symbols = sheets.occasion_table(data.columns) > 0, None
    if caught.shape[1] > _MOST_OCCASIONS:
        require_occasions(caught.shape[1])
    group, groups = read_groups(data, np.arange(len(data)))
    return Histories(caught, np.nan_to_num(data["frequency"], nan=1), group, symbols), groups


def captures_from(data: SheetData, settings: TimeSettings, least: int = 3) -> Captures:
    if data.layout == LOG.name:
        log = read_log(data.columns, settings.occasions.rule)
        return captures_from_log(data, log, settings.time_unit, least)
    if data.layout == sheets.METHOD_B.name:
        require_occasions(len(data))
        m_array = np.nan_to_num(sheets.last_caught_table(data.columns))[:, : len(data)].T
        n, R = data["caught"][None], data["released"][None]
        captures = Captures([""], n, R, n - R, m_array[None])
    else:
        histories, groups = histories_from(data)
        require_occasions(histories.caught.shape[1], least)
        captures = tally_histories(histories, groups)
    if not (gaps := settings.intervals):
        return captures
    if len(gaps) != captures.occasions - 1:
        raise InputError(
            f"{captures.occasions} occasions need {captures.occasions - 1} times between them, "
            f"but {len(gaps)} were given."
        )
    return replace(captures, gaps=np.array(gaps), unit=settings.time_unit)


def regroup_occasions(
    data: SheetData, settings: TimeSettings
) -> Iterator[tuple[OccasionKind, Captures]]:
    """A log's captures with longer occasions than the user's, the shortest first."""
    rule = settings.occasions.rule
    for kind in _LONGER_OCCASIONS.get(rule.kind, ()) if data.layout == LOG.name else ():
        log = read_log(data.columns, replace(rule, kind=kind))
        if len(log.occasions) >= 3:
            yield kind, tally_log(log, np.zeros(len(log.first_captures), np.int64), [""])


def name_grouping(data: SheetData) -> str:
    """What the groups are, for the middle of a sentence: `sex`."""
    headers = list(data.chosen.get("groups", {})) or [data.headers.get("group", "group")]
    return " and ".join(header.lower() if header.istitle() else header for header in headers)


def captures_from_log(data: SheetData, log: CaptureLog, unit: str, least: int = 3) -> Captures:
    require_occasions(len(log.occasions), least)
    captures = tally_log(log, *read_groups(data, log.first_captures))
    return replace(captures, gaps=np.diff(log.occasions.times) / DAYS_IN[unit], unit=unit)


def require_occasions(count: int, least: int = 3) -> None:
    if count < least:
        there_are = "there is 1" if count == 1 else f"there are {count}"
        needed = "two" if least == 2 else "three"
        raise InputError(f"There must be at least {needed} occasions, and so far {there_are}.")
    if count > _MOST_OCCASIONS:
        raise InputError(
            f"There are {count} occasions, and the most is {_MOST_OCCASIONS}. Group the dates "
            "by trip or month."
        )


def read_groups(data: SheetData, rows: Ints) -> tuple[Ints, list[str]]:
    """The group of each of these rows, and the groups' names."""
    columns: list[Array] = list(data.chosen.get("groups", {}).values())
    if not columns and "group" in data.columns:
        columns = [data["group"]]
    members = group_rows([column[rows] for column in columns], len(rows)) or {(): rows}
    if len(members) > _MOST_GROUPS:
        raise InputError(f"That makes {len(members)} groups, and the most is {_MOST_GROUPS}.")
    group = np.zeros(len(rows), np.int64)
    for number, at in enumerate(members.values()):
        group[at] = number
    blank = "(blank)" if len(members) > 1 else ""
    return group, [", ".join(labels) or blank for labels in members]
