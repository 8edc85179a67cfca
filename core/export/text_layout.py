"""Measures and wraps the text of an exported figure, in matplotlib's current font."""

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from crabwise.core.common.text import printable

# An average letter's width as a fraction of the font size. Widths here are in such letters.
LETTER_WIDTH = 0.56
# A legend's symbol, with the space on either side of it.
_LEGEND_KEY_WIDTH = 6.1
_LONGEST_WORD = 24


def measure_width(text: str) -> float:
    """The width of the text's longest line, in letters."""
    font = FontProperties(size=1)
    lines = (
        text_to_path.get_text_width_height_descent(line, font, False) for line in text.split("\n")
    )
    return max(width for width, _, _ in lines) / LETTER_WIDTH


def wrap_text(text: str, max_width: float) -> str:
    """Wrap at spaces to `max_width` letters. Only an implausibly long word is split."""
    lines: list[str] = []
    max_word_length = max(int(max_width / 1.2), _LONGEST_WORD)
    for paragraph in printable(text).split("\n"):
        words = [
            w[at : at + max_word_length]
            for w in paragraph.split()
            for at in range(0, len(w), max_word_length)
        ]
        lines.append("".join(words[:1]))
        for word in words[1:]:
            if measure_width(longer := f"{lines[-1]} {word}") <= max_width:
                lines[-1] = longer
            else:
                lines.append(word)
    return "\n".join(lines)


def count_legend_columns(labels: list[str], max_width: float) -> int:
    """The most legend columns that fit in `max_width` letters, each filled from the top."""
    widths = [measure_width(label) + _LEGEND_KEY_WIDTH for label in labels]
    for rows in range(1, len(labels)):
        columns = np.array_split(widths, -(-len(labels) // rows))
        if sum(map(max, columns)) <= max_width:
            return len(columns)
    return 1
