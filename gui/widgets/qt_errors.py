"""Keeping an error in one of Qt's callbacks from taking the whole program down."""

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
            setattr(cls, name, _reporting(method))
    return cls


def _reporting(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def call(*arguments: Any, **named: Any) -> Any:
        try:
            return method(*arguments, **named)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
            return None

    return call
