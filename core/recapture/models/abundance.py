"""Numbers of animals from fitted models, for the whole study and then for each group."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.common.arrays import Array, Floats
from crabwise.core.recapture.families.popan import Popan
from crabwise.core.recapture.families.robust import Robust
from crabwise.core.recapture.models.averaging import average
from crabwise.core.recapture.models.encounters import Encounters, Records, values_of
from crabwise.core.recapture.models.fitting import Fit
from crabwise.core.recapture.models.model_set import RankedModel
from crabwise.core.recapture.models.terms import GROUP
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import lognormal_interval

# A number whose error is this many times what was missed has no maximum worth the name.
_UNBOUNDED_CV = 3


@dataclass(frozen=True, eq=False)
class Abundance:
    """Shape (1 + groups, …), or (1, …) without groups."""

    # NaN where the model cannot tell.
    numbers: Estimate[Floats]
    # What each is known to reach.
    seen: Floats

    @property
    def with_limits(self) -> Estimate[Floats]:
        """Log-normal, on those that were missed (Burnham and others 1987)."""
        return lognormal_interval(self.numbers.value, self.numbers.se, self.seen)


def average_abundance(models: Sequence[RankedModel], each: Sequence[Abundance]) -> Abundance:
    return Abundance(average(models, [own.numbers for own in each]), each[0].seen)


def _whole_and_groups(data: Encounters, group: Array) -> Floats:
    """Which rows count towards each, shape (1 + groups, rows)."""
    count = int(values_of(data.traits[GROUP]).max()) + 1 if GROUP in data.traits else 0
    return np.vstack([np.ones(len(group)), group == np.arange(count)[:, None]])


def _bounded(fit: Fit, value: Floats, se: Floats, seen: Floats) -> Abundance:
    is_known = ~(se > _UNBOUNDED_CV * np.maximum(value, 1)) & (value < 1000 * (seen + 1))
    se = np.where(is_known & fit.converged, se, np.nan)
    return Abundance(Estimate(np.where(is_known, value, np.nan), se), seen)


def _horvitz_thompson(fit: Fit, unseen: Records, weights: Floats) -> Abundance:
    """N = Σ w/p*, with Var N = Σ w²(1 − p*)/p*² + gᵀVg (Huggins 1989). w is (…, rows)."""
    likelihood, count = fit.likelihood, unseen.count
    batch = likelihood.bind(unseen)

    def with_gradient(point: Floats) -> tuple[Floats, Floats]:
        log_detected, scores = likelihood.detection(point[None], batch)
        own = weights * count * np.exp(-log_detected[0])
        return own.sum(axis=-1), -own @ scores[:, 0].T

    found = fit.propagate(with_gradient)
    detected = np.exp(likelihood.detection(fit.point[None], batch)[0][0])
    variance = fit.dispersion * weights**2 @ (count * (1 - detected) / detected**2)
    se = np.sqrt(variance + (found.loadings**2).sum(axis=-1))
    return _bounded(fit, found.value, se, weights @ count)


def _traits_with_group(fit: Fit) -> list[str]:
    traits = fit.likelihood.family.encounters.traits
    return [name for name in traits if name == GROUP or name in fit.likelihood.traits]


def closed_abundance(fit: Fit) -> Abundance:
    family = fit.likelihood.family
    records = family.merged_records(_traits_with_group(fit), ())
    unseen = records.blanked(len(records.seen)).merged()
    group = unseen.traits.get(GROUP, 0 * unseen.first)
    return _horvitz_thompson(fit, unseen, _whole_and_groups(family.encounters, group))


def session_abundance(fit: Fit, family: Robust) -> Abundance:
    """Those present in each session, and last their mean. Shape (1 + groups, sessions + 1)."""
    records = family.merged_records(_traits_with_group(fit), ())
    session, row = np.nonzero(np.add.reduceat(records.seen > 0, family.first_of_session))
    caught = replace(records.take(row), first=family.first_of_session[session])
    unseen = family.unseen(replace(caught, is_new=np.ones(len(row), bool))).merged()
    of_session = unseen.first == family.first_of_session[:, None]
    of_session = np.vstack([of_session, of_session.mean(axis=0)])
    groups = _whole_and_groups(family.encounters, unseen.traits.get(GROUP, 0 * unseen.first))
    return _horvitz_thompson(fit, unseen, groups[:, None] * of_session)


def popan_abundance(fit: Fit, family: Popan) -> Abundance:
    """N, then B(t) and N(t) for each occasion. Shape (1 + groups, 1 + 2·occasions)."""
    groups = _whole_and_groups(family.encounters, np.arange(len(family.never_seen)))

    def numbers(points: Floats) -> Floats:
        entrants, present = family.numbers(fit.likelihood, points)
        parts = np.concatenate([entrants.sum(axis=0, keepdims=True), entrants, present])
        return np.asarray(np.einsum("ag,qgp->aqp", groups, parts))

    found = fit.linearise(numbers).estimate
    seen = np.zeros(found.value.shape)
    seen[:, 0] = groups @ family.never_seen.count
    found = Estimate(
        np.where(found.value < 1e-3, 0, found.value), np.where(found.value < 1e-3, np.nan, found.se)
    )
    ceiling = _bounded(fit, found.value, found.se, seen[:, :1] + 0 * seen)
    return Abundance(ceiling.numbers, seen)
