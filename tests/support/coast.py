"""Simulated shore records for the seven places of Moloney, Botsford and Largier (1994).

Only the places are real. Run this file to write the example project's two files again.
"""

from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

FIRST, LAST = date(2010, 11, 1), date(2020, 10, 31)


class Place(NamedTuple):
    north: float
    west: float
    seasons: int
    # In °C: the year's mean, half its range, and how far spring upwelling cools it.
    mean: float
    swing: float
    upwelling: float
    # In ppt: summer's, and how much fresher the winter is.
    salinity: float
    rivers: float


PLACES = {
    "Neah Bay": Place(48.37, 124.62, 10, 9.9, 2.2, 0, 32.0, 2.6),
    "Crescent City": Place(41.75, 124.20, 7, 12.3, 1.8, 0, 32.8, 4.0),
    "Trinidad Bay": Place(41.06, 124.15, 3, 11.9, 0.9, 0.6, 33.3, 2.4),
    "Farallon Islands": Place(37.70, 123.00, 10, 12.6, 0.6, 1.5, 33.7, 0.9),
    "Granite Canyon": Place(36.44, 121.92, 10, 12.7, 0.2, 2.6, 33.8, 0.5),
    "Balboa": Place(33.60, 117.90, 10, 16.3, 2.7, 0, 33.6, 0.5),
    "La Jolla": Place(32.87, 117.26, 10, 16.9, 3.1, 0, 33.7, 0.2),
}


def first_day(place):
    return date(LAST.year - place.seasons, FIRST.month, FIRST.day)


def temperature_lines(random):
    """A column for each place. All share their warm and cold years, and lose a few days."""
    days = [FIRST + timedelta(at) for at in range((LAST - FIRST).days + 1)]
    of_year = np.array([day.timetuple().tm_yday for day in days])
    climate = np.interp(np.arange(len(days)) / 365 - 0.35, range(11), random.normal(0, 0.7, 11))
    columns = []
    for place in PLACES.values():
        weather = np.convolve(random.normal(0, 0.25, len(days)), 0.92 ** np.arange(60))[: len(days)]
        season = -place.swing * np.cos(2 * np.pi * (of_year - 35) / 365.25)
        upwelling = place.upwelling * np.exp(-0.5 * ((of_year - 125) / 45) ** 2)
        values = place.mean + season - upwelling + climate + weather
        is_read = (random.random(len(days)) > 0.04) & (np.array(days) >= first_day(place))
        columns.append(
            [f"{v:.1f}" if read else "" for v, read in zip(values, is_read, strict=True)]
        )
    yield "Simulated sea surface temperatures. None was measured."
    yield from (f"{name} {p.north:.2f}N {p.west:.2f}W" for name, p in PLACES.items())
    yield ",".join(["date", *(f"{name.replace(' ', '_')}_SURF_TEMP_C" for name in PLACES)])
    yield from (",".join([str(day), *row]) for day, *row in zip(days, *columns, strict=True))


def salinity_lines(random):
    """Monthly, and both lower and less steady in winter."""
    yield "date,salinity,station"
    for name, place in PLACES.items():
        start = first_day(place)
        for month in range(start.month - 1, start.month - 1 + 12 * place.seasons):
            winter = place.rivers * (1 + np.cos(2 * np.pi * (month - 0.5) / 12)) / 2
            value = place.salinity - winter + random.normal(0, 0.1 + 0.25 * winter)
            yield f"{date(start.year + month // 12, month % 12 + 1, 15)},{value:.1f},{name}"


if __name__ == "__main__":
    folder = Path(__file__).parents[2] / "resources" / "examples"
    for name, lines in (("temperature", temperature_lines), ("salinity", salinity_lines)):
        text = "".join(f"{line}\n" for line in lines(np.random.default_rng(1994)))
        (folder / f"simulated-coast-{name}.csv").write_text(text, encoding="utf-8", newline="\n")
