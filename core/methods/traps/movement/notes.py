"""The notes of `movement`."""

from collections.abc import Iterator, Mapping

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.prose import distinct_labels
from crabwise.core.analysis.remedies import ShowCell, ShowSetting
from crabwise.core.common.arrays import Mask
from crabwise.core.common.text import count_of, format_significant, join_words, name_items, quote
from crabwise.core.methods.traps.movement.inputs import Movement
from crabwise.core.methods.traps.movement.wording import format_distance, has_sites
from crabwise.core.stats.groups import factorize, group_sums
from crabwise.core.stats.means import FEWEST_VALUES

_ENOUGH_ANIMALS = 10
# The upper limit over the mean, beyond which the mean says little.
_WIDE = 2
_MATERIAL_SHARE = 0.25
# Faster than migrating crabs and lobsters keep up, in km a day.
_FASTEST = 20
_FILL_SITES = ShowCell("Give the sites' positions", "sites")

NO_RECAPTURE = NoteKind(
    "no-moves",
    "blocking",
    "No tagged animal was caught again on a later day, so there is no move to measure.",
)
NOWHERE = NoteKind(
    "moves-without-places",
    "blocking",
    "No move has a position at both ends, and the recaptures are not from two or more named "
    "sites. Give each capture its site or position.",
    _FILL_SITES,
)
TOO_FEW = NoteKind(
    "too-few-animals-moved",
    "blocking",
    "The moves are of only {animals}, and it takes at least five to say how others move. The "
    "table lists each move.",
)
FEW_ANIMALS = NoteKind(
    "moves-of-few-animals",
    "caution",
    "The moves are of only {animals}. Long moves are rare, and so few may well have missed them.",
)
FEW_MOVED = NoteKind(
    "few-animals-moved",
    "caution",
    "Only {count} of the {total} animals moved further than the position error of {error}, so the "
    "mean distance is rough.",
    ShowSetting("Set the position error", "position_error_m"),
    summary="Few animals or none moved further than the position error, so the mean distance is "
    "rough.",
)
_NONE_MOVED = (
    "No animal moved further than the position error of {error}, so these positions cannot show "
    "how far they went."
)
WIDE = NoteKind(
    "distance-imprecise",
    "caution",
    "Distances vary so much that the true mean may be {times} times as far. Quote the interval, "
    "and the median of {median}.",
    summary="Distances vary so much that the true mean may be over twice as far.",
)
ONE_ANIMAL = NoteKind(
    "distance-rests-on-one-animal",
    "caution",
    "One animal ({rows}) covered over a third of all the distance. Check its positions, and "
    "quote the median of {median} too.",
)
TOO_FAST = NoteKind(
    "move-too-fast",
    "data",
    "Over {fastest} km a day is too fast to believe ({rows}). Check the dates, the tags and the "
    "signs of the positions. Such moves are counted as typed.",
)
UNPLACED_SITES = NoteKind(
    "sites-without-position",
    "data",
    "There is no position for {sites}. That leaves {moves} of {total} without a distance.",
    _FILL_SITES,
)
UNPLACED_ROWS = NoteKind(
    "moves-without-position",
    "data",
    "There is neither a position nor a site at one end of {moves} of {total} ({rows}), so the "
    "distance is not known.",
)
ONLY_SITES = NoteKind(
    "only-sites",
    "info",
    "There is no position for {sites}, so there are no distances, directions or map.",
    _FILL_SITES,
)
RETURN_AT_SITE = NoteKind(
    "return-placed-at-site",
    "data",
    "A fisher's return with no position of its own is placed at its site ({rows}). Check that the "
    "site was not just carried down from the row above.",
)
SAME_PLACE = NoteKind(
    "moves-within-a-site",
    "info",
    "Moves within a site are not seen, so the mean is too short: one listed position stands for "
    "both ends of {moves} of {total}, counted as 0 km.",
    summary="Moves within a site count as 0 km, so the mean is too short.",
)
NO_BEARING = NoteKind(
    "moves-without-bearing",
    "info",
    "The directions leave out {moves} shorter than the position error of {error}.",
    ShowSetting("Set the position error", "position_error_m"),
)
UNCLEAR = NoteKind(
    "no-clear-direction",
    "info",
    "The moves are too few or too scattered to show a common direction, so the mean bearing has no "
    "interval, and should not be quoted.",
)
SITE_LAYOUT = NoteKind(
    "direction-between-sites",
    "caution",
    "Most moves with a bearing run from one fixed site or trap to another, so their direction "
    "follows where those lie.",
)
REPEATED = NoteKind(
    "repeated-moves",
    "info",
    "Some animals moved more than once. The intervals and the test of direction allow for that.",
)
NO_DATES = NoteKind(
    "moves-without-dates",
    "info",
    "Speeds and days at liberty leave out {moves} without both dates.",
)
UNRECOVERED = NoteKind(
    "releases-without-recapture", "info", "Left out as never recaught: {rows}, blank at that end."
)
MOVES_UNUSED = NoteKind(
    "moves-sheet-unused",
    "caution",
    "The moves come from the capture log, so the sheet of moves is not used.",
    ShowCell("Go to the moves", "moves"),
)
WHERE_PEOPLE_FISH = NoteKind(
    "recaptures-follow-fishing",
    "info",
    "Recaptures show where people fish, as well as where animals go: none comes from ground that "
    "nobody fished.",
)


