"""Text whose columns are set apart by spaces."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

_WORD = re.compile(r'"(?:[^"]|"")*"(?!\S)|\S+')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_CharacterSpan = tuple[int, int]


def make_line_splitter(sample: list[str]) -> Callable[[str], list[str]]:
    """A function that cuts a line into cells, as the sample's lines are laid out."""
    cell, spans = _infer_layout([line.rstrip().expandtabs() for line in sample if line.strip()])
    return lambda line: _split_line(line.rstrip().expandtabs(), cell, spans)


def _infer_layout(lines: list[str]) -> tuple[re.Pattern[str], list[_CharacterSpan]]:
    """The pattern of a cell, and each column's span if the full rows line up."""
    fits = []
    # Where columns are two spaces apart, a cell may have single spaces in it.
    for cell in (_PHRASE, _WORD):
        found = [[match.span() for match in cell.finditer(line)] for line in lines]
        counts = Counter(len(spans) for spans in found if len(spans) > 1)
        width = max((w for w in counts if counts[w] >= max(counts.values()) / 4), default=0)
        fits.append((counts[width], width, cell, [spans for spans in found if len(spans) == width]))
    _, width, cell, full = max(fits, key=lambda fit: fit[:2])
    spans = [(min(s[at][0] for s in full), max(s[at][1] for s in full)) for at in range(width)]
    apart = all(left[1] < right[0] for left, right in pairwise(spans))
    return cell, spans if apart else []


def _split_line(line: str, cell: re.Pattern[str], spans: list[_CharacterSpan]) -> list[str]:
    matches = list(cell.finditer(line))
    if spans and len(matches) != len(spans) and (placed := _split_by_position(line, spans)):
        return placed
    return [_unquote(match[0]) for match in matches]


def _split_by_position(line: str, spans: list[_CharacterSpan]) -> list[str] | None:
    """Each word in the one column that it lies under, which keeps blank cells in their place."""
    cells: list[list[str]] = [[] for _ in spans]
    padded = "  " in line
    for word in _WORD.finditer(line):
        under = [
            at for at, (start, end) in enumerate(spans) if word.start() < end and word.end() > start
        ]
        if len(under) != 1 or not padded:
            return None
        cells[under[0]].append(_unquote(word[0]))
    return [" ".join(words) for words in cells]


def _unquote(word: str) -> str:
    return word[1:-1].replace('""', '"') if len(word) > 1 and word[0] == word[-1] == '"' else word
