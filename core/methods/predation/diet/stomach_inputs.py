"""From the sheet of stomachs to hauls."""

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.dates import first_of_month
from crabwise.core.common.errors import InputError
from crabwise.core.geo.earth import middle_longitude, unwrap_longitudes
from crabwise.core.methods.predation.diet import wording
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.sheets import stomach_codes
from crabwise.core.methods.predation.inputs import match_names, year_codes
from crabwise.core.predation.stomachs import StomachContents, StomachHauls, tally_stomachs
from crabwise.core.stats.groups import factorize, group_firsts


def read_hauls(data: SheetData, settings: DietSettings) -> tuple[StomachHauls, list[str]]:
    """The hauls, and warnings of what was left out or assumed."""
    stomach = stomach_codes(data.columns)
    haul, has_lone_stomachs = _haul_codes(data, stomach)
    contents = StomachContents(
        stomach,
        haul,
        weight=np.nan_to_num(data["prey_weight"]),
        count=np.nan_to_num(data["prey_count"]),
        is_prey=match_names(data["prey"], settings.prey),
        legs_only=data["legs_only"] == "yes",
        regurgitated=data["regurgitated"] == "yes",
        predator_length=data["predator_length"],
        predator_weight=data["predator_weight"],
    )
    tally = tally_stomachs(contents, settings.breaks, settings.predator_a, settings.predator_b)
    if not len(tally.hauls):
        raise InputError(" ".join(["No stomach can be used.", *wording.omissions(tally, settings)]))

    def first(values: Floats) -> Floats:
        return group_firsts(haul, values).take(tally.hauls)

    longitude, year = first(data["longitude"]), first(data["year"])
    longitude = unwrap_longitudes(longitude, middle_longitude(longitude))
    hauls = StomachHauls(
        names=data["haul"][first(np.arange(float(len(data)))).astype(np.int64)],
        year=year,
        day=_merge_dates(first(data["date"]), year, first(data["month"]), first(data["day"])),
        points=np.column_stack([longitude, first(data["latitude"])]),
        temperature=first(data["temperature"]),
        totals=tally.totals,
    )
    return hauls, list(wording.stomach_warnings(data, tally, has_lone_stomachs, settings))


def _haul_codes(data: SheetData, stomach: Ints) -> tuple[Ints, bool]:
    """Each row's haul, and whether any stomach stands alone.

    Stomachs that name no haul share one by their position, and stand alone if they have none.
    """
    code, unnamed, alone = factorize(data["haul"]), data["haul"] == "", np.zeros(len(data), bool)
    if unnamed.any():
        x, y = (group_firsts(stomach, data[name])[stomach] for name in ("longitude", "latitude"))
        alone = unnamed & np.isnan(x + y)
        code = np.where(unnamed, len(code) + np.unique(x + 1j * y, return_inverse=True)[1], code)
        code = np.where(alone, 2 * len(code) + stomach, code)
    code += year_codes(data["year"]) * 3 * len(code)
    return np.unique(code, return_inverse=True)[1], bool(alone.any())


def _merge_dates(date: Floats, year: Floats, month: Floats, day: Floats) -> Floats:
    """Days since 1970: the date, or else the one that the year, month and day make."""
    months = np.nan_to_num((np.clip(year, 1700, 2200) - 1970) * 12 + month - 1)
    from_parts = np.where(np.isnan(year + month), np.nan, first_of_month(months) + day - 1)
    return np.where(np.isnan(date), from_parts, date)
