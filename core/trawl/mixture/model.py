"""The mixture's probability of each length class, P(j) = Σ πᵢ·(Fᵢ(edge j) − Fᵢ(edge j − 1)).

The search runs on k parameters θ: the logs of the proportions' odds, the means and the SDs. An open
end class fits a component that lies anywhere beyond it, so means and SDs stop at bounds. Arrays
have a row for each starting point, so that all are fitted at once.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats

MixtureFamily = Literal["normal", "lognormal", "gamma"]
# The SDs are unconstrained, all the same, or in proportion to the means.
MixtureSpread = Literal["free", "equal", "cv"]
# Means on a growth curve have this many parameters, so fewer components are not constrained.
CURVE_PARAMETERS = 3
_DIFFERENCE_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class MixtureModel:
    components: int
    family: MixtureFamily
    spread: MixtureSpread
    on_growth_curve: bool
    # Proportions, means and SDs, shape (3, components). NaN is free.
    fixed: Floats
    # No free SD leaves these bounds or exceeds its mean, and no free mean leaves the span.
    least_sd: float
    most_sd: float
    span: tuple[float, float]

    @property
    def _mean_parameters(self) -> int:
        return min(self.components, CURVE_PARAMETERS) if self.on_growth_curve else self.components

    @cached_property
    def _free_share(self) -> float:
        return float(1 - np.nansum(self.fixed[0]))

    def pack(self, proportions: Floats, means: Floats, sds: Floats) -> Floats:
        """θ, shape (starts, k), that comes near these values, each (starts, components)."""
        if self.spread == "equal":
            sds = sds[:, :1]
        elif self.spread == "cv":
            sds = sds[:, :1] / means.mean(axis=1)[:, None]
        if self._mean_parameters < self.components:
            step = 1.3 * (means[:, -1] - means[:, 0]) / (self.components - 1) + self.least_sd
            means = np.column_stack([means[:, 0], step, np.full(len(step), 5.0)])
        return np.log(np.hstack([proportions[:, 1:] / proportions[:, :1], means, sds]))

    def pull_inside(self, theta: Floats) -> Floats:
        """θ with its means just within the span, since beyond it they have no slope to follow."""
        if self._mean_parameters < self.components:
            return theta
        theta, means = theta.copy(), slice(self.components - 1, 2 * self.components - 1)
        low, high = np.log(np.maximum(self.span, 1e-9))
        margin = 2 * _DIFFERENCE_STEP
        theta[:, means] = theta[:, means].clip(low + margin, high - margin)
        return theta

    def unpack(self, theta: Floats) -> Floats:
        """The proportions, means and SDs, shape (…, 3, components)."""
        count, values = self.components, np.exp(theta.clip(-25, 25))
        odds, rest = values[..., : count - 1], values[..., count - 1 :]
        means, sds = rest[..., : self._mean_parameters], rest[..., self._mean_parameters :]
        odds = np.concatenate([np.ones_like(means[..., :1]), odds], axis=-1)
        odds = odds * np.isnan(self.fixed[0])
        proportions = self._free_share * odds / np.maximum(odds.sum(-1, keepdims=True), 1e-300)
        if self._mean_parameters < count:
            # Each year's growth is the same share of the last one's, as von Bertalanffy has it.
            first, step, ratio_odds = np.split(means, CURVE_PARAMETERS, axis=-1)
            steps = step * (ratio_odds / (1 + ratio_odds)) ** np.arange(count)
            means = first + steps.cumsum(axis=-1) - steps
        means = np.where(np.isnan(self.fixed[1]), means.clip(*self.span), self.fixed[1])
        first_fixed = np.flatnonzero(~np.isnan(self.fixed[2]))[:1]
        scale = means if self.spread == "cv" else np.ones_like(means)
        if len(first_fixed) and self.spread != "free":
            sds = self.fixed[2, first_fixed] / scale[..., first_fixed] * scale
        else:
            sds = np.minimum(sds * scale, np.minimum(means, self.most_sd))
        free = np.stack([proportions, means, np.maximum(sds, self.least_sd)], axis=-2)
        return np.where(np.isnan(self.fixed), free, self.fixed)

    def component_probabilities(self, theta: Floats, edges: Floats) -> Floats:
        """Shape (starts, components, classes)."""
        proportions, u, v = np.moveaxis(self._family_parameters(theta)[..., None], -3, 0)
        probabilities: Floats = proportions * _class_integrals(self.family, edges, u, v)[0]
        return probabilities

    def class_probabilities(self, theta: Floats, edges: Floats) -> tuple[Floats, Floats]:
        """P, shape (starts, classes), and ∂P/∂θ, shape (starts, k, classes)."""
        proportions, u, v = np.moveaxis(self._family_parameters(theta)[..., None], -3, 0)
        within, by_u, by_v = _class_integrals(self.family, edges, u, v)
        partials = np.concatenate([within, proportions * by_u, proportions * by_v], axis=1)
        gradient = component_jacobian(self._family_parameters, theta) @ partials
        return (proportions * within).sum(axis=1), gradient

    def _family_parameters(self, theta: Floats) -> Floats:
        """As `unpack`, but with the family's location and scale, or shape and scale: u and v."""
        if self.family == "normal":
            return self.unpack(theta)
        proportions, means, sds = np.moveaxis(self.unpack(theta), -2, 0)
        if self.family == "lognormal":
            variance = np.log1p((sds / means) ** 2)
            u, v = np.log(means) - variance / 2, np.sqrt(variance)
        else:
            u, v = (means / sds) ** 2, sds**2 / means
        return np.stack([proportions, u, v], axis=-2)


def component_jacobian(unpack: Callable[[Floats], Floats], theta: Floats) -> Floats:
    """∂ unpack(θ)/∂θ by central differences, shape (starts, k, 3·components)."""
    steps = _DIFFERENCE_STEP * np.eye(theta.shape[-1])
    above, below = unpack(theta[:, None] + np.stack([steps, -steps])[:, None])
    change: Floats = above - below
    return change.reshape(len(theta), len(steps), -1) / (2 * _DIFFERENCE_STEP)


def _class_integrals(family: MixtureFamily, edges: Floats, u: Floats, v: Floats) -> list[Floats]:
    """Each component's probability of each class, and its derivatives in u and v."""
    # Above the middle the upper tail is used, since 1 less a tiny chance has no digits left.
    if family == "gamma":
        x = np.maximum(edges, 1e-300) / v
        upper = x > u

        def tail_at(shape: Floats) -> Floats:
            shape = np.broadcast_to(shape, x.shape)
            tail = np.empty(x.shape)
            tail[upper] = -scipy.special.gammaincc(shape[upper], x[upper])
            tail[~upper] = scipy.special.gammainc(shape[~upper], x[~upper])
            return tail

        step = 1e-4 * np.sqrt(u).clip(max=u)
        tail, by_u = tail_at(u), (tail_at(u + step) - tail_at(u - step)) / (2 * step)
        by_v = -np.exp(np.minimum(u * np.log(x) - x - scipy.special.gammaln(u), 50)) / v
    else:
        z = ((np.log(np.maximum(edges, 1e-300)) if family == "lognormal" else edges) - u) / v
        upper, by_u = z > 0, -np.exp(-(z**2) / 2) / (np.sqrt(2 * np.pi) * v)
        tail, by_v = np.where(upper, -1, 1) * scipy.special.ndtr(-abs(z)), by_u * z
    within, *derivatives = (np.diff(each, prepend=0, append=0) for each in (tail, by_u, by_v))
    return [within + np.diff(upper * 1.0, prepend=0, append=1), *derivatives]
