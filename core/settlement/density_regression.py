"""Overdispersed Poisson regression of settlers on densities and their powers (Donahue 2006).

Pulses are sum-coded and crossed with every power, so the other terms are means over pulses.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.stats.block_matrix import BlockMatrix
from crabwise.core.stats.design import Covariate, Design, Factor, Term, has_full_rank
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import factorize, group_means, group_rows, rows_by_group
from crabwise.core.stats.intervals import Z, t_quantile
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.poisson_diagnostics import (
    find_infinite_coefficients,
    quadratic_variance_support,
    sandwich_covariance,
    within_cluster_score,
)
from crabwise.core.stats.poisson_regression import (
    DispersionStatistic,
    PoissonLink,
    block_coefficients,
    fit_quasi_poisson,
    inverse_link,
    poisson_deviance,
    unit_deviances,
)
from crabwise.core.stats.significance import chi_square_p, t_p

PulseFault = Literal["only_zeros", "too_few_densities"]
# Sandwich errors are noisy. Where the model is right, they seldom widen an interval this much.
_MUCH_WIDER = 1.3
# The lead in log-likelihood at which a variance is taken to grow faster than the mean.
_LEAST_SUPPORT = 0.5
_ONE_PERCENT_Z = 2.326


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

    @property
    def occupied(self) -> int:
        """How many rows have a settler."""
        return int(np.count_nonzero(self.settlers))

    @cached_property
    def by_pulse(self) -> dict[str, "SettlerCounts"]:
        groups = group_rows([self.pulse], len(self.pulse))
        return {name: self.subset(rows) for (name,), rows in groups.items()}

    def subset(self, rows: Mask | Ints) -> "SettlerCounts":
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
    matrix: BlockMatrix
    fit: FittedModel
    _deviance_p: dict[int, float] = field(default_factory=dict, init=False)

    @property
    def residual_df(self) -> int:
        return self.design.rows - self.fit.parameters

    @property
    def adult_columns(self) -> list[int]:
        """Which coefficients are those of adults, adults² and so on."""
        return [at for at, (term, _) in enumerate(self.design.columns) if term == ("adults",)]

    @cached_property
    def means(self) -> Floats:
        return inverse_link(self.matrix @ self.fit.coefficients, self.model.link)

    def has_alike_repeats(self, plot: Ints) -> bool:
        """Whether a plot that is above its curve in one pulse tends to be so in others, at 1 %."""
        pulse = factorize(self.counts.pulse)
        centred = self.residuals - group_means(pulse, self.residuals)[pulse]
        return within_cluster_score(centred, plot) > _ONE_PERCENT_Z

    @cached_property
    def is_infinite(self) -> Mask:
        """Which coefficients have no finite estimate, as only those of a log link can."""
        has_settlers = 1.0 * (self.counts.settlers > 0)
        if self.model.link == "identity" or has_full_rank(self.matrix.triangle(has_settlers)):
            return np.zeros(self.fit.parameters, bool)
        return find_infinite_coefficients(self.design.matrix, self.counts.settlers)

    @cached_property
    def robust_fit(self) -> FittedModel | None:
        """With sandwich errors and Student's t, if the slope's Wald interval is too narrow.

        It is so if theirs is much wider, or wider at all where the variance grows faster than the
        mean. The slope is that at the mean density, so that centring changes nothing.
        """
        if np.isnan(self.fit.covariance).any():
            return None
        matrix, settlers = self.matrix, self.counts.settlers
        covariance = sandwich_covariance(matrix, settlers, self.means, self.model.link)
        robust = replace(self.fit, covariance=covariance, t_df=self.residual_df)
        row = self.slope_rows(np.array([self.counts.mean_densities["adults"]]))
        margin = t_quantile(self.residual_df) * robust.predict(row).se[0]
        wald_margin = Z * self.fit.predict(row).se[0]
        if margin > _MUCH_WIDER * wald_margin or (margin > wald_margin and self.is_patchy):
            return robust
        return None

    @cached_property
    def is_patchy(self) -> bool:
        """Whether the variance seems to grow as the square of the mean."""
        return quadratic_variance_support(self.counts.settlers, self.means) > _LEAST_SUPPORT

    @property
    def interval_fit(self) -> FittedModel:
        """The one that every interval and band comes from."""
        return self.robust_fit or self.fit

    @property
    def estimates(self) -> Estimate[Floats]:
        """The coefficients, NaN where infinite, with the model's SEs and the sounder limits."""
        limits = self.interval_fit.estimates
        value = np.where(self.is_infinite, np.nan, limits.value)
        return Estimate(value, self.fit.standard_errors, limits.low, limits.high, limits.kind)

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
    def robust_p(self) -> Floats:
        """NaN unless there is a robust fit."""
        if self.robust_fit is None:
            return np.full(self.fit.parameters, np.nan)
        errors = np.maximum(self.robust_fit.standard_errors, 1e-300)
        return np.array([t_p(t, self.residual_df) for t in self.fit.coefficients / errors])

    @property
    def deviance_p(self) -> Floats:
        return np.array(list(map(self.test_deviance, range(self.fit.parameters))))

    def test_deviance(self, column: int) -> float:
        """p from the rise in deviance/φ without this coefficient, which holds on the boundary.

        Each takes a fit of its own, so it is NaN off the boundary, as it is for the intercept.
        """
        if not (column and self.fit.on_boundary):
            return np.nan
        if column not in self._deviance_p:
            settlers, link = self.counts.settlers, self.model.link
            matrix = self.matrix.without_column(column)
            predictor = matrix @ block_coefficients(matrix, settlers, link)
            deviance = float(poisson_deviance(settlers, inverse_link(predictor, link)))
            rise = max(deviance - self.fit.deviance, 0.0)
            self._deviance_p[column] = chi_square_p(rise / self.fit.dispersion, 1)
        return self._deviance_p[column]

    def design_along(self, density: str, values: Floats) -> Floats:
        """Rows in which one density varies and any other is at its mean, averaged over pulses."""
        held = {name: np.full(len(values), x) for name, x in self.counts.mean_densities.items()}
        return self.design.at(held | {density: values})

    def slope_rows(self, adults: Floats) -> Floats:
        """The contrasts that give the linear predictor's derivative at these numbers of adults."""
        rows, centred = (
            np.zeros((len(adults), self.fit.parameters)),
            adults - self.model.centres["adults"],
        )
        for power, column in enumerate(self.adult_columns, 1):
            rows[:, column] = power * centred ** (power - 1)
        return rows

    def curve(self, density: str, values: Floats) -> Estimate[Floats]:
        """The mean number of settlers along one density, with its 95 % band."""
        predictor = self.interval_fit.predict(self.design_along(density, values))
        return predictor.transformed(lambda each: inverse_link(each, self.model.link))


