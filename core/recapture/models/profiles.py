"""The kinds of animal that rates are reported for, and one model's rates for them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, safe_divide
from crabwise.core.recapture.models.encounters import Variable
from crabwise.core.recapture.models.family import Family
from crabwise.core.recapture.models.fitting import Fit
from crabwise.core.recapture.models.links import is_inside
from crabwise.core.recapture.models.terms import FLAGS, GROUP
from crabwise.core.stats.design import Factor
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import logit_interval, lognormal_interval
from crabwise.core.stats.linearised import Linearised


@dataclass(frozen=True, eq=False)
class Profiles:
    """Each combination of labels that occurs, with measurements at their means, as in MARK.

    All have shape (profiles,). Each flag that a model has doubles them, off and then on.
    """

    values: Mapping[str, Array]
    # The variables that tell them apart.
    labels: tuple[str, ...]
    flags: tuple[str, ...]
    # Their releases, and the first occasion on which they have rates.
    weights: Floats
    earliest: Ints

    def __len__(self) -> int:
        return len(self.weights)

    def take(self, rows: Array) -> "Profiles":
        values = {name: own[rows] for name, own in self.values.items()}
        return replace(
            self, values=values, weights=self.weights[rows], earliest=self.earliest[rows]
        )

    def is_plain(self, but: str = "") -> Array:
        """Whether every flag is off, but perhaps this one."""
        off = [self.values[flag] == 0 for flag in self.flags if flag != but]
        return np.asarray(np.all([np.ones(len(self), bool), *off], axis=0))


def list_profiles(family: Family, variables: Iterable[str]) -> Profiles:
    data, used = family.encounters, [GROUP, *variables]
    traits = {name: data.traits[name] for name in used if name in data.traits}
    labels = {name: own.codes for name, own in traits.items() if isinstance(own, Factor)}
    codes = np.column_stack([0 * data.first, *labels.values()])
    _, rows, which = np.unique(codes, axis=0, return_index=True, return_inverse=True)
    releases = data.count * data.released[:, :-1].sum(axis=1)
    earliest = np.full(len(rows), data.occasions if family.starts_at_release else 0)
    np.minimum.at(earliest, which[releases > 0], data.first[releases > 0])
    values = {
        name: own.codes[rows] if isinstance(own, Factor) else np.full(len(rows), own.centre)
        for name, own in traits.items()
    }
    flags = tuple(flag for flag in FLAGS if flag in used)
    profiles = Profiles(values, tuple(labels), flags, np.bincount(which, releases) * 1.0, earliest)
    for flag in flags:
        both = profiles.take(np.tile(np.arange(len(profiles)), 2))
        profiles = replace(both, values={**both.values, flag: np.repeat([0, 1], len(profiles))})
    return profiles


def predict(fit: Fit, profiles: Profiles) -> dict[str, Linearised]:
    """Each output that the model has, of shape (*cells, profiles)."""
    likelihood, shapes = fit.likelihood, dict[str, tuple[int, ...]]()
    designs = {name: own.bind(profiles.values, {}) for name, own in likelihood.designs.items()}

    def flattened(points: Floats) -> Floats:
        parts = []
        for name, own in likelihood.family.report(likelihood.rates(points, designs)).items():
            shapes[name] = (*own.shape[:-2], len(profiles))
            whole = np.broadcast_to(own.swapaxes(-1, -2), (*shapes[name], len(points)))
            parts.append(whole.reshape(-1, len(points)))
        return np.vstack(parts)

    every, start, found = fit.linearise(flattened), 0, {}
    for name, shape in shapes.items():
        own = every[start : (start := start + int(np.prod(shape)))]
        value, loadings = own.value.reshape(shape), own.loadings.reshape(*shape, -1)
        is_rate = likelihood.family.outputs[name].kind == "rate"
        is_free = is_inside(
            np.minimum(abs(value), 0.5) if is_rate else np.where(value > 1.001, 0.5, value)
        )
        # A search that did not settle knows nothing of its errors.
        loadings = loadings * (is_free & fit.converged)[..., None]
        found[name] = Linearised(np.where(is_free, value, value.round()), loadings)
    return found


def mean_weights(family: Family, name: str, profiles: Profiles, shape: tuple[int, ...]) -> Floats:
    """What each cell of an output counts for in its mean. Sites count by their captures."""
    output, data = family.outputs[name], family.encounters
    by_time = np.ones(shape[0]) if output.weights is None else output.weights
    # A kind of animal has no rates before its first release.
    is_out = np.arange(shape[0])[:, None] >= profiles.earliest
    weights = by_time[:, None] * is_out * profiles.weights
    weights = weights.reshape(shape[0], *[1] * (len(shape) - 2), -1)
    if len(shape) > 2:
        by_site = [data.count @ (data.seen == site + 1).sum(axis=1) for site in range(shape[1])]
        weights = weights * np.reshape(by_site, (-1, *[1] * (len(shape) - 2)))
    return np.broadcast_to(weights, shape)


def with_limits(family: Family, name: str, rates: Estimate[Floats]) -> Estimate[Floats]:
    """Logit intervals, or log-normal ones for a rate. Survival is then put per unit of time."""
    kind = family.outputs[name].kind
    if kind == "rate":
        return lognormal_interval(rates.value, rates.se)
    # Round-off can take a mean of ones past 1.
    value = np.where(abs(rates.value - 1) < 1e-9, 1, rates.value)
    chances = logit_interval(value, np.where(value > 1, np.nan, rates.se))
    if kind == "chance":
        return chances
    power = 1 / family.mean_gap
    return chances.transformed(lambda own: own**power, power * safe_divide(value**power, value))


def mean_output(
    family: Family, name: str, found: Linearised, profiles: Profiles
) -> Estimate[float]:
    """One model's, over the whole study."""
    weights = mean_weights(family, name, profiles, found.value.shape) * profiles.is_plain()
    return with_limits(family, name, found.mean(weights[None]).estimate).at(0)


def find_variable(family: Family, rate: str, name: str) -> Variable | None:
    """None for a flag."""
    return family.rates[rate].variables.get(name) or family.encounters.traits.get(name)


def effect_at(fit: Fit, output: str, name: str, x: Array, profiles: Profiles) -> Estimate[Floats]:
    """An output at these values or codes of a variable, averaged over the occasions and labels."""
    family, plain = fit.likelihood.family, profiles.take(profiles.is_plain())
    points = []
    for piece in np.array_split(x, min(len(plain), len(x))):
        rows = plain.take(np.tile(np.arange(len(plain)), len(piece)))
        rows = replace(rows, values={**rows.values, name: piece.repeat(len(plain))})
        own = predict(fit, rows)[output]
        weights = mean_weights(family, output, rows, own.value.shape)
        points.append(own.mean(np.array([weights * (rows.values[name] == at) for at in piece])))
    value, loadings = (
        np.concatenate([getattr(p, n) for p in points]) for n in ("value", "loadings")
    )
    return with_limits(family, output, Linearised(value, loadings).estimate)
