"""Summing seasons up: by year, by station, and by scenario."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import scipy

from crabwise.core.analysis.table import Field, Table
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.text import join_words
from crabwise.core.methods.larvae.seasons import tables
from crabwise.core.methods.larvae.seasons.simulation import Seasons
from crabwise.core.stats.intervals import mean_limits
from crabwise.core.stats.multiple_comparisons import MOST_COMPARED, compare_means

Columns = Mapping[str, Array]
_COMPARED = (tables.MEAN_DAYS, tables.MEGALOPA, tables.SURVIVAL)
_ALPHA = 0.05


def by_year(seasons: Seasons) -> Columns:
    """The columns of the table of seasons, for those that are used."""
    days, megalopa, cohorts = seasons.days, seasons.megalopa_days, seasons.cohorts
    columns = {
        "station": np.full(len(seasons.years), seasons.station.name, object),
        "year": seasons.years,
        "mean_days": seasons.mean(days).round(10),
        "min_days": seasons.least(days),
        "max_days": seasons.most(days),
        "cv_percent": 100 * seasons.sd(days) / seasons.mean(days),
        "megalopa_days": seasons.mean(megalopa).round(10),
        "megalopa_min_days": seasons.least(megalopa),
        "megalopa_max_days": seasons.most(megalopa),
        "mean_settlement": seasons.mean(seasons.settled) + 0.5,
        "first_settlement": seasons.least(seasons.settled),
        "last_settlement": seasons.most(seasons.settled),
        "survival": seasons.mean(cohorts.survival),
        "survival_without_d2": seasons.mean(cohorts.survival_without_d2),
        "cohorts": seasons.total(seasons.finished),
        "killed_cohorts": seasons.total(seasons.finished & ~np.isnan(cohorts.killed_on)),
        "unfinished_cohorts": seasons.total(seasons.in_record & ~seasons.finished),
        "observed": seasons.observed(),
        "salinity_observed": seasons.observed("salinity"),
    }
    return {name: values[seasons.used] for name, values in columns.items()}


def across_years(years: Columns, measures: Sequence[Field] = _COMPARED) -> dict[str, Any]:
    """Each season counts once, since its cohorts share their water."""
    row: dict[str, Any] = {"seasons": len(years["survival"])}
    for name in (measure.name for measure in measures):
        mean, low, high = mean_limits(years[name])
        row |= {name: mean, f"{name}_low": np.maximum(low, 0), f"{name}_high": high}
        row[f"{name}_sd"] = years[name].std(ddof=1) if row["seasons"] > 1 else np.nan
    row["survival_high"] = np.minimum(row["survival_high"], 1)
    return row | {"survival_without_d2": mean_limits(years["survival_without_d2"])[0]}


def compared_stations(stations: Sequence[Columns]) -> tuple[Table, Table]:
    rows = [{"station": years["station"][0], **across_years(years)} for years in stations]
    tests, counts = [], np.array([row["seasons"] for row in rows])
    df, residual_df = len(rows) - 1, int(counts.sum()) - len(rows)
    for measure in _COMPARED if df > 0 and residual_df > 0 else ():
        means = np.array([row[measure.name] for row in rows])
        within = sum(years[measure.name].var() * len(years["year"]) for years in stations)
        between = counts @ (means - np.average(means, weights=counts)) ** 2
        if within <= 1e-20 * (counts @ means**2):
            continue
        f = between / df / (within / residual_df)
        label = measure.label.lower().replace("as megalopa", "time as megalopa")
        test = {"f": f, "df": df, "residual_df": residual_df}
        tests.append({"response": label, "p": scipy.special.fdtrc(df, residual_df, f), **test})
        if len(rows) <= MOST_COMPARED:
            variances = np.diag(within / residual_df / counts)
            groups = compare_means(means, variances, residual_df, _ALPHA).letters["snk"]
            for row, group in zip(rows, groups, strict=True):
                row[f"{measure.name}_snk"] = group
    note = (
        "Each season is one replicate, and intervals treat seasons as independent. Stations that "
        "share a letter do not differ at 5 % (Student–Newman–Keuls)."
    )
    return tables.STATIONS.from_rows(rows, note), tables.ANOVA.from_rows(tests, note)


def within_years(years: Columns) -> dict[str, Any]:
    row = {"station": years["station"][0], "seasons": len(years["year"])}
    for name, values in {
        "spread": years["max_days"] - years["min_days"],
        "cv": years["cv_percent"],
        "megalopa_spread": years["megalopa_max_days"] - years["megalopa_min_days"],
    }.items():
        for end, extreme in (("min", np.fmin.reduce(values)), ("max", np.fmax.reduce(values))):
            row[f"{end}_{name}"] = extreme
            row[f"{end}_{name}_years"] = join_words(years["year"][values == extreme], most=15)
    return row


def among_years(years: Columns) -> dict[str, Any]:
    row = {"station": years["station"][0], "seasons": len(years["year"])}
    for name in ("mean", "min", "max", "megalopa", "megalopa_min", "megalopa_max"):
        values = years[f"{name}_days"]
        row |= {f"{name}_from": values.min(), f"{name}_to": values.max()}
    low, high = row["mean_from"], row["mean_to"]
    return row | {"variability_percent": 100 * (high - low) / ((high + low) / 2)}


def side_by_side(scenarios: Sequence[Seasons]) -> Iterator[dict[str, Any]]:
    """Over the seasons that all the scenarios can use, so that like is compared with like."""
    scenarios = [seasons for seasons in scenarios if seasons.used.any()]
    common = np.all([seasons.used for seasons in scenarios], axis=0)
    for seasons in scenarios if common.any() else ():
        years: dict[str, Floats] = {
            "mean_days": seasons.mean(seasons.days)[common],
            "survival": seasons.mean(seasons.cohorts.survival)[common],
            "survival_without_d2": seasons.mean(seasons.cohorts.survival_without_d2)[common],
        }
        yield {
            "station": seasons.station.name,
            "scenario": seasons.scenario.label,
            "mean_settlement": seasons.usual_settlement(common),
            **seasons.scenario._asdict(),
            **across_years(years, (tables.MEAN_DAYS, tables.SURVIVAL)),
        }
