"""What an experiment of a given design would tell, if the expected rates were true."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crabwise.core.recapture.square.movement import movement_chances, sigma_for_emigration
from crabwise.core.recapture.square.posterior import (
    INTERVAL_LEVELS,
    SquareEvidence,
    compute_posterior,
)


@dataclass(frozen=True)
class ExpectedRates:
    """M and ε, in the hours and from the square for which results are stated."""

    mortality: float
    emigration: float
    hours: float
    side_m: float
    efficiency: float


@dataclass(frozen=True)
class SquareDesign:
    side_m: float
    hours: float
    # In each square.
    released: int
    plots: int

    @property
    def animals(self) -> int:
        return 4 * self.released * self.plots


class DesignPerformance(NamedTuple):
    """Of one simulated experiment with its plots pooled, or the mean over many."""

    # Of the 95 % intervals.
    mortality_width: float
    emigration_width: float
    # The posterior mean less the truth.
    mortality_bias: float
    emigration_bias: float
    # The share of plots that alone could not tell death from leaving.
    inseparable: float

    @classmethod
    def mean(cls, experiments: "list[DesignPerformance]") -> "DesignPerformance":
        return cls(*np.mean(experiments, axis=0).tolist())

    @property
    def widest(self) -> float:
        return max(self.mortality_width, self.emigration_width)

    @property
    def largest_bias(self) -> float:
        return max(abs(self.mortality_bias), abs(self.emigration_bias))

    @property
    def is_biased(self) -> bool:
        """By over 0.05 and over a quarter of the interval, which is about a standard error."""
        return any(
            abs(bias) > max(0.05, width / 4)
            for bias, width in (
                (self.mortality_bias, self.mortality_width),
                (self.emigration_bias, self.emigration_width),
            )
        )


def plots_for_width(design: SquareDesign, performance: DesignPerformance, width: float) -> int:
    """The plots that this design needs for intervals so wide, if widths go as 1/√plots."""
    return math.ceil(design.plots * (performance.widest / width) ** 2)


def simulate_experiments(
    expected: ExpectedRates, design: SquareDesign, count: int, seed: int
) -> Iterator[DesignPerformance]:
    """Survival scales as φ to the power of the ratio of hours, and σ as √hours/side."""
    duration = design.hours / expected.hours
    spread = math.sqrt(duration) * expected.side_m / design.side_m
    moves = movement_chances(sigma_for_emigration(np.array(expected.emigration)) * spread)
    R, A, X = expected.efficiency * (1 - expected.mortality) ** duration * np.array(moves)
    K = min(R + 2 * A + X, 1.0)
    # Seeded by the design, so that adding other designs to the list does not change this one.
    random = np.random.default_rng(
        [seed, design.released, design.plots, round(1e4 * design.hours), round(1e4 * design.side_m)]
    )
    for _ in range(count):
        home = random.multinomial(design.released, [R, 2 * A, X, 1 - K], design.plots)[:, :3]
        others = random.binomial(3 * design.released * design.plots, K)
        counts = [*home.sum(axis=0), others, design.animals - home.sum() - others]
        posterior = compute_posterior(
            [SquareEvidence._make([*counts, expected.efficiency, duration, spread])]
        )
        yield DesignPerformance(
            float(np.ptp(posterior.survival_quantiles(INTERVAL_LEVELS))),
            float(np.ptp(posterior.emigration_quantiles(INTERVAL_LEVELS))),
            1 - posterior.mean(posterior.survival) - expected.mortality,
            posterior.mean(posterior.emigration) - expected.emigration,
            np.mean(home.sum(axis=1) == 0),
        )
