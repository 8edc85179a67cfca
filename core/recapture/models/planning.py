"""Is a study enough? Its own design and larger ones, simulated from a fitted model and refitted."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.steps import Steps
from crabwise.core.recapture.families.popan import Popan
from crabwise.core.recapture.models.abundance import closed_abundance, popan_abundance
from crabwise.core.recapture.models.encounters import UNKNOWN, Encounters, Records, take_variable
from crabwise.core.recapture.models.family import Family
from crabwise.core.recapture.models.fitting import Fit, fit_model, project, sample_values
from crabwise.core.recapture.models.likelihood import Likelihood
from crabwise.core.recapture.models.profiles import (
    Profiles,
    list_profiles,
    mean_output,
    predict,
)
from crabwise.core.recapture.models.simulation import simulate
from crabwise.core.recapture.models.terms import GROUP
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import binomial_interval

# Beside a family's outputs, whose means are judged.
POPULATION = "population"


class StudyDesign(NamedTuple):
    # Or sessions, in a robust design.
    added_occasions: int
    # Times the present effort, on every occasion.
    effort: float


@dataclass(frozen=True)
class Performance:
    """Over the simulated studies that gave an estimate with an interval."""

    truth: float
    studies: int
    answered: float
    # The median error and the median width, in the quantity's own unit.
    bias: float
    width: float
    coverage: Estimate[float]


@dataclass(eq=False)
class Trial:
    """One design, its truth, and the studies that have been simulated so far."""

    design: StudyDesign
    occasions: int
    likelihood: Likelihood
    point: Floats
    entrants: Records
    kept_share: float
    profiles: Profiles
    truths: dict[str, float]
    found: list[dict[str, Estimate[float]]] = field(default_factory=list)

    def add_study(self, random: np.random.Generator) -> Steps[None]:
        source = self.likelihood
        data = yield from simulate(source, self.point, self.entrants, self.kept_share, random)
        found = dict.fromkeys(self.truths, Estimate(np.nan))
        if data.recaptures and _count_groups(data) == _count_groups(source.family.encounters):
            fit = yield from fit_model(Likelihood(source.family.on(data), source.model))
            found = _measure(fit, source.family, self.profiles, list(self.truths))
        self.found.append(found)

    def performance(self, target: str) -> Performance:
        truth, found = self.truths[target], Estimate.stack(own[target] for own in self.found)
        found = found[np.isfinite(found.high)]
        hits, count = np.sum((found.low <= truth) & (truth <= found.high)), len(found.value)
        bias, width = (
            float(np.median(own)) if count else np.nan
            for own in (found.value - truth, found.high - found.low)
        )
        coverage = binomial_interval(float(hits), float(count))
        return Performance(truth, len(self.found), count / len(self.found), bias, width, coverage)


def _count_groups(data: Encounters) -> int:
    return len(np.unique(getattr(data.traits.get(GROUP), "codes", 0)))


def _measure(
    fit: Fit, design: Family, profiles: Profiles, targets: Sequence[str]
) -> dict[str, Estimate[float]]:
    """Means are weighted as in the design, so that every study estimates the same truth."""
    family, outputs, found = fit.likelihood.family, predict(fit, profiles), {}
    for name in targets:
        if name != POPULATION:
            found[name] = mean_output(design, name, outputs[name], profiles)
        elif isinstance(family, Popan):
            found[name] = popan_abundance(fit, family).with_limits.at(0, 0)
        else:
            found[name] = closed_abundance(fit).with_limits.at(0)
    return found


def _periods(data: Encounters) -> Ints:
    return np.arange(data.occasions) if data.session is None else data.session


def list_designs(data: Encounters) -> list[StudyDesign]:
    """The study as it is, and with 1.5 and 2 times the effort, and the occasions."""
    count = int(_periods(data)[-1]) + 1
    longer = (StudyDesign(added, 1) for added in ((count + 1) // 2, count))
    return [*(StudyDesign(0, effort) for effort in (1, 1.5, 2)), *longer]


def plan_trial(fit: Fit, design: StudyDesign, targets: Sequence[str]) -> Trial:
    """Added occasions repeat the study's inner ones, with their rates and their new animals.

    More effort e raises p to 1 − (1 − p)ᵉ, and marks more animals to match.
    """
    family, old = fit.likelihood.family, fit.likelihood.family.encounters
    source, session = _repeat_occasions(_periods(old), design.added_occasions)
    data = _first_captures(fit, source, None if old.session is None else session)
    likelihood = Likelihood(family.on(data), fit.likelihood.model)
    point = _carry_over(fit, likelihood, source, design.effort)
    traits = [name for name in data.traits if name == GROUP or name in likelihood.traits]
    entrants = likelihood.family.records(traits).blanked(UNKNOWN).merged()
    expected = entrants.count * (design.effort if family.starts_at_release else 1)
    entrants = replace(entrants, count=np.diff(expected.cumsum().round(), prepend=0))
    profiles = list_profiles(likelihood.family, likelihood.model.variables())
    certain = replace(
        fit, likelihood=likelihood, point=point, ridges=(), root=np.zeros((len(point), 1))
    )
    means = [name for name in targets if name != POPULATION]
    rates = _measure(certain, likelihood.family, profiles, means)
    truths = {n: rates[n].value if n in rates else float(entrants.count.sum()) for n in targets}
    is_kept = (old.frequency < 0) & ((old.last > old.first) | (not family.starts_at_release))
    captures = old.recaptures + old.count.sum() * (not family.starts_at_release)
    kept_share = float(old.count @ is_kept / captures)
    return Trial(
        design, int(session[-1]) + 1, likelihood, point, entrants, kept_share, profiles, truths
    )


def _repeat_occasions(period: Ints, added: int) -> tuple[Ints, Ints]:
    """The old occasion behind each of a longer study's, and its period. The last stays last."""
    last = int(period[-1])
    order = [*range(last), *np.resize(np.arange(min(1, last - 1), last), added), last]
    members = [np.flatnonzero(period == own) for own in order]
    return np.concatenate(members), np.arange(len(order)).repeat(list(map(len, members)))


