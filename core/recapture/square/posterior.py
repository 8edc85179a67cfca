"""The joint posterior of survival φ and emigration ε, under a flat prior."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.recapture.square.movement import movement_chances, sigma_for_emigration
from crabwise.core.stats.intervals import TAIL

INTERVAL_LEVELS = (TAIL, 1 - TAIL)
MOST_EMIGRATION = 0.99
_CELLS = 64
_MOST_ROWS = 4096
_STEPS = 28
# Rows are graded, to this step in ln(1 − ε), if its mean square is over the second number.
_MOST_LOG_STEP, _MOST_SQUARED_STEP = 0.07, 0.007
# Where the likelihood is this many log units under its peak, nothing that matters is left.
_NEGLIGIBLE = 13.0


class SquareEvidence(NamedTuple):
    """The counts on which the likelihood depends. Plots under the same conditions simply add up.

    The home multinomial and the others' binomial share the chance 1 − φK of not being recaught.
    """

    stayed: float
    adjacent: float
    diagonal: float
    others: float
    missing: float
    efficiency: float = 1.0
    # The plot's hours and its σ, each over those for which φ and ε are stated.
    duration: float = 1.0
    spread: float = 1.0

    @property
    def home(self) -> float:
        return self.stayed + self.adjacent + self.diagonal


def log_likelihood(
    evidence: Sequence[SquareEvidence], survival: Floats, emigration: Floats
) -> Floats:
    """Σ count·ln(chance) up to a constant, with a row for each ε (Etherington and others 2003).

    With c = efficiency·φ, the chances are cR, cA, cX and cK for the recaptures and 1 − cK for the
    missing. `emigration` has shape (rows,), and `survival` (columns,) or (rows, columns).
    """
    sigma = sigma_for_emigration(emigration)[:, None]
    total = np.zeros(np.broadcast_shapes(sigma.shape, survival.shape))
    with np.errstate(divide="ignore"):
        for counts in evidence:
            moves = movement_chances(sigma * counts.spread)
            K = np.minimum(moves.anywhere, 1)
            c = counts.efficiency * (
                survival if counts.duration == 1 else survival**counts.duration
            )
            terms = zip((*counts[:4], counts.home + counts.others), (*moves, K, c), strict=True)
            # Skipping the empty classes is what makes 0·log 0 nil.
            total += sum(count * np.log(chance) for count, chance in terms if count)
            if counts.missing:
                total += counts.missing * np.log1p(-c * K)
    return total


def relative_density(
    evidence: Sequence[SquareEvidence], survival: Floats, emigration: Floats
) -> Floats:
    """The posterior on a grid, as for `log_likelihood`, over its highest value there."""
    log_density = log_likelihood(evidence, survival, emigration)
    return np.asarray(np.exp(log_density - log_density.max()))


@dataclass(frozen=True, eq=False)
class SquarePosterior:
    """Probabilities on a grid with a row for each ε, and in each row its own stretch of φ."""

    emigration_edges: Floats
    survival_start: Floats
    survival_width: Floats
    weights: Floats

    @cached_property
    def emigration(self) -> Floats:
        """As a column, so that it combines with `survival` cell by cell."""
        return _midpoints(self.emigration_edges)[:, None]

    @cached_property
    def survival(self) -> Floats:
        return _cell_centres(self.survival_start, self.survival_width, self.weights.shape[1])

    @cached_property
    def row_weights(self) -> Floats:
        return np.asarray(self.weights.sum(axis=1))

    @cached_property
    def _below(self) -> Floats:
        return np.cumsum(self.weights, axis=1) - self.weights

    def mean(self, values: Floats) -> float:
        weights = self.row_weights if values.shape[1] == 1 else self.weights
        return float(np.vdot(weights, values))

    def emigration_quantiles(self, levels: Sequence[float]) -> Floats:
        return np.interp(levels, np.append(0, np.cumsum(self.row_weights)), self.emigration_edges)

    def survival_below(self, limits: Floats) -> Floats:
        """P(φ < limit), for each column of limits. A limit may differ from row to row."""
        cells = self.weights.shape[1]
        place = (limits - self.survival_start[:, None]) / self.survival_width[:, None] * cells
        place = np.minimum(np.maximum(place, 0), cells - 1e-9)
        cell = place.astype(np.intp)
        flat = cell + cells * np.arange(len(place))[:, None]
        below: Floats = (self._below.take(flat) + (place - cell) * self.weights.take(flat)).sum(
            axis=0
        )
        return below

    def survival_quantiles(self, levels: Sequence[float]) -> Floats:
        """Found roughly among a few limits, and then finely between the two that enclose each."""
        rows, steps = self.row_weights > 1e-7, np.arange(_STEPS + 1) / _STEPS
        low = self.survival_start[rows].min()
        span = (self.survival_start + self.survival_width)[rows].max() - low
        rough = low + span * steps
        after = np.minimum(np.searchsorted(self.survival_below(rough), levels), _STEPS)
        fine = rough[after, None] - span / _STEPS * steps[::-1]
        below = self.survival_below(fine.ravel()).reshape(fine.shape)
        return np.array(list(map(np.interp, levels, below, fine)))

    def mortality_density(self, edges: Floats) -> tuple[Floats, Floats]:
        """The midpoints of bins of M, and its marginal density in each."""
        return _midpoints(edges), -np.diff(self.survival_below(1 - edges)) / np.diff(edges)

    def emigration_density(self) -> tuple[Floats, Floats]:
        """The grid's ε, and its marginal density at each."""
        return self.emigration[:, 0], self.row_weights / np.diff(self.emigration_edges)

    def quantiles(self, values: Floats, levels: Sequence[float]) -> Floats:
        """Of any quantity that depends on both φ and ε."""
        low, high, bins = values.min(), values.max(), 1024
        index = ((values - low) * ((bins - 1e-6) / max(high - low, 1e-300))).astype(np.intp)
        below = np.cumsum(np.bincount(index.ravel(), self.weights.ravel(), bins))
        return np.asarray(low + (high - low) / bins * (np.searchsorted(below, levels) + 0.5))


