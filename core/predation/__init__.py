"""Predation. The names in `__all__` are public; the modules below this one are not."""

from crabwise.core.predation.ration import daily_ration

__all__ = ["daily_ration"]
