"""The trap hauls that a log shows."""

from collections.abc import Mapping

import numpy as np

from crabwise.core.arrays import Array, Floats, Ints
from crabwise.core.stats.groups import grouped


def hauls_in(rows: Mapping[str, Array]) -> tuple[Ints, Floats]:
    """The first row of each date, site and trap, and the nights that the trap had soaked."""
    days = np.floor(rows["date"])
    first = np.array(
        [at[0] for at in grouped([days, rows["site"], rows["trap"]], len(days)).values()]
    )
    return first, np.fmax(days[first] - np.floor(rows["set_date"][first]), 1)
