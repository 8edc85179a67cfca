"""Merging a sheet that both sides have: its columns, how they are read, and then its rows."""

from dataclasses import dataclass, replace
from functools import partial

import msgspec
import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.project.merging.fields import keep_lone_part, later_side, merge_part
from crabwise.core.project.merging.parts import ORDER, Part
from crabwise.core.project.merging.row_matching import (
    are_likely_repeats,
    find_identical,
    is_identifier,
    match_first_format,
    match_keys,
    mean_the_same,
    order_rows,
    read_meaning,
)
from crabwise.core.project.merging.rows import RowMerge, in_batches
from crabwise.core.project.merging.side import Merging
from crabwise.core.project.merging.stamped_rows import StampedRows, Track, differ
from crabwise.core.project.merging.wording import RowWords
from crabwise.core.sheets.cell_error import CellError
from crabwise.core.sheets.conventions import convert_notation
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions, ResultSource, RowIds, Sheet
from crabwise.core.sheets.transforms.differences import Difference
from crabwise.core.sheets.values import read_column


@dataclass(frozen=True)
class MergedSheet:
    sheet: Sheet
    # Its own and its columns'.
    parts: dict[str, Part]
    rows: StampedRows
    # The keys of rows that were made on both sides and are now one, shape (pairs, 2).
    same_rows: Ints


