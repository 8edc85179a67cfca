"""From rows of prey to stomachs, and from stomachs to sums by haul and size group."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.dates import first_of_month
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, join_words
from crabwise.core.geo.earth import middle_longitude, unwrap_longitudes
from crabwise.core.methods.predation.diet.inputs import COD_WEIGHT, stomach_codes
from crabwise.core.methods.predation.prey import named_any, year_codes
from crabwise.core.stats.groups import factorize, group_firsts, group_sums


@dataclass(frozen=True, eq=False)
class Hauls:
    year: Floats
    names: Array
    # Longitude, running on across 180°, and latitude.
    points: Floats
    temperature: Floats
    # Days since 1970.
    day: Floats
    # Each sum by name, with a row for each haul and a column for each size group.
    sums: Mapping[str, Floats]
    warnings: list[str]

    @cached_property
    def years(self) -> dict[float, Ints]:
        """Each year, rising, with its hauls. NaN stands for no year."""
        years, which = np.unique(self.year, return_inverse=True)
        return {year: np.flatnonzero(which == at) for at, year in enumerate(years.tolist())}


def group_names(breaks: Sequence[float]) -> list[str]:
    whole = all(edge.is_integer() for edge in breaks)
    return [*(f"{low:g}-{high - whole:g}" for low, high in pairwise(breaks)), f"{breaks[-1]:g}+"]


def size_group(lengths: Floats, breaks: Sequence[float]) -> Ints:
    """−1 for one that is too small, or has no length."""
    return np.where(np.isnan(lengths), -1, np.searchsorted(breaks, lengths, "right") - 1)


def hauls_of(data: SheetData, breaks: Sequence[float], settings: Mapping[str, Any]) -> Hauls:
    stomach, weight = stomach_codes(data.columns), np.nan_to_num(data["prey_weight"])
    count, is_prey = np.nan_to_num(data["prey_count"]), named_any(data["prey"], settings["prey"])
    is_legs = is_prey & (data["legs_only"] == "yes")
    is_kill = is_prey & ~is_legs

    def total(values: Array) -> Floats:
        return group_sums(stomach, values)

    length, weighed = (
        group_firsts(stomach, data[name]) for name in ("predator_length", "predator_weight")
    )
    a, b = settings["predator_a"], settings["predator_b"]
    each = {
        "stomachs": np.ones(len(length)),
        "empty": (total(weight + is_prey) == 0) * 1.0,
        "with_prey": (total(is_kill) > 0) * 1.0,
        "with_legs": (total(is_legs) > 0) * 1.0,
        "content": total(weight),
        "prey": total(weight * is_kill),
        # A kill that was not counted is at least one.
        "kills": total(np.maximum(count, 1) * is_kill),
        "items": total(count),
        "item_weight": total(weight * (count > 0)),
        "predator_weight": np.where(weighed > 0, weighed, a * length**b),
    }
    group, lost = size_group(length, breaks), total(data["regurgitated"] == "yes") > 0
    used = (group >= 0) & ~lost
    warnings = [
        f"{count_of(int(rows.sum()), 'stomach')} left out: {why}."
        for rows, why in (
            (lost, "regurgitated"),
            ((group < 0) & ~lost, f"predators under {breaks[0]:g} cm"),
        )
        if rows.any()
    ]
    if not used.any():
        raise InputError(f"No stomach can be used. {' '.join(warnings)}")
    if len(predators := set(data["predator"].tolist()) - {""}) > 1:
        warnings.append(
            f"These stomachs are of {join_words(sorted(predators), 3)}. Filter to one predator."
        )
    if not (weighed[used] > 0).all() and (a, b) == COD_WEIGHT:
        warnings.append(
            "Predators that were not weighed take the weight of a Pacific cod of their length."
        )

    row_haul = _haul_codes(data, stomach, warnings)
    of_stomach: Ints = group_firsts(stomach, row_haul.astype(float))[used].astype(np.int64)
    hauls, haul = np.unique(of_stomach, return_inverse=True)
    cell, shape = haul * len(breaks) + group[used], (len(hauls), len(breaks))
    totals = {
        name: group_sums(cell, v[used], shape[0] * shape[1]).reshape(shape)
        for name, v in each.items()
    }

    def of_haul(values: Floats) -> Floats:
        return group_firsts(row_haul, values).take(hauls)

    longitude = of_haul(data["longitude"])
    points = np.column_stack(
        [unwrap_longitudes(longitude, middle_longitude(longitude)), of_haul(data["latitude"])]
    )
    year, first_row = of_haul(data["year"]), of_haul(np.arange(float(len(data)))).astype(np.int64)
    day = _days(of_haul(data["date"]), year, of_haul(data["month"]), of_haul(data["day"]))
    return Hauls(
        year, data["haul"][first_row], points, of_haul(data["temperature"]), day, totals, warnings
    )


def _haul_codes(data: SheetData, stomach: Ints, warnings: list[str]) -> Ints:
    """Stomachs that name no haul share one by their position, or else each stands alone."""
    year = year_codes(data["year"])
    code, unnamed = factorize(data["haul"]), data["haul"] == ""
    if unnamed.any():
        place = (
            group_firsts(stomach, data["longitude"])[stomach]
            + 1j * group_firsts(stomach, data["latitude"])[stomach]
        )
        alone = unnamed & np.isnan(place)
        code = np.where(unnamed, len(code) + np.unique(place, return_inverse=True)[1], code)
        code = np.where(alone, 2 * len(code) + stomach, code)
        if alone.any():
            warnings.append(
                "Stomachs with no haul are taken as independent, which narrows the intervals."
            )
    return np.unique(year * 3 * len(code) + code, return_inverse=True)[1]


def _days(date: Floats, year: Floats, month: Floats, day: Floats) -> Floats:
    months = np.nan_to_num((np.clip(year, 1700, 2200) - 1970) * 12 + month - 1)
    from_parts = first_of_month(months) + day - 1 + 0 * (year + month)
    return np.where(np.isnan(date), from_parts, date)
