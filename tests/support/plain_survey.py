"""A stratified survey's totals as a textbook computes them, one at a time."""

import numpy as np
import pandas as pd
from scipy import stats


def read_pribilof(folder):
    hauls, crabs = (
        pd.concat(
            pd.read_csv(folder / f"{name}-{year}.csv").assign(survey=year)
            for year in ("2008", "2010", "2016")
        )
        for name in ("hauls", "specimens")
    )
    hauls = hauls.merge(pd.read_csv(folder / "strata.csv"))
    crabs["sex"] = crabs.sex.map({"M": "male", "F": "female"}).fillna("unknown")
    return hauls.assign(swept_km2=hauls.distance_km * hauls.width_m / 1000), crabs


def plain_totals(hauls, animals, by):
    """The total of the animals' `amount`, its SE and its t limits, for each survey and group."""
    rows = {}
    for key, group in animals.groupby(["survey", *by]):
        own = hauls[hauls.survey == key[0]]
        density = own.haul.map(group.groupby("haul").amount.sum()).fillna(0) / own.swept_km2
        total, variances, df = 0, [], []
        for stratum in set(own.stratum):
            inside = (own.stratum == stratum).values
            values, km2 = density.values[inside], own.area_km2.values[inside][0]
            total += km2 * values.mean()
            variances.append(km2**2 * values.var(ddof=1) / len(values))
            df.append(len(values) - 1)
        se = np.sqrt(sum(variances))
        margin = se * stats.t.ppf(0.975, se**4 / (np.square(variances) / df).sum())
        rows[key] = total, se, max(total - margin, 0), total + margin
    return pd.DataFrame(list(rows.values()), pd.MultiIndex.from_tuples(list(rows)))
