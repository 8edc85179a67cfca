"""What every part of the style editor is given, and how it asks for a change."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from crabwise.core.analysis.figure import Axis, Figure, Range
from crabwise.core.analysis.figure_edits import FigureEdits, GroupStyle
from crabwise.core.analysis.rendering import format_position
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import format_exact


class StyleState(NamedTuple):
    # Which figure it is.
    identity: object
    # Before its edits.
    plain: Figure
    edits: FigureEdits
    decimal: str
    # Reads the two ends of a range, as dates if its last argument says so. Raises InputError.
    parse_range: Callable[[str, str, bool], Range]
    # If its colours tell groups apart: each group's style throughout the project.
    group_styles: Mapping[str, GroupStyle]
    # The surveys, stations or plots that it could show as a grid.
    subjects: Sequence[str]
    can_split: bool
    legal_size_mm: float | None


class Section(QWidget):
    # The new edits; and while one box is being typed in, that box, so that undo takes it all back.
    edited = Signal(object, object)
    # Why what was typed cannot be used, or "" once it can.
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._state: StyleState | None = None
        self._sent: FigureEdits | None = None

    @property
    def state(self) -> StyleState:
        assert self._state
        return self._state

    def show_state(self, state: StyleState) -> None:
        old, self._state = self._state, state
        # Its own change coming back must not disturb the typing that made it.
        is_news = old is None or old.identity != state.identity
        if old and not is_news:
            is_news = state.edits not in (old.edits, self._sent) or _words(old) != _words(state)
        if is_news:
            self._sent = None
        self.fill(is_news)

    def fill(self, with_text: bool) -> None:
        """Show the state. Boxes of text keep theirs unless `with_text`."""
        raise NotImplementedError

    def change(self, gesture: object = None, **changes: Any) -> None:
        self._sent = replace(self.state.edits, **changes)
        self.refused.emit("")
        self.edited.emit(self._sent, gesture)

    def read_range(self, low: str, high: str, axis: Axis) -> Range | None:
        """None, once the user has been told why, if it cannot be used."""
        try:
            ends = self.state.parse_range(low, high, axis.scale == "date")
        except InputError as error:
            self.refused.emit(str(error))
            return None
        if axis.scale == "log" and any(end is not None and end <= 0 for end in ends):
            self.refused.emit("A logarithmic axis has no place for zero or less.")
            return None
        return ends

    def format_value(self, value: float | None, axis: Axis) -> str:
        if value is None:
            return ""
        if axis.scale == "date":
            return format_position(axis, value)
        return format_exact(value).replace(".", self.state.decimal)


def _words(state: StyleState) -> object:
    """What the boxes show where the user has typed nothing. A setting can change it."""
    figure = state.plain
    labels = [(panel.name, panel.x.label, panel.y.label) for panel in figure.panels]
    return figure.title, figure.caption, labels, [each.name for each in state.group_styles.values()]


def name_panels(figure: Figure) -> dict[str, str]:
    return {
        panel.name: f"{figure.heading(at)} {'' if panel.title else panel.y.label}".strip()
        for at, panel in enumerate(figure.panels)
    }


def takes_numbers(axis: Axis) -> bool:
    """Whether a place on it can be typed."""
    return axis.scale not in ("category", "season")
