"""From the sheet of stomachs to hauls."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note
from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.dates import first_of_month
from crabwise.core.common.errors import InputError
from crabwise.core.geo.earth import middle_longitude, unwrap_longitudes
from crabwise.core.methods.predation.diet import stomach_notes
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.sheets import stomach_codes
from crabwise.core.methods.predation.inputs import list_names, match_names, year_codes
from crabwise.core.predation.counting import percent_uncounted
from crabwise.core.predation.stomachs import (
    StomachContents,
    StomachHauls,
    StomachTally,
    tally_stomachs,
)
from crabwise.core.sheets.values import has_value
from crabwise.core.stats.groups import factorize, group_firsts

# What is the same for a whole stomach, and so may be written in only one of its rows.
_OF_THE_STOMACH = {
    *("predator", "predator_length", "predator_weight", "regurgitated"),
    *("latitude", "longitude", "temperature", "date", "month", "day"),
}


@dataclass(frozen=True, eq=False)
class Stomachs:
    """In the totals, the prey is all of those that are followed."""

    # Each kind of prey once, and each row's place among them.
    names: Array
    kind: Ints
    contents: StomachContents
    tally: StomachTally
    hauls: StomachHauls
    # On what was left out or assumed.
    notes: Sequence[Note]
    # Blank unless the sheet names just one.
    predator: str

    @cached_property
    def uncounted_percent(self) -> Floats:
        """Shape (years, size groups)."""
        return percent_uncounted(self.contents, self.tally, self.hauls.year)

    def hauls_for(self, spellings: Sequence[str], settings: DietSettings) -> StomachHauls:
        """With the totals of one prey."""
        is_prey = match_names(self.names, spellings)[self.kind]
        if np.array_equal(is_prey, self.contents.is_prey):
            return self.hauls
        tally = _tally(replace(self.contents, is_prey=is_prey), settings)
        return replace(self.hauls, totals=tally.totals)


def _tally(contents: StomachContents, settings: DietSettings) -> StomachTally:
    return tally_stomachs(contents, settings.breaks, settings.predator_a, settings.predator_b)


def read_stomachs(data: SheetData, spellings: Sequence[str], settings: DietSettings) -> Stomachs:
    data, cut_stomachs = _complete_stomachs(data)
    stomach = stomach_codes(data.columns)
    haul, has_lone_stomachs = _haul_codes(data, stomach)
    distinct, kind = list_names(data["prey"])
    names = np.array(distinct, object)
    contents = StomachContents(
        stomach,
        haul,
        weight=np.nan_to_num(data["prey_weight"]),
        count=np.nan_to_num(data["prey_count"]),
        is_prey=match_names(names, spellings)[kind] & bool(spellings),
        legs_only=data["legs_only"] == "yes",
        regurgitated=data["regurgitated"] == "yes",
        predator_length=data["predator_length"],
        predator_weight=data["predator_weight"],
    )
    tally = _tally(contents, settings)
    if not len(tally.hauls):
        reasons = (note.text for note in stomach_notes.omission_notes(tally, settings))
        raise InputError(" ".join(["No stomach can be used.", *reasons]))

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
    predators = sorted(set(data["predator"].tolist()) - {""})
    notes = [
        *stomach_notes.filter_notes(cut_stomachs, tally),
        *stomach_notes.sampling_notes(predators, has_lone_stomachs),
        *stomach_notes.omission_notes(tally, settings),
    ]
    return Stomachs(
        names, kind, contents, tally, hauls, notes, predators[0] if len(predators) == 1 else ""
    )


def _complete_stomachs(data: SheetData) -> tuple[SheetData, int]:
    """With the rows that failed a filter only by leaving blank what their stomach has elsewhere.

    Also how many stomachs the filters still cut in two.
    """
    if not data.filtered.any():
        return data, 0
    every = data.every_row
    rows = {name: np.concatenate([data[name], every[name][data.filtered]]) for name in data.columns}
    stomach, kept = stomach_codes(rows), np.arange(len(rows["prey"])) < len(data)
    is_sibling = np.isin(stomach[~kept], stomach[kept])
    restored = is_sibling & (every["prey_weight"][data.filtered] >= 0)
    for name, failing in data.filtered_by:
        is_blank = ~has_value(every[name]) if name in _OF_THE_STOMACH else np.zeros_like(failing)
        restored &= (is_blank | ~failing)[data.filtered]
    cut = len(np.unique(stomach[~kept][is_sibling & ~restored]))
    kept[len(data) :] = restored
    return SheetData.from_columns({name: values[kept] for name, values in rows.items()}), cut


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
