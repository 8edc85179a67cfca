"""The counts that the closed-population methods need, from a log or from histories."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.captures.inputs import histories_from
from crabwise.core.methods.recapture.captures.sheet import COLUMNS, HISTORIES
from crabwise.core.methods.shared.capture_log.animals import follow
from crabwise.core.methods.shared.capture_log.occasions import OccasionSettings, iso_dates
from crabwise.core.methods.shared.capture_log.sheet import LOG
from crabwise.core.recapture.histories import tally_histories
from crabwise.core.stats.groups import group_sums

# The layouts that are about animals, and not counts already.
OF_ANIMALS = (LOG, HISTORIES, COLUMNS)


def _marking(count: int, settings: Mapping[str, Any]) -> int:
    marking: int = settings["marking_occasions"] or max(count // 2, 1)
    if marking >= count:
        raise InputError(
            f"The sheet has {count_of(count, 'occasion')}, so there is none after the marking."
        )
    return marking


def two_visits(data: SheetData, settings: Mapping[str, Any]) -> SheetData:
    if data.layout != LOG.name:
        return _two_from_histories(data, settings)
    log = follow(data.columns, OccasionSettings(settings).rule)
    marking = _marking(len(log.occasions), settings)
    first = log.occasions.of_row < marking
    marked = np.setdiff1d(log.animal[first & log.tagged], log.animal[first & log.removed])
    later = np.unique(log.animal[~first & log.tagged])
    counts = {
        "marked": len(marked),
        "caught": len(later) + log.total(~first & ~log.tagged).sum(),
        "recaptured": len(np.intersect1d(marked, later)),
    }
    name = f"Marked before {iso_dates(log.occasions.starts)[marking]}"
    columns = {key: np.array([float(count)]) for key, count in counts.items()}
    return SheetData.from_columns({**columns, "sample": np.array([name], dtype=object)})


def _two_from_histories(data: SheetData, settings: Mapping[str, Any]) -> SheetData:
    """A row for each group."""
    histories, groups = histories_from(data)
    marking = _marking(histories.caught.shape[1], settings)
    early, later = (part.any(axis=1) for part in np.hsplit(histories.caught, [marking]))
    is_marked = early & (later | (histories.frequency > 0))
    columns = {
        name: group_sums(histories.group, abs(histories.frequency) * rows, len(groups))
        for name, rows in (("marked", is_marked), ("caught", later), ("recaptured", early & later))
    }
    names = [group or f"Marked before occasion {marking + 1}" for group in groups]
    return SheetData.from_columns({**columns, "sample": np.array(names, dtype=object)})


def several_visits(data: SheetData, settings: Mapping[str, Any]) -> SheetData:
    if data.layout == LOG.name:
        log = follow(data.columns, OccasionSettings(settings).rule)
        once, extras = ~log.repeated, {"date": iso_dates(log.occasions.starts)}
        caught, recaptured = log.total(once), log.total(once & log.recaptured)
        released = np.maximum(log.total(once & log.tagged) - log.total(log.tagged & log.removed), 0)
    else:
        captures, extras = tally_histories(*histories_from(data)), {}
        caught, recaptured, released = (
            each.sum(axis=0) for each in (captures.caught, captures.recaptured, captures.released)
        )
    blank = np.full(len(caught), np.nan)
    columns = {"caught": caught, "recaptured": recaptured, "released": released}
    return SheetData.from_columns({**columns, "newly_marked": blank, "removed": blank}, **extras)
