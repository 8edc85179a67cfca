"""How a species' larvae develop and survive at each temperature and salinity."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.errors import InputError

# Each row is a temperature in °C, a salinity in ppt and a value.
Rows = Sequence[Sequence[float]]


@dataclass(frozen=True, eq=False)
class RearingSurface:
    temperatures: Floats
    salinities: Floats
    # Shape (temperatures, salinities).
    values: Floats

    @classmethod
    def from_rows(cls, rows: Rows, name: str) -> "RearingSurface":
        """A combination that was not reared is interpolated along its temperature's salinities."""
        temperature, salinity, value = np.array(sorted(map(tuple, rows)), dtype=float).T
        if (repeated := (np.diff(temperature) == 0) & (np.diff(salinity) == 0)).any():
            at = repeated.argmax()
            raise InputError(
                f"The table of {name} has {temperature[at]:g} °C and {salinity[at]:g} ppt twice."
            )
        temperatures, salinities = np.unique(temperature), np.unique(salinity)
        reared = (temperature == level for level in temperatures)
        values = np.array([np.interp(salinities, salinity[row], value[row]) for row in reared])
        return cls(temperatures, salinities, values)

    def interpolate(self, temperature: Floats, salinity: Floats) -> Floats:
        """Bilinear, and held constant beyond the edges."""
        row, next_row, down = _bracket(self.temperatures, temperature)
        column, next_column, across = _bracket(self.salinities, salinity)
        values, width = self.values.ravel(), len(self.salinities)
        cooler, warmer = (
            (1 - across) * values[r * width + column] + across * values[r * width + next_column]
            for r in (row, next_row)
        )
        between: Floats = (1 - down) * cooler + down * warmer
        return between


def _bracket(levels: Floats, values: Floats) -> tuple[Ints, Ints, Floats]:
    """The index of the level below each value, of the one above, and the fraction between."""
    # Rounded, so that 19.7 + 0.3 °C is the table's 20 °C and not just short of it.
    position = np.interp(values, levels, np.arange(len(levels))).round(11)
    below = position.astype(np.int64)
    return below, np.minimum(below + 1, len(levels) - 1), position - below


@dataclass(frozen=True, eq=False)
class LarvalBiology:
    # τ and p: the days from hatching to megalopa, and the share that live that long.
    days: RearingSurface
    survival: RearingSurface
    # The development at the end of each zoeal stage and, last, at settlement. The zoeae end at 1.
    thresholds: Floats
    # The instantaneous rate of death from all other causes, per day.
    mortality: float

    @classmethod
    def from_tables(
        cls,
        days: Rows,
        survival: Rows,
        stage_ends: Sequence[float],
        settles_at: float,
        mortality: float,
    ) -> "LarvalBiology":
        """Checks these arguments of `follow_cohorts`."""
        ends = np.array(stage_ends, dtype=float)
        if (np.diff(ends, prepend=0) <= 0).any() or ends[-1] != 1 or settles_at < 1:
            raise InputError(
                "The ends of the zoeal stages must rise from above 0, and the last must be 1."
            )
        tau = RearingSurface.from_rows(days, "days")
        p = RearingSurface.from_rows(survival, "survival")
        if tau.values.min() < 1:
            raise InputError("Every number of days to megalopa must be at least 1.")
        if not 0 <= p.values.min() <= p.values.max() <= 1:
            raise InputError("Survival to megalopa must be from 0 to 1: enter 45 % as 0.45.")
        return cls(tau, p, np.append(ends, settles_at), mortality)
