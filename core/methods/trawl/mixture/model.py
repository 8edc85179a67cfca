"""Macdonald and Pitcher's (1979) mixture: from free parameters to the chance of each class.

Arrays have a row for each starting point, so that all are fitted at once.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats

_NUDGE = 1e-6


@dataclass(frozen=True, eq=False)
class Model:
    components: int
    family: str
    spread: str
    on_curve: bool
    # Proportions, means and SDs, a row for each. NaN is free.
    fixed: Floats
    # No free SD falls below this.
    least_sd: float

    @property
    def _means(self) -> int:
        return min(self.components, 3) if self.on_curve else self.components

    def free(self, proportions: Floats, means: Floats, sds: Floats) -> Floats:
        """Parameters that come near these values."""
        sds = {"free": sds, "equal": sds[:, :1], "cv": sds[:, :1] / means.mean(axis=1)[:, None]}[
            self.spread
        ]
        if self._means < self.components:
            step = 1.3 * (means[:, -1] - means[:, 0]) / (self.components - 1) + self.least_sd
            means = np.column_stack([means[:, 0], step, np.full(len(step), 5.0)])
        return np.log(np.hstack([proportions[:, 1:] / proportions[:, :1], means, sds]))

    def natural(self, free: Floats) -> Floats:
        """The proportions, means and SDs, along the last axis but one."""
        count, values = self.components, np.exp(free.clip(-25, 25))
        odds, means, sds = np.split(values, [count - 1, count - 1 + self._means], axis=-1)
        odds = np.concatenate([np.ones_like(means[..., :1]), odds], axis=-1) * np.isnan(
            self.fixed[0]
        )
        left = (
            (1 - np.nansum(self.fixed[0])) * odds / np.maximum(odds.sum(-1, keepdims=True), 1e-300)
        )
        if self._means < count:
            # Each year's growth is the same share of the last one's, as von Bertalanffy has it.
            first, step, slowing = np.split(means, 3, axis=-1)
            steps = step * (slowing / (1 + slowing)) ** np.arange(count)
            means = first + steps.cumsum(axis=-1) - steps
        means = np.where(np.isnan(self.fixed[1]), means, self.fixed[1])
        given = np.flatnonzero(~np.isnan(self.fixed[2]))[:1]
        scale = means if self.spread == "cv" else np.ones_like(means)
        if len(given) and self.spread != "free":
            sds = self.fixed[2, given] / scale[..., given]
        found = np.stack([left, means, np.maximum(sds * scale, self.least_sd)], axis=-2)
        return np.where(np.isnan(self.fixed), found, self.fixed)

    def _shaped(self, free: Floats) -> Floats:
        """The proportions, and the two parameters that the family itself takes."""
        proportions, means, sds = np.moveaxis(self.natural(free), -2, 0)
        if self.family == "lognormal":
            variance = np.log1p((sds / means) ** 2)
            means, sds = np.log(means) - variance / 2, np.sqrt(variance)
        elif self.family == "gamma":
            means, sds = (means / sds) ** 2, sds**2 / means
        return np.stack([proportions, means, sds], axis=-2)

    def slopes(self, free: Floats, shaped: bool = False) -> Floats:
        """Of the natural parameters, flattened, in each free one."""
        nudges = _NUDGE * np.eye(free.shape[-1])
        of = self._shaped if shaped else self.natural
        change = of(free[:, None] + nudges) - of(free[:, None] - nudges)
        return change.reshape(len(free), len(nudges), -1) / (2 * _NUDGE)

    def by_component(self, free: Floats, edges: Floats) -> Floats:
        """The chance of each component and class."""
        proportions, u, v = np.moveaxis(self._shaped(free)[..., None], -3, 0)
        chances: Floats = proportions * _classes(self.family, edges, u, v)[0]
        return chances

    def chances(self, free: Floats, edges: Floats) -> tuple[Floats, Floats]:
        """The chance of each class, and its slope in each free parameter."""
        proportions, u, v = np.moveaxis(self._shaped(free)[..., None], -3, 0)
        own, by_u, by_v = _classes(self.family, edges, u, v)
        slopes = np.concatenate([own, proportions * by_u, proportions * by_v], axis=1)
        return (proportions * own).sum(axis=1), self.slopes(free, shaped=True) @ slopes


def _classes(family: str, edges: Floats, u: Floats, v: Floats) -> list[Floats]:
    """One component's chance of each class, and its slopes in the two parameters."""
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

        nudge = 1e-4 * np.sqrt(u).clip(max=u)
        tail, by_u = tail_at(u), (tail_at(u + nudge) - tail_at(u - nudge)) / (2 * nudge)
        by_v = -np.exp(np.minimum(u * np.log(x) - x - scipy.special.gammaln(u), 50)) / v
    else:
        z = ((np.log(np.maximum(edges, 1e-300)) if family == "lognormal" else edges) - u) / v
        upper, by_u = z > 0, -np.exp(-(z**2) / 2) / (np.sqrt(2 * np.pi) * v)
        tail, by_v = np.where(upper, -1, 1) * scipy.special.ndtr(-abs(z)), by_u * z
    own, *slopes = (np.diff(each, prepend=0, append=0) for each in (tail, by_u, by_v))
    return [own + np.diff(upper * 1.0, prepend=0, append=1), *slopes]
