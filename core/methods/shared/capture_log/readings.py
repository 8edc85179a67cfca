"""Knowing a tag reader's or callipers' reading that arrives while the cursor is elsewhere."""

import re

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.numbers import split_unit
from crabwise.core.sheets.sheet import Column
from crabwise.core.sheets.values import describe_cell_error

_RECENT_ROWS = 200
# Shorter codes could be traps or sizes. No measurement has as many digits as a chip's number.
_SHORTEST_TAG, _SHORTEST_CHIP = 4, 9
_CALLIPER_UNITS = ("mm", "cm", "in")
_DECIMAL = re.compile(r"\+?[0-9]{1,4}[.,][0-9]{1,4}")
_CHIP = re.compile(r"[0-9A-F]+(?:[-._ ][0-9A-F]+)?")
# Those that the cursor passes from one animal to the next. Others may hold a tag on purpose.
_PASSED = ("date", "site", "set", "trap", "sex", "size", "weight", "shell", "eggs", "fate")


def recognise_reading(bound: BoundSheet, column: Column, text: str) -> str:
    """The id of the column that a text belongs in, if it plainly does not in this one; or ""."""
    spec, text = bound.spec(column), text.strip()
    is_unreadable = bool(describe_cell_error(text, spec, column.heading.parse_options))
    if "tag" in bound.roles and _is_stray_tag(bound, column, spec, text, is_unreadable):
        return bound.roles["tag"]
    if "size" in bound.roles and _is_stray_size(bound, column, spec, text, is_unreadable):
        return bound.roles["size"]
    return ""


def _is_stray_size(
    bound: BoundSheet, column: Column, spec: ColumnSpec, text: str, is_unreadable: bool
) -> bool:
    if spec.name == "size":
        return False
    is_foreign = is_unreadable or (spec.name in ("tag", *_PASSED) and spec.kind == "label")
    if split_unit(text)[1] in _CALLIPER_UNITS:
        return is_foreign
    if not (is_foreign and _DECIMAL.fullmatch(text)):
        return False
    # Without its unit it could be a tag, a trap or half a date, unless the last size was like it.
    sizes = bound.sheet.column(bound.roles["size"]).cells.take(slice(-1, None)).texts()
    is_like_last = bool(_DECIMAL.fullmatch("".join(sizes)))
    is_known = any(map(_DECIMAL.fullmatch, _list_shapes(column)))
    return spec.kind == "choice" or (is_like_last and not is_known and spec.kind != "date")


def _is_stray_tag(
    bound: BoundSheet, column: Column, spec: ColumnSpec, text: str, is_unreadable: bool
) -> bool:
    if spec.name in ("tag", "second_tag", "tag_prefix") or len(text) < _SHORTEST_TAG:
        return False
    is_chip = len(text) >= _SHORTEST_CHIP and bool(_CHIP.fullmatch(text))
    shape, tags = _shape_of(text), _list_shapes(bound.sheet.column(bound.roles["tag"]))
    if not any(map(str.isdigit, text)) or shape not in tags:
        return False
    if spec.kind == "label":
        # A note may well name a tag, and traps may be numbered as tags are.
        is_unlike = shape not in _list_shapes(column) and not text.isdecimal()
        return spec.name in _PASSED and (is_chip or is_unlike)
    return is_unreadable or (is_chip and spec.kind != "date")


def _list_shapes(column: Column) -> set[str]:
    return {
        _shape_of(text.strip()) for text in column.cells.take(slice(-_RECENT_ROWS, None)).texts()
    }


def _shape_of(text: str) -> str:
    """`Y0000` for `Y0142`. In a chip's number, A to F are digits too."""
    is_chip = len(text) >= _SHORTEST_CHIP and _CHIP.fullmatch(text)
    return re.sub("[0-9A-F]" if is_chip else "[0-9]", "0", text.upper())
