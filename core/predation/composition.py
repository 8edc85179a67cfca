"""How many prey a tonne is, and of which ages, from those that were measured."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.groups import group_sums

CompositionGap = Literal["other_years", "no_sample", "no_weights", "no_age_key"]
GRAMS_A_TONNE = 1e6
# Beyond this many distinct widths, neighbours are resampled together.
_MOST_CLASSES = 60


@dataclass(frozen=True)
class PreySpecies:
    # Grams = a·mmᵇ.
    weight_a: float | None = None
    weight_b: float | None = None
    # The widths in mm at which the ages from 1 begin.
    age_widths: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class MeasuredPrey:
    """What is known of the prey that one group of predators ate."""

    species: PreySpecies
    # Each width in mm, and how many had it.
    widths: Floats
    counts: Floats
    from_other_years: bool
    # If it is not NaN, it is taken as exact, in place of the mean from the widths.
    mean_weight_g: float


@dataclass(frozen=True, eq=False)
class PreyComposition:
    """Arrays have the estimate in row 0, and a draw in each further row."""

    # Animals in a tonne. NaN if their weight is unknown.
    per_tonne: Floats
    # A column for each age from 0, the last taking all older ones. None without a key or widths.
    age_shares: Floats | None
    measured: float
    # The most serious thing that is lacking or had to be borrowed.
    gap: CompositionGap | None


def draw_composition(
    prey: MeasuredPrey, draws: int, random: np.random.Generator
) -> PreyComposition:
    """By a Bayesian bootstrap: the shares of the width classes are Dirichlet(their counts)."""
    per_tonne = np.full(draws + 1, GRAMS_A_TONNE / prey.mean_weight_g)
    needs_weight = np.isnan(prey.mean_weight_g)
    if not len(prey.widths):
        return PreyComposition(per_tonne, None, 0, "no_sample" if needs_weight else None)
    a, b, key = prey.species.weight_a, prey.species.weight_b, sorted(prey.species.age_widths)
    age = np.searchsorted(key, prey.widths, "right")
    distinct, rank = np.unique(prey.widths, return_inverse=True)
    # No class straddles two ages.
    codes = age * len(distinct) + rank // (len(distinct) // _MOST_CLASSES + 1)
    classes, width_class = np.unique(codes, return_inverse=True)
    counts = group_sums(width_class, prey.counts)
    shares = random.gamma(counts, size=(draws + 1, len(classes)))
    shares[0] = counts
    shares /= shares.sum(axis=1, keepdims=True)
    gap: CompositionGap | None = None
    if needs_weight and a and b:
        grams = group_sums(width_class, prey.counts * a * prey.widths**b) / counts
        per_tonne = GRAMS_A_TONNE / (shares @ grams)
    if needs_weight and not (a and b):
        gap = "no_weights"
    elif prey.from_other_years:
        gap = "other_years"
    elif not key:
        gap = "no_age_key"
    age_shares = shares @ np.eye(len(key) + 1)[classes // len(distinct)] if key else None
    return PreyComposition(per_tonne, age_shares, counts.sum(), gap)
