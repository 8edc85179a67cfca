"""The values and tables of `movement`."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import Field, Table, TableSpec, in_section, with_interval
from crabwise.core.methods.shared.label_order import sort_labels
from crabwise.core.methods.traps.movement.inputs import Movement
from crabwise.core.methods.traps.tables import hide_sex, records_sex
from crabwise.core.tagging.movement import MoveSummary, SiteExchange

MEAN_KM = Field("mean_km", "Mean distance", unit="km")
CHANGED_SITE = Field("changed_site", "Share recaught at another site", "share")
_SEX, _MOVES = Field("sex", "Sex", "text"), Field("moves", "Moves", "exact")
_BEARING = Field("bearing", "Mean bearing", "animals", "°", "Clockwise from north.")
_DISTANCE = (
    *with_interval(MEAN_KM),
    Field("median_km", "Median", unit="km"),
    Field("max_km", "Furthest", unit="km"),
)
_TIME = (
    *with_interval(Field("mean_days", "Mean days at liberty", "animals")),
    Field("median_days", "Median days at liberty", "animals"),
    *with_interval(
        Field(
            "m_per_day", "Speed", unit="m per day", help="The total distance over the total time."
        )
    ),
)
_DIRECTION = (
    *with_interval(_BEARING),
    Field("r", "r", "share", help="0 if the moves have no common direction, and 1 if all agree."),
    Field("rayleigh_p", "p of no common direction", "p"),
)
_COUNTS = (_MOVES, Field("animals", "Animals", "exact"))
VALUES = (*_COUNTS, *_DISTANCE, *_TIME, *_DIRECTION, *with_interval(CHANGED_SITE))


def _optional(*fields: Field) -> tuple[Field, ...]:
    return tuple(replace(field, optional=True) for field in fields)


_SUMMARY = (
    *_COUNTS,
    *in_section("Distance", *_optional(*_DISTANCE)),
    *in_section("Time and speed", *_optional(*_TIME)),
    *in_section("Direction", *_optional(*_DIRECTION)),
)
_REPORTED = ("moves", "animals", "mean_km", "median_days", "m_per_day", "bearing")
SEXES = TableSpec(
    "sexes",
    "By sex",
    (_SEX, *_SUMMARY),
    key=("sex",),
    caption="Straight-line distance, time at liberty, speed and direction between one capture of "
    "a tagged animal and the next.",
    report_fields=("sex", *_REPORTED),
)
SIZES = TableSpec(
    "sizes",
    "By size",
    (_SEX, Field("size", "Size at release", "text", "mm"), *_SUMMARY),
    key=("sex", "size"),
    caption="Straight-line distance, time at liberty, speed and direction between captures, by "
    "sex and size at release.",
    report_fields=("sex", "size", *_REPORTED),
)
_BY_SIZE_ALONE = (
    "Straight-line distance, time at liberty, speed and direction between captures, by size at "
    "release."
)
SITES = TableSpec(
    "sites",
    "From site to site",
    (
        Field("from_site", "Released at", "text"),
        Field("to_site", "Recaught at", "text"),
        _MOVES,
        *with_interval(Field("share", "Share of that site's recaptures", "share")),
    ),
    key=("from_site", "to_site"),
    caption="Where the tagged animals that were released at each site were next caught.",
)
MOVES = TableSpec(
    "moves",
    "Each move",
    (
        Field("tag", "Tag", "text"),
        _SEX,
        *_optional(
            Field("size", "Size at release", "exact", "mm"),
            Field("date_1", "Released", "date"),
            Field("date_2", "Recaught", "date"),
            Field("from_site", "From", "text"),
            Field("to_site", "To", "text"),
            Field("days", "Days", "exact"),
            Field("km", "Distance", unit="km"),
            Field("m_per_day", "Speed", unit="m per day"),
            replace(_BEARING, label="Bearing"),
        ),
    ),
    caption="Each move of a tagged animal, from one capture to the next.",
)
_INTERVALS = (
    "Animals are the replicates, and under five give no interval. A bearing is only given where a "
    "common direction is clear."
)


def values(movement: Movement) -> dict[str, Any]:
    overall = movement.overall
    return vars(overall.direction) | vars(overall) | {"changed_site": movement.sites.changed_site}


def tables(movement: Movement, data: SheetData) -> list[Table]:
    groups = {"all": movement.overall, **(movement.by_sex if len(movement.by_sex) > 1 else {})}
    sexes = [{"sex": sex, **_summary_row(each)} for sex, each in groups.items() if each.moves]
    sizes = [
        {"sex": sex, "size": f"{low:g} to <{high:g}", **_summary_row(each)}
        for (sex, low, high), each in movement.by_size.items()
    ]
    whole, by_size = SEXES.from_rows(sexes, _INTERVALS), SIZES.from_rows(sizes, _INTERVALS)
    others = _site_table(movement.sites), _move_table(movement, data)
    if records_sex(data):
        return [whole, by_size, *others]
    renamed = replace(whole, title="All moves"), replace(by_size, caption=_BY_SIZE_ALONE)
    return list(map(hide_sex, (*renamed, *others)))


def _summary_row(summary: MoveSummary) -> dict[str, Any]:
    """A mean bearing of moves that go every way would be copied into a report as a finding."""
    row = vars(summary.direction) | vars(summary)
    return row if summary.direction.is_clear else row | {"bearing": None}


def _site_table(sites: SiteExchange) -> Table:
    order = np.lexsort([sort_labels(each)[1] for each in (sites.to_site, sites.from_site)])
    columns = {name: getattr(sites, name)[order] for name in (*SITES.key, "moves", "share")}
    note = "The shares depend on how hard each site was fished, and are not rates of migration."
    return SITES.from_columns(columns, note=note)


def _move_table(movement: Movement, data: SheetData) -> Table:
    records, moves = movement.records, movement.records.moves
    columns = {
        "tag": records.tag,
        "sex": records.sex,
        "size": records.size,
        "date_1": records.released,
        "date_2": records.recaught,
        "from_site": np.where(moves.from_site == "", np.array(None), moves.from_site),
        "to_site": np.where(moves.to_site == "", np.array(None), moves.to_site),
        "days": moves.days,
        "km": moves.km,
        "m_per_day": moves.m_per_day,
        "bearing": movement.bearings,
    }
    return MOVES.from_columns(columns, row_ids=data.row_ids[records.rows])
