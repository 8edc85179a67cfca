"""Settlement. The names in `__all__` are public; the modules below this one are not."""

from crabwise.core.settlement.life import Life

__all__ = ["Life"]
