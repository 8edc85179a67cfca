"""One Cormack–Jolly–Seber model, and its maximum-likelihood fit (Lebreton and others 1992)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.recapture.cjs.likelihood import (
    SufficientCounts,
    derivative_products,
    log_likelihood,
)
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.optimize import (
    InverseInformation,
    invert_information,
    minimize_bounded,
    numerical_hessian,
)

# What a rate varies by.
Structure = Literal["constant", "time", "group", "both"]
_NOTATION: dict[Structure, str] = {"constant": ".", "time": "t", "group": "g", "both": "g*t"}
_BOUNDS = (1e-8, 1 - 1e-8)
# A rate this near 0 or 1 is taken to be there, and has no variance.
_NEAR_BOUND = 1e-4


@dataclass(frozen=True, eq=False)
class CjsModel:
    """The parameters are the rates themselves, with survival stated for the mean interval."""

    phi: Structure
    p: Structure
    counts: SufficientCounts
    # Each interval over the mean one.
    lengths: Floats
    # Parameter index matrices: which is behind each φ, and each p. Shape (2, groups, intervals).
    index: Ints

    @classmethod
    def build(
        cls, counts: SufficientCounts, lengths: Floats, phi: Structure, p: Structure
    ) -> "CjsModel":
        groups, times = np.indices(counts.released.shape)
        both = groups * len(lengths) + times
        matrices = {"constant": 0 * times, "time": times, "group": groups, "both": both}
        index = np.array([matrices[phi], matrices[p] + matrices[phi].max() + 1])
        return cls(phi, p, counts, lengths, index)

    @property
    def name(self) -> str:
        """In MARK's notation."""
        return f"phi({_NOTATION[self.phi]})p({_NOTATION[self.p]})"

    @property
    def size(self) -> int:
        return int(self.index.max()) + 1

    def negative_log_likelihood(self, parameters: Floats) -> tuple[float, Floats]:
        """−lnL and its gradient, shape (size,)."""
        survival, p = parameters[self.index]
        value, d_log_phi, d_p = log_likelihood(self.counts, survival**self.lengths, p)
        gradient = np.concatenate([d_log_phi * self.lengths / survival, d_p])
        return -value, -np.bincount(self.index.ravel(), gradient.ravel()).astype(float)

    def redundancy(self) -> InverseInformation:
        """How many parameters the design can tell apart, and which are identifiable."""
        # Any point will do that is not special, and these are spread by the golden ratio.
        _, p = (0.3 + 0.4 * (np.arange(1, self.size + 1) * 0.618034 % 1))[self.index]
        scale = np.append(self.lengths, np.ones(len(self.lengths)))
        total = np.zeros((self.size, self.size))
        for group, products in enumerate(derivative_products(self.counts, p)):
            own = self.index[:, group].ravel()
            np.add.at(total, (own[:, None], own), products * np.outer(scale, scale))
        return invert_information(total, 1e-9)

    def rates(self, fit: FittedModel) -> Estimate[Floats]:
        """Every φ and p with its standard error, in the shape of `index`."""
        return Estimate(fit.coefficients, fit.standard_errors)[self.index]


def maximize(model: CjsModel, start: Floats) -> tuple[Floats, float]:
    """The parameters at the maximum, identifiable or not, and lnL there."""
    objective, size = model.negative_log_likelihood, model.counts.released.sum() + 1
    found, least = minimize_bounded(objective, start, _BOUNDS, _scale(model), size)
    return found, -least


def fit_cjs(model: CjsModel, start_rates: Floats) -> FittedModel:
    """From a survival and a capture probability. Errors come from the observed information."""
    start = np.empty(model.size)
    start[model.index] = np.clip(start_rates, 0.05, 0.95)[:, None, None]
    found, value = maximize(model, start)
    interior = abs(found - 0.5) < 0.5 - _NEAR_BOUND
    steps = 1e-7 * np.minimum(found, 1 - found)
    hessian = numerical_hessian(model.negative_log_likelihood, found, steps, interior)
    observed, (_, rank, identifiable) = invert_information(hessian, 1e-5), model.redundancy()
    identifiable[interior] &= observed.identifiable
    covariance = np.full((model.size, model.size), np.nan)
    covariance[np.ix_(interior, interior)] = observed.covariance
    covariance[~identifiable] = covariance[:, ~identifiable] = np.nan
    releases = float(model.counts.released.sum())
    gradient = model.negative_log_likelihood(found)[1] / _scale(model) / (releases + 1)
    return FittedModel(
        coefficients=np.where(identifiable, np.where(interior, found, found.round()), np.nan),
        covariance=covariance,
        log_likelihood=value,
        parameters=rank,
        sample_size=releases,
        converged=bool(abs(gradient[interior]).max(initial=0) < 1e-3),
        on_boundary=bool((identifiable & ~interior).any()),
    )


def _scale(model: CjsModel) -> Floats:
    """By the share of the rates that each parameter is behind, so that all curve alike."""
    return np.asarray(np.sqrt(4 * np.bincount(model.index.ravel()) / model.index[0].size))
