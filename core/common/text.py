"""Numbers and lists as they are written in sentences and tables."""

import math
import re
from collections.abc import Collection, Iterable

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LAST_NUMBER = re.compile(r"[0-9]{1,18}(?=[^0-9]*$)")
_SENTENCE_END = re.compile(r"(?<=\.)(?<!\bal\.) (?![a-z\d])")
_HYPHENS = re.compile(
    r"“[^“”]*”|(?P<minus>(?<![^\s(^])-(?=\d))|(?P<range>(?<=\d)-(?=[\d.]+ [cm]?m\b))"
)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_PLAIN_DIGITS = {raised: plain for plain, raised in _SUPERSCRIPTS.items()}


def count_of(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count:,} {noun}{'e' * noun.endswith('ss')}s"


def join_words(items: Iterable[object], most: int = 6, joint: str = "and") -> str:
    """`a, b and c`, cut short after `most` items."""
    items = list(items)
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most} more"]
    texts = list(map(str, items))
    return f"{', '.join(texts[:-1])} {joint} {texts[-1]}" if len(texts) > 1 else "".join(texts)


def name_items(noun: str, items: Iterable[object], most: int = 6) -> str:
    """`Plot 3`, or `Plots 3 and 4`."""
    items = list(items)
    return f"{noun}{'' if len(items) == 1 else 's'} {join_words(items, most)}"


def name_part(whole: str, part: str) -> str:
    """`Bay (males)`. Not with a comma, which would run into those of a list."""
    return f"{whole} ({part})".replace(") (", ", ") if part else whole


def name_rows(numbers: Collection[object]) -> str:
    """`2 rows (rows 3 and 4)`."""
    return f"{count_of(len(numbers), 'row')} ({name_items('row', numbers, 3)})"


def is_year(label: str) -> bool:
    return len(label) == 4 and label.isdecimal()


def find_year(text: str) -> int:
    """The first that it holds, as in `X1963` or `2019/20`; or 0."""
    found = re.search(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])", text)
    return int(found[0]) if found else 0


def magnitude_of(number: float) -> tuple[float, str]:
    """The million, billion or trillion that a number is best counted in."""
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if size <= abs(number) < 1e15:
            return size, word
    return 1, ""


def format_large(number: float, figures: int = 3) -> str:
    """For sentences: 38,998, or 1.25 million."""
    size, word = magnitude_of(number)
    if word:
        return f"{format_significant(number / size, figures)} {word}"
    return f"{number:,.0f}" if 999.5 <= abs(number) < 1e6 else format_significant(number, figures)


def natural_sort_key(text: str) -> list[tuple[float, str]]:
    """A key that sorts T2 before T10."""
    parts = re.findall(r"([0-9]+(?:\.[0-9]+)?)|([^0-9]+)", text.casefold())
    return [(float(digits or "inf"), letters) for digits, letters in parts]


def increment_label(text: str, step: int = 1) -> str:
    """`Y0042` after `Y0041`."""
    return _LAST_NUMBER.sub(lambda found: str(int(found[0]) + step).zfill(len(found[0])), text)


def upper_first(text: str) -> str:
    return text[:1].upper() + text[1:]


def lower_first(text: str) -> str:
    """For the middle of a sentence. An abbreviation such as CPUE keeps its capitals."""
    return text if text[1:2].isupper() else text[:1].lower() + text[1:]


def with_subject(subject: str, sentence: str) -> str:
    """A sentence led by what it is about, if that has a name."""
    return f"{subject}: {sentence}" if subject else upper_first(sentence)


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def split_sentences(text: str) -> list[str]:
    return _SENTENCE_END.split(text)


def with_true_signs(text: str) -> str:
    """With −3 for -3, and 30–59 cm for 30-59 cm. What is in quotation marks is the user's."""
    return _HYPHENS.sub(
        lambda found: "−" if found["minus"] else "–" if found["range"] else found[0], text
    )


def truncate(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def printable(text: str) -> str:
    """With a visible sign for each control character, which XML forbids and no font has."""
    return _NOT_IN_XML.sub("\ufffd", text)


def quote(text: str) -> str:
    return f"“{truncate(' '.join(text.split()), 40)}”"


def format_exact(number: float) -> str:
    """The shortest text that reads back as the same number."""
    number = float(number)
    return str(int(number)) if number.is_integer() and abs(number) < 1e15 else repr(number)


def format_significant(number: float, figures: int = 3) -> str:
    """Round to significant figures, but never round away digits before the point."""
    if number == 0:
        return "0"
    if not math.isfinite(number):
        return "—"
    magnitude = math.floor(math.log10(abs(number)))
    if not -7 < magnitude < 15:
        return format_scientific(number, figures)
    return f"{number:.{max(0, figures - 1 - magnitude)}f}"


def format_scientific(number: float, figures: int = 3) -> str:
    """As in a journal: 2.26×10⁹."""
    mantissa, exponent = f"{number:.{figures - 1}e}".split("e")
    return f"{mantissa}×10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def with_plain_exponent(number: str) -> str:
    """As a spreadsheet reads it: 2.26E9."""
    return number.replace("×10", "E").translate(_PLAIN_DIGITS)


def format_animals(number: float) -> str:
    """An estimated number of animals: one decimal while that still means something."""
    return f"{number:.1f}".removesuffix(".0") if abs(number) < 10_000 else f"{number:.0f}"


def format_count(number: float) -> str:
    """For sentences: an estimated number of animals, as whole ones."""
    return f"{number:z.0f}" if abs(number) < 999.5 else format_large(number)


def format_percent(share: float) -> str:
    """A share as a percentage that is only 0 or 100 when the share is."""
    if 0 < share < 1e-6 or 1 - 1e-6 < share < 1:
        return "under 0.0001" if share < 0.5 else "over 99.9999"
    decimals = 0
    while 0 < share < 1 and decimals < 4 and round(100 * share, decimals) in (0, 100):
        decimals += 1
    return f"{100 * share:.{decimals}f}"


def unique_name(name: str, taken: Iterable[str]) -> str:
    """`name`, numbered if that is needed to set it apart."""
    taken, stem, number = set(taken), re.sub(r" \(\d+\)$", "", name), 2
    while name in taken:
        name, number = f"{stem} ({number})", number + 1
    return name


def file_stem(text: str) -> str:
    """A user's text made safe as part of a file name on every system."""
    return re.sub(r"[^\w]+", "-", text).strip("-")[:60] or "unnamed"
