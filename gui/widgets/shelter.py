"""Keeping an error in one of Qt's callbacks from taking the whole program down."""

from collections.abc import Callable
from functools import wraps
from types import FunctionType
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


def sheltered(cls: Class) -> Class:
    """Put this on every class that overrides a method of Qt's.

    On Python 3.11, PySide crashes when an override raises an error that came from C and has not
    yet been made into an exception object. Catching it and raising it again makes it one.
    """
    for name, method in list(vars(cls).items()):
        if isinstance(method, FunctionType) and name[0] != "_" and hasattr(cls.__mro__[1], name):
            setattr(cls, name, _reraising(method))
    return cls


def _reraising(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def call(*arguments: Any, **named: Any) -> Any:
        try:
            return method(*arguments, **named)
        except Exception:
            raise

    return call
