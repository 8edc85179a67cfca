"""One list of the works that several analyses cite."""

import unicodedata
from collections.abc import Iterable

from crabwise.core.report.content import Paragraph, Span
from crabwise.core.report.sources import Account


def list_references(accounts: Iterable[Account]) -> list[Paragraph]:
    """Only references mark their italics with asterisks: all else may hold a user's text."""
    cited = {text for account in accounts for text in account.methods.references}
    return [
        Paragraph(
            tuple(Span(part, at % 2 == 1) for at, part in enumerate(text.split("*")) if part),
            "reference",
        )
        for text in sorted(cited, key=_sort_key)
    ]


def _sort_key(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("*", "")).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
