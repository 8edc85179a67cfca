"""How much of the seasons was observed, and what a lower rule for that would admit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Mask
from crabwise.core.larvae.hatching import USUAL_COVERAGE
from crabwise.core.larvae.seasons import SeasonSimulation

# The rules that may be suggested, in per cent. Below these a season is nearly all filled in.
_SUGGESTED = (90, 80, 70, 60, 50, 40, 30)


@dataclass(frozen=True)
class CoverageSummary:
    """Of the temperatures of some seasons."""

    seasons: int
    # The shares of a season's days that were observed and that lie in long gaps, on average.
    observed: float
    long_gaps: float
    least_observed: float


def summarize_coverage(simulation: SeasonSimulation, seasons: Mask) -> CoverageSummary:
    """There must be at least one season."""
    observed, long_gaps = simulation.coverage()[seasons], simulation.long_gap_share()[seasons]
    return CoverageSummary(len(observed), observed.mean(), long_gaps.mean(), observed.min())


def find_candidate_seasons(simulation: SeasonSimulation) -> Mask:
    """Those that only the coverage rule could keep out: the whole ones, or else the part ones."""
    whole = simulation.complete & simulation.is_covered(0)
    return simulation.used | (simulation.complete if whole.any() else simulation.is_covered(0))


def find_thin_seasons(simulation: SeasonSimulation) -> Mask:
    """Those that are only used because the rule is lower than usual."""
    return simulation.used & ~simulation.is_covered(USUAL_COVERAGE)


def suggest_coverage(simulations: Sequence[SeasonSimulation]) -> int | None:
    """The highest round percentage that admits half of the seasons skipped for their gaps.

    Failing that, the highest that admits as many as any does; None if none admits any.
    """
    skipped = np.concatenate(
        [s.coverage()[find_candidate_seasons(s) & ~s.used] for s in simulations]
    )
    admitted = (100 * skipped[:, None] >= np.array(_SUGGESTED) - 1e-10).sum(axis=0)
    if not admitted.any():
        return None
    return _SUGGESTED[int(np.argmax(admitted >= min(len(skipped) / 2, admitted.max())))]
