"""Overdispersed Poisson regression of settlers on densities, their powers and the pulse."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.methods.settlement.poisson import deviance, fit_poisson
from crabwise.core.stats.intervals import Z
from crabwise.core.stats.significance import chi_square_p

_POWERS = ("", "²", "³")
# A fitted mean below this share of the mean count is on the boundary.
_NOTHING = 1e-6


@dataclass(frozen=True, eq=False)
class Terms:
    # Each density by name, with what is taken from it.
    centres: Mapping[str, float]
    degree: int
    # Sum-coded, so that the other terms are the mean over pulses.
    pulses: Sequence[str] = ()

    def design(
        self, densities: Mapping[str, Floats], pulse: Array | None = None
    ) -> dict[str, Floats]:
        """Without `pulse`, for the mean over pulses."""
        powers = {
            name + _POWERS[power]: (densities[name] - centre) ** (power + 1)
            for name, centre in self.centres.items()
            for power in range(self.degree)
        }
        size = len(next(iter(powers.values())))
        codes = {
            f"Pulse {name}": np.zeros(size)
            if pulse is None
            else (pulse == name) * 1.0 - (pulse == self.pulses[-1])
            for name in self.pulses[:-1]
        }
        crossed = {
            f"{a} × {b}": power * code for a, power in powers.items() for b, code in codes.items()
        }
        return {"Intercept": np.ones(size), **codes, **powers, **crossed}


def matrix(design: Mapping[str, Floats]) -> Floats:
    return np.column_stack(list(design.values()))


def is_estimable(design: Mapping[str, Floats]) -> bool:
    columns = matrix(design)
    scaled = columns / np.maximum(abs(columns).max(axis=0), 1e-300)
    return bool(np.linalg.matrix_rank(scaled, 1e-8) == len(design))


class Regression:
    def __init__(
        self,
        terms: Terms,
        densities: Mapping[str, Floats],
        pulse: Array,
        counts: Floats,
        settings: Mapping[str, Any],
    ) -> None:
        self.terms, self.densities, self.pulse, self.counts = terms, densities, pulse, counts
        self.link, design = settings["link"], terms.design(densities, pulse)
        self.names, self._design = list(design), matrix(design)
        self.coefficients, self.means = (
            v[0] for v in fit_poisson(self._design[None], counts[None], self.link)
        )
        self.deviance, self.df = float(deviance(counts, self.means)), len(counts) - len(design)
        self.on_boundary: Mask = self.means < _NOTHING * counts.mean()
        # Such a row's weight would be infinite, and would make the errors vanish.
        safe = np.where(self.on_boundary, np.inf, self.means)
        pearson = float(((counts - self.means) ** 2 / safe).sum())
        spread = self.deviance if settings["dispersion"] == "deviance" else pearson
        self.dispersion = spread / self.df if self.df and spread > 1e-7 else np.nan
        weights = 1 / safe if self.link == "identity" else self.means * ~self.on_boundary
        weighted = self._design * np.sqrt(weights)[:, None]
        self.covariance = np.full((len(design),) * 2, np.nan)
        if is_estimable(dict(zip(design, weighted.T, strict=True))):
            inverse = np.linalg.inv(np.linalg.qr(weighted, "r"))
            self.covariance = self.dispersion * inverse @ inverse.T

    def p_without(self, name: str) -> float:
        """From the rise in deviance, which unlike a Wald test survives the boundary."""
        fewer = np.delete(self._design, self.names.index(name), axis=1)
        rise = (
            deviance(self.counts, fit_poisson(fewer[None], self.counts[None], self.link)[1][0])
            - self.deviance
        )
        return chi_square_p(max(float(rise), 0.0) / self.dispersion, 1)

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """Kept, since on the boundary each one takes a fit of its own."""
        return list(self._rows())

    def _rows(self) -> Iterator[dict[str, Any]]:
        doubtful = self.on_boundary.any()
        for name, estimate, se in zip(
            self.names, self.coefficients, np.sqrt(np.diag(self.covariance)), strict=True
        ):
            wald = (estimate / se) ** 2
            yield {
                **{"term": name, "estimate": estimate, "se": se, "wald": wald},
                **{"low": estimate - Z * se, "high": estimate + Z * se, "p": chi_square_p(wald, 1)},
                "p_deviance": self.p_without(name) if doubtful and name != "Intercept" else None,
            }

    def along(self, name: str, values: Floats) -> tuple[Floats, Floats]:
        """The linear predictor and its design as one density varies, with any other at its mean."""
        densities = {n: np.full(len(values), v.mean()) for n, v in self.densities.items()} | {
            name: values
        }
        design = matrix(self.terms.design(densities))
        return design @ self.coefficients, design

    def curve(self, name: str, values: Floats) -> Floats:
        """The fitted mean, and the two ends of its 95 % band."""
        linear, design = self.along(name, values)
        margin = Z * np.sqrt(np.einsum("ij,jk,ik->i", design, self.covariance, design).clip(0))
        ends = np.array([linear, linear - margin, linear + margin])
        curves: Floats = (
            np.maximum(ends, 0) if self.link == "identity" else np.exp(ends.clip(max=50))
        )
        return curves