def fit_density_regression(counts: SettlerCounts, model: DensityModel) -> DensityRegression:
    """Of counts in which `find_pulse_faults` finds none."""
    design = _build_design(counts, model.centres, model.degree)
    matrix = _split_by_pulse(design)
    fit = fit_quasi_poisson(matrix, counts.settlers, model.link, model.dispersion_from)
    return DensityRegression(counts, model, design, matrix, fit)


def find_pulse_faults(counts: SettlerCounts, degree: int) -> dict[str, PulseFault]:
    """The pulses to which no curve of this degree can be fitted, and why."""
    faults: dict[str, PulseFault] = {}
    for name, pulse in counts.by_pulse.items():
        if not pulse.settlers.any():
            faults[name] = "only_zeros"
        elif not has_full_rank(_build_design(pulse, pulse.mean_densities, degree).matrix):
            faults[name] = "too_few_densities"
    return faults


def has_infinite_coefficients(counts: SettlerCounts, degree: int) -> bool:
    """With a log link, for counts in which `find_pulse_faults` finds none."""
    design = _build_design(counts, counts.mean_densities, degree)
    return bool(find_infinite_coefficients(design.matrix, counts.settlers).any())


def _split_by_pulse(design: Design) -> BlockMatrix:
    """The design's matrix, as each pulse's own curve and the coding of the pulses."""
    curve = design.with_terms([term for term in design.terms if "pulse" not in term])
    pulse = design.variables.get("pulse", Factor(("",), np.zeros(design.rows, np.int64)))
    assert isinstance(pulse, Factor)
    coding = pulse.encode(np.arange(len(pulse.levels)))
    mixing = np.zeros((len(coding), len(curve.columns), len(design.columns)))
    for column, (term, which) in enumerate(design.columns):
        is_crossed = "pulse" in term
        own = curve.columns.index((term[:-1], which[:-1]) if is_crossed else (term, which))
        mixing[:, own, column] = coding[:, which[-1]] if is_crossed else 1
    rows = rows_by_group(pulse.codes)
    return BlockMatrix(rows, [curve.matrix[each] for each in rows], mixing)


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
