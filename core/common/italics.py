"""Setting Latin names in italics, wherever they stand in a text."""

import re
from collections.abc import Collection, Iterable
from html import escape

# A stretch of text, and whether it is italic.
Run = tuple[str, bool]


def split_italics(text: str, names: Collection[str]) -> list[Run]:
    longest_first = sorted(filter(None, map(str.strip, names)), key=len, reverse=True)
    if not longest_first:
        return [(text, False)]
    parts = re.split(rf"(?<!\w)({'|'.join(map(re.escape, longest_first))})(?!\w)", text)
    return [(part, at % 2 == 1) for at, part in enumerate(parts) if part]


def runs_to_html(runs: Iterable[Run]) -> str:
    return "".join(f"<i>{escape(text)}</i>" if italic else escape(text) for text, italic in runs)
