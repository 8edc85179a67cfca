"""Capture histories, and the m-array, which is all that Jolly–Seber and the tests of fit need."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.recapture.tags import CaptureLog


@dataclass(frozen=True, eq=False)
class Histories:
    # Shape (histories, occasions).
    caught: Mask
    # How many animals have each history. Negative if they were not released at its last capture.
    frequency: Floats
    group: Ints
    # If any has states or dots: in the shape of `caught`, the code of each one's character.
    symbols: Array | None = None

    def texts(self) -> list[str]:
        codes = self.caught + np.uint8(ord("0")) if self.symbols is None else self.symbols
        whole, count = codes.tobytes().decode(), self.caught.shape[1]
        return [whole[at : at + count] for at in range(0, len(whole), count)]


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

    def pooled(self) -> "Captures":
        """With all its groups as one."""
        names = ("caught", "released", "removed", "m_array", "released_old", "m_array_old")
        counts = {name: getattr(self, name) for name in names}
        sums = {name: own.sum(axis=0)[None] for name, own in counts.items() if own is not None}
        return replace(self, groups=[""], histories=None, **sums)


def tally_histories(histories: Histories, groups: list[str]) -> Captures:
    """The counts and m-array of each group. `groups` names them."""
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


def tally_log(log: CaptureLog, group: Ints, groups: list[str]) -> Captures:
    """`group` is that of each tagged animal, in the order of `log.first_captures`."""
    animals = log.first_captures
    caught = np.zeros((len(animals), len(log.occasions)), bool)
    caught[animals.searchsorted(log.animal[log.tagged]), log.occasions.of_row[log.tagged]] = True
    frequency = np.where(np.isin(animals, log.animal[log.removed]), -1.0, 1.0)
    captures = tally_histories(Histories(caught, frequency, group), groups)
    # Untagged animals only matter to totals over all groups, so the first group holds them.
    captures.caught[0] += log.total(~log.tagged)
    captures.removed[0] += log.total(~log.tagged & log.removed)
    return replace(captures, dates=log.occasions.starts)


def distinct_histories(histories: Histories) -> list[tuple[str, int, int]]:
    """Each history that has a capture, as text, with its group and its summed frequency.

    Animals that were not released are summed apart from those that were.
    """
    totals, frequencies = Counter[tuple[str, int, bool]](), histories.frequency.astype(int).tolist()
    rows = zip(histories.texts(), histories.group.tolist(), frequencies, strict=True)
    for history, group, frequency in rows:
        totals[history, group, frequency < 0] += frequency
    return [
        (history, group, total)
        for (history, group, _), total in sorted(totals.items(), reverse=True)
        if total and history.strip("0.")
    ]
