"""Patches, whose adults and quality are joined by a Gaussian copula."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats
from crabwise.core.stats.groups import ranks


@dataclass(frozen=True, eq=False)
class Patches:
    """A row for each replicate, and a column for each patch."""

    adults: Floats
    kappa: Floats
    predators: Floats


class Habitat:
    """The same draws serve every scenario, so that scenarios differ by nothing else."""

    def __init__(
        self, randoms: Sequence[np.random.Generator], own: SheetData, settings: Mapping[str, Any]
    ) -> None:
        self._own, self._settings = own, settings
        drawn = np.array(
            [random.standard_normal((2, len(own) or settings["patches"])) for random in randoms]
        )
        self._cue, self._noise = drawn[:, 0], drawn[:, 1]
        if len(own):
            self._cue = np.broadcast_to(
                scipy.special.ndtri((ranks(own["adults"]) - 0.5) / len(own)), self._noise.shape
            )
            self.adults = np.broadcast_to(own["adults"], self._noise.shape)
        else:
            shares = scipy.special.ndtr(self._cue)
            self.adults = settings["adults_scale"] * scipy.special.gammaincinv(
                settings["adults_shape"], shares
            )

    def patches(self, rho: float, predators_vary: bool = False) -> Patches:
        """In the variant, a good patch has fewer predators in place of faster growth."""
        better = (
            (rho * self._cue + np.sqrt(1 - rho**2) * self._noise)
            * self._settings["quality_sd"]
            / 100
        )
        values = {
            "kappa": self._settings["kappa"] * (1 + better * (not predators_vary)),
            "predators": np.maximum(1 - better * predators_vary, 0),
        }
        if len(self._own):
            values = {
                n: np.where(np.isnan(self._own[n]), v, self._own[n]) for n, v in values.items()
            }
        return Patches(self.adults, **values)
