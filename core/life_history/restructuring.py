"""ELEFAN's peaks and troughs (Pauly and David 1981), restructured as FiSAT and TropFishR do."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, safe_divide


@dataclass(frozen=True, eq=False)
class Peaks:
    """Arrays have shape (samples, classes)."""

    # Above 0 where a class stands out from its neighbours, and below where it falls short.
    scores: Floats
    # The number of the run of positive classes that each is in, from 1; and 0 outside them.
    peak: Ints
    # Each one's highest score, by that number.
    heights: Floats

    @property
    def available(self) -> float:
        """ASP, the available sum of peaks."""
        return float(self.heights.sum())


def _window_sums(values: Floats, window: int) -> Floats:
    padded = np.zeros((len(values), values.shape[1] + window))
    padded[:, window // 2 + 1 : window // 2 + 1 + values.shape[1]] = values
    totals = padded.cumsum(axis=1)
    return np.asarray(totals[:, window:] - totals[:, :-window])


def restructure(counts: Floats, window: int) -> Peaks:
    """Each count over its moving average, less 1. Every sample must have an animal."""
    is_filled, rows = counts > 0, np.arange(len(counts))
    first, last = is_filled.argmax(axis=1), counts.shape[1] - 1 - is_filled[:, ::-1].argmax(axis=1)
    column = np.arange(counts.shape[1])
    is_in_run = (column >= first[:, None]) & (column <= last[:, None])
    quotients = window * counts / np.where(is_filled, _window_sums(counts, window), 1)
    means = quotients.sum(axis=1) / (last - first + 1)
    # Rounded, so that a class which equals its neighbours is no peak.
    scores = np.where(is_in_run, np.round(quotients / means[:, None] - 1, 12), 0)
    # A peak among empty classes may be one stray animal.
    scores = np.where(
        scores > 0, scores / 2 ** (window - _window_sums(1.0 * is_filled, window)), scores
    )
    scores[rows, last] = np.maximum(scores[rows, last], 0)
    before = rows[last > first], last[last > first] - 1
    scores[before] = np.maximum(scores[before], scores[before] / 2)
    balance = safe_divide(scores.clip(0).sum(axis=1), (-scores).clip(0).sum(axis=1))
    scores[scores == -1] = 0
    scores = np.where(scores < 0, scores * balance[:, None], scores)
    is_positive = scores > 0
    is_start = np.diff(is_positive * 1, axis=1, prepend=0) > 0
    peak = is_start.cumsum().reshape(scores.shape) * is_positive
    heights = np.zeros(peak.max() + 1)
    np.maximum.at(heights, peak, scores.clip(0))
    return Peaks(scores, peak, heights)
