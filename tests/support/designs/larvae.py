"""Sea records whose years differ at random, and the long-run means of larvae that live in them."""

from functools import partial

import numpy as np

from support.coverage import Design, Sample

# A quick summer species, reared at two temperatures, with straight lines between them.
COLD, WARM = 6, 26
DAYS, SURVIVAL, SETTLES_AT, MORTALITY = (60, 10), (0.3, 0.7), 1.2, 0.1
SETTINGS = {
    "days_to_megalopa": [(COLD, 30, DAYS[0]), (WARM, 30, DAYS[1])],
    "survival_to_megalopa": [(COLD, 30, SURVIVAL[0]), (WARM, 30, SURVIVAL[1])],
    "stage_ends": (0.5, 1),
    "settles_at": SETTLES_AT,
    "mortality": MORTALITY,
    "constant_salinity": 30,
    "hatch_start": "06-01",
    "hatch_end": "06-05",
}
MEAN_TEMPERATURE, SUMMER_DAYS = 16, 85


def long_run_means(mean, spread):
    """Over a normal distribution of summers, each of one steady temperature."""
    z = np.linspace(-5, 5, 4001)
    tau, p = (np.interp(mean + spread * z, (COLD, WARM), ends) for ends in (DAYS, SURVIVAL))
    days = np.ceil(SETTLES_AT * tau)
    survival = p ** (np.ceil(tau) / tau) * np.exp(-MORTALITY * days)
    weights = np.exp(-(z**2) / 2)
    return np.average(days, weights=weights), 100 * np.average(survival, weights=weights)


def summers(years, spread, random, memory=0.0, stations=("",)):
    """`spread` is the SD between years in °C, and `memory` each one's correlation with the last."""
    openings = np.array([f"{2000 - year}-06-01" for year in range(years, 0, -1)], "datetime64[D]")
    dates = (openings[:, None] + np.arange(SUMMER_DAYS)).ravel().astype(str).tolist()
    sheet, truth = {"date": [], "temperature": [], "station": []}, {}
    for number, station in enumerate(stations):
        anomalies = random.normal(size=years)
        for at in range(1, years):
            anomalies[at] = memory * anomalies[at - 1] + np.sqrt(1 - memory**2) * anomalies[at]
        mean = MEAN_TEMPERATURE + 2 * number
        sheet["date"] += dates
        sheet["temperature"] += (mean + spread * anomalies).round(3).repeat(SUMMER_DAYS).tolist()
        sheet["station"] += [station] * len(dates)
        days, survival = long_run_means(mean, spread)
        truth |= {("mean_days", station): days, ("survival_percent", station): survival}
    return Sample({"temperature": sheet}, truth, SETTINGS)


DESIGNS = {
    "larvae": [
        Design("two summers", partial(summers, 2, 1.0), quick=5),
        Design("five summers", partial(summers, 5, 1.0)),
        Design("six summers, very unlike", partial(summers, 6, 2.0)),
        Design("eight summers, in runs", partial(summers, 8, 1.0, memory=0.3), quick=15),
        Design("twelve summers, very unlike", partial(summers, 12, 2.0), quick=15),
        Design("twenty summers, in runs", partial(summers, 20, 1.0, memory=0.4), quick=15),
        Design("ample", partial(summers, 30, 1.0), is_ample=True, quick=15),
        Design(
            "ample, two stations",
            partial(summers, 15, 0.7, stations=("A", "B")),
            is_ample=True,
            quick=15,
        ),
    ]
}
