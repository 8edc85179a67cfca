"""Capture histories, and the m-array, which is all that the open models need of them."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Histories:
    # Shape (histories, occasions).
    caught: Mask
    # How many animals have each history. Negative if they were not released at its last capture.
    frequency: Floats
    group: Ints


@dataclass(frozen=True, eq=False)
class Captures:
    """Counts of shape (groups, occasions), in the notation of Seber (1982)."""

    groups: list[str]
    # n(i); R(i), those released with a mark; and those kept or dead.
    caught: Floats
    released: Floats
    removed: Floats
    # m(i, j): released on occasion i and next caught on j. Shape (groups, occasions, occasions).
    m_array: Floats
    # R(i) and m(i, j) for the animals that had been caught before i, where that is known.
    released_old: Floats | None = None
    m_array_old: Floats | None = None
    histories: Histories | None = None
    # Each occasion's first day, since 1970.
    dates: Floats | None = None
    # The times between occasions, and their unit.
    gaps: Floats | None = None
    unit: str = "interval"

    @property
    def occasions(self) -> int:
        return int(self.caught.shape[1])

    @property
    def intervals(self) -> Floats:
        return np.ones(self.occasions - 1) if self.gaps is None else self.gaps

    @property
    def recaptured(self) -> Floats:
        """m(j) = Σᵢ m(i, j): marked animals caught on each occasion."""
        return np.asarray(self.m_array.sum(axis=1))

    @property
    def returned(self) -> Floats:
        """r(i) = Σⱼ m(i, j): of those released on each occasion, the ones caught again."""
        return np.asarray(self.m_array.sum(axis=2))

    @property
    def missed(self) -> Floats:
        """z(i): caught before and after each occasion, but not on it."""
        return np.cumsum(self.returned - self.recaptured, axis=1) - self.returned


def tally_histories(histories: Histories, groups: list[str]) -> Captures:
    count = histories.caught.shape[1]
    animal, occasion = np.nonzero(histories.caught)
    weight, cell = abs(histories.frequency)[animal], histories.group[animal] * count + occasion
    has_next = np.append(animal[1:] == animal[:-1], False)[: len(animal)]
    is_old = np.roll(has_next, 1)
    lost = ~has_next & (histories.frequency[animal] < 0)
    pair = cell * count + np.roll(occasion, -1)

    def total(rows: Mask, index: Ints = cell, *more: int) -> Floats:
        shape = (len(groups), count, *more)
        return (
            np.bincount(index[rows], weight[rows], int(np.prod(shape))).reshape(shape).astype(float)
        )

    released, removed = total(~lost), total(lost)
    return Captures(
        groups,
        released + removed,
        released,
        removed,
        m_array=total(has_next, pair, count),
        released_old=total(~lost & is_old),
        m_array_old=total(has_next & is_old, pair, count),
        histories=histories,
    )
