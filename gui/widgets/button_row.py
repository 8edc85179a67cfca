"""A row of buttons that lead somewhere, which changes with every result."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtWidgets import QToolButton, QWidget

from crabwise.gui.widgets.controls import escape_mnemonics, make_label, make_tool_button
from crabwise.gui.widgets.layouts import FlowLayout


class ButtonRow(QWidget):
    """It is hidden while it has no buttons. `on_click` gets the value of the one clicked."""

    def __init__(self, on_click: Callable[[Any], object], heading: str = "") -> None:
        super().__init__()
        self.buttons, self._values, self._on_click = list[QToolButton](), list[Any](), on_click
        self._layout = FlowLayout(*[make_label(heading, bold=True)] if heading else [])
        self.setLayout(self._layout)
        self.hide()

    def show_buttons(self, values: Mapping[str, Any]) -> None:
        """From each label to its value. One whose value is None cannot be clicked."""
        self._values, labels = list(values.values()), list(values)
        while len(self.buttons) < len(values):
            button = make_tool_button(
                "", partial(self._click, len(self.buttons)), icon="next", wraps=True
            )
            self.buttons.append(button)
            self._layout.addWidget(button)
        for at, button in enumerate(self.buttons):
            button.setText(escape_mnemonics(labels[at]) if at < len(labels) else "")
            button.setVisible(at < len(labels))
            button.setEnabled(at < len(labels) and self._values[at] is not None)
        self.setVisible(bool(values))

    def _click(self, at: int) -> None:
        self._on_click(self._values[at])
