"""What a report's Methods say of a sea record."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.prose import (
    count_and_name,
    format_period,
    format_value,
)
from crabwise.core.common.text import count_of
from crabwise.core.larvae.readings import SeaVariable
from crabwise.core.methods.larvae.inputs import is_accepted
from crabwise.core.methods.larvae.settings import FlagRule
from crabwise.core.methods.shared.species_presets import DUNGENESS_CRAB

PUBLISHED = {DUNGENESS_CRAB.latin: "Moloney et al. 1994"}
_FLAGS: dict[FlagRule, str] = {"rejected": "rejected", "doubtful": "rejected or doubtful"}


def describe_record(
    data: SheetData, variable: SeaVariable, rule: FlagRule, depth: float | None
) -> Iterator[str]:
    has_value, accepted = ~np.isnan(data[variable]), is_accepted(data["quality"], rule)
    if not (rows := has_value & accepted).any():
        return
    stations = data["station"][rows]
    where = f" at {count_and_name(stations, 'station')}" if (stations != "").any() else ""
    yield (
        f"The record of sea {variable} had {count_of(int(rows.sum()), 'reading')}{where} "
        f"{format_period(data['date'][rows])}."
    )
    if flagged := int((has_value & ~accepted).sum()):
        yield f"We left out a further {flagged:,} that the source had flagged as {_FLAGS[rule]}."
    elif rule == "none" and not is_accepted(data["quality"], "doubtful").all():
        yield "We kept the readings that the source had flagged."
    depths = data["depth"][rows]
    if len(np.unique(depths[~np.isnan(depths)])) > 1:
        which = f"the nearest to {format_value(depth)} m" if depth else "the shallowest"
        yield f"Where {variable} was read at several depths at once, we used {which}."
