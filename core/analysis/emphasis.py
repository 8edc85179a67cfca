"""Which parts of an answer stand out on screen. The words themselves never change."""

import re
from typing import Literal

Emphasis = Literal["", "estimate", "interval"]

# A user's label in quotation marks is passed over, whatever it holds.
_QUOTED = "“[^“”]{0,200}”"
_SENTENCE_END = re.compile(
    rf"{_QUOTED}|(?P<end>(?<=[a-z0-9%)”²]{{2}}|.”|\s[a-z%])[.?] (?=[A-Z0-9“]))"
)
_NUMBER = r"[-−]?\d[\d,]{0,20}(?:\.\d{1,20})?(?:\s%|\s[a-z]{1,3}illion)?"
_ESTIMATE = re.compile(
    rf"{_QUOTED}|(?<![\w.,])(?P<estimate>{_NUMBER})(?:\s[^\s\d(),.]{{1,20}}){{0,4}}\s"
    rf"(?P<interval>\((?:95\s%\sinterval|{_NUMBER}(?:–|\sto\s))[^()]{{0,80}}\))"
)


def split_lead(answer: str) -> tuple[str, str]:
    """The first sentence, and the rest."""
    for found in _SENTENCE_END.finditer(answer):
        if found["end"]:
            return answer[: found.end() - 1], answer[found.end() :]
    return answer, ""


def mark_estimates(text: str) -> list[tuple[str, Emphasis]]:
    """The text in stretches, with each estimate and the interval after it marked."""
    stretches, done = list[tuple[str, Emphasis]](), 0
    parts: tuple[Emphasis, ...] = ("estimate", "interval")
    for found in _ESTIMATE.finditer(text):
        for part in parts if found["estimate"] else ():
            stretches += [(text[done : found.start(part)], ""), (found[part], part)]
            done = found.end(part)
    return [*stretches, (text[done:], "")]
