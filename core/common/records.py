"""The base of everything that is saved, and the ids that it goes by."""

import secrets
from hashlib import blake2b
from threading import Lock
from uuid import uuid4

from msgspec import Struct

# Row ids stay below this, so that any reader of JSON holds them exactly.
ROW_ID_LIMIT = 2**53
# Format 1 counted each sheet's rows from 1, so ids below this are not unique.
FIRST_UNIQUE_ID = 2**40


class Record(Struct, frozen=True, forbid_unknown_fields=True):
    """Plain, immutable data. A key that is not known can only come from a newer version."""


def new_id() -> str:
    return uuid4().hex[:12]


def derived_id(*parts: str) -> str:
    """For what opening a file adds to it, so that every copy of the file gets the same id."""
    return blake2b("/".join(parts).encode(), digest_size=6).hexdigest()


class RowIdCounter:
    """Counts up from a random start, so that ids are unique and yet are saved as a few runs.

    Two runs of the program that each issue a million ids overlap once in four thousand million.
    """

    def __init__(self) -> None:
        # The top leaves more room than any run can use.
        self._next = FIRST_UNIQUE_ID + secrets.randbelow(ROW_ID_LIMIT - 2 * FIRST_UNIQUE_ID)
        self._lock = Lock()

    def take(self, count: int) -> range:
        with self._lock:
            self._next += count
            return range(self._next - count, self._next)


ROW_IDS = RowIdCounter()
