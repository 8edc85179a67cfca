"""Companions: diagrams of the current row, which some methods show under their sheet."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

# From each name that a method can declare as its companion to that widget's module and class.
_COMPANIONS = {"square-diagram": ("crabwise.gui.widgets.sheet.square_diagram", "SquareDiagram")}


@dataclass(frozen=True)
class CurrentRow:
    layout: str
    # The row's texts, and the column that the cursor is in, by the method's column names.
    texts: Mapping[str, str]
    column: str
    settings: Mapping[str, Any]
    # What the result says of this row: each quantity's name, and its estimate in words.
    estimates: Mapping[str, str]


class Companion(QWidget):
    # Asks for the cursor to go to one of the method's columns.
    column_chosen = Signal(str)

    def show_row(self, current: CurrentRow) -> None:
        raise NotImplementedError

    def set_upright(self, is_upright: bool) -> None:
        """Tall beside the sheet, or wide under it."""
        raise NotImplementedError


def create_companion(companion_name: str) -> Companion | None:
    if companion_name not in _COMPANIONS:
        return None
    module, name = _COMPANIONS[companion_name]
    companion: Companion = getattr(import_module(module), name)()
    return companion
