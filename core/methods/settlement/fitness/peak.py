"""The best density of adults for a settler, and how each parameter moves it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.settlement.life import Life

_VARIED = {
    "kappa": "Quality κ",
    "delta": "Slowing δ",
    "gamma": "Competition γ",
    "l0": "Size at settlement",
    "a_adult": "Risk to adults",
    "a_settler": "Risk to settlers",
    "beta_ratio": "Shelter βR",
    "beta_length": "Outgrowing βL",
}
CHANGE = 0.2
_POINTS = 600


def room(life: Life, settlers: float) -> float:
    """The number of adults at which growth stops; or, with no competition, a great many."""
    spare = life.kappa - life.delta * life.l0
    return (
        min(spare / max(life.gamma, 1e-300), 1e5 + settlers) - life.settler_weight * settlers
        if spare > 0
        else 0
    )


def best_density(life: Life, settlers: float, predators: float) -> float:
    """The first local maximum at which a settler still grows. NaN if there is none."""
    if not life.beta_ratio:
        return 0.0
    # Fine near zero, where the peak is when there is room for thousands.
    adults = max(room(life, settlers), 0) * np.linspace(0, 1, _POINTS) ** 2
    for _ in range(3):
        steps = np.diff(life.log_fitness(adults, settlers, predators=predators))
        turns = np.flatnonzero((steps[:-1] > 0) & (steps[1:] <= 0))
        if not len(turns):
            return (
                np.nan
                if adults[0] == 0 and np.ptp(adults) >= room(life, settlers)
                else float(adults.mean())
            )
        adults = np.linspace(adults[turns[0]], adults[turns[0] + 2], 41)
    return float(adults.mean())


def is_outdone(life: Life, best: float, settlers: float, predators: float) -> bool:
    """Whether complete shelter with no growth at all would be worth more than the peak."""
    at_peak, sheltered = life.log_fitness([best, 1e9], settlers, predators=predators)
    return bool(life.gamma and sheltered > at_peak)


def decline(life: Life, settlers: float, predators: float) -> float:
    """The percentage of fitness that the first adult takes away."""
    return float(
        -100 * np.expm1(np.diff(life.log_fitness([0, 1], settlers, predators=predators))[0])
    )


def sensitivity(life: Life, settlers: float, predators: float) -> Iterator[dict[str, Any]]:
    measure = best_density if life.beta_ratio else decline
    base = measure(life, settlers, predators)
    for name, label in _VARIED.items() if base > 0 else ():
        if getattr(life, name):
            row: dict[str, Any] = {"parameter": label}
            for side, factor in (("lower", 1 - CHANGE), ("higher", 1 + CHANGE)):
                changed: dict[str, Any] = {name: getattr(life, name) * factor}
                row[side] = measure(replace(life, **changed), settlers, predators)
                row[f"{side}_percent"] = 100 * (row[side] / base - 1)
            yield row
