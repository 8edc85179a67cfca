"""Measured animals, or tallies of them, as counts in even classes of length."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.stats.bins import bin_index

# Tallies with no more steps than this keep them, and single animals get about this many classes.
_MOST_TALLIED, _USUAL_CLASSES = 120, 30
_FINEST = 1e-4
_FEWEST_FOR_GRID, _MOST_STRAYS = 8, 2


@dataclass(frozen=True)
class LengthClasses:
    start: float
    width: float
    count: int

    @property
    def edges(self) -> Floats:
        return np.round(self.start + self.width * np.arange(self.count + 1.0), 9)

    @property
    def midpoints(self) -> Floats:
        return np.round(self.edges[:-1] + self.width / 2, 9)

    def tally(self, lengths: Floats, counts: Floats, sample: Ints | None = None) -> Floats:
        """Shape (samples, classes). A class includes its lower edge."""
        sample = np.zeros(len(lengths), int) if sample is None else sample
        cell = sample * self.count + bin_index(lengths, self.width, self.start).astype(int)
        return (
            np.bincount(cell, counts, (sample.max() + 1) * self.count).reshape(-1, self.count) * 1.0
        )


def measuring_step(lengths: Floats) -> float:
    """The step that all the lengths are apart by: the callipers', or the width of their classes."""
    steps = np.diff(np.unique(np.round(lengths / _FINEST).astype(np.int64)))
    return round(float(np.gcd.reduce(steps)) * _FINEST, 9) if len(steps) else 1.0


def find_strays(lengths: Floats) -> tuple[float, Mask]:
    """The usual step between classes, and the lengths in the one or two classes that are off it."""
    grid, which = np.unique(np.round(lengths / _FINEST).astype(np.int64), return_inverse=True)
    if len(grid) < _FEWEST_FOR_GRID:
        return np.nan, np.zeros(len(lengths), bool)
    steps, uses = np.unique(np.diff(grid), return_counts=True)
    step = steps[uses.argmax()]
    offsets, uses = np.unique(grid % step, return_counts=True)
    is_off = grid % step != offsets[uses.argmax()]
    return round(float(step) * _FINEST, 9), is_off[which] & (is_off.sum() <= _MOST_STRAYS)


def choose_classes(lengths: Floats, is_tallied: bool, width: float | None = None) -> LengthClasses:
    """Their edges lie between the values that can be written down, so none is ever on an edge."""
    step, least, most = measuring_step(lengths), float(lengths.min()), float(lengths.max())
    if not width and is_tallied and (most - least) / step <= _MOST_TALLIED:
        width = step
    if not width:
        steps = np.outer(10.0 ** np.arange(8), [1, 2, 5]).ravel()
        nearest = abs(np.log(steps * step * _USUAL_CLASSES / most)).argmin()
        width = round(step * float(steps[nearest]), 9)
    offset = least - float(bin_index(np.array(least), step)) * step - step / 2
    start = float(bin_index(np.array(least), width, offset)) * width + offset
    return LengthClasses(start, width, int(bin_index(np.array(most), width, start)) + 1)


def heaped_share(lengths: Floats, counts: Floats, width: float) -> float:
    """The share that was rounded to five of the measuring step: the excess over one in five.

    It is 0 if classes of this width each hold as many round sizes, so that no harm is done.
    """
    step = measuring_step(lengths)
    if np.ptp(lengths) < 20 * step or round(width / step, 3) % 5 == 0:
        return 0.0
    is_round = np.round(lengths / step, 3) % 5 == 0
    return float(max(counts @ is_round / counts.sum() - 0.2, 0) / 0.8)
