"""Patches, whose adults and quality are joined by a Gaussian copula (Donahue 2006)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.groups import ranks


@dataclass(frozen=True, eq=False)
class Patches:
    """Each of shape (replicates, patches), or (patches,) for those that were surveyed."""

    adults: Floats
    # The greatest growth rate, in mm a day.
    kappa: Floats
    # Multiplies the attack rate.
    predators: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class HabitatModel:
    """Adults ~ Gamma(shape, scale), and quality is normal."""

    patch_count: int
    adults_shape: float
    adults_scale: float
    mean_kappa: float
    # The SD of quality over its mean.
    quality_cv: float
    # These take the place of simulated patches. Their NaN κ and predators are still simulated.
    surveyed: Patches | None = None


@dataclass(frozen=True, eq=False)
class HabitatDraws:
    """The same draws serve every scenario, so that scenarios differ by nothing else."""

    model: HabitatModel
    # Each of shape (replicates, patches): the adults, their normal scores, and independent ones.
    adults: Floats
    scores: Floats
    noise: Floats

    def patches(self, rho: float, predators_vary: bool = False) -> Patches:
        """With quality q = CV·(ρ·score + √(1 − ρ²)·noise): κ·(1 + q), or else 1 − q predators."""
        quality = (rho * self.scores + np.sqrt(1 - rho**2) * self.noise) * self.model.quality_cv
        kappa = self.model.mean_kappa * (1 + quality * (not predators_vary))
        predators = np.maximum(1 - quality * predators_vary, 0)
        if surveyed := self.model.surveyed:
            kappa = np.where(np.isnan(surveyed.kappa), kappa, surveyed.kappa)
            predators = np.where(np.isnan(surveyed.predators), predators, surveyed.predators)
        return Patches(self.adults, kappa, predators)


def draw_habitat(model: HabitatModel, randoms: Sequence[np.random.Generator]) -> HabitatDraws:
    """One replicate from each generator."""
    normals = np.array([random.standard_normal((2, model.patch_count)) for random in randoms])
    scores, noise = normals[:, 0], normals[:, 1]
    if model.surveyed:
        adults = np.broadcast_to(model.surveyed.adults, noise.shape)
        shares = (ranks(model.surveyed.adults) - 0.5) / model.patch_count
        scores = np.broadcast_to(scipy.special.ndtri(shares), noise.shape)
    else:
        shares = scipy.special.ndtr(scores)
        adults = model.adults_scale * scipy.special.gammaincinv(model.adults_shape, shares)
    return HabitatDraws(model, adults, scores, noise)
