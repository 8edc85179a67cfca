"""The counts that the closed-population methods need, from a log."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Data
from crabwise.core.errors import InputError
from crabwise.core.recapture.log.animals import follow
from crabwise.core.recapture.log.occasions import iso_dates
from crabwise.core.words import counted


def two_visits(data: Data, settings: Mapping[str, Any]) -> Data:
    log = follow(data.columns, settings)
    count = len(log.occasions)
    marking = settings["marking_occasions"] or max(count // 2, 1)
    if marking >= count:
        raise InputError(
            f"The log has {counted(count, 'occasion')}, so there is none after the marking."
        )
    first = log.occasions.of_row < marking
    marked = np.setdiff1d(log.animal[first & log.tagged], log.animal[first & log.removed])
    caught = np.unique(log.animal[~first])
    counts = {"marked": marked, "caught": caught, "recaptured": np.intersect1d(marked, caught)}
    name = f"Marked before {iso_dates(log.occasions.starts)[marking]}"
    columns = {key: np.array([float(len(animals))]) for key, animals in counts.items()}
    return Data.worked_out({**columns, "sample": np.array([name], dtype=object)})


def several_visits(data: Data, settings: Mapping[str, Any]) -> Data:
    log = follow(data.columns, settings)
    once, blank = ~log.repeated, np.full(len(log.occasions), np.nan)
    columns = {
        "caught": log.total(once),
        "recaptured": log.total(once & log.recaptured),
        "released": np.maximum(
            log.total(once & log.tagged) - log.total(log.tagged & log.removed), 0
        ),
    }
    dates = iso_dates(log.occasions.starts)
    return Data.worked_out({**columns, "newly_marked": blank, "removed": blank}, date=dates)
