"""Crabwise without its window.

Public: the names in `__all__` here and in each tab's package. Everything else may change.
"""

from typing import TYPE_CHECKING, Any

from crabwise.core.common.errors import InputError

if TYPE_CHECKING:
    from crabwise.core.api import Outcome, run

__all__ = ["InputError", "Outcome", "run"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the window does not wait for the importers when it opens.
    if name in __all__:
        from crabwise.core import api

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
