"""From a sheet in any layout to the counts that the open models take."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.setting_kinds import Choice, NumberList
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.common.arrays import Array, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.captures import sheet
from crabwise.core.methods.shared.capture_log.animals import follow
from crabwise.core.methods.shared.capture_log.occasions import OccasionSettings
from crabwise.core.methods.shared.capture_log.sheet import LOG
from crabwise.core.recapture.histories import Captures, Histories, tally_histories
from crabwise.core.stats.groups import group_rows

_MOST_OCCASIONS, _MOST_GROUPS = 200, 20
_DAYS_IN = {"day": 1, "week": 7, "month": 30.4375, "year": 365.25}


class TimeSettings(Settings):
    """When the occasions of an open population were."""

    occasions = Include(OccasionSettings)
    intervals = NumberList(
        label="Times between occasions",
        default=(),
        low=1e-6,
        when={"layout": (sheet.HISTORIES.name, sheet.COLUMNS.name, sheet.METHOD_B.name)},
        help="One number for each gap, in the unit below. Left blank, survival is for one gap.",
        source="Equal gaps",
    )
    time_unit = Choice(
        label="Survival per",
        default="month",
        options={unit: unit.capitalize() for unit in _DAYS_IN},
        help="The unit for survival, where the log's dates or the times between "
        "occasions are known.",
        source="A month of 30.44 days",
    )


def histories_from(data: SheetData) -> tuple[Histories, list[str]]:
    """From whole histories, or a column for each occasion; with the groups' names."""
    if data.layout == sheet.HISTORIES.name:
        digits = np.frombuffer("".join(data["history"].tolist()).encode(), np.uint8)
        caught = digits.reshape(len(data), -1) == ord("1")
    else:
        caught = sheet.members(data.columns, sheet.OCCASION) > 0
    if caught.shape[1] > _MOST_OCCASIONS:
        _require_occasions(caught.shape[1])
    groups, group = _groups(data, np.arange(len(data)))
    return Histories(caught, np.nan_to_num(data["frequency"], nan=1), group), groups


def captures_from(data: SheetData, settings: TimeSettings) -> Captures:
    if data.layout == LOG.name:
        return _from_log(data, settings)
    if data.layout == sheet.METHOD_B.name:
        _require_occasions(len(data))
        again = np.nan_to_num(sheet.last_caught(data.columns))[:, : len(data)].T
        n, R = data["caught"][None], data["released"][None]
        captures = Captures([""], n, R, n - R, again[None])
    else:
        histories, groups = histories_from(data)
        _require_occasions(histories.caught.shape[1])
        captures = tally_histories(histories, groups)
    if not (gaps := settings.intervals):
        return captures
    if len(gaps) != captures.occasions - 1:
        raise InputError(
            f"{captures.occasions} occasions need {captures.occasions - 1} times between them, "
            f"but {len(gaps)} were given."
        )
    return replace(captures, gaps=np.array(gaps), unit=settings.time_unit)


def _require_occasions(count: int) -> None:
    if count < 3:
        raise InputError(
            "There must be at least three occasions, and so far there "
            f"{'is' if count == 1 else 'are'} {count}."
        )
    if count > _MOST_OCCASIONS:
        raise InputError(
            f"There are {count} occasions, and the most is {_MOST_OCCASIONS}. Group the dates "
            "by trip or month."
        )


def _groups(data: SheetData, rows: Ints) -> tuple[list[str], Ints]:
    """The groups' names, and the group of each of these rows."""
    columns: list[Array] = list(data.chosen.get("groups", {}).values())
    if not columns and "group" in data.columns:
        columns = [data["group"]]
    members = group_rows([column[rows] for column in columns], len(rows)) or {(): rows}
    if len(members) > _MOST_GROUPS:
        raise InputError(
            f"That makes {count_of(len(members), 'group')}, and the most is {_MOST_GROUPS}."
        )
    group = np.zeros(len(rows), np.int64)
    for number, at in enumerate(members.values()):
        group[at] = number
    return [
        ", ".join(labels) or ("(blank)" if len(members) > 1 else "") for labels in members
    ], group


def _from_log(data: SheetData, settings: TimeSettings) -> Captures:
    log = follow(data.columns, settings.occasions.rule)
    _require_occasions(len(log.occasions))
    # An animal's number is the row of its first capture, which also decides its group.
    firsts, animal = np.unique(log.animal[log.tagged], return_inverse=True)
    caught = np.zeros((len(firsts), len(log.occasions)), bool)
    caught[animal, log.occasions.of_row[log.tagged]] = True
    frequency = np.where(np.isin(firsts, log.animal[log.removed]), -1.0, 1.0)
    groups, group = _groups(data, firsts)
    captures = tally_histories(Histories(caught, frequency, group), groups)
    # Untagged animals only matter to totals over all groups, so the first group holds them.
    captures.caught[0] += log.total(~log.tagged)
    captures.removed[0] += log.total(~log.tagged & log.removed)
    gaps = np.diff(log.occasions.times) / _DAYS_IN[settings.time_unit]
    return replace(captures, dates=log.occasions.starts, gaps=gaps, unit=settings.time_unit)
