"""What a study recorded of its marked animals, and the rows that a chain is run over."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.stats.design import Covariate, Factor
from crabwise.core.stats.groups import group_sums

# In a history, beside 0 for missed and 1, 2, … for caught in that state: nothing is known.
UNKNOWN = -1
Variable = Factor | Covariate


def values_of(variable: Variable) -> Array:
    return variable.codes if isinstance(variable, Factor) else variable.values


def take_variable(variable: Variable, rows: Array) -> Variable:
    """With the same levels, or the same centre and scale."""
    if isinstance(variable, Factor):
        return replace(variable, codes=variable.codes[rows])
    return replace(variable, values=variable.values[rows])


@dataclass(frozen=True, eq=False)
class Encounters:
    # Shape (histories, occasions). Every history has a capture.
    seen: Array
    # How many animals have each. Negative if they were not released at its last capture.
    frequency: Floats
    # The time from each occasion to the next, in the unit that survival is stated for.
    gaps: Floats
    # By name: what is known of each history's animals, and of each occasion. A measurement
    # of the occasions may have shape (occasions, states).
    traits: Mapping[str, Variable] = field(default_factory=dict)
    conditions: Mapping[str, Variable] = field(default_factory=dict)
    # Where an animal could be caught, shape (occasions, states). By default, one state, always.
    visited: Mask | None = None
    # In a robust design: each occasion's session, from 0.
    session: Ints | None = None

    @property
    def occasions(self) -> int:
        return int(self.seen.shape[1])

    @cached_property
    def sampled(self) -> Mask:
        """Shape (occasions, states)."""
        anywhere = (self.seen != UNKNOWN).any(axis=0)[:, None]
        return np.asarray(anywhere if self.visited is None else anywhere & self.visited)

    @cached_property
    def caught(self) -> Mask:
        return np.asarray(self.seen > 0)

    @cached_property
    def count(self) -> Floats:
        return np.abs(self.frequency)

    @cached_property
    def first(self) -> Ints:
        return np.asarray(self.caught.argmax(axis=1))

    @cached_property
    def last(self) -> Ints:
        return np.asarray(self.occasions - 1 - self.caught[:, ::-1].argmax(axis=1))

    @cached_property
    def released(self) -> Mask:
        """Shape (histories, occasions)."""
        is_end = (self.frequency < 0)[:, None] & (np.arange(self.occasions) == self.last[:, None])
        return np.asarray(self.caught & ~is_end)

    @property
    def recaptures(self) -> float:
        return float(self.count @ (self.caught.sum(axis=1) - 1))

    def records(self, first: Ints, traits: Collection[str]) -> "Records":
        """Whole histories, each starting on `first`, and ending where its animals were kept."""
        occasion = np.arange(self.occasions)[:, None]
        is_outside = (occasion < first) | ((occasion > self.last) & (self.frequency < 0))
        return Records(
            np.where(is_outside, np.int8(UNKNOWN), self.seen.T),
            first,
            self.seen[np.arange(len(first)), self.first] - 1,
            np.ones(len(first), bool),
            self.count,
            {name: values_of(self.traits[name]) for name in traits},
            self.sampled,
        )


@dataclass(frozen=True, eq=False)
class Records:
    """Histories, or stretches of them. Arrays have shape (rows,), but `seen` (occasions, rows)."""

    seen: Array
    # Where the chain starts, in which observed state, and whether the animal was new then.
    first: Ints
    state: Array
    is_new: Mask
    count: Floats
    traits: Mapping[str, Array]
    sampled: Mask

    def __len__(self) -> int:
        return len(self.first)

    def take(self, rows: Array | slice) -> "Records":
        first, state, is_new = self.first[rows], self.state[rows], self.is_new[rows]
        traits = {name: values[rows] for name, values in self.traits.items()}
        seen = np.ascontiguousarray(self.seen[:, rows])
        return Records(seen, first, state, is_new, self.count[rows], traits, self.sampled)

    def merged(self) -> "Records":
        """Identical rows as one, in the order of their first occasions."""
        if not len(self):
            return self
        others = np.column_stack([self.first, self.state, self.is_new, *self.traits.values()])
        parts = (np.ascontiguousarray(part).view(np.uint8) for part in (self.seen.T, others))
        table = np.hstack(list(parts))
        keys = table.view(f"V{table.shape[1]}").ravel()
        _, rows, which = np.unique(keys, return_index=True, return_inverse=True)
        order = np.argsort(self.first[rows], kind="stable")
        return replace(self.take(rows[order]), count=group_sums(which, self.count)[order])

    def blanked(self, last: Ints | int) -> "Records":
        """With every animal missed up to this occasion, and nothing known after it."""
        occasion = np.arange(len(self.seen))[:, None]
        is_inside = (
            (occasion >= self.first) & (occasion <= last) & self.sampled.any(axis=1, keepdims=True)
        )
        return replace(self, seen=is_inside.astype(np.int8) - 1)

    @cached_property
    def signs(self) -> Floats:
        """A record's chance in each state that can be caught is `unseen` + `signs`·p.

        Shape (occasions, states, 1, rows).
        """
        seen, states = self.seen[:, None], np.arange(1, self.sampled.shape[1] + 1)[:, None]
        return np.asarray(
            ((seen == states) * 1.0 - (seen == 0) * self.sampled[..., None])[:, :, None]
        )

    @cached_property
    def unseen(self) -> Floats:
        """1 where no capture was recorded. Shape (occasions, 1, 1, rows)."""
        return np.asarray((self.seen <= 0)[:, None, None] * 1.0)
