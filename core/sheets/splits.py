"""Splitting rows into groups, each of which is nothing but a few more filters."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, SheetSpec
from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.common.dates import MONTHS, as_date, first_of_month, iso_dates, month_number
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import format_exact, is_year, natural_sort_key, quote, truncate
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.filters import Filter, filter_mask
from crabwise.core.sheets.sheet import Column
from crabwise.core.sheets.split_keys import NUMBER_PATTERN, PERIODS, SplitKey, SplitKind
from crabwise.core.sheets.values import AS_DATE, AS_NUMBER, AS_TEXT, TEXT_KINDS, read_column

MOST_GROUPS = 200


@dataclass(frozen=True)
class RowGroup:
    # From each key's title to the group's label in it.
    by: Mapping[str, str]
    # For sentences, where "8" alone would not say that it is a region.
    label: str
    filters: tuple[Filter, ...]


@dataclass(frozen=True)
class Split:
    groups: Sequence[RowGroup]
    # The labels of the groups of which a required sheet has no row.
    empty: Sequence[str]
    # For each key's title, how many rows leave it blank, and so are in no group.
    blank_rows: Mapping[str, int]
    # By each key's title.
    kinds: Mapping[str, SplitKind]

    @property
    def is_by_date(self) -> bool:
        return any(kind in PERIODS for kind in self.kinds.values())


@dataclass(frozen=True)
class _Level:
    label: str
    filters: tuple[Filter, ...]
    # The rows that pass them, in each sheet that has the column.
    rows: Mapping[str, Mask]


def split_rows(
    keys: Sequence[SplitKey],
    sheets: Mapping[str, BoundSheet],
    kept: Mapping[str, Mask],
    required: Collection[SheetSpec],
) -> Split:
    """The groups among the `kept` rows of sheets that are split together."""
    levels, blank_rows = dict[str, list[_Level]](), {}
    for key in keys:
        columns = {name: c for name, bound in sheets.items() if (c := bound.find(key.column))}
        title = _title(key, next(iter(columns.values())), levels)
        levels[title] = _find_levels(key, columns, sheets, kept)
        # A blank that holds for all passes every level's filter, and is not counted here.
        blank_rows[title] = sum(
            int((kept[name] & ~np.any([level.rows[name] for level in levels[title]], 0)).sum())
            for name in columns
        )
    # Where one key is nested in the other, most pairs were never sampled and are no zeros.
    is_nested = math.prod(map(len, levels.values())) > MOST_GROUPS
    needed = [spec.name for spec in required if is_nested or not spec.may_be_empty]
    groups, empty = [], []
    for combination in product(*levels.values()):
        by = {title: level.label for title, level in zip(levels, combination, strict=True)}
        first, *second = map(_label_in_words, keys, by, by.values())
        label = f"{first} ({second[0]})" if second else first
        masks = ([kept[n], *(v.rows[n] for v in combination if n in v.rows)] for n in needed)
        if all(np.all(each, axis=0).any() for each in masks):
            groups.append(RowGroup(by, label, tuple(f for v in combination for f in v.filters)))
        else:
            empty.append(label)
    _require_few(len(groups), keys)
    return Split(groups, empty, blank_rows, {t: k.kind for t, k in zip(levels, keys, strict=True)})


def _title(key: SplitKey, column: Column, taken: Collection[str]) -> str:
    header = column.heading.header
    return f"{header} ({key.kind})" if header in taken else header


def _label_in_words(key: SplitKey, title: str, label: str) -> str:
    if label in ("male", "female"):
        return f"{label}s"
    is_number = re.fullmatch(NUMBER_PATTERN, label) and not is_year(label)
    label = truncate(label, 40)
    return f"{truncate(title, 40)} {label}" if is_number or key.kind == "classes" else label


def _require_few(count: int, keys: Sequence[SplitKey]) -> None:
    if count > MOST_GROUPS:
        columns = " and ".join(quote(key.column) for key in keys)
        raise InputError(
            f"Splitting by {columns} makes {count} groups, and the most is {MOST_GROUPS}. Split "
            "numbers into classes, and dates by month or year."
        )


def _find_levels(
    key: SplitKey,
    columns: Mapping[str, Column],
    sheets: Mapping[str, BoundSheet],
    kept: Mapping[str, Mask],
) -> list[_Level]:
    values = [_read(key, c, sheets[name].spec(c))[kept[name]] for name, c in columns.items()]
    candidates = list(_list_filters(key, np.concatenate(values)))
    _require_few(len(candidates), [key])
    roles = {name: sheets[name].known_spec(column) for name, column in columns.items()}
    left = {name: kept[name] & column.cells.filled() for name, column in columns.items()}
    levels = []
    # Shortest first, since a filter for 1 also takes 01 and 1.0, and no row may be in two groups.
    for label, filters in sorted(candidates, key=lambda each: len(each[0])):
        rows = {
            name: np.all([filter_mask(f, column, roles[name])[0] for f in filters], axis=0)
            for name, column in columns.items()
        }
        if any((rows[name] & left[name]).any() for name in columns):
            levels.append(_Level(label, filters, rows))
            left = {name: left[name] & ~rows[name] for name in columns}
    if not levels:
        wanted = {"label": "label", "classes": "number"}.get(key.kind, "date")
        raise InputError(f"No row has a {wanted} in {quote(key.column)} to split by.")
    order = {label: at for at, (label, _) in enumerate(candidates)}
    return sorted(levels, key=lambda level: order[level.label])


def _read(key: SplitKey, column: Column, spec: ColumnSpec) -> Array:
    """Days for a period, and otherwise labels as a filter takes them."""
    if key.kind != "label":
        return read_column(column, AS_DATE if key.kind in PERIODS else AS_NUMBER)[0]
    values, unreadable = read_column(column, spec)
    if spec.kind in TEXT_KINDS:
        return values
    if unreadable.any() and not spec.name:
        return read_column(column, AS_TEXT)[0]
    distinct, which = np.unique(values, return_inverse=True)
    write = (lambda day: str(as_date(day))) if spec.kind == "date" else format_exact
    return np.array([write(v) if np.isfinite(v) else "" for v in distinct], object)[which]


def _list_filters(key: SplitKey, values: Array) -> Iterator[tuple[str, tuple[Filter, ...]]]:
    if key.kind == "label":
        for label in sorted(set(values.tolist()) - {""}, key=natural_sort_key):
            yield label, (Filter(key.column, "=", label),)
    elif key.kind == "classes":
        breaks = list(map(format_exact, key.breaks))
        yield f"under {breaks[0]}", (Filter(key.column, "<", breaks[0]),)
        for low, high in pairwise(breaks):
            yield (
                f"{low} to <{high}",
                (Filter(key.column, ">=", low), Filter(key.column, "<", high)),
            )
        yield f"{breaks[-1]} and over", (Filter(key.column, ">=", breaks[-1]),)
    else:
        yield from _list_periods(key, values[np.isfinite(values)])


def _list_periods(key: SplitKey, days: Floats) -> Iterator[tuple[str, tuple[Filter, ...]]]:
    length, lead = PERIODS[key.kind]
    months = np.unique((month_number(np.floor(days)) + lead) // length * length - lead)
    starts, ends = iso_dates(first_of_month(months)), iso_dates(first_of_month(months + length) - 1)
    for start, end in zip(starts, ends, strict=True):
        label = {"year": start[:4], "month": start[:7]}.get(key.kind) or _name_season(start, end)
        yield label, (Filter(key.column, "between", start, (end,)),)


def _name_season(start: str, end: str) -> str:
    """By its months, since winter is another time of year in the other hemisphere."""
    first, last = (MONTHS[int(day[5:7]) - 1][:3] for day in (start, end))
    if start[:4] == end[:4]:
        return f"{first}–{last} {end[:4]}"
    return f"{first} {start[:4]}–{last} {end[:4]}"
