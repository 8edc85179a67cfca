"""Simulated sea records, and the larval model as a plain loop over cohorts and days."""

import math
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

# Each station's mean temperature, its yearly swing, and its mean salinity.
STATIONS = {
    "North Head": (10.2, 2.4, 29.5),
    "Middle Bay": (12.0, 1.7, 32.5),
    "South Pier": (16.0, 3.0, 33.5),
}


def temperature_rows(random, years=8):
    """Warm and cold years, weather, missed days, a long gap, and one slip of the pen."""
    start = date(2011, 10, 1)
    for station, (mean, swing, _) in STATIONS.items():
        weather, climate = 0, random.normal(0, 0.7, years + 2)
        for count in range(365 * years + 10):
            day, weather = start + timedelta(count), 0.9 * weather + random.normal(0, 0.25)
            season = swing * math.cos(2 * math.pi * (count + 45) / 365.25)
            value = mean + season + weather + np.interp(count / 365, range(years + 2), climate)
            if (station, day) == ("Middle Bay", date(2015, 2, 10)):
                value -= 7
            broken = station == "North Head" and date(2016, 1, 5) < day < date(2016, 4, 20)
            if random.random() > 0.04 and not broken:
                yield {"date": day, "temperature": round(value, 1), "station": station}


def salinity_rows(random, years=8):
    for station, (_, _, mean) in STATIONS.items():
        for month in range(9, 9 + 12 * years + 1):
            value = mean - (34 - mean) * 0.4 * math.cos(2 * math.pi * month / 12)
            day = date(2011 + month // 12, month % 12 + 1, 15)
            yield {
                "date": day,
                "salinity": round(value + random.normal(0, 0.3), 1),
                "station": station,
            }


def bilinear(rows, temperature, salinity):
    levels = sorted({row[0] for row in rows})
    along = [
        np.interp(salinity, *zip(*[row[1:] for row in rows if row[0] == level], strict=True))
        for level in levels
    ]
    return float(np.interp(temperature, levels, along))


def make_interpolator(rows):
    """Bilinear interpolation in a full table, with nothing but Python."""
    temperatures, salinities = (sorted({row[at] for row in rows}) for at in (0, 1))
    table = {(t, s): bilinear(rows, t, s) for t in temperatures for s in salinities}

    def around(levels, value):
        value = min(max(value, levels[0]), levels[-1])
        low = max(level for level in levels if level <= value)
        high = min(level for level in levels if level >= value)
        return low, high, (value - low) / (high - low) if high > low else 0

    def at(temperature, salinity):
        cold, warm, down = around(temperatures, temperature)
        fresh, salt, across = around(salinities, salinity)
        return sum(
            weight * ((1 - across) * table[t, fresh] + across * table[t, salt])
            for t, weight in ((cold, 1 - down), (warm, down))
        )

    return at


def follow_cohort(temperature, salinity, hatch, tau_at, p_at, thresholds, mortality):
    """Ages at each threshold reached, survival with and without d2, and the day that killed it."""
    developed, ages, alive, natural, killed = 0, [], 1, 1, None
    for day in range(hatch, len(temperature)):
        tau = tau_at(temperature[day], salinity[day])
        if len(ages) < len(thresholds) - 1:
            p = p_at(temperature[day], salinity[day])
            alive *= p ** (1 / tau)
            killed = day if p == 0 and killed is None else killed
        natural *= math.exp(-mortality)
        developed += 1 / tau
        while len(ages) < len(thresholds) and developed >= thresholds[len(ages)] - 1e-9:
            ages.append(day - hatch + 1)
        if len(ages) == len(thresholds):
            return ages, alive * natural, alive, killed
    return ages, None, None, killed


def fill_gaps(readings):
    """From {date: [readings]} to {date: value} for every day, by the manual's rules."""
    seen = {day: sum(values) / len(values) for day, values in sorted(readings.items())}
    days, filled = list(seen), dict(seen)
    calendar = {}
    for day, value in seen.items():
        calendar.setdefault((day.month, day.day), []).append(value)
    for before, after in pairwise(days):
        length = (after - before).days
        for step in range(1, length):
            day = before + timedelta(step)
            if length <= 7:
                filled[day] = seen[before] + (seen[after] - seen[before]) * step / length
            else:
                usual = calendar[day.month, day.day]
                filled[day] = sum(usual) / len(usual)
    return dict(sorted(filled.items()))
