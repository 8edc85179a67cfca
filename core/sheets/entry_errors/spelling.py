"""Labels that may be misspellings of others. The search takes about linear time."""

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
from crabwise.core.stats.groups import factorize

_MIN_LENGTH, _MAX_LENGTH, _MANY_LABELS = 4, 60, 2000
# Letters that are typed or read for digits.
_AS_DIGITS = str.maketrans("OoIl", "0011")
_BESIDE_DIGIT = re.compile(r"[OoIl](?:(?<=[0-9].)|(?=[0-9]))")
_SHAPE = str.maketrans(ascii_letters + digits, "a" * len(ascii_letters) + "9" * len(digits))
_RANK_ENDING = re.compile(r"(?<=\w{3})(?:oidea|oidae|idae|idea|inae|inea|oida|ida)\b")
_DIGITS = re.compile("[0-9]+")
_WORD = re.compile(r"[^\W\d_]+")


def query_misspellings(
    column: Column, labels: Array, kept: Mask, is_code: bool
) -> Iterator[Finding]:
    """Codes, such as tags, are only searched for letters in place of digits."""
    suspects = column.cells.read("letter by digit", _mark_letter_by_digit)[0] & kept
    # Where nearly every one of thousands of rows has a name of its own, the names are codes.
    is_code = is_code or column.cells.count_words() > max(0.8 * len(kept), _MANY_LABELS)
    if is_code and not suspects.any():
        return
    tally = _count_kept_labels(column, labels, kept)
    corrections = _correct_letters_to_digits(tally, set(labels[suspects].tolist()))
    corrections |= {} if is_code else _find_commoner_spellings(tuple(tally.most_common()))
    if not corrections:
        return

    def reason(at: int) -> str:
        label, other = quote(labels[at]), quote(corrections[labels[at]])
        if is_code:
            return f"{label} has a letter where the others have a digit. It may be {other}."
        return f"{label} is spelt almost like {other}, but makes a separate group."

    yield Finding(
        "query",
        np.fromiter(map(corrections.__contains__, labels), bool) & kept,
        (column.heading.id,),
        reason,
        lambda at: Repair.for_spelling(column.heading.id, labels[at], corrections[labels[at]]),
        topic="spelling",
    )


def _count_kept_labels(column: Column, labels: Array, kept: Mask) -> Counter[str]:
    # Cells with one code have one label, and codes are much quicker to count.
    codes = column.cells.codes[kept]
    counts, row_by_code = np.bincount(codes), np.zeros(len(column.cells.words), np.int64)
    row_by_code[codes] = np.flatnonzero(kept)
    tally, used = Counter[str](), np.flatnonzero(counts)
    for label, count in zip(labels[row_by_code[used]].tolist(), counts[used].tolist(), strict=True):
        tally[label] += count
    del tally[""]
    return tally


def _mark_letter_by_digit(words: list[str]) -> tuple[Array]:
    everything = "\n".join(words)
    if not any(letter in everything for letter in "OoIl"):
        return (np.zeros(len(words), bool),)
    return (np.array([bool(_BESIDE_DIGIT.search(word)) for word in words]),)


def _correct_letters_to_digits(tally: Mapping[str, int], suspects: set[str]) -> dict[str, str]:
    """`A1O` is `A10` if more labels have that pattern of letters and digits."""
    if not suspects:
        return {}
    shapes = Counter(label.translate(_SHAPE) for label in tally)
    corrections = {}
    for label in suspects:
        corrected = _BESIDE_DIGIT.sub(lambda found: found[0].translate(_AS_DIGITS), label)
        label_count = shapes[label.translate(_SHAPE)]
        corrected_count = shapes[corrected.translate(_SHAPE)]
        if corrected != label and (
            corrected_count >= 2 * label_count or (label_count == 1 and corrected in tally)
        ):
            corrections[label] = corrected
    return corrections


def _normalize_label(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")


# Most edits leave most columns as they were.
@lru_cache(maxsize=16)
def _find_commoner_spellings(commonest_first: tuple[tuple[str, int], ...]) -> dict[str, str]:
    """Map each rare spelling to a commoner one that is the same but for case or one typo.

    Candidates are labels that become the same when a letter is dropped from one or both.
    """
    labels = [label for label, _ in commonest_first]
    counts = np.array([count for _, count in commonest_first])
    forms = list(map(_normalize_label, labels))
    commonest = dict(zip(reversed(forms), reversed(labels), strict=True))
    corrections = {
        variant: commonest[form]
        for variant, form in zip(labels, forms, strict=True)
        if commonest[form] != variant
    }
    if not labels or counts[0] < 2 * counts[-1]:
        return corrections
    sizes = np.array(
        [(len(form) + 1) * (_MIN_LENGTH <= len(form) <= _MAX_LENGTH) for form in forms]
    )
    remainders = (
        form[:n] + form[n + 1 :]
        for form, size in zip(forms, sizes.tolist(), strict=True)
        for n in range(size)
    )
    # Hashes take far less memory than the strings, and sorting brings equal ones together.
    hashes = np.fromiter(map(hash, remainders), np.int64, sizes.sum())
    owners = np.arange(len(labels)).repeat(sizes)
    _, first, which = np.unique(hashes, return_index=True, return_inverse=True)
    commoner = owners[first][which]
    # Numbered names are all a digit apart, and that is never taken for a typo.
    letters = factorize(np.array([_DIGITS.sub("", form) for form in forms], object))
    is_rare = (counts[commoner] >= 2 * counts[owners]) & (letters[commoner] != letters[owners])
    for variant, other in zip(owners[is_rare].tolist(), commoner[is_rare].tolist(), strict=True):
        if labels[variant] not in corrections and _is_typo(
            forms[variant], forms[other], labels[variant], labels[other]
        ):
            corrections[labels[variant]] = labels[other]
    return corrections


def _is_typo(form: str, other_form: str, label: str, other: str) -> bool:
    """Whether one letter of a word is changed, added, dropped or swapped.

    `Site A` is not a typo for `Site B`, because the letter stands alone. Nor is the family
    Hyperiidae one for the suborder Hyperiidea.
    """
    (stem, ranks), (other_stem, other_ranks) = (
        _RANK_ENDING.subn("", f) for f in (form, other_form)
    )
    if ranks and other_ranks and stem == other_stem:
        return False
    start = next(
        (n for n, pair in enumerate(zip(form, other_form, strict=False)) if pair[0] != pair[1]),
        min(len(form), len(other_form)),
    )
    tail, other_tail = form[start:], other_form[start:]
    is_swap = tail[:2] == other_tail[1::-1] and tail[2:] == other_tail[2:]
    if not (is_swap or tail[1:] in (other_tail, other_tail[1:]) or tail == other_tail[1:]):
        return False
    if any(map(str.isdigit, tail[:1] + other_tail[:1])):
        return False
    # A capital at the end of a word is a code too, as in SiteA.
    is_coded = any(
        t[start : start + 1].isupper() and start and not t.isupper() for t in (label, other)
    )
    return not is_coded and any(
        word.start() <= start <= word.end() and len(word[0]) >= _MIN_LENGTH
        for word in _WORD.finditer(other_form)
    )
