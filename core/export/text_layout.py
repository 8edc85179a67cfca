"""Fitting words into an exported figure, by measuring them in the font that is in use."""

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from crabwise.core.common.text import printable

# Lengths are in average letters, of this many font sizes.
LETTER = 0.56
# A legend's symbol, with the space on either side of it.
_KEY = 6.1
_LONGEST_WORD = 24


def width_of(text: str) -> float:
    """Of its longest line."""
    font = FontProperties(size=1)
    lines = (
        text_to_path.get_text_width_height_descent(line, font, False) for line in text.split("\n")
    )
    return max(width for width, _, _ in lines) / LETTER


def wrapped(text: str, letters: float) -> str:
    """Broken between words. Only a word that is longer than any real one is itself broken."""
    lines: list[str] = []
    size = max(int(letters / 1.2), _LONGEST_WORD)
    for paragraph in printable(text).split("\n"):
        words = [w[at : at + size] for w in paragraph.split() for at in range(0, len(w), size)]
        lines.append("".join(words[:1]))
        for word in words[1:]:
            if width_of(longer := f"{lines[-1]} {word}") <= letters:
                lines[-1] = longer
            else:
                lines.append(word)
    return "\n".join(lines)


def legend_columns(labels: list[str], letters: float) -> int:
    """As many as fit across, filled from the top down."""
    widths = [width_of(label) + _KEY for label in labels]
    for rows in range(1, len(labels)):
        columns = np.array_split(widths, -(-len(labels) // rows))
        if sum(map(max, columns)) <= letters:
            return len(columns)
    return 1
