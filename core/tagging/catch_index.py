"""An index of abundance: the catch in each period, with sites, gear and soak held alike."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask, Sparse, safe_divide
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.stats.cluster_robust import ClusteredContrasts, cluster_contrasts
from crabwise.core.stats.design import Covariate, Design, Factor, find_dependence
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import distinct_in_columns, factorize, group_sums
from crabwise.core.stats.negative_binomial import CountFit, fit_negative_binomial

# An empty haul that is expected to catch less than this is on its way to a mean of 0.
_VANISHING = 1e-7


@dataclass(frozen=True, eq=False)
class CatchRecords:
    """Arrays of shape (hauls,), with nothing missing."""

    catch: Floats
    traps: Floats
    # What is added to ln μ besides ln traps.
    offset: Floats
    # Factors are treatment-coded, and every level has a haul.
    variables: Mapping[str, Factor | Covariate]
    # The name of the factor whose levels are the periods, in order. Blank if there is none.
    period: str
    # Hauls that share their luck have the same number.
    cluster: Ints

    @property
    def factors(self) -> dict[str, Factor]:
        return {name: each for name, each in self.variables.items() if isinstance(each, Factor)}


class Coefficient(NamedTuple):
    # Blank for the intercept.
    variable: str
    # For a factor: the level, and the one that it is compared with.
    level: str = ""
    baseline: str = ""


@dataclass(frozen=True, eq=False)
class PeriodIndex:
    """Arrays of shape (periods,)."""

    # 0, without limits, for a period that caught nothing.
    index: Estimate[Floats]
    df: Floats
    hauls: Floats
    clusters: Floats
    catch: Floats
    # Catch per trap, and the same over its geometric mean.
    raw_mean: Floats
    raw_index: Floats
    # The first and last periods that caught anything, and the last index over the first.
    ends: tuple[int, int]
    change: Estimate[float]
    change_df: float
    # The greatest share of an index's variance that lies in clusters with no replicate.
    unreplicated: float

    @property
    def is_determined(self) -> bool:
        """Not if the periods cannot be told from some other effect."""
        return not np.isnan(self.index.value[self.catch > 0]).any()


@dataclass(frozen=True, eq=False)
class CatchModel:
    records: CatchRecords
    fit: CountFit
    # The hauls that it was fitted to, and its design matrix for those, of full rank.
    fitted: Mask
    matrix: Sparse
    terms: list[Coefficient]
    # On the log scale, for each of the terms. NaN where it cannot be told from others.
    effects: ClusteredContrasts
    periods: PeriodIndex | None
    # Shape (periods with a catch, k): the logarithms of the index, from the fit's coefficients.
    index_contrasts: Floats
    # Each factor's levels that caught nothing.
    empty_levels: dict[str, list[str]]
    # How many other hauls have an expected catch of 0.
    vanishing: int
    # Sets of variables that cannot be told apart. One that stands alone does not vary.
    confounded: list[tuple[str, ...]]


def fit_catch_model(records: CatchRecords) -> Steps[CatchModel]:
    """ln μ = ln traps + offset + period + factors + covariates, with Var = μ + μ²/θ.

    The index is exp(a period's effect − the mean of those effects) (Maunder and Punt 2004).
    Some haul must have caught something. The effect of a level that caught nothing is −∞, where its
    hauls add nothing to the likelihood, so the rest is fitted without them.
    """
    has_catch = {
        name: group_sums(factor.codes, records.catch) > 0
        for name, factor in records.factors.items()
    }
    empty_in = {name: ~has_catch[name][factor.codes] for name, factor in records.factors.items()}
    empties = sum(empty_in.values(), np.zeros(len(records.catch), int))
    variables = {name: _standardise(each) for name, each in records.variables.items()}
    design = Design(len(records.catch), variables, tuple((name,) for name in variables))
    offset, fitted = np.log(records.traps) + records.offset, empties == 0
    while True:
        independent, aliases = find_dependence(design.sparse_matrix[fitted])
        matrix = design.sparse_matrix[fitted][:, independent]
        yield Progress()
        fit = yield from fit_negative_binomial(records.catch[fitted], matrix, offset[fitted])
        if not (vanishing := (fit.means < _VANISHING) & (records.catch[fitted] == 0)).any():
            break
        fitted[fitted] = ~vanishing

    def estimable(contrasts: Floats) -> Floats:
        """In terms of the fit's coefficients, and NaN unless the data determine them."""
        own = contrasts[:, independent]
        is_known = np.all(abs(own @ aliases - contrasts[:, ~independent]) < 1e-6, axis=1)
        return np.where(is_known[:, None], own, np.nan)

    def infer(contrasts: Floats) -> Steps[ClusteredContrasts]:
        residuals = fit.pearson_residuals(records.catch[fitted])
        values, cluster = contrasts @ fit.coefficients, factorize(records.cluster[fitted])
        return cluster_contrasts(values, contrasts, matrix, fit.weights, residuals, cluster)

    def choose_baseline(name: str) -> Ints:
        """The first level with a catch, if all can be compared.

        Otherwise the best sampled, in the set of comparable levels that has most hauls.
        """
        levels = np.flatnonzero(has_catch[name])
        rows = design.at({name: levels})
        # Two levels can be compared if the same part of each is left undetermined.
        undetermined = (rows[:, independent] @ aliases - rows[:, ~independent]).round(6) + 0.0
        sets = np.unique(undetermined, axis=0, return_inverse=True)[1]
        hauls = group_sums(records.factors[name].codes)[levels]
        in_largest = sets == group_sums(sets, hauls).argmax()
        return levels[[(hauls * in_largest).argmax() if sets.any() else 0]]

    terms, contrasts = _term_contrasts(design, {name: choose_baseline(name) for name in has_catch})
    effects = yield from infer(estimable(contrasts))
    periods, centred = None, np.zeros((0, matrix.shape[1]))
    if records.period:
        rows = design.at({records.period: np.flatnonzero(has_catch[records.period])})
        of_period = estimable(np.vstack([rows - rows.mean(axis=0), rows[-1] - rows[0]]))
        # A period's zeros say nothing if they all come from, say, sites where nothing is caught.
        is_tested = group_sums(records.factors[records.period].codes, empties == 1) > 0
        found = yield from infer(of_period)
        periods = _period_index(records, has_catch[records.period], is_tested, found)
        centred = of_period[:-1]
    yield Progress()
    empty_levels = {
        name: [level for level, has in zip(factor.levels, has_catch[name], strict=True) if not has]
        for name, factor in records.factors.items()
        if not has_catch[name].all()
    }
    return CatchModel(
        records,
        fit,
        fitted,
        matrix,
        terms,
        effects,
        periods,
        centred,
        empty_levels,
        int(np.sum(~fitted & (empties == 0))),
        _find_confounded(design, has_catch, fitted),
    )


def _standardise(variable: Factor | Covariate) -> Factor | Covariate:
    if isinstance(variable, Factor):
        return variable
    values = variable.values
    if not np.ptp(values):
        # All zeros, so that the intercept is at its one value.
        return Covariate(np.zeros(len(values)))
    return Covariate.standardised(values)


def _term_contrasts(
    design: Design, baselines: Mapping[str, Ints]
) -> tuple[list[Coefficient], Floats]:
    """The intercept at the baselines and at covariates of 0; differences of levels; and slopes."""
    origin = {name: baselines.get(name, np.zeros(1, int)) for name in design.variables}
    intercept = design.at(origin) if origin else np.ones((1, 1))
    terms, rows = [Coefficient("")], [intercept]
    for name, variable in design.variables.items():
        if isinstance(variable, Factor):
            others = np.delete(np.arange(len(variable.levels)), origin[name])
            baseline = variable.levels[origin[name][0]]
            terms += [Coefficient(name, variable.levels[at], baseline) for at in others]
        else:
            others = np.ones(1, int)
            terms.append(Coefficient(name))
        if len(others):
            rows.append(design.at({name: others}) - design.at({name: origin[name]}))
    return terms, np.vstack(rows)


def _find_confounded(
    design: Design, has_catch: Mapping[str, Mask], fitted: Mask
) -> list[tuple[str, ...]]:
    """From columns for the levels that caught anything, against a baseline that did too."""
    names, blocks = [""], [np.ones((fitted.sum(), 1))]
    for name, variable in design.variables.items():
        if isinstance(variable, Factor):
            indicators = scipy.sparse.eye_array(len(variable.levels), format="csr")
            own = indicators[:, np.flatnonzero(has_catch[name])[1:]][variable.codes[fitted]]
        else:
            own = variable.encode(variable.values[fitted])
        names += [name] * own.shape[1]
        blocks.append(own)
    matrix = scipy.sparse.hstack(list(map(scipy.sparse.csr_array, blocks)))
    independent, aliases = find_dependence(matrix)
    owners = np.array(names, object)
    sets = (
        tuple(dict.fromkeys(filter(None, [*owners[independent][abs(weights) > 1e-6], owner])))
        for owner, weights in zip(owners[~independent], aliases.T, strict=True)
    )
    return list(dict.fromkeys(sets))


def _period_index(
    records: CatchRecords, has_catch: Mask, is_tested: Mask, found: ClusteredContrasts
) -> PeriodIndex:
    """`found` has the periods with a catch, and then the last of them against the first."""
    codes, known = records.factors[records.period].codes, np.flatnonzero(has_catch)
    ratios = exponentiate(found.estimate)
    value, se, low, high, df = parts = np.full((5, len(has_catch)), np.nan)
    value[is_tested] = 0
    parts[:, known] = [part[:-1] for part in (*ratios.parts, found.df)]
    catch = group_sums(codes, records.catch)
    raw = safe_divide(catch, group_sums(codes, records.traps))
    return PeriodIndex(
        Estimate(value, se, low, high, "t"),
        df,
        group_sums(codes),
        group_sums(distinct_in_columns(codes, records.cluster)[0][:, 0].astype(np.int64)),
        catch,
        raw,
        raw / np.exp(np.log(raw[known]).mean()),
        (int(known[0]), int(known[-1])),
        ratios.at(-1),
        float(found.df[-1]),
        float(np.nan_to_num(found.unreplicated).max()),
    )


def exponentiate(effects: Estimate[Floats]) -> Estimate[Floats]:
    """From effects on the log scale to ratios of catches."""
    with np.errstate(over="ignore", invalid="ignore"):
        return effects.transformed(np.exp, np.exp(effects.value))
