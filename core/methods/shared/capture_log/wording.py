"""What a headline says of the log that it comes from."""

from collections.abc import Iterable

from crabwise.core.common.text import quote

_OWN_WORDS = ("count", "catch", "caught", "removed")


def catch_subject(headers: Iterable[str]) -> list[str]:
    """A record of hauls has a column for each kind, so the answer says which it is about."""
    headers = list(headers)
    if all(header.strip().casefold() in _OWN_WORDS for header in headers):
        return []
    return [f"catch in {' + '.join(map(quote, headers))}"]
