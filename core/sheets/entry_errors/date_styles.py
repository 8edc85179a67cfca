"""Dates in two styles, which is what a spreadsheet leaves when it could read only some of them."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from functools import cache

import numpy as np
from msgspec.structs import replace

from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.common.dates import as_date, format_date, format_day
from crabwise.core.common.text import count_of, quote
from crabwise.core.sheets.dates import ORDERS, from_serial, iso, read_moment, readings
from crabwise.core.sheets.findings import Finding, Repair
from crabwise.core.sheets.sheet import Column, DateOrder

_CONVERTED = re.compile(r"\s*[0-9]{4}-")
_AS_TYPED = re.compile(r"\s*[0-9]{1,2}[-/.][0-9]{1,2}[-/.]")
_YEAR = 365.25


def _styles(words: list[str]) -> tuple[Array, Array]:
    return (
        np.array([bool(_CONVERTED.match(word)) for word in words], bool),
        np.array([bool(_AS_TYPED.match(word)) for word in words], bool),
    )


def half_converted(column: Column, values: Floats, present: Mask) -> Iterator[Finding]:
    order = column.heading.reading.dates
    if not order:
        return
    converted, typed = (rows & present for rows in column.cells.read("styles", _styles))
    if not converted.any() or not typed.any():
        return
    own, others = np.unique(np.floor(values[converted])), np.unique(np.floor(values[typed]))
    gap = max(own[0] - others[-1], others[0] - own[-1])
    # It converts those that fit its own order, and leaves the days from the 13th as text.
    is_swapped = all(as_date(day).day <= 12 for day in own) and all(
        as_date(day).day > 12 for day in others
    )
    mend = _best_mending(own, others, order)
    if gap < 2 * _YEAR and not (mend and (is_swapped or gap > _YEAR)):
        return
    other = int(typed.argmax())

    def reason(at: int) -> str:
        cell, day = quote(column.cells[at]), format_day(values[at])
        other_cell, other_day = quote(column.cells[other]), format_day(values[other])
        if gap > _YEAR:
            years = count_of(round(abs(values[at] - values[other]) / _YEAR), "year")
            styles = (
                f"The dates are in two styles: {cell} is {day} and {other_cell} is {other_day}, "
                f"a jump of {years}."
            )
        else:
            styles = (
                f"The dates are in two styles: {cell} is {day} and {other_cell} is {other_day}."
            )
        return f"{styles} A spreadsheet may have converted some of them in the wrong order."

    def repair(at: int) -> Repair | None:
        if not mend:
            return None
        meant = format_date(mend(read_moment(column.cells[at], order)))
        return Repair(f"Make this {meant}, and the others likewise", column.heading.id, rewrite)

    def rewrite(text: str) -> str:
        with suppress(ValueError):
            if mend and _CONVERTED.match(text):
                return iso(mend(read_moment(text, order)))
        return text

    yield Finding("query", converted, (column.heading.id,), reason, repair)


def _best_mending(
    own: Floats, others: Floats, order: DateOrder
) -> Callable[[datetime], datetime] | None:
    """The way of undoing a wrong order that brings the two styles closest, if much closer."""

    def undoing(wrong: DateOrder) -> Callable[[datetime], datetime]:
        def mend(moment: datetime) -> datetime:
            parts = {"d": moment.day, "m": moment.month, "y": moment.year % 100}
            day = read_moment("/".join(f"{parts[part]:02}" for part in wrong), order)
            return datetime.combine(day, moment.time())

        return mend

    def distance(days: Floats) -> float:
        after = np.searchsorted(others, days).clip(max=len(others) - 1)
        return float(np.minimum(abs(others[after] - days), abs(others[after - 1] - days)).mean())

    best, least = None, distance(own) / 2
    for mend in (undoing(wrong) for wrong in ORDERS if wrong != order):
        with suppress(ValueError):
            mended = [mend(datetime.fromordinal(as_date(day).toordinal())) for day in own]
            if (found := distance(np.array(mended, "M8[D]").astype(float))) < least:
                best, least = mend, found
    return best


def date_repairs(column: Column) -> Callable[[str], Repair | None]:
    """For a date that cannot be read: it is a serial number, or in another order."""
    heading = column.heading

    @cache
    def fits_all(order: DateOrder) -> bool:
        """Other cells may insist on the order that the column has, and then this is the slip."""
        return all(order in found for word in column.cells.distinct() if (found := _open(word)))

    def repair(text: str) -> Repair | None:
        if from_serial(text):
            return Repair("Read such numbers as dates", heading.id, lambda t: from_serial(t) or t)
        orders = [order for order in readings(text) if order != "ymd"]
        if len(orders) != 1 or not fits_all(orders[0]):
            return None
        reading = replace(heading.reading, dates=orders[0])
        return Repair(f"Read this column as {ORDERS[orders[0]]}", heading.id, reading=reading)

    return repair


def _open(word: str) -> dict[DateOrder, datetime]:
    return readings(word) if _AS_TYPED.match(word) else {}
