"""Keeps an exception in a Qt override from crashing the program."""

import sys
from collections.abc import Callable
from functools import wraps
from types import FunctionType
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


def report_exceptions(cls: Class) -> Class:
    """Put this on every class that overrides a method of Qt's.

    An error is reported where it happens and never handed to PySide, which on Python 3.11 can
    crash on one, and otherwise goes on calling other overrides with the error still set.
    """
    for name, method in list(vars(cls).items()):
        if isinstance(method, FunctionType) and name[0] != "_" and hasattr(cls.__mro__[1], name):
            setattr(cls, name, _wrap_with_excepthook(method))
    return cls


def _wrap_with_excepthook(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        try:
            return method(*args, **kwargs)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
            return None

    return wrapper
