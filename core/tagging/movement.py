"""How far tagged animals went between captures, and from which site to which."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.geo.earth import measure_paths
from crabwise.core.stats.cluster_samples import clustered_ratio, clustered_share, design_effect
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import factorize, factorize_columns, group_sums
from crabwise.core.stats.means import FEWEST_VALUES
from crabwise.core.tagging.directions import MeanDirection, mean_direction


@dataclass(frozen=True, eq=False)
class Moves:
    """From a release to the next capture. Shape (moves,); NaN or blank is not known."""

    # The same number for the same animal.
    animal: Ints
    # Longitude and latitude, shape (moves, 2).
    start: Floats
    end: Floats
    days: Floats
    from_site: Array
    to_site: Array

    def __len__(self) -> int:
        return len(self.animal)

    def __getitem__(self, rows: Mask | Ints) -> "Moves":
        return Moves(*(getattr(self, field.name)[rows] for field in fields(self)))

    @cached_property
    def _paths(self) -> tuple[Floats, Floats]:
        return measure_paths(self.start, self.end)

    @property
    def km(self) -> Floats:
        return self._paths[0]

    @property
    def m_per_day(self) -> Floats:
        return np.asarray(1000 * self.km / np.where(self.days > 0, self.days, np.nan))

    def bearings(self, error_km: float) -> Floats:
        """NaN for a move that is shorter than the error of its positions, or of no length."""
        return np.where(self.km >= max(error_km, 1e-6), self._paths[1], np.nan)

    def count_animals(self, rows: Mask | slice = slice(None)) -> int:
        return len(np.unique(self.animal[rows]))


@dataclass(frozen=True, eq=False)
class MoveSummary:
    """Of the moves whose distance is known; or of them all, if none's is."""

    moves: int
    animals: int
    mean_km: Estimate[float]
    median_km: float
    max_km: float
    # All the distance over all the days, so that a few quick recaptures do not rule it.
    m_per_day: Estimate[float]
    mean_days: Estimate[float]
    median_days: float
    direction: MeanDirection


def summarise_moves(moves: Moves, error_km: float) -> MoveSummary:
    """Every move has the same weight, and animals are the replicates."""
    if (is_measured := ~np.isnan(moves.km)).any():
        moves = moves[is_measured]
    km, days, bearings = moves.km, moves.days, moves.bearings(error_km)
    has_bearing, ones = ~np.isnan(bearings), np.ones(len(moves))
    return MoveSummary(
        len(moves),
        moves.count_animals(),
        _ratio(km, ones, moves.animal),
        _median(km),
        float(np.fmax.reduce(km, initial=np.nan)),
        _ratio(1000 * km, days, moves.animal),
        _ratio(days, ones, moves.animal),
        _median(days),
        mean_direction(bearings[has_bearing], moves.animal[has_bearing]),
    )


def _ratio(top: Floats, bottom: Floats, animal: Ints) -> Estimate[float]:
    rows = ~np.isnan(top) & (bottom > 0)
    which = np.unique(animal[rows], return_inverse=True)[1]
    ratio = clustered_ratio(group_sums(which, top[rows]), group_sums(which, bottom[rows]))
    return ratio if which.max(initial=0) + 1 >= FEWEST_VALUES else Estimate(ratio.value)


def _median(values: Floats) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else np.nan


@dataclass(frozen=True, eq=False)
class SiteExchange:
    """Of the moves with a site at both ends. Arrays have shape (pairs of sites that occur,)."""

    from_site: Array
    to_site: Array
    moves: Floats
    # Of the recaptures of animals that were released at `from_site`.
    share: Estimate[Floats]
    # The share of all those moves that ended at another site.
    changed_site: Estimate[float]
    animals: int


def tabulate_sites(moves: Moves) -> SiteExchange:
    """Binomial limits, widened if some animals change site more readily than others."""
    moves = moves[(moves.from_site != "") & (moves.to_site != "")]
    pair = factorize_columns([moves.from_site, moves.to_site], len(moves))
    first, counts = np.unique(pair, return_index=True)[1], group_sums(pair)
    origin = factorize(moves.from_site)
    released = group_sums(origin)[origin[first]]
    animal, changed = factorize(moves.animal), moves.from_site != moves.to_site
    left, stayed = group_sums(animal, changed), group_sums(animal, ~changed)
    effect = design_effect(left, stayed)
    return SiteExchange(
        moves.from_site[first],
        moves.to_site[first],
        counts,
        clustered_share(counts, released - counts, effect),
        clustered_share(float(left.sum()), float(stayed.sum()), effect),
        len(left),
    )
