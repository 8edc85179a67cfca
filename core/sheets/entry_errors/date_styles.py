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
from crabwise.core.sheets.dates import (
    ORDERS,
    format_iso,
    parse_by_order,
    read_moment,
    serial_to_iso,
)
from crabwise.core.sheets.findings import Finding, Repair
from crabwise.core.sheets.sheet import Column, DateOrder

_CONVERTED = re.compile(r"\s*[0-9]{4}-")
_AS_TYPED = re.compile(r"\s*[0-9]{1,2}[-/.][0-9]{1,2}[-/.]")
_DAYS_IN_YEAR = 365.25


def _mark_styles(words: list[str]) -> tuple[Array, Array]:
    return (
        np.array([bool(_CONVERTED.match(word)) for word in words], bool),
        np.array([bool(_AS_TYPED.match(word)) for word in words], bool),
    )


def query_mixed_date_styles(column: Column, values: Floats, present: Mask) -> Iterator[Finding]:
    order = column.heading.parse_options.dates
    if not order:
        return
    converted, typed = (rows & present for rows in column.cells.read("styles", _mark_styles))
    if not converted.any() or not typed.any():
        return
    converted_days = np.unique(np.floor(values[converted]))
    typed_days = np.unique(np.floor(values[typed]))
    gap = max(converted_days[0] - typed_days[-1], typed_days[0] - converted_days[-1])
    # A spreadsheet converts the dates that fit its own order, and leaves days after 12 as text.
    is_swapped = all(as_date(day).day <= 12 for day in converted_days) and all(
        as_date(day).day > 12 for day in typed_days
    )
    correct = _find_correction(converted_days, typed_days, order)
    if gap < 2 * _DAYS_IN_YEAR and not (correct and (is_swapped or gap > _DAYS_IN_YEAR)):
        return
    other = int(typed.argmax())

    def reason(at: int) -> str:
        cell, day = quote(column.cells[at]), format_day(values[at])
        other_cell, other_day = quote(column.cells[other]), format_day(values[other])
        if gap > _DAYS_IN_YEAR:
            years = count_of(round(abs(values[at] - values[other]) / _DAYS_IN_YEAR), "year")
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
        if not correct:
            return None
        corrected = format_date(correct(read_moment(column.cells[at], order)))
        return Repair(f"Make this {corrected}, and the others likewise", column.heading.id, rewrite)

    def rewrite(text: str) -> str:
        with suppress(ValueError):
            if correct and _CONVERTED.match(text):
                return format_iso(correct(read_moment(text, order)))
        return text

    yield Finding("query", converted, (column.heading.id,), reason, repair, "date styles")


def _find_correction(
    converted_days: Floats, typed_days: Floats, order: DateOrder
) -> Callable[[datetime], datetime] | None:
    """The reordering of the converted dates that brings them closest to the typed ones.

    None unless it at least halves the distance between the two.
    """

    def make_correction(wrong: DateOrder) -> Callable[[datetime], datetime]:
        def correct(moment: datetime) -> datetime:
            parts = {"d": moment.day, "m": moment.month, "y": moment.year % 100}
            day = read_moment("/".join(f"{parts[part]:02}" for part in wrong), order)
            return datetime.combine(day, moment.time())

        return correct

    def distance(days: Floats) -> float:
        after = np.searchsorted(typed_days, days).clip(max=len(typed_days) - 1)
        return float(
            np.minimum(abs(typed_days[after] - days), abs(typed_days[after - 1] - days)).mean()
        )

    best, least = None, distance(converted_days) / 2
    for correct in (make_correction(wrong) for wrong in ORDERS if wrong != order):
        with suppress(ValueError):
            corrected = [
                correct(datetime.fromordinal(as_date(day).toordinal())) for day in converted_days
            ]
            if (found := distance(np.array(corrected, "M8[D]").astype(float))) < least:
                best, least = correct, found
    return best


def make_date_repairer(column: Column) -> Callable[[str], Repair | None]:
    """A function that suggests a repair for a serial number, or a date in another order."""
    heading = column.heading

    @cache
    def fits_all(order: DateOrder) -> bool:
        """False if another cell rules the order out, in which case this cell is the mistake."""
        return all(
            order in found for word in column.cells.distinct() if (found := _parse_typed_date(word))
        )

    def repair(text: str) -> Repair | None:
        if serial_to_iso(text):
            return Repair("Read such numbers as dates", heading.id, lambda t: serial_to_iso(t) or t)
        orders = [order for order in parse_by_order(text) if order != "ymd"]
        if len(orders) != 1 or not fits_all(orders[0]):
            return None
        parse_options = replace(heading.parse_options, dates=orders[0])
        return Repair(
            f"Read this column as {ORDERS[orders[0]]}", heading.id, parse_options=parse_options
        )

    return repair


def _parse_typed_date(word: str) -> dict[DateOrder, datetime]:
    return parse_by_order(word) if _AS_TYPED.match(word) else {}