class SheetMerge:
    def __init__(self, merging: Merging, sheet_id: str, same_rows: Ints, is_copy: bool) -> None:
        """`is_copy` if it had this id on both sides, and was not matched by its layout."""
        self._merging, self._id, self._is_copy = merging, sheet_id, is_copy
        sides = merging.mine, merging.theirs
        self._bounds = [side.bound(sheet_id) for side in sides]
        self._rows = [side.rows(sheet_id) for side in sides]
        # For each of my rows, the position of theirs that it is, or −1.
        self._partner = match_keys(self._rows[0].keys, self._rows[1].keys, same_rows)
        self._parts: dict[str, Part] = {}
        self._columns: dict[str, tuple[Heading, ColumnSpec]] = {}

    def merge(self) -> Steps[MergedSheet]:
        merging, known = self._merging, self._partner >= 0
        if self._is_copy:
            at, their_at = match_first_format(self._rows[0], self._rows[1], *self._new_rows())
            self._partner[at] = their_at
        about = self._parts[f"sheets/{self._id}"] = merge_part(merging, f"sheets/{self._id}")
        for column in about.fields[ORDER]:
            yield Progress()
            self._merge_column(column)
        if not self._columns:
            self._merge_column(about.fields[ORDER][0], is_needed=True)
        words = RowWords(self._columns, self._rows)
        yield from self._pair_identical_rows(words)
        own, other = self._rows
        positions = order_rows(self._partner, self._days(own), self._days(other))
        yield Progress()
        sheet = self._bounds[0].sheet
        rows = yield from RowMerge(
            merging, sheet, self._columns, words, (own, other), positions
        ).merge()
        yield Progress()
        paired = np.flatnonzero(~known & (self._partner >= 0))
        same = np.column_stack([own.keys[paired], other.keys[self._partner[paired]]])
        return MergedSheet(self._build_sheet(about, rows), self._parts, rows, same)

    def _build_sheet(self, about: Part, rows: StampedRows) -> Sheet:
        columns = tuple(
            Column(heading, rows.tracks[name].cells.compact())
            for name, (heading, _) in self._columns.items()
        )
        name, origin, source = (about.fields[each] for each in ("name", "origin", "source"))
        key, sides = f"sheets/{self._id}", (self._merging.mine, self._merging.theirs)
        own, other = (side.parts[key].value("source") for side in sides)
        if source and own != other and not later_side(self._merging, key, "source"):
            # It now has rows from two copies of a result, and so must look out of date.
            source = source | {"fingerprint": ""}
        source = msgspec.convert(source, ResultSource | None)
        return Sheet(self._id, name, RowIds(rows.ids), columns, *rows.remarks(), origin, source)

    def _new_rows(self) -> tuple[Ints, Ints]:
        """The positions of my rows and of theirs that the other side has never had."""
        (own, other), merging = self._rows, self._merging
        is_theirs_alone = np.ones(len(other), bool)
        is_theirs_alone[self._partner[self._partner >= 0]] = False
        return (
            np.flatnonzero((self._partner < 0) & ~merging.theirs.has_seen(own.born)),
            np.flatnonzero(is_theirs_alone & ~merging.mine.has_seen(other.born)),
        )

    def _merge_column(self, name: str, is_needed: bool = False) -> None:
        merging, key = self._merging, f"columns/{self._id}/{name}"
        holders = [side for side, rows in enumerate(self._rows) if name in rows.tracks]
        columns = [self._bounds[side].sheet.column(name) for side in holders]
        specs = (self._bounds[side].spec(c) for side, c in zip(holders, columns, strict=True))
        spec = max(specs, key=lambda each: (bool(each.name), each.kind != "label"))
        if len(holders) == 2:
            part: Part | None = merge_part(merging, key, self._is_disputed(*columns, spec=spec))
        else:
            track = self._rows[holders[0]].tracks[name]
            lacking = (merging.theirs, merging.mine)[holders[0]]
            has_news = not lacking.has_seen(track.stamps[track.cells.filled()]).all()
            part = keep_lone_part(merging, key, is_needed=is_needed, has_news=has_news)
        if part is None:
            return
        heading = msgspec.convert(part.fields | {"id": name}, Heading)
        self._parts[key], self._columns[name] = part, (heading, spec)
        for side, column in zip(holders, columns, strict=True):
            if (old := column.heading.parse_options) != heading.parse_options:
                self._rewrite(side, name, old)

    def _shared_cells(self, name: str) -> tuple[Ints, Ints]:
        """The rows, here and there, in which the column has one and the same entry."""
        at = np.flatnonzero(self._partner >= 0)
        their_at, (own, other) = self._partner[at], (rows.tracks[name] for rows in self._rows)
        is_one = own.stamps[at] == other.stamps[their_at]
        is_one |= ~differ(own.cells.take(at), other.cells.take(their_at))
        return at[is_one], their_at[is_one]

    def _is_disputed(self, *columns: Column, spec: ColumnSpec) -> bool:
        own, other = (column.heading for column in columns)
        if own.parse_options == other.parse_options:
            return False
        spec = replace(spec, unit=spec.unit or own.parse_options.unit)
        shared = zip(columns, self._shared_cells(own.id), strict=True)
        return not mean_the_same(
            *(read_meaning(column.cells.take(at), column.heading, spec) for column, at in shared)
        ).all()

    def _rewrite(self, side: int, name: str, old: ParseOptions) -> None:
        """One side's cells go on meaning what they meant there, under the other's reading.

        But an entry that both have is what the other side was looking at when it chose that.
        """
        (heading, spec), rows = self._columns[name], self._rows[side]
        convert = partial(_convert, spec=spec, old=old, new=heading.parse_options)
        shared, track = self._shared_cells(name), rows.tracks[name]
        model = self._rows[1 - side].tracks[name].cells.take(shared[1 - side]).compact()
        cells = track.cells.compact().map_texts(convert).replace_at(shared[side], model)
        self._rows[side] = replace(rows, tracks={**rows.tracks, name: Track(cells, track.stamps)})

    def _pair_identical_rows(self, words: RowWords) -> Steps[None]:
        (own, other), (at, their_at) = self._rows, self._new_rows()
        common = {n: c for n, c in self._columns.items() if n in own.tracks and n in other.tracks}
        counts = int(own.filled[at].sum()), int(other.filled[their_at].sum())
        at, their_at = yield from find_identical(own, other, at, their_at, common)
        is_likely = are_likely_repeats(at, their_at, counts)
        for name, (_, spec) in common.items():
            if is_identifier(spec):
                is_likely |= own.tracks[name].cells.filled()[at]
        for batch in in_batches(np.arange(len(at))):
            labels, contents = (
                words.labels(own, at[batch], at[batch]),
                words.contents(own, at[batch]),
            )
            for pair, label, text in zip(batch.tolist(), labels, contents, strict=True):
                found = Difference(
                    "identical",
                    (self._id, int(other.keys[their_at[pair]]), "identical"),
                    self._bounds[0].sheet.name,
                    label,
                    text,
                    mine="One record",
                    both="Two records",
                    options=("mine", "both"),
                    default="mine" if is_likely[pair] else "both",
                )
                if self._merging.findings.settle(found) == "mine":
                    self._partner[at[pair]] = their_at[pair]
            yield Progress()

    def _days(self, rows: StampedRows) -> Floats:
        dated = [name for name, (_, spec) in self._columns.items() if spec.kind == "date"]
        if not dated:
            return np.zeros(len(rows))
        name = max(dated, key=lambda each: self._columns[each][1].required)
        heading, spec = self._columns[name]
        days: Floats = np.floor(read_column(Column(heading, rows.track(name).cells), spec)[0])
        return days


def _convert(text: str, spec: ColumnSpec, old: ParseOptions, new: ParseOptions) -> str:
    try:
        return convert_notation(text, spec, old, new)
    except CellError:
        # A unit that cannot be converted is written out, and so the cell is marked.
        return f"{text} {old.unit}" if text.strip() else text
