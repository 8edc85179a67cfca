"""What a family of models has to say for itself: its rates, its chain and its closing term."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Literal, Self

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.recapture.models.encounters import (
    UNKNOWN,
    Encounters,
    Records,
    Variable,
    take_variable,
)
from crabwise.core.recapture.models.likelihood import Likelihood
from crabwise.core.recapture.models.links import Link, modelled_gaps
from crabwise.core.recapture.models.recursion import Chain, Recursion
from crabwise.core.recapture.models.terms import TIME, TREND, Formula, Model, Rate, numbered_factor
from crabwise.core.stats.design import Covariate, Factor
from crabwise.core.stats.newton import Evaluation

Rates = Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class Output:
    """A quantity that is reported for each occasion, and perhaps for each state or pair."""

    # The rates that it follows from.
    rates: tuple[str, ...]
    occasions: Ints
    # "survival" is a chance over the mean gap, and "rate" has no upper bound.
    kind: Literal["chance", "survival", "rate"] = "chance"
    # What each step along its first axis counts for in a mean over the study.
    weights: Floats | None = None
    # For one that belongs to a gap: the occasion at which each ends.
    ends: Ints | None = None
    # It differs between occasions whatever the model.
    is_by_time: bool = False


class Family(ABC):
    """Rates, and derivatives by them, have shape (*cells, points, rows).

    In a chain, a rate that is the same at all times may have only one step along its first axis.
    """

    # Whether animals are followed from their release, and what led up to it is not modelled.
    starts_at_release: ClassVar[bool] = False
    is_open: ClassVar[bool] = True

    def __init__(self, encounters: Encounters) -> None:
        self.encounters = encounters
        self._merged: dict[object, Records] = {}

    def on(self, encounters: Encounters) -> Self:
        """The same family for another study."""
        other = copy(self)
        for name in list(vars(other)):
            if isinstance(getattr(type(self), name, None), cached_property):
                delattr(other, name)
        Family.__init__(other, encounters)
        return other

    @property
    @abstractmethod
    def states(self) -> int:
        """How many hidden ones there are."""

    @property
    @abstractmethod
    def rates(self) -> Mapping[str, Rate]:
        """By symbol."""

    @property
    @abstractmethod
    def outputs(self) -> Mapping[str, Output]: ...

    @property
    @abstractmethod
    def sample_size(self) -> float:
        """The n of AICc, as Program MARK counts it."""

    @abstractmethod
    def records(self, traits: Sequence[str]) -> Records: ...

    @abstractmethod
    def chain(self, rates: Rates, records: Records) -> Chain: ...

    @abstractmethod
    def gradient(self, rates: Rates, records: Records, run: Recursion) -> dict[str, Floats]:
        """∂lnP by each rate of the chain."""

    @abstractmethod
    def report(self, rates: Rates) -> dict[str, Floats]:
        """The outputs that these rates give."""

    @abstractmethod
    def starts(self, model: Model) -> list[Mapping[str, Floats | float]]:
        """η for each rate's cells, at each point that the search starts from."""

    @property
    def mean_gap(self) -> float:
        """The time that survival is reported over."""
        return float(self.encounters.gaps.mean())

    def formulas(self, model: Model) -> Mapping[str, Formula]:
        """The model's, and those that go without saying."""
        return model.formulas

    def flag(self, name: str, records: Records) -> Mask:
        """Shape (occasions of the rates that take it, rows)."""
        raise NotImplementedError

    def unseen(self, records: Records) -> Records | None:
        """For each row, the history that would have left no record, if there is one."""
        return None

    def add_closing_term(self, model: Likelihood, points: Floats, total: Evaluation) -> Evaluation:
        return total

    def merged_records(self, traits: Sequence[str], flags: Sequence[str]) -> Records:
        if (key := frozenset(traits)) not in self._merged:
            self._merged[key] = self.records(traits).merged()
        return self._merged[key]

    def probes(self, model: Likelihood) -> Records:
        """Histories that the design allows, varied enough to show all that it can tell apart."""
        starts = self.representatives(model.records.blanked(UNKNOWN).merged())
        rows = starts.take(np.arange(len(starts)).repeat(2 * model.size + 10))
        occasion, sampled = (
            np.arange(len(rows.seen))[:, None],
            rows.sampled.any(axis=1, keepdims=True),
        )
        # Any histories will do that are not special, so the seed is of no account.
        random = np.random.default_rng(0)
        caught = random.random(rows.seen.shape) < random.uniform(0.1, 0.8, len(rows))
        seen = np.where((occasion >= rows.first) & sampled, caught, UNKNOWN).astype(np.int8)
        rows = replace(rows, seen=seen)
        unseen = self.unseen(rows)
        return rows if unseen is None else rows.take(((seen > 0) & (unseen.seen == 0)).any(axis=0))

    def representatives(self, records: Records) -> Records:
        """One row for each start and each combination of labels, whatever its measurements."""
        traits = self.encounters.traits
        labels = [own for name, own in records.traits.items() if isinstance(traits[name], Factor)]
        keys = np.column_stack([records.first, records.state, records.is_new, *labels])
        return records.take(np.unique(keys, axis=0, return_index=True)[1])

    def rate_over(
        self,
        link: Link,
        occasions: Ints,
        *more: int,
        own: Mapping[str, tuple[int, Variable]] = {},
        flags: tuple[str, ...] = (),
        parts: Ints | None = None,
    ) -> Rate:
        """A rate with cells for these occasions and along `more` axes, and the usual variables.

        `own` has further ones, each with the axis that it runs along.
        """
        shape, times = (len(occasions), *more), np.append(0, self.encounters.gaps.cumsum())
        elapsed = times[occasions] - times[occasions[0]]
        variables: dict[str, tuple[int, Variable]] = {
            name: (0, take_variable(variable, occasions))
            for name, variable in self.encounters.conditions.items()
        }
        variables[TIME] = 0, numbered_factor(np.arange(len(occasions)))
        variables[TREND] = 0, Covariate(elapsed, float(elapsed.mean()), float(elapsed.std()) or 1.0)
        index = np.indices(shape).reshape(len(shape), -1)
        cells = {n: take_variable(v, index[axis]) for n, (axis, v) in {**variables, **own}.items()}
        for name, variable in cells.items():
            if isinstance(variable, Covariate) and variable.values.ndim > 1:
                # It has a value for each site too.
                cells[name] = replace(
                    variable, values=variable.values[np.arange(index.shape[1]), index[1]]
                )
        return Rate(link, shape, occasions, cells, flags, parts=parts)

    @cached_property
    def rough_capture(self) -> float:
        """The share caught of those known to be there, which is near enough to start from."""
        data = self.encounters
        times, spans = data.caught.sum(axis=1), data.last - data.first
        caught, known = data.count @ np.maximum(times - 2, 0), data.count @ np.maximum(spans - 1, 0)
        return float(np.clip((caught + 0.4) / (known + 1), 0.03, 0.9))

    @cached_property
    def rough_rates(self) -> tuple[float, float]:
        """Logits of survival per unit of time, and of capture."""
        data, capture = self.encounters, self.rough_capture
        # With time enough, a release is seen again with chance φp/(1 − φ(1 − p)).
        again = (data.recaptures + 0.5) / (data.count @ data.released[:, :-1].sum(axis=1) + 1)
        survival = np.clip(1.1 * again / (capture + again * (1 - capture)), 0.4, 0.9)
        return logit(float(survival) ** (1 / modelled_gaps(data.gaps).mean())), logit(capture)


def logit(chance: float) -> float:
    return float(np.log(chance / (1 - chance)))


def over_mean_gap(survival: Floats, gaps: Floats) -> Floats:
    return np.asarray(survival ** (gaps.mean() / gaps).reshape(-1, *[1] * (survival.ndim - 1)))


def all_but_last(weights: Floats) -> Floats:
    """For a mean over the study: some models cannot tell the last survival from capture."""
    return np.append(weights[:-1], 0) if len(weights) > 1 else weights


def empty_chain(
    states: int, records: Records, *moving: Array, is_steady: bool = False
) -> tuple[Floats, Floats]:
    """Transitions of zeros, with rows only if one of `moving` has them; and emissions unseen.

    If `is_steady`, one transition stands for all the gaps.
    """
    count, points = len(records.seen), moving[0].shape[-2]
    rows = max(own.shape[-1] for own in moving)
    transitions = np.zeros((1 if is_steady else count - 1, states, states, points, rows))
    emissions = np.empty((count, states, points, len(records)))
    emissions[:] = records.unseen
    return transitions, emissions
