"""The counts that the closed-population estimators need, from a log or from capture histories."""

from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.recapture.histories import Captures, Histories
from crabwise.core.recapture.schnabel import VisitCounts
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.stats.groups import group_sums


class TwoVisitCounts(NamedTuple):
    """M, n and m, each of shape (samples,)."""

    marked: Floats
    caught: Floats
    recaptured: Floats


def two_visits_in_log(log: CaptureLog, marking_occasions: int) -> TwoVisitCounts:
    """One sample: the first occasions are pooled as the first visit, and the rest as the second."""
    early = log.occasions.of_row < marking_occasions
    marked = np.setdiff1d(log.animal[early & log.tagged], log.animal[early & log.removed])
    later = np.unique(log.animal[~early & log.tagged])
    caught = len(later) + log.total(~early & ~log.tagged).sum()
    recaptured = len(np.intersect1d(marked, later))
    return TwoVisitCounts(*np.array([[len(marked)], [caught], [recaptured]], float))


def two_visits_in_histories(
    histories: Histories, groups: int, marking_occasions: int
) -> TwoVisitCounts:
    """A sample for each group, with the occasions pooled as for a log."""
    early, later = (part.any(axis=1) for part in np.hsplit(histories.caught, [marking_occasions]))
    marked, animals = early & (later | (histories.frequency > 0)), abs(histories.frequency)
    kinds = (marked, later, early & later)
    return TwoVisitCounts(*(group_sums(histories.group, animals * rows, groups) for rows in kinds))


def visits_in_log(log: CaptureLog) -> VisitCounts:
    """A visit for each occasion, on which an animal counts once."""
    once = ~log.repeated
    released = log.total(once & log.tagged) - log.total(log.tagged & log.removed)
    return VisitCounts(log.total(once), log.total(once & log.recaptured), np.maximum(released, 0))


def visits_in_captures(captures: Captures) -> VisitCounts:
    """A visit for each occasion, with the groups pooled."""
    counts = (captures.caught, captures.recaptured, captures.released)
    return VisitCounts(*(by_group.sum(axis=0) for by_group in counts))
