"""The rearing data that ship for the Dungeness crab, after Moloney, Botsford and Largier (1994)."""

from collections.abc import Iterable, Mapping


def _grid_to_rows(
    salinities: Iterable[float], by_temperature: Mapping[float, Iterable[float | None]]
) -> tuple[tuple[float, ...], ...]:
    return tuple(
        (float(temperature), float(salinity), float(value))
        for temperature, values in by_temperature.items()
        for salinity, value in zip(salinities, values, strict=True)
        if value is not None
    )


# Days to megalopa: Reed's (1969) values, adjusted to fit the published results for La Jolla.
FITTED_DAYS = _grid_to_rows(
    (20, 25, 30),
    {6: (187, 187, 187), 10: (108, 90, 90), 14: (65, 65, 50), 18: (53, 45, 50), 22: (45, 45, 45)},
)
REED_DAYS = _grid_to_rows(
    (20, 25, 30),
    {
        6.1: (None, None, 187),
        10.0: (108, 90, 90),
        13.9: (65, 65, 47),
        17.8: (53, 45, 54),
        21.7: (None, 45, 45),
    },
)
# Not measured: it only encodes the limits of temperature and salinity that the paper states.
ASSUMED_SURVIVAL = _grid_to_rows(
    (15, 20, 25), {6: (0, 0, 0), 10: (0, 0.5, 1), 14: (0, 0.5, 1), 18: (0, 0, 0.5), 20: (0, 0, 0)}
)
STAGE_ENDS = (0.225, 0.362, 0.527, 0.732, 1.0)
SETTLES_AT = 1.49
MORTALITY = 0.066
