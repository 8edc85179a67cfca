"""From the sheets of `movement` to its moves, and their summaries."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.steps import Progress, Steps, map_steps, rescale_progress
from crabwise.core.methods.shared.capture_log.animals import (
    is_returned,
    normalise_tags,
    read_log,
    whole_tags,
    with_other_trips,
)
from crabwise.core.methods.shared.capture_log.sheets import SEXES
from crabwise.core.methods.traps.movement.positions import SitePositions, own_positions
from crabwise.core.recapture.occasions import OccasionRule
from crabwise.core.stats.bins import bin_index
from crabwise.core.stats.groups import factorize, group_firsts
from crabwise.core.tagging.movement import (
    Moves,
    MoveSummary,
    SiteExchange,
    summarise_moves,
    tabulate_sites,
)

_MOST_CLASSES = 30


@dataclass(frozen=True, eq=False)
class MoveRecords:
    """The moves, with what the sheet says of each. Arrays have shape (moves,)."""

    sheet: str
    moves: Moves
    # The row of the recapture, among the sheet's usable ones.
    rows: Ints
    tag: Array
    sex: Array
    # At release.
    size: Floats
    released: Floats
    recaught: Floats
    # Sent in by a fisher.
    is_returned: Mask
    # Whether its start and its end have no position but their site's or trap's, shape (moves, 2).
    is_listed: Mask
    # Rows of a sheet of moves that have no recapture.
    unrecovered: int = 0

    @cached_property
    def sexes(self) -> dict[str, Mask]:
        """The moves of each sex that there is."""
        found = {sex: self.sex == sex for sex in (*SEXES, "unknown")}
        return {sex: rows for sex, rows in found.items() if rows.any()}


@dataclass(frozen=True, eq=False)
class Movement:
    records: MoveRecords
    error_km: float
    overall: MoveSummary
    # Empty if no animal has a sex.
    by_sex: dict[str, MoveSummary]
    # By sex, and the two ends of a class of sizes.
    by_size: dict[tuple[str, float, float], MoveSummary]
    sites: SiteExchange

    @property
    def has_distances(self) -> bool:
        return not np.isnan(self.overall.mean_km.value)

    @cached_property
    def bearings(self) -> Floats:
        return self.records.moves.bearings(self.error_km)


def read_moves(sheets: Mapping[str, SheetData]) -> MoveRecords:
    positions = SitePositions(sheets["sites"])
    if len(sheets["captures"]):
        return _from_log(sheets["captures"], positions)
    return _from_pairs(sheets["moves"], positions)


def _from_log(data: SheetData, positions: SitePositions) -> MoveRecords:
    rows = with_other_trips(data)
    log = read_log(rows, OccasionRule("day"))
    after = np.flatnonzero((log.recaptured & ~log.repeated)[: len(data)])
    before = log.earlier[after]
    own = own_positions(rows["longitude"], rows["latitude"])
    places, is_listed = positions.fill(own, rows["site"], rows["trap"])
    days, site = log.day[after] - log.day[before], rows["site"]
    # A fisher may not say the sex, and the animal may not be measured every time.
    codes = np.select([rows["sex"] == sex for sex in SEXES], range(len(SEXES)), np.nan)
    sex = np.nan_to_num(group_firsts(log.animal, codes)[log.animal[after]], nan=len(SEXES))
    return MoveRecords(
        "captures",
        Moves(log.animal[after], places[before], places[after], days, site[before], site[after]),
        after,
        whole_tags(rows)[after],
        np.array([*SEXES, "unknown"], object)[sex.astype(int)],
        rows["size"][before],
        log.day[before],
        log.day[after],
        is_returned(rows)[after],
        np.column_stack([is_listed[before], is_listed[after]]),
    )


def _from_pairs(data: SheetData, positions: SitePositions) -> MoveRecords:
    no_trap = np.full(len(data), "", object)
    (start, listed_start), (end, listed_end) = (
        positions.fill(
            own_positions(data[f"longitude_{at}"], data[f"latitude_{at}"]),
            data[f"site_{at}"],
            no_trap,
        )
        for at in (1, 2)
    )
    tags = normalise_tags(data["tag"])
    animal = np.where(tags != "", factorize(tags), len(data) + np.arange(len(data)))
    released, recaught = np.floor(data["date_1"]), np.floor(data["date_2"])
    # Lists of releases often keep the animals that were never seen again.
    unseen = np.isnan([recaught, data["latitude_2"], data["longitude_2"]]).all(axis=0)
    rows = np.flatnonzero(~unseen | (data["site_2"] != ""))
    return MoveRecords(
        "moves",
        Moves(animal, start, end, recaught - released, data["site_1"], data["site_2"])[rows],
        rows,
        data["tag"][rows],
        np.where(np.isin(data["sex"], SEXES), data["sex"], "unknown")[rows],
        data["size"][rows],
        released[rows],
        recaught[rows],
        np.zeros(len(rows), bool),
        np.column_stack([listed_start, listed_end])[rows],
        len(data) - len(rows),
    )


def summarise(records: MoveRecords, error_km: float, class_width: float) -> Steps[Movement]:
    moves, sexes = records.moves, records.sexes
    # The groups add up to the whole, which is of the moves with a distance if there are any.
    counted = ~np.isnan(moves.km) | np.isnan(moves.km).all()
    sexes = {sex: rows & counted for sex, rows in sexes.items() if (rows & counted).any()}
    sizes = records.size[~np.isnan(records.size)]
    if len(np.unique(bin_index(sizes, class_width))) > _MOST_CLASSES:
        class_width *= float(np.ceil(np.ptp(sizes) / class_width / _MOST_CLASSES))
    classes = bin_index(records.size, class_width)
    by_size = {
        (sex, at * class_width, (at + 1) * class_width): rows & (classes == at)
        for sex, rows in sexes.items()
        for at in np.unique(classes[rows & ~np.isnan(classes)]).tolist()
    }
    by_sex = sexes if sexes.keys() - {"unknown"} else {}
    overall = summarise_moves(moves, error_km)
    yield Progress(0.4)
    parts = [*by_sex.values(), *by_size.values()]
    work = map_steps(lambda rows: summarise_moves(moves[rows], error_km), parts)
    found = yield from rescale_progress(work, 0.4, 0.8)
    return Movement(
        records,
        error_km,
        overall,
        dict(zip(by_sex, found[: len(by_sex)], strict=True)),
        dict(zip(by_size, found[len(by_sex) :], strict=True)),
        tabulate_sites(moves),
    )
