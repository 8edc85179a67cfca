"""Arabic and Hebrew labels, in a report that reads from left to right."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache

_LETTERS = "\u0590-\u05ff\u0610-\u065f\u066e-\u06ef\u06fa-\u06ff\ufb1d-\ufdff\ufe70-\ufefc"
# Its words, with any short stretch of spaces, signs and numbers between them.
_RUN = re.compile(rf"[{_LETTERS}](?:[\W\d]{{0,30}}?[{_LETTERS}])*")
_NUMBER_OR_LETTER = re.compile(r"\d+(?:[.,]\d+)*|.[\u0591-\u05bd\u064b-\u065f]*", re.DOTALL)
_MIRRORED = str.maketrans("()[]<>", ")(][><")
# By whether a letter joins the one before it, and the one after.
_FORMS = {
    (False, False): "<isolated>",
    (False, True): "<initial>",
    (True, True): "<medial>",
    (True, False): "<final>",
}
_LAM_ALEF_OR_LETTER = re.compile(
    "(\u0644[\u0622\u0623\u0625\u0627]|.)([\u064b-\u065f]*)", re.DOTALL
)


def fence_runs(text: str) -> str:
    """With an unseen mark after each run, or Word would turn the numbers that follow it round."""
    return _RUN.sub("\\g<0>\u200e", text)


def order_for_drawing(line: str) -> str:
    """A PDF draws each letter as it is given, from the left."""

    def turn(run: re.Match[str]) -> str:
        pieces = _NUMBER_OR_LETTER.findall("".join(_join_letters(run[0])))
        return "".join(reversed(pieces)).translate(_MIRRORED)

    return _RUN.sub(turn, line)


def _join_letters(run: str) -> Iterator[str]:
    shapes, letters, is_joined = _list_shapes(), _LAM_ALEF_OR_LETTER.findall(run), False
    for (letter, vowels), (after, _) in zip(letters, [*letters[1:], ("", "")], strict=True):
        joins = (letter, "<initial>") in shapes and (after, "<final>") in shapes
        yield shapes.get((letter, _FORMS[is_joined, joins]), letter) + vowels
        is_joined = joins


@cache
def _list_shapes() -> dict[tuple[str, str], str]:
    """Unicode's joined forms of Arabic letters, by the letter and the form."""
    shapes = {}
    for shape in map(chr, (*range(0xFB50, 0xFC00), *range(0xFE80, 0xFEFD))):
        form, *codes = unicodedata.decomposition(shape).split() or [""]
        shapes["".join(chr(int(code, 16)) for code in codes), form] = shape
    return shapes
