"""The error for text that cannot be read as a value."""

from crabwise.core.common.text import quote


class CellError(ValueError):
    """Holds a sentence whose `{cell}` gap is for the text, and the values of its other gaps.

    The caller fills in the text, because a parser may be given only a part of what was typed.
    """

    def __init__(self, sentence: str, **values: str) -> None:
        super().__init__(sentence)
        self._sentence, self._values = sentence, values

    def describe(self, text: str) -> str:
        return self._sentence.format(cell=quote(text), **self._values)
