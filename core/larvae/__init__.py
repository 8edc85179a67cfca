"""Larval development. The names in `__all__` are public; the modules below this one are not."""

from crabwise.core.larvae.development import Cohorts, follow_cohorts

__all__ = ["Cohorts", "follow_cohorts"]
