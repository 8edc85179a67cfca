"""A sheet's rows, with the revision that made each of them and that last wrote each cell."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Array, Ints, Mask
from crabwise.core.common.records import FIRST_UNIQUE_ID, ROW_ID_LIMIT
from crabwise.core.project.model import RunLengths
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import RowIds, Sheet

# A row's exclusion and its note are merged as two more of its cells.
EXCLUDED, NOTE = "#excluded", "#note"
_BORN, _SALT = "#born", "#salt"
# 2⁶⁴ over the golden ratio, which spreads neighbouring revisions far apart.
_SPREAD = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Track:
    """One column. A cell that never held anything has the stamp 0."""

    cells: Cells
    stamps: Ints


@dataclass(frozen=True)
class StampedRows:
    ids: Ints
    # Not 0 where another laptop may use the id for another row: in a row of format 1, and in one
    # that was saved blank and filled later. It is the revision that did so.
    salts: Ints
    born: Ints
    # By column id.
    tracks: Mapping[str, Track]

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def keys(self) -> Ints:
        """What tells each row from every other on any laptop."""
        offsets = (self.salts.astype(np.uint64) * _SPREAD >> np.uint64(12)).astype(np.int64)
        salted = FIRST_UNIQUE_ID + (self.ids + offsets) % (ROW_ID_LIMIT - FIRST_UNIQUE_ID)
        return np.where(self.salts == 0, self.ids, salted)

    @cached_property
    def filled(self) -> Mask:
        return np.asarray(np.any([t.cells.filled() for t in self.tracks.values()], axis=0))

    def track(self, name: str) -> Track:
        """Blank for a column that it does not have."""
        return self.tracks.get(name) or Track(Cells.blank(len(self)), np.zeros(len(self), np.int64))

    def take(self, positions: Ints) -> "StampedRows":
        """Position −1 gives a blank row, whose id and stamps are 0."""

        def pick(values: Ints) -> Ints:
            return np.append(values, 0)[positions]

        tracks = {
            name: Track(track.cells.concat(Cells.blank(1)).take(positions), pick(track.stamps))
            for name, track in self.tracks.items()
        }
        return StampedRows(pick(self.ids), pick(self.salts), pick(self.born), tracks)

    @classmethod
    def unpack(cls, sheet: Sheet, packed: Mapping[str, RunLengths]) -> "StampedRows":
        def expand(name: str) -> Ints:
            values, lengths = np.array(packed.get(name) or [(0, len(sheet))], np.int64).T
            return np.repeat(values, lengths)

        born, tracks = expand(_BORN), {}
        for name, cells in cells_of(sheet).items():
            stamps = expand(name)
            tracks[name] = Track(cells, np.where((stamps == 0) & cells.filled(), born, stamps))
        return cls(sheet.rows.array, expand(_SALT), born, tracks)

    def pack(self) -> dict[str, RunLengths]:
        """A cell that is as old as its row takes no room, so only corrections do."""
        arrays = {_BORN: self.born, _SALT: self.salts} | {
            name: np.where((track.stamps == self.born) & track.cells.filled(), 0, track.stamps)
            for name, track in self.tracks.items()
        }
        return {name: _to_runs(values) for name, values in arrays.items() if values.any()}

    def remarks(self) -> tuple[frozenset[int], dict[int, str]]:
        """The excluded rows and the notes, as a sheet has them."""
        notes = self.track(NOTE).cells
        noted = notes.filled()
        excluded = frozenset(self.ids[self.track(EXCLUDED).cells.filled()].tolist())
        return excluded, dict(zip(self.ids[noted].tolist(), notes.take(noted).texts(), strict=True))


def cells_of(sheet: Sheet) -> dict[str, Cells]:
    blank, noted = Cells.blank(len(sheet)), sheet.rows.positions(RowIds(sheet.notes))
    is_excluded = sheet.rows.among(sheet.excluded).astype(np.int32)
    return {column.heading.id: column.cells for column in sheet.columns} | {
        EXCLUDED: Cells(is_excluded, np.array(["", "excluded"], object)),
        NOTE: blank.replace_at(noted, Cells.of(sheet.notes.values())),
    }


def _to_runs(values: Ints) -> RunLengths:
    starts = np.flatnonzero(np.diff(values, prepend=-1))
    lengths = np.diff(starts, append=len(values))
    return tuple(zip(values[starts].tolist(), lengths.tolist(), strict=True))


def texts_of(cells: Cells) -> Array:
    texts: Array = cells.words[cells.codes]
    return texts


def differ(first: Cells, second: Cells) -> Mask:
    return np.asarray(texts_of(first) != texts_of(second), bool)


def locate(wanted: Ints, among: Ints) -> Ints:
    """The position of each wanted number, or −1."""
    if not len(among):
        return np.full(len(wanted), -1)
    order = np.argsort(among, kind="stable")
    found = order[np.searchsorted(among[order], wanted).clip(max=len(among) - 1)]
    return np.where(among[found] == wanted, found, -1)
