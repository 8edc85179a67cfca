"""Cells of `consumption` that are typed once and serve other rows too."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.methods.predation.wording import format_year

_Rows = Mapping[str, Array]


def find_lacking_biomass(rows: _Rows) -> Mask:
    """The rows that have none, and no other prey's to take."""
    shared = _list_shared_biomass(rows)
    is_alone = np.array([key not in shared for key in _name_predators(rows)], bool)
    return np.asarray(np.isnan(rows["biomass_t"]) & is_alone)


def fill_shared_cells(data: SheetData) -> tuple[SheetData, Mask]:
    """With every row's biomass, and its prey's a and b. Also the rows that took a biomass."""
    every, is_blank = data.every_row, np.isnan(data["biomass_t"])
    # A filter on the prey must not take away what its rows share.
    rows = {name: np.append(data[name], every[name][data.filtered]) for name in data.columns}
    biomass, se = data["biomass_t"].copy(), data["biomass_se_t"].copy()
    if is_blank.any():
        # A row that is unfinished in another cell still has its biomass to give.
        shared, keys = (
            _list_shared_biomass(every) | _list_shared_biomass(rows),
            _name_predators(rows),
        )
        for at in np.flatnonzero(is_blank).tolist():
            if keys[at] not in shared:
                raise InputError(f"Enter the predator biomass in row {data.row_numbers[at]}.")
            biomass[at], its_se = shared[keys[at]]
            se[at] = its_se if np.isnan(se[at]) else se[at]
    a, b = _fill_weights(rows)[:, : len(data)]
    filled = {"biomass_t": biomass, "biomass_se_t": se, "weight_a": a, "weight_b": b}
    return replace(data, columns={**data.columns, **filled}), is_blank


def _name_predators(rows: _Rows) -> list[tuple[str, ...]]:
    years = map(format_year, rows["year"])
    return list(zip(years, rows["size_group"], rows["predator_name"], strict=True))


def _list_shared_biomass(rows: _Rows) -> dict[tuple[str, ...], tuple[float, float]]:
    """A biomass and its SE, for each year and size group whose rows agree on one.

    Where a prey has two rows they are of different predators or places, and nothing is shared.
    """
    members: dict[tuple[str, ...], list[int]] = {}
    for at, key in enumerate(_name_predators(rows)):
        members.setdefault(key, []).append(at)
    shared, biomass = {}, rows["biomass_t"]
    for key, own in members.items():
        typed = [at for at in own if biomass[at] >= 0]
        if len(set(biomass[typed])) == 1 and len(set(rows["prey"][own])) == len(own):
            shared[key] = biomass[typed[0]], np.fmax.reduce(rows["biomass_se_t"][typed])
    return shared


def _fill_weights(rows: _Rows) -> Floats:
    """Shape (2, rows). A row without both a and b takes the first pair of its prey, if any."""
    pairs = np.array([rows["weight_a"], rows["weight_b"]])
    is_whole = ~np.isnan(pairs).any(axis=0)
    first = {rows["prey"][at]: at for at in np.flatnonzero(is_whole)[::-1]}
    source = [at if is_whole[at] else first.get(prey, -1) for at, prey in enumerate(rows["prey"])]
    return np.column_stack([pairs, [np.nan, np.nan]])[:, source]
