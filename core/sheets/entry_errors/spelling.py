"""Labels that may be another one, misspelt. The search grows in step with the number of labels."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache
from string import ascii_letters, digits

import numpy as np

from crabwise.core.common.arrays import Array, Mask
from crabwise.core.common.text import quote
from crabwise.core.sheets.findings import Finding, Repair
from crabwise.core.sheets.sheet import Column

_SHORTEST, _LONGEST, _MANY = 4, 60, 2000
# Letters that are typed or read for digits.
_AS_DIGITS = str.maketrans("OoIl", "0011")
_BESIDE_DIGIT = re.compile(r"[OoIl](?:(?<=[0-9].)|(?=[0-9]))")
_SHAPE = str.maketrans(ascii_letters + digits, "a" * len(ascii_letters) + "9" * len(digits))
_WORD = re.compile(r"[^\W\d_]+")


def misspelt(column: Column, labels: Array, kept: Mask, is_code: bool) -> Iterator[Finding]:
    """Codes, such as tags, are only searched for letters in place of digits."""
    suspects = column.cells.read("letter by digit", _have_letter_by_digit)[0] & kept
    # Where nearly every one of thousands of rows has a name of its own, the names are codes.
    names = int(np.count_nonzero(np.bincount(column.cells.codes)))
    is_code = is_code or names > max(0.8 * len(kept), _MANY)
    if is_code and not suspects.any():
        return
    tally = _tally(column, labels, kept)
    meant = _meant_as_digits(tally, set(labels[suspects].tolist()))
    meant |= {} if is_code else _commoner_spellings(tuple(tally.most_common()))
    if not meant:
        return

    def reason(at: int) -> str:
        label, other = quote(labels[at]), quote(meant[labels[at]])
        if is_code:
            return f"{label} has a letter where the others have a digit. It may be {other}."
        return f"{label} is spelt almost like {other}, but makes a separate group."

    yield Finding(
        "query",
        np.fromiter(map(meant.__contains__, labels), bool) & kept,
        (column.heading.id,),
        reason,
        lambda at: Repair.respelling(column.heading.id, labels[at], meant[labels[at]]),
    )


def _tally(column: Column, labels: Array, kept: Mask) -> Counter[str]:
    # Cells with one code have one label, and codes are much quicker to count.
    codes = column.cells.codes[kept]
    counts, rows_of = np.bincount(codes), np.zeros(len(column.cells.words), np.int64)
    rows_of[codes] = np.flatnonzero(kept)
    tally, used = Counter[str](), np.flatnonzero(counts)
    for label, count in zip(labels[rows_of[used]].tolist(), counts[used].tolist(), strict=True):
        tally[label] += count
    del tally[""]
    return tally


def _have_letter_by_digit(words: list[str]) -> tuple[Array]:
    everything = "\n".join(words)
    if not any(letter in everything for letter in "OoIl"):
        return (np.zeros(len(words), bool),)
    return (np.array([bool(_BESIDE_DIGIT.search(word)) for word in words]),)


def _meant_as_digits(tally: Mapping[str, int], suspects: set[str]) -> dict[str, str]:
    """`A1O` is `A10` if more labels have that pattern of letters and digits."""
    if not suspects:
        return {}
    shapes = Counter(label.translate(_SHAPE) for label in tally)
    meant = {}
    for label in suspects:
        mended = _BESIDE_DIGIT.sub(lambda found: found[0].translate(_AS_DIGITS), label)
        own, other = shapes[label.translate(_SHAPE)], shapes[mended.translate(_SHAPE)]
        if mended != label and (other >= 2 * own or (own == 1 and mended in tally)):
            meant[label] = mended
    return meant


def _look(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")


# Most edits leave most columns as they were.
@lru_cache(maxsize=16)
def _commoner_spellings(commonest_first: tuple[tuple[str, int], ...]) -> dict[str, str]:
    """Two labels are one key apart if dropping a letter from one or both makes them the same."""
    labels = [label for label, _ in commonest_first]
    counts, looks = np.array([count for _, count in commonest_first]), list(map(_look, labels))
    commonest = dict(zip(reversed(looks), reversed(labels), strict=True))
    meant = {
        own: commonest[look]
        for own, look in zip(labels, looks, strict=True)
        if commonest[look] != own
    }
    if not labels or counts[0] < 2 * counts[-1]:
        return meant
    sizes = np.array([(len(look) + 1) * (_SHORTEST <= len(look) <= _LONGEST) for look in looks])
    remainders = (
        look[:n] + look[n + 1 :]
        for look, size in zip(looks, sizes.tolist(), strict=True)
        for n in range(size)
    )
    # Their hashes take far less room than they do, and sorting brings the like ones together.
    hashes = np.fromiter(map(hash, remainders), np.int64, sizes.sum())
    owners = np.arange(len(labels)).repeat(sizes)
    _, first, which = np.unique(hashes, return_index=True, return_inverse=True)
    commoner = owners[first][which]
    is_rare = counts[commoner] >= 2 * counts[owners]
    for own, other in zip(owners[is_rare].tolist(), commoner[is_rare].tolist(), strict=True):
        if labels[own] not in meant and _is_slip(
            looks[own], looks[other], labels[own], labels[other]
        ):
            meant[labels[own]] = labels[other]
    return meant


def _is_slip(look: str, other_look: str, label: str, other: str) -> bool:
    """One letter changed, added, dropped or swapped, in a word: `Site A` is no slip of `Site B`."""
    start = next(
        (n for n, pair in enumerate(zip(look, other_look, strict=False)) if pair[0] != pair[1]),
        min(len(look), len(other_look)),
    )
    own, its = look[start:], other_look[start:]
    is_swap = own[:2] == its[1::-1] and own[2:] == its[2:]
    if not (is_swap or own[1:] in (its, its[1:]) or own == its[1:]):
        return False
    if any(map(str.isdigit, own[:1] + its[:1])):
        return False
    # A capital at the end of a word is a code too, as in SiteA.
    is_coded = any(
        t[start : start + 1].isupper() and start and not t.isupper() for t in (label, other)
    )
    return not is_coded and any(
        word.start() <= start <= word.end() and len(word[0]) >= _SHORTEST
        for word in _WORD.finditer(other_look)
    )
