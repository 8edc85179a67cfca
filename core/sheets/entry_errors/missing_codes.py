"""Numbers such as −99999 that stand for no value."""

import numpy as np
from msgspec.structs import replace

from crabwise.core.common.arrays import Array, Mask
from crabwise.core.common.text import format_exact, quote
from crabwise.core.sheets.findings import Finding, Repair
from crabwise.core.sheets.sheet import Column
from crabwise.core.sheets.values import AS_NUMBER, read_column

_NINES = [
    f"{sign}{'9' * digits}{end}"
    for sign in ("", "-", "−")
    for digits in range(1 if sign else 2, 8)
    for end in (
        "",
        *(mark + rest for mark in ".," for rest in ("0", "00", "000", "9", "99", "999")),
    )
]
_CODES = frozenset(_NINES)


def _mark_nines(words: list[str]) -> tuple[Array]:
    if _CODES.isdisjoint(words):
        return (np.zeros(len(words), bool),)
    return (np.array([word in _CODES for word in words]),)


def find_missing_codes(column: Column) -> dict[str, Mask]:
    """Each run of nines that stands far outside the column's other numbers, with its rows."""
    suspects = column.cells.read("nines", _mark_nines)[0]
    if not suspects.any():
        return {}
    values = read_column(column, AS_NUMBER)[0]
    others, found = values[~suspects & ~np.isnan(values)], {}
    if len(others) < 2:
        return {}
    for code in np.unique(values[suspects & ~np.isnan(values)]).tolist():
        rows = values == code
        if _is_far_outside(code, int(rows.sum()), others):
            found[format_exact(code)] = rows
    return found


def _is_far_outside(code: float, times: int, others: Array) -> bool:
    if code < 0:
        low = others.min()
        # Among small changes of either sign, or frosts, −9 may well be real.
        return bool(low >= 0 or (code < 3 * low and (code < -90 or times > 1)))
    high = others.max()
    if code < 100:
        return bool(times > 1 and code > 3 * high > 0)
    return bool(code > (2 if times > 1 else 3) * high)


def make_missing_code_repair(column: Column, code: str) -> Repair:
    parse_options = column.heading.parse_options
    return Repair(
        f"Read {code} as missing",
        column.heading.id,
        parse_options=replace(parse_options, missing=(*parse_options.missing, code)),
    )


def query_missing_codes(column: Column, kept: Mask) -> list[Finding]:
    def query(code: str, rows: Mask) -> Finding:
        return Finding(
            "query",
            rows & kept,
            (column.heading.id,),
            lambda at: f"{quote(column.cells[at])} looks like a code for a missing value.",
            lambda _: make_missing_code_repair(column, code),
            topic="missing code",
        )

    return [query(code, rows) for code, rows in find_missing_codes(column).items()]
