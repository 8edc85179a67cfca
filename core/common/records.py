"""The base of everything that is saved."""

from uuid import uuid4

from msgspec import Struct


class Record(Struct, frozen=True, forbid_unknown_fields=True):
    """Plain, immutable data. A key that is not known can only come from a newer version."""


def new_id() -> str:
    return uuid4().hex[:12]
