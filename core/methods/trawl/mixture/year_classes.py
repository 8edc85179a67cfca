"""Ages and biomass of the fitted components, and their sums over the sexes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.common.text import is_year
from crabwise.core.methods.trawl.mixture.fitting import Fit
from crabwise.core.methods.trawl.mixture.samples import Sample
from crabwise.core.methods.trawl.weights import WeightCurves
from crabwise.core.stats.intervals import Z

Rows = list[dict[str, Any]]
_DRAWS = 2000


def age_at(length: Floats, settings: Mapping[str, Any]) -> Floats:
    """The inverse of von Bertalanffy's curve. NaN at or above L∞."""
    left = 1 - length / settings["l_infinity"]
    age: Floats = settings["t0"] - np.log(np.where(left > 0, left, np.nan)) / settings["k"]
    return age


def biomass_shares(numbers: Floats, weights: Floats) -> Floats:
    """Equation 2b of Roa and Bahamonde (1993), along the last axis."""
    return safe_divide(numbers * weights, (numbers * weights).sum(axis=-1, keepdims=True))


def _mean_weights(estimates: Floats, curve: tuple[float, float]) -> Floats:
    """Above the weight at the mean length, since weight curves upward."""
    (a, b), means, sds = curve, np.maximum(estimates[..., 1, :], 1e-9), estimates[..., 2, :]
    weights: Floats = a * means**b * (1 + b * (b - 1) / 2 * (sds / means) ** 2)
    return weights


def _drawn(fit: Fit, random: np.random.Generator) -> Floats:
    """The estimates, and then draws from their sampling distribution."""
    values, vectors = np.linalg.eigh(fit.covariance)
    errors = (
        random.standard_normal((_DRAWS + 1, len(values))) @ (vectors * np.sqrt(values.clip(0))).T
    )
    errors[0] = 0
    drawn: Floats = np.maximum(fit.estimates + errors.reshape(_DRAWS + 1, 3, -1), 0)
    return drawn


def components_of(
    fits: Sequence[tuple[Sample, Fit | None]],
    curves: WeightCurves,
    biomass: tuple[float, float],
    settings: Mapping[str, Any],
) -> tuple[Rows, Rows]:
    """For one group's samples: a row for each component, and one for each age."""
    random, rows, numbers, weights = np.random.default_rng(1), Rows(), [], []
    for sample, fit in fits:
        if fit:
            drawn = _drawn(fit, random)
            rows += _described(sample, fit, curves, settings)
            numbers.append(sample.weight * drawn[:, 0])
            weights.append(_mean_weights(drawn, curves.curve(sample.sex)))
    if not rows:
        return [], []
    for sample, fit in fits:
        # Animals too few to fit still weigh their share of the total.
        if sample.classes and not fit:
            whole = np.array([[1.0], *np.reshape(sample.classes.moments, (2, 1))])
            numbers.append(np.full((_DRAWS + 1, 1), sample.weight))
            weights.append(np.tile(_mean_weights(whole, curves.curve(sample.sex)), (_DRAWS + 1, 1)))
    shares = biomass_shares(np.hstack(numbers), np.hstack(weights))

    def tonnes(own: Any) -> dict[str, float]:
        share, (total, se) = np.nan_to_num(shares[:, own]).sum(axis=1), biomass
        error = np.hypot(np.nan_to_num(se) * share[0], total * share.std())
        error = error if error > 1e-9 * total else np.nan
        return {
            "biomass_share": share[0],
            "biomass_t": total * share[0],
            "se_t": error,
            "low_t": np.maximum(total * share[0] - Z * error, 0),
            "high_t": total * share[0] + Z * error,
        }

    ages = _whole_ages(rows)
    group, by_age = rows[0]["group"], Rows()
    for age in np.unique(ages):
        own = np.flatnonzero(np.isnan(ages) if np.isnan(age) else ages == age)
        born = f"{int(group) - age:.0f}" if group and is_year(group) else f"Age {age:.0f}"
        by_age.append(
            {
                "group": group,
                "cohort": "Older" if np.isnan(age) else born,
                "age": age,
                **tonnes(own),
            }
        )
    return [row | tonnes([at]) for at, row in enumerate(rows)], by_age


def _whole_ages(rows: Rows) -> Floats:
    """Males outgrow females of their own age, so sexes with as many components share their ages."""
    ages = np.array([row["age"] for row in rows])
    males, females = (np.array([row["sex"] == sex for row in rows]) for sex in ("male", "female"))
    if males.sum() == females.sum():
        ages[males] = ages[females] = (ages[males] + ages[females]) / 2
    whole: Floats = np.maximum(np.floor(ages + 0.5), 0)
    return whole


def _described(sample: Sample, fit: Fit, curves: WeightCurves, settings: Mapping[str, Any]) -> Rows:
    estimates, errors = fit.estimates, fit.errors
    columns = {
        "component": np.arange(1, fit.model.components + 1),
        "n": estimates[0] * fit.classes.counts.sum(),
        "age": age_at(estimates[1], settings),
        "age_low": age_at(estimates[1] - Z * errors[1], settings),
        "age_high": age_at(estimates[1] + Z * errors[1], settings),
        "weight_g": _mean_weights(estimates, curves.curve(sample.sex))
        * (np.nan if curves.is_relative else 1),
    }
    for at, name in enumerate(("proportion", "mean", "sd")):
        columns |= {name: estimates[at], f"{name}_se": errors[at]}
    about = {"group": sample.group or None, "sex": sample.sex or None}
    return [
        about | dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
    ]
