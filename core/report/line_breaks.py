"""Breaks a text into lines, about where Word would."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from crabwise.core.report.content import RichText, Span, plain_text
from crabwise.core.report.typeface import Typeface

_IDEOGRAPHS = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
# Spaces at which no line should end: in "82 %", "47 mm", "p ≤ 0.05" and "Table 1".
_TIES = re.compile(
    r"(?<=\d) (?=%)| (?=[=<>≤≥+−] −?\d)|(?<= [=<>≤≥+−]) (?=−?\d)"
    r"|(?<=\d) (?=(?:[mck]?m²?|k?g|t|h|°C)(?![\w-]))"
    r"|(?:(?<=Figure)|(?<=Table)|(?<=Crabwise)) (?=A?\d)"
)
# A line may end after each of these.
_BREAK = re.compile(rf" +|(?<=[^\W\d])[-–](?=\w)|.(?=[{_IDEOGRAPHS}])")


def tie_words(text: str) -> str:
    return _TIES.sub("\u00a0", text)


def break_lines(
    text: RichText, typeface: Typeface, size: float, width: float, hanging: float = 0
) -> list[RichText]:
    """A word that is longer than a line is cut. A newline always ends one.

    The first line is longer than the others by `hanging`.
    """
    plain = plain_text(text)
    if "\n" not in plain and typeface.measure(text, size) <= width:
        return [text]
    edges = [0, *accumulate(typeface.measure_letters(text))]
    breaks = [0, *(found.end() for found in _BREAK.finditer(tie_words(plain)))]
    lines, start = list[RichText](), 0
    while start < len(plain):
        room = (width if lines else width + hanging) / size
        end = max(bisect_right(edges, edges[start] + room + 1e-6) - 1, start + 1)
        if (newline := plain.find("\n", start, end + 1)) >= 0:
            end = newline + 1
        elif end < len(plain):
            # Spaces may hang over the edge.
            while end < len(plain) and plain[end] == " ":
                end += 1
            last = breaks[bisect_right(breaks, end) - 1]
            end = last if start < last and end < len(plain) else end
        lines.append(slice_text(text, start, start + len(plain[start:end].rstrip(" \n"))))
        start = end
    return lines


def slice_text(text: RichText, start: int, end: int) -> RichText:
    return tuple(_slice_spans(text, start, end))


def _slice_spans(text: RichText, start: int, end: int) -> Iterator[Span]:
    for span in text:
        if part := span.text[max(start, 0) : max(end, 0)]:
            yield span._replace(text=part)
        start, end = start - len(span.text), end - len(span.text)
