"""A column of typed text, stored as small integers that point into a list of words."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from crabwise.core.common.array_cache import read_only
from crabwise.core.common.arrays import Array, Ints, Mask
from crabwise.core.common.steps import Steps, finish, map_steps

_BATCH = 4096
_SAMPLE = 400
WordReader = Callable[[list[str]], tuple[Array, ...]]


class Cells:
    """Immutable, so the worker reads it without locks.

    An edit only ever appends to the words, so values cached by `read` stay valid for every later
    version, and a changed cell costs the parsing of one word.
    """

    __slots__ = ("_digest", "_labels", "_read", "_word_count", "codes", "words")

    def __init__(
        self,
        codes: NDArray[np.int32],
        words: Array,
        read: dict[Hashable, tuple[Array, ...]] | None = None,
    ) -> None:
        self.codes = codes
        self.words = words
        self._read = dict(read or {})
        self._digest = b""
        self._word_count: int | None = None
        self._labels: dict[Hashable, tuple[Array, ...]] = {}

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Cells":
        builder = CellsBuilder()
        builder.extend(list(texts))
        return builder.cells()

    @classmethod
    def blank(cls, length: int) -> "Cells":
        return cls(np.zeros(length, np.int32), np.array([""], dtype=object))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, position: int) -> str:
        text: str = self.words[self.codes[position]]
        return text

    def __repr__(self) -> str:
        return f"Cells.of({self.texts()!r})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Cells) or len(self) != len(other):
            return False
        if self is other or not len(self):
            return True
        # After an edit, the first differing code nearly always shows a differing text.
        first = int((self.codes != other.codes).argmax())
        return self[first] == other[first] and self.texts() == other.texts()

    def __hash__(self) -> int:
        return hash(self.digest())

    def texts(self) -> list[str]:
        texts: list[str] = self.words[self.codes].tolist()
        return texts

    def digest(self) -> bytes:
        """A hash of the texts, which does not depend on their codes."""
        if not self._digest:
            self._digest = blake2b(repr(self.texts()).encode(), digest_size=16).digest()
        return self._digest

    def distinct(self) -> list[str]:
        """The words that some cell holds."""
        used = np.zeros(len(self.words), bool)
        used[self.codes] = True
        words: list[str] = self.words[used].tolist()
        return words

    def count_words(self) -> int:
        """The length of `distinct`."""
        if self._word_count is None:
            self._word_count = int(np.count_nonzero(np.bincount(self.codes)))
        return self._word_count

    def take(self, rows: Ints | Mask | slice) -> "Cells":
        return Cells(self.codes[rows], self.words, self._read)

    def compact(self) -> "Cells":
        """The same texts without the words that no cell holds."""
        used, codes = np.unique(self.codes, return_inverse=True)
        return Cells(codes.astype(np.int32), self.words[used])

    def concat(self, other: "Cells") -> "Cells":
        """These cells followed by the other's."""
        codes = np.concatenate([self.codes, other.codes + np.int32(len(self.words))])
        return Cells(codes, np.concatenate([self.words, other.words]), self._read)

    def replace_at(self, positions: Ints, other: "Cells") -> "Cells":
        codes = self.codes.copy()
        codes[positions] = other.codes + np.int32(len(self.words))
        return Cells(codes, np.concatenate([self.words, other.words]), self._read)

    def map_texts(self, rewrite: Callable[[str], str]) -> "Cells":
        return Cells(self.codes, np.array([rewrite(word) for word in self.words], dtype=object))

    def relabel(self, labels: Mapping[str, str]) -> "Cells":
        """A copy in which each text found in `labels`, ignoring padding, is replaced."""
        return self.map_texts(lambda text: labels.get(text.strip(), text))

    def read(self, key: Hashable, reader: WordReader) -> tuple[Array, ...]:
        """Apply `reader` to the words and give its results by cell. They are cached under `key`.

        Texts come as the same read-only arrays each time, so that work on them can be cached too.
        """
        if key in self._labels:
            return self._labels[key]
        by_cell = tuple(map(self._expand_to_cells, finish(self.read_words(key, reader))))
        if by_cell[0].dtype == object:
            self._labels[key] = tuple(map(read_only, by_cell))
        return by_cell

    def read_words(self, key: Hashable, reader: WordReader) -> Steps[tuple[Array, ...]]:
        """The slow part of `read`, which then finds it done."""
        known = self._read.get(key) or reader([])
        if starts := range(len(known[0]), len(self.words), _BATCH):
            parts = yield from map_steps(
                lambda start: reader(self.words[start : start + _BATCH].tolist()), starts
            )
            known = tuple(np.concatenate(arrays) for arrays in zip(known, *parts, strict=True))
            self._read[key] = known
        return known

    def _expand_to_cells(self, by_word: Array) -> Array:
        # Mostly every word is filled and none is unreadable, and then nothing need be looked up.
        if by_word.dtype == bool and (is_true := by_word.any()) == by_word.all():
            return np.full(len(self), is_true)
        return by_word.take(self.codes)

    def filled(self) -> Mask:
        """Which cells hold anything but white space."""
        return self.read("filled", _mark_filled)[0]


def _mark_filled(words: list[str]) -> tuple[Mask]:
    if all(map(str.strip, words)):
        return (np.ones(len(words), bool),)
    return (np.array([bool(word.strip()) for word in words]),)


class _WordIndex(dict[str, int]):
    """Maps each word to its index in a list, appending it when it is new."""

    def __init__(self, words: list[str]) -> None:
        self._words = words

    def __missing__(self, word: str) -> int:
        self[word] = code = len(self._words)
        self._words.append(word)
        return code


class CellsBuilder:
    """Gathers a column a piece at a time, so that a large file is never held cell by cell."""

    def __init__(self, blanks: int = 0) -> None:
        self._words: list[str] = []
        self._codes_by_word = _WordIndex(self._words)
        self._codes: list[NDArray[np.int32]] = []
        self.extend([""] * blanks)

    def extend(self, texts: Sequence[str]) -> None:
        sample = texts[:_SAMPLE]
        if (
            len(sample) == _SAMPLE
            and sample[-1] not in self._codes_by_word
            and len(set(sample)) > 0.95 * _SAMPLE
        ):
            # Tags and fine measurements hardly repeat, so looking them up would save nothing.
            codes = np.arange(len(self._words), len(self._words) + len(texts), dtype=np.int32)
            self._words += texts
        else:
            codes = np.fromiter(map(self._codes_by_word.__getitem__, texts), np.int32, len(texts))
        self._codes.append(codes)

    def cells(self) -> Cells:
        return Cells(
            np.concatenate(self._codes), np.fromiter(self._words, object, len(self._words))
        )
