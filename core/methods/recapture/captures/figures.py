"""The axis of time in both open models' figures."""

import numpy as np

from crabwise.core.analysis.figure import Axis
from crabwise.core.common.arrays import Floats
from crabwise.core.recapture.histories import Captures


def time_axis(captures: Captures) -> tuple[Axis, Floats]:
    """The axis, and each occasion's place on it."""
    if captures.dates is not None:
        return Axis("Date", "date"), captures.dates
    axis = Axis("Occasion", range=(0.5, captures.occasions + 0.5), whole=True)
    return axis, np.arange(1.0, captures.occasions + 1)
