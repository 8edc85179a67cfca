"""A settler's fitness against the adults on its patch: its peak, and what moves the peak."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from crabwise.core.common.arrays import Floats
from crabwise.core.settlement.life import Life

# The share by which the sensitivity analysis lowers and raises each parameter.
PERTURBATION = 0.2
_VARIED = ("kappa", "delta", "gamma", "l0", "a_adult", "a_settler", "beta_ratio", "beta_length")
_GRID_POINTS = 600


@dataclass(frozen=True)
class SettlerProspects:
    """A settler's life to first breeding, as functions of the number of adults."""

    life: Life
    # On the patch, the newcomer included.
    settlers: int
    # Multiplies the attack rate.
    predators: float
    # Eggs over size³. Without it, fitness is relative.
    eggs_per_mm3: float | None = None

    def size(self, adults: ArrayLike) -> Floats:
        return self.life.size(adults, self.settlers)

    def survival(self, adults: ArrayLike) -> Floats:
        return np.exp(self.life.log_survival(adults, self.settlers, predators=self.predators))

    def log_fitness(self, adults: ArrayLike, kappa: ArrayLike | None = None) -> Floats:
        """Of relative fitness."""
        return self.life.log_fitness(adults, self.settlers, kappa, self.predators)

    def fitness(self, adults: ArrayLike, kappa: ArrayLike | None = None) -> Floats:
        return np.asarray((self.eggs_per_mm3 or 1) * np.exp(self.log_fitness(adults, kappa)))


def best_density(prospects: SettlerProspects) -> float:
    """The first local maximum of fitness at which a settler still grows. NaN if there is none.

    It is 0 where adults only do harm.
    """
    if not prospects.life.beta_ratio:
        return 0.0
    # Fine near zero, where the peak is when there is room for thousands.
    adults = (
        _growth_limit(prospects.life, prospects.settlers) * np.linspace(0, 1, _GRID_POINTS) ** 2
    )
    for refinement in range(3):
        steps = np.diff(prospects.log_fitness(adults))
        turns = np.flatnonzero((steps[:-1] > 0) & (steps[1:] <= 0))
        if not len(turns):
            if refinement:
                break
            return 0.0 if (steps <= 0).all() and not is_only_local_peak(prospects, 0) else np.nan
        adults = np.linspace(adults[turns[0]], adults[turns[0] + 2], 41)
    return float(adults.mean())


def _growth_limit(life: Life, settlers: float) -> float:
    """The adults at which L∞ = L0: (κ − δ·L0)/γ − w·S, or a great many with no competition."""
    crowd = (life.kappa - life.delta * life.l0) / max(life.gamma, 1e-300)
    return max(min(crowd, 1e5 + settlers) - life.settler_weight * settlers, 0)


def is_stunted(prospects: SettlerProspects, adults: float) -> bool:
    """Whether a settler among these adults never grows."""
    return bool(prospects.size(adults) <= prospects.life.l0)


def is_only_local_peak(prospects: SettlerProspects, adults: float) -> bool:
    """Whether complete shelter with no growth at all would be worth more than a peak here."""
    at_peak, sheltered = prospects.log_fitness([adults, 1e9])
    return bool(prospects.life.gamma and sheltered > at_peak)


def rate_of_decline(prospects: SettlerProspects) -> float:
    """The percentage of fitness that the first adult takes away."""
    alone, with_one = prospects.log_fitness([0, 1])
    return float(-100 * np.expm1(with_one - alone))


@dataclass(frozen=True)
class ParameterEffect:
    """On the best density or, without the Allee effect, on the rate of decline."""

    # A field of `Life`.
    parameter: str
    baseline: float
    # With the parameter lowered, and raised, by `PERTURBATION`.
    lower: float
    higher: float


def parameter_effects(prospects: SettlerProspects) -> list[ParameterEffect]:
    """Of each parameter that is not zero. There are none unless the baseline is above zero."""
    life = prospects.life
    measure = best_density if life.beta_ratio else rate_of_decline

    def perturb(name: str, change: float) -> float:
        changed = replace(life, **{name: getattr(life, name) * (1 + change)})
        return measure(replace(prospects, life=changed))

    baseline = measure(prospects)
    return [
        ParameterEffect(name, baseline, perturb(name, -PERTURBATION), perturb(name, PERTURBATION))
        for name in _VARIED
        if baseline > 0 and getattr(life, name)
    ]
