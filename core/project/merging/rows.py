"""Merging the rows of a sheet that both sides have, once it is known which rows are which."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from operator import itemgetter

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Ints, Mask
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.project.merging.row_matching import mean_the_same, read_meaning
from crabwise.core.project.merging.side import Merging, Side
from crabwise.core.project.merging.stamped_rows import EXCLUDED, NOTE, StampedRows, Track, differ
from crabwise.core.project.merging.wording import RowWords
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import Heading, RowIds, Sheet
from crabwise.core.sheets.transforms.differences import BLANK, DELETED, EITHER, Choice, Difference

_ROWS_AT_ONCE = 2000


def in_batches(positions: Ints) -> Iterator[Ints]:
    return (positions[at : at + _ROWS_AT_ONCE] for at in range(0, len(positions), _ROWS_AT_ONCE))


class RowMerge:
    """Both sides' rows in line with each other, with a blank where one side has none."""

    def __init__(
        self,
        merging: Merging,
        sheet: Sheet,
        columns: Mapping[str, tuple[Heading, ColumnSpec]],
        words: RowWords,
        sides: tuple[StampedRows, StampedRows],
        positions: tuple[Ints, Ints],
    ) -> None:
        self._merging, self._sheet, self._columns, self._words = merging, sheet, columns, words
        self._own, self._other = (rows.take(at) for rows, at in zip(sides, positions, strict=True))
        self._is_mine, self._is_theirs = positions[0] >= 0, positions[1] >= 0
        self._numbers = np.where(self._is_mine, *positions)
        self._keys = np.where(self._is_mine, self._own.keys, self._other.keys)
        # Each difference with its row's place, so that they can be listed from the top down.
        self._found: list[tuple[int, Difference]] = []
        self._is_kept = np.ones(len(self._keys), bool)
        # Rows that are kept though one side deleted them, and those kept in both versions.
        self._is_restored, self._is_doubled = ~self._is_kept, ~self._is_kept

    def merge(self) -> Steps[StampedRows]:
        mine, theirs = self._merging.mine, self._merging.theirs
        yield from self._settle_lone_rows(self._own, self._is_mine & ~self._is_theirs, theirs)
        yield from self._settle_lone_rows(self._other, self._is_theirs & ~self._is_mine, mine)
        tracks = {}
        for name in (*self._columns, EXCLUDED, NOTE):
            tracks[name] = yield from self._merge_track(name)
        self._found.sort(key=itemgetter(0))
        self._merging.findings.differences += map(itemgetter(1), self._found)
        yield Progress()
        return self._assemble(tracks)

    def _settle(self, at: int, difference: Difference) -> Choice:
        self._found.append((at, difference))
        return self._merging.findings.choice_for(difference)

    def _settle_lone_rows(self, rows: StampedRows, is_lone: Mask, lacking: Side) -> Steps[None]:
        """Each is new, or else the side that lacks it deleted it."""
        is_mine, place = rows is self._own, self._sheet.name
        is_deleted = is_lone & lacking.has_seen(rows.born)
        is_edited = np.zeros(len(rows), bool)
        gone = np.flatnonzero(is_deleted)
        for track in rows.tracks.values():
            is_edited[gone] |= ~lacking.has_seen(track.stamps[gone])
        self._is_kept &= ~is_deleted
        is_news = is_edited | (is_deleted if is_mine else ~is_deleted)
        for batch in in_batches(np.flatnonzero(is_lone & is_news & rows.filled)):
            labels = self._words.labels(rows, batch, self._numbers[batch])
            contents = self._words.contents(rows, batch)
            for at, label, text in zip(batch.tolist(), labels, contents, strict=True):
                key = self._sheet.id, int(self._keys[at])
                if not is_deleted[at]:
                    self._settle(at, Difference("added", key, place, label, theirs=text))
                    continue
                own, other = (text, DELETED) if is_mine else (DELETED, text)
                found = Difference(
                    "deleted", key, place, label, "", own, other, "", EITHER, "theirs"
                )
                if is_edited[at]:
                    found = replace(found, kind="conflict", what="The whole row", default=None)
                    found = replace(found, both="Keep the row", options=(*EITHER, "both"))
                is_wanted = self._settle(at, found) != ("theirs" if is_mine else "mine")
                self._is_kept[at] = self._is_restored[at] = is_wanted
            yield Progress()

    def _merge_track(self, name: str) -> Steps[Track]:
        mine, theirs, revision = self._merging.mine, self._merging.theirs, self._merging.revision
        own, other = self._own.track(name), self._other.track(name)
        differs = self._is_mine & self._is_theirs & differ(own.cells, other.cells)
        is_later = theirs.supersedes(other.stamps, mine, own.stamps)
        is_open = differs & ~mine.supersedes(own.stamps, theirs, other.stamps)
        takes = ~self._is_mine
        is_news = ~differs & (~mine.has_seen(other.stamps) | (own.stamps == 0))
        stamps = np.where(takes | is_news, other.stamps, own.stamps)
        stamps[is_open] = revision
        is_open &= own.cells.filled() | other.cells.filled()
        if name in self._columns:
            # 12 and 12.0 are no conflict.
            at = np.flatnonzero(is_open & ~is_later)
            meanings = (read_meaning(t.cells.take(at), *self._columns[name]) for t in (own, other))
            is_open[at[mean_the_same(*meanings)]] = False
        joined: dict[int, str] = {}
        for batch in in_batches(np.flatnonzero(is_open)):
            labels = self._words.labels(self._own, batch, self._numbers[batch])
            for at, label in zip(batch.tolist(), labels, strict=True):
                choice = self._settle_cell(
                    name, at, label, own.cells[at], other.cells[at], is_later
                )
                takes[at] = choice == "theirs"
                if takes[at] and is_later[at]:
                    stamps[at] = other.stamps[at]
                elif choice == "both" and name == NOTE:
                    joined[at] = "; ".join(filter(None, (own.cells[at], other.cells[at])))
                elif choice == "both":
                    self._is_doubled[at] = True
            yield Progress()
        cells = own.cells.replace_at(np.flatnonzero(takes), other.cells.take(takes).compact())
        yield Progress()
        return Track(cells.replace_at(np.array([*joined], int), Cells.of(joined.values())), stamps)

    def _settle_cell(
        self, name: str, at: int, label: str, own: str, other: str, is_later: Mask
    ) -> Choice:
        row = self._sheet.id, int(self._keys[at])
        blank = "included" if name == EXCLUDED else BLANK
        texts = self._words.headers[name], own.strip() or blank, other.strip() or blank
        found = Difference("changed", (*row, name), self._sheet.name, label, *texts, "", EITHER)
        if is_later[at]:
            found = replace(found, default="theirs")
        elif name == EXCLUDED:
            found = replace(found, kind="conflict")
        else:
            both, group = ("Both notes", None) if name == NOTE else ("Two rows", row)
            options: tuple[Choice, ...] = (*EITHER, "both")
            found = replace(found, kind="conflict", both=both, options=options, group=group)
        return self._settle(at, found)

    def _assemble(self, tracks: Mapping[str, Track]) -> StampedRows:
        """A row that is kept in both versions stays as it is here, with theirs below it."""
        own, other, revision = self._own, self._other, self._merging.revision
        doubled = np.flatnonzero(self._is_doubled)
        is_news = ~self._is_mine | ~self._merging.mine.has_seen(other.born)
        born = np.where(self._is_restored, revision, np.where(is_news, other.born, own.born))
        joined = {}
        for name, track in tracks.items():
            first, second = (
                rows.track(name).cells.take(doubled).compact() for rows in (own, other)
            )
            stamps = track.stamps.copy()
            stamps[doubled[differ(first, second)]] = revision
            cells = track.cells.replace_at(doubled, first).concat(second)
            joined[name] = Track(cells, np.append(stamps, np.where(second.filled(), revision, 0)))
        rows = StampedRows(
            np.append(
                np.where(self._is_mine, own.ids, other.ids), RowIds.fresh(len(doubled)).array
            ),
            np.append(np.where(self._is_mine, own.salts, other.salts), np.zeros_like(doubled)),
            np.append(born, np.full(len(doubled), revision)),
            joined,
        )
        kept = np.flatnonzero(self._is_kept)
        copies = len(own) + np.arange(len(doubled))
        return _with_distinct_ids(
            rows.take(np.insert(kept, kept.searchsorted(doubled) + 1, copies))
        )


def _with_distinct_ids(rows: StampedRows) -> StampedRows:
    """Where both sides used one id for different rows, each goes by its key from now on."""
    _, which, counts = np.unique(rows.ids, return_inverse=True, return_counts=True)
    clashes = counts[which] > 1
    return replace(
        rows, ids=np.where(clashes, rows.keys, rows.ids), salts=np.where(clashes, 0, rows.salts)
    )