def notes(movement: Movement, sheets: Mapping[str, SheetData]) -> Iterator[Note]:
    records, data = movement.records, sheets[movement.records.sheet]
    if records.sheet == "captures" and len(sheets["moves"]):
        yield MOVES_UNUSED()
    if records.unrecovered:
        yield UNRECOVERED(rows=count_of(records.unrecovered, "row"))
    if not len(records.moves):
        yield NO_RECAPTURE()
        return
    yield from _position_notes(movement, data)
    if not (movement.has_distances or has_sites(movement)):
        yield NOWHERE()
        return
    animals = movement.overall.animals if movement.has_distances else movement.sites.animals
    if animals < _ENOUGH_ANIMALS:
        kind = TOO_FEW if animals < FEWEST_VALUES else FEW_ANIMALS
        yield kind(animals=count_of(animals, "animal"))
    elif movement.has_distances:
        yield from _precision_notes(movement, data)
    if movement.has_distances:
        yield from _speed_notes(movement, data)
        yield from _direction_notes(movement)
    if records.moves.count_animals() < len(records.moves):
        yield REPEATED()
    yield WHERE_PEOPLE_FISH()


def _about_moves(
    kind: NoteKind, movement: Movement, data: SheetData, which: Mask, **gaps: object
) -> Note:
    """With the rows of those moves' recaptures named, and the way to the first."""
    rows, sheet = movement.records.rows[which], movement.records.sheet
    remedy = ShowCell("Go to the row", sheet, "", int(data.row_ids[rows[0]]))
    return kind((), remedy, rows=name_items("row", data.row_numbers[rows].tolist()), **gaps)


def _position_notes(movement: Movement, data: SheetData) -> Iterator[Note]:
    records, moves = movement.records, movement.records.moves
    sites = np.column_stack([moves.from_site, moves.to_site])
    is_unplaced = np.isnan(np.column_stack([moves.start[:, 0], moves.end[:, 0]]))
    names = join_words(map(quote, distinct_labels(sites[is_unplaced])))
    if not movement.has_distances:
        yield from [ONLY_SITES(sites=names)] if names else []
        return
    total, is_material = f"{len(moves):,}", is_unplaced.any(axis=1).mean() > _MATERIAL_SHARE
    if (at_site := (is_unplaced & (sites != "")).any(axis=1)).any():
        count = count_of(int(at_site.sum()), "move")
        yield UNPLACED_SITES(sites=names, moves=count, total=total).as_caution(is_material)
    if (rest := is_unplaced.any(axis=1) & ~at_site).any():
        count = count_of(int(rest.sum()), "move")
        note = _about_moves(UNPLACED_ROWS, movement, data, rest, moves=count, total=total)
        yield note.as_caution(is_material)
    if (placed := records.is_returned & records.is_listed[:, 1]).any():
        yield _about_moves(RETURN_AT_SITE, movement, data, placed)
    if still := int(_is_within_site(movement).sum()):
        note = SAME_PLACE(moves=count_of(still, "move"), total=total)
        yield note.as_caution(still > len(moves) / 2)


def _is_within_site(movement: Movement) -> Mask:
    moves = movement.records.moves
    return np.asarray((movement.records.is_listed & (moves.start == moves.end)).all(axis=1))


def _precision_notes(movement: Movement, data: SheetData) -> Iterator[Note]:
    overall, moves = movement.overall, movement.records.moves
    error, median = format_distance(movement.error_km), format_distance(overall.median_km)
    animal = factorize(moves.animal)
    totals, mean = group_sums(animal, np.nan_to_num(moves.km)), overall.mean_km
    if not (moved := overall.direction.animals):
        yield FEW_MOVED.worded(_NONE_MOVED.format(error=error))
    elif moved < _ENOUGH_ANIMALS:
        yield FEW_MOVED(count=moved, total=overall.animals, error=error)
    elif totals.max() > totals.sum() / 3:
        yield _about_moves(ONE_ANIMAL, movement, data, animal == totals.argmax(), median=median)
    elif mean.high > _WIDE * mean.value:
        yield WIDE(times=format_significant(mean.high / mean.value, 2), median=median)


def _speed_notes(movement: Movement, data: SheetData) -> Iterator[Note]:
    moves = movement.records.moves
    if (fast := moves.km > _FASTEST * np.maximum(moves.days, 1) + movement.error_km).any():
        note = _about_moves(TOO_FAST, movement, data, fast, fastest=_FASTEST)
        yield note.as_caution(moves.km[fast].sum() > 0.1 * np.nansum(moves.km))
    if undated := int(np.isnan(moves.days).sum()):
        yield NO_DATES(moves=count_of(undated, "move"))


def _direction_notes(movement: Movement) -> Iterator[Note]:
    records, has_bearing = movement.records, ~np.isnan(movement.bearings)
    is_short = ~has_bearing & ~np.isnan(records.moves.km) & ~_is_within_site(movement)
    if short := int(is_short.sum()):
        yield NO_BEARING(moves=count_of(short, "move"), error=format_distance(movement.error_km))
    if not movement.overall.direction.is_clear:
        yield UNCLEAR()
    elif records.is_listed[has_bearing].all(axis=1).mean() > 0.5:
        yield SITE_LAYOUT()
