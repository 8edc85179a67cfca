"""What an experiment of a given design would tell, if the guessed rates were true."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.recapture.square.movement import chances, sigma_for_emigration
from crabwise.core.recapture.square.posterior import Evidence, posterior
from crabwise.core.stats.intervals import TAIL


@dataclass(frozen=True)
class Guess:
    """The rates that are expected, in the time and square for which results are stated."""

    mortality: float
    emigration: float
    hours: float
    side_m: float
    efficiency: float


@dataclass(frozen=True)
class Design:
    side_m: float
    hours: float
    released: int
    plots: int

    @property
    def animals(self) -> int:
        return 4 * self.released * self.plots


def trials(guess: Guess, design: Design, count: int, seed: int) -> Iterator[Floats]:
    """For each simulated experiment: the widths of its two intervals, the errors of its two
    estimates, and the share of its plots that could not tell death from leaving."""
    duration = design.hours / guess.hours
    spread = math.sqrt(duration) * guess.side_m / design.side_m
    where = chances(sigma_for_emigration(np.array(guess.emigration)) * spread)
    R, A, X = guess.efficiency * (1 - guess.mortality) ** duration * np.array(where)
    K = min(R + 2 * A + X, 1.0)
    # Seeded by the design, so that adding other designs to the list does not change this one.
    random = np.random.default_rng(
        [seed, design.released, design.plots, round(1e4 * design.hours), round(1e4 * design.side_m)]
    )
    for _ in range(count):
        home = random.multinomial(design.released, [R, 2 * A, X, 1 - K], design.plots)[:, :3]
        stayed, adjacent, diagonal = home.sum(axis=0)
        others = random.binomial(3 * design.released * design.plots, K)
        missing = design.animals - home.sum() - others
        found = posterior(
            [
                Evidence(
                    stayed, adjacent, diagonal, others, missing, guess.efficiency, duration, spread
                )
            ]
        )
        ends = (TAIL, 1 - TAIL)
        yield np.array(
            [
                np.ptp(found.survival_quantiles(ends)),
                np.ptp(found.emigration_quantiles(ends)),
                1 - found.mean(found.survival) - guess.mortality,
                found.mean(found.emigration) - guess.emigration,
                np.mean(home.sum(axis=1) == 0),
            ]
        )
