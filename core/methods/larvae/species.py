"""A species' rearing data, and the values that ship for the Dungeness crab."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.errors import InputError

# Temperature, salinity and value.
Rows = Sequence[Sequence[float]]


def _rows(
    salinities: Iterable[float], by_temperature: Mapping[float, Iterable[float | None]]
) -> tuple[tuple[float, ...], ...]:
    return tuple(
        (float(temperature), float(salinity), float(value))
        for temperature, values in by_temperature.items()
        for salinity, value in zip(salinities, values, strict=True)
        if value is not None
    )


FITTED_DAYS = _rows(
    (20, 25, 30),
    {6: (187, 187, 187), 10: (108, 90, 90), 14: (65, 65, 50), 18: (53, 45, 50), 22: (45, 45, 45)},
)
REED_DAYS = _rows(
    (20, 25, 30),
    {
        6.1: (None, None, 187),
        10.0: (108, 90, 90),
        13.9: (65, 65, 47),
        17.8: (53, 45, 54),
        21.7: (None, 45, 45),
    },
)
ASSUMED_SURVIVAL = _rows(
    (15, 20, 25), {6: (0, 0, 0), 10: (0, 0.5, 1), 14: (0, 0.5, 1), 18: (0, 0, 0.5), 20: (0, 0, 0)}
)
STAGE_ENDS = (0.225, 0.362, 0.527, 0.732, 1.0)
SETTLES_AT = 1.49
MORTALITY = 0.066


@dataclass(frozen=True, eq=False)
class Surface:
    temperatures: Floats
    salinities: Floats
    # A row for each temperature.
    values: Floats

    @classmethod
    def of(cls, rows: Rows, name: str) -> "Surface":
        """A combination that was not reared is interpolated along its temperature's salinities."""
        temperature, salinity, value = np.array(sorted(map(tuple, rows)), dtype=float).T
        twice = np.flatnonzero((np.diff(temperature) == 0) & (np.diff(salinity) == 0))
        for at in twice[:1]:
            raise InputError(
                f"The table of {name} has {temperature[at]:g} °C and {salinity[at]:g} ppt twice."
            )
        temperatures, salinities = np.unique(temperature), np.unique(salinity)
        reared = (temperature == level for level in temperatures)
        values = np.array([np.interp(salinities, salinity[own], value[own]) for own in reared])
        return cls(temperatures, salinities, values)

    def at(self, temperature: Floats, salinity: Floats) -> Floats:
        """Bilinear, and held at the edges."""
        row, next_row, down = _between(self.temperatures, temperature)
        column, next_column, across = _between(self.salinities, salinity)
        values, width = self.values.ravel(), len(self.salinities)
        cooler, warmer = (
            (1 - across) * values[r * width + column] + across * values[r * width + next_column]
            for r in (row, next_row)
        )
        between: Floats = (1 - down) * cooler + down * warmer
        return between


def _between(levels: Floats, values: Floats) -> tuple[Ints, Ints, Floats]:
    # Rounded, so that 19.7 + 0.3 °C is the table's 20 °C and not a hair's breadth short of it.
    place = np.interp(values, levels, np.arange(len(levels))).round(11)
    below = place.astype(np.int64)
    return below, np.minimum(below + 1, len(levels) - 1), place - below


@dataclass(frozen=True, eq=False)
class Species:
    days: Surface
    survival: Surface
    # Where each zoeal stage ends and, last, where the megalopa settles. The zoeae end at 1.
    marks: Floats
    mortality: float

    @classmethod
    def of(
        cls,
        days: Rows,
        survival: Rows,
        stage_ends: Sequence[float],
        settles_at: float,
        mortality: float,
    ) -> "Species":
        marks = np.array([*stage_ends, settles_at], dtype=float)
        if (np.diff(marks[:-1], prepend=0) <= 0).any() or marks[-2] != 1 or settles_at < 1:
            raise InputError(
                "The ends of the zoeal stages must rise from above 0, and the last must be 1."
            )
        species = cls(Surface.of(days, "days"), Surface.of(survival, "survival"), marks, mortality)
        if species.days.values.min() < 1:
            raise InputError("Every number of days to megalopa must be at least 1.")
        if not 0 <= species.survival.values.min() <= species.survival.values.max() <= 1:
            raise InputError("Survival to megalopa must be from 0 to 1: enter 45 % as 0.45.")
        return species