def compute_posterior(evidence: Sequence[SquareEvidence]) -> SquarePosterior:
    """Close the grid in on the probability, so that no posterior is too narrow for it."""
    low, high, rows, is_graded = 0.0, MOST_EMIGRATION, _CELLS, False
    while True:
        edges = _graded_edges(low, high, rows) if is_graded else np.linspace(low, high, rows + 1)
        # A posterior that needs graded rows is a long ridge, whose tail in φ needs finer cells too.
        cells = 2 * _CELLS if is_graded else _CELLS
        start, width, log_density = _survival_ranges(evidence, _midpoints(edges), cells)
        log_mass = log_density + np.log(width)[:, None]
        first, last = (int(end[0]) for end in _support(log_mass.max(axis=1)[None, :]))
        if edges[last] - edges[first] < 0.499 * (high - low) and high - low > 1e-11:
            low, high = edges[first], edges[last]
            continue
        weights = np.exp(log_mass - log_mass.max()) * np.diff(edges)[:, None]
        posterior = SquarePosterior(edges, start, width, weights / weights.sum())
        squared_step = posterior.row_weights @ np.diff(np.log1p(-edges)) ** 2
        if not is_graded and squared_step > _MOST_SQUARED_STEP:
            is_graded = True
        elif rows < _MOST_ROWS and _is_stepped(posterior):
            rows *= 4
        else:
            return posterior


@lru_cache(maxsize=64)
def _graded_edges(low: float, high: float, rows: int) -> Floats:
    """Even rows, which give way to even steps of ln(1 − ε) where those are the narrower.

    Near ε = 1 the chance K of ending in the plot is about 4(1 − ε), and the counts fix φK. So φ
    goes as 1/(1 − ε) there, and would more than double within one even row.
    """
    even = np.linspace(low, high, rows + 1)
    step = _MOST_LOG_STEP * _CELLS / rows
    kept = int((-np.diff(np.log1p(-even)) <= step).sum())
    steps = int(np.ceil(np.log((1 - even[kept]) / (1 - high)) / step))
    return np.append(even[:kept], 1 - np.geomspace(1 - even[kept], 1 - high, steps + 1))


def _survival_ranges(
    evidence: Sequence[SquareEvidence], emigration: Floats, cells: int
) -> tuple[Floats, Floats, Floats]:
    """For each ε, the stretch of φ that holds its probability, and the log-likelihood along it."""
    start, width = np.zeros(len(emigration)), np.ones(len(emigration))
    while True:
        log_density = log_likelihood(evidence, _cell_centres(start, width, cells), emigration)
        # For a given ε the likelihood has one peak in φ, so this cannot lose it.
        first, last = _support(log_density)
        # A peak that is pressed against φ = 0 is lopsided, and needs twice the cells.
        needed = np.where((start == 0) & (first == 0), cells / 2, cells / 4)
        coarse = (last - first < needed) & (width > 1e-11)
        if not coarse.any():
            return start, width, log_density
        start, width = start + width * first / cells, width * (last - first) / cells


def _support(log_density: Floats) -> tuple[Floats, Floats]:
    """In each row, the edges round the cells that matter, with one cell to spare."""
    matters = log_density >= log_density.max(axis=1, keepdims=True) - _NEGLIGIBLE
    cells = matters.shape[1]
    return np.maximum(matters.argmax(axis=1) - 1, 0), np.minimum(
        cells + 1 - matters[:, ::-1].argmax(axis=1), cells
    )


def _is_stepped(posterior: SquarePosterior) -> bool:
    """Whether φ jumps between rows by more than its spread within them, as along a thin ridge."""
    rows = posterior.row_weights > 1e-3 * posterior.row_weights.max()
    weights, survival = (
        posterior.weights[rows] / posterior.row_weights[rows, None],
        posterior.survival[rows],
    )
    mean = (weights * survival).sum(axis=1)
    spread = np.sqrt((weights * (survival - mean[:, None]) ** 2).sum(axis=1))
    return bool((abs(np.diff(mean)) > np.maximum(spread[1:], 0.001)).any())


def _midpoints(edges: Floats) -> Floats:
    return (edges[:-1] + edges[1:]) / 2


def _cell_centres(start: Floats, width: Floats, cells: int) -> Floats:
    return start[:, None] + width[:, None] * ((np.arange(cells) + 0.5) / cells)


def grid_peak(evidence: Sequence[SquareEvidence]) -> tuple[float, float]:
    """The paper's estimate: φ and ε at the highest point of its grid of 41 by 51.

    Both are NaN with no recapture of the home colour, when death cannot be told from leaving.
    """
    if not any(counts.home for counts in evidence):
        return np.nan, np.nan
    survival, emigration = np.arange(41) / 40, np.arange(51) * 198 / 10_000
    row, column = divmod(
        int(log_likelihood(evidence, survival, emigration).argmax()), len(survival)
    )
    return float(survival[column]), float(emigration[row])