def _first_captures(fit: Fit, source: Ints, session: Ints | None) -> Encounters:
    """The animals that the longer study would start with, seen or not."""
    likelihood, family = fit.likelihood, fit.likelihood.family
    old, records = family.encounters, family.records(likelihood.traits)
    if (unseen := family.unseen(records)) is None:
        count = old.count * old.released[np.arange(len(records)), old.first]
    else:
        order = np.argsort(unseen.first, kind="stable")
        log_detected = likelihood.detection(fit.point[None], likelihood.bind(unseen.take(order)))[0]
        count = old.count * np.exp(-log_detected[0, order.argsort()])
    is_copied = old.first[:, None] == source
    if not family.is_open:
        is_copied &= is_copied.cumsum(axis=1) == 1
    row, occasion = np.nonzero(is_copied)
    seen = np.tile(old.sampled[source].any(axis=1).astype(np.int8) - 1, (len(row), 1))
    seen[np.arange(len(row)), occasion] = records.state[row] + 1
    return Encounters(
        seen,
        count[row],
        old.gaps[source[:-1]],
        {name: take_variable(own, row) for name, own in old.traits.items()},
        {name: take_variable(own, source) for name, own in old.conditions.items()},
        old.sampled[source],
        session,
    )


def _carry_over(fit: Fit, likelihood: Likelihood, source: Ints, effort: float) -> Floats:
    """The point in the new design whose rates come nearest to those that were fitted."""
    old, values, etas = fit.likelihood, sample_values(fit.likelihood), {}
    coefficients = old.coefficients(fit.point[None])[0]
    for name, design in old.designs.items():
        occasions = source[likelihood.family.rates[name].occasions]
        eta = design.matrix(values) @ coefficients[old.slices[name]]
        etas[name] = eta[design.rate.occasions.searchsorted(occasions)]
    if "p" in etas:
        etas["p"] = np.log(np.expm1(effort * np.logaddexp(0, etas["p"].clip(-25, 25))))
    return np.asarray(project(likelihood, values, etas)[0])
