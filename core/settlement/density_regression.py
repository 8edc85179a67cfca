"""Overdispersed Poisson regression of settlers on densities and their powers (Donahue 2006).

Pulses are sum-coded and crossed with every power, so the other terms are means over pulses.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.stats.design import Covariate, Design, Factor, Term, has_full_rank
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.poisson_regression import (
    DispersionStatistic,
    PoissonLink,
    fit_quasi_poisson,
    inverse_link,
    poisson_coefficients,
    poisson_deviance,
    unit_deviances,
)
from crabwise.core.stats.significance import chi_square_p

PulseFault = Literal["only_zeros", "too_few_densities"]


@dataclass(frozen=True, eq=False)
class SettlerCounts:
    """A row for each cage, rock or tile."""

    settlers: Floats
    # "adults", and "colonisers" if they are a second density.
    densities: Mapping[str, Floats]
    # Each row's label.
    pulse: Array

    @cached_property
    def pulses(self) -> list[str]:
        return list(dict.fromkeys(self.pulse.tolist()))

    @cached_property
    def mean_densities(self) -> dict[str, float]:
        return {name: float(values.mean()) for name, values in self.densities.items()}

    def subset(self, rows: Mask) -> "SettlerCounts":
        densities = {name: values[rows] for name, values in self.densities.items()}
        return SettlerCounts(self.settlers[rows], densities, self.pulse[rows])


@dataclass(frozen=True)
class DensityModel:
    link: PoissonLink
    degree: int
    dispersion_from: DispersionStatistic
    # What is subtracted from each density.
    centres: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class DensityRegression:
    counts: SettlerCounts
    model: DensityModel
    design: Design
    fit: FittedModel

    @property
    def residual_df(self) -> int:
        return self.design.rows - self.fit.parameters

    @property
    def adult_columns(self) -> list[int]:
        """Which coefficients are those of adults, adults² and so on."""
        return [at for at, (term, _) in enumerate(self.design.columns) if term == ("adults",)]

    @cached_property
    def means(self) -> Floats:
        return inverse_link(self.design.matrix @ self.fit.coefficients, self.model.link)

    @property
    def residuals(self) -> Floats:
        """Deviance residuals, over √φ where there is a dispersion φ."""
        settlers, dispersion = self.counts.settlers, np.nan_to_num(self.fit.dispersion, nan=1)
        squares = unit_deviances(settlers, self.means).clip(0) / dispersion
        return np.asarray(np.sign(settlers - self.means) * np.sqrt(squares))

    @property
    def wald(self) -> Floats:
        """(β/SE)² for each coefficient."""
        return (self.fit.coefficients / self.fit.standard_errors) ** 2

    @cached_property
    def wald_p(self) -> Floats:
        return np.array([chi_square_p(statistic, 1) for statistic in self.wald])

    @cached_property
    def deviance_p(self) -> Floats:
        """From the rise in deviance/φ without each coefficient, which holds on the boundary.

        Each takes a fit of its own, so it is NaN off the boundary, as it is for the intercept.
        """
        p, settlers, link = (
            np.full(self.fit.parameters, np.nan),
            self.counts.settlers,
            self.model.link,
        )
        for column in range(1, len(p)) if self.fit.on_boundary else ():
            matrix = np.delete(self.design.matrix, column, axis=1)
            predictor = matrix @ poisson_coefficients(matrix[None], settlers[None], link)[0]
            deviance = float(poisson_deviance(settlers, inverse_link(predictor, link)))
            rise = max(deviance - self.fit.deviance, 0.0)
            p[column] = chi_square_p(rise / self.fit.dispersion, 1)
        return p

    def design_along(self, density: str, values: Floats) -> Floats:
        """Rows in which one density varies and any other is at its mean, averaged over pulses."""
        held = {name: np.full(len(values), x) for name, x in self.counts.mean_densities.items()}
        return self.design.at(held | {density: values})

    def curve(self, density: str, values: Floats) -> Estimate[Floats]:
        """The mean number of settlers along one density, with its 95 % band."""
        predictor = self.fit.predict(self.design_along(density, values))
        return predictor.transformed(lambda each: inverse_link(each, self.model.link))


def fit_density_regression(counts: SettlerCounts, model: DensityModel) -> DensityRegression:
    """Of counts in which `find_pulse_faults` finds none."""
    design = _build_design(counts, model.centres, model.degree)
    fit = fit_quasi_poisson(design.matrix, counts.settlers, model.link, model.dispersion_from)
    return DensityRegression(counts, model, design, fit)


def find_pulse_faults(counts: SettlerCounts, degree: int) -> dict[str, PulseFault]:
    """The pulses to which no curve of this degree can be fitted, and why."""
    faults: dict[str, PulseFault] = {}
    for name in counts.pulses:
        pulse = counts.subset(counts.pulse == name)
        if not pulse.settlers.any():
            faults[name] = "only_zeros"
        elif not has_full_rank(_build_design(pulse, pulse.mean_densities, degree).matrix):
            faults[name] = "too_few_densities"
    return faults


def _build_design(counts: SettlerCounts, centres: Mapping[str, float], degree: int) -> Design:
    variables: dict[str, Factor | Covariate] = {
        name: Covariate(values, centres[name], degree=degree)
        for name, values in counts.densities.items()
    }
    terms: list[Term] = [(name,) for name in variables]
    if len(counts.pulses) > 1:
        variables["pulse"] = Factor.from_labels(counts.pulse)
        terms = [("pulse",), *terms, *((*term, "pulse") for term in terms)]
    return Design(len(counts.settlers), variables, tuple(terms))
