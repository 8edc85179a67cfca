"""The bar for finding text in a sheet."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from crabwise.gui.widgets.controls import make_icon_button, make_label, make_tool_button
from crabwise.gui.widgets.layouts import FlowLayout, make_hbox


class SearchBar(QWidget):
    # The text, and whether to search backwards.
    find_requested = Signal(str, bool)
    all_rows_requested = Signal()
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.box = QLineEdit(placeholderText="Find in this sheet")
        self.box.setAccessibleName("Find")
        self.box.returnPressed.connect(lambda: self._find(False))
        self.match_label = make_label(muted=True)
        self.only_matches = QCheckBox("Only these rows")
        self.only_matches.setToolTip("Hides the other rows from view. The answer still uses them.")
        self.only_matches.toggled.connect(
            lambda is_on: self._find(False) if is_on else self.all_rows_requested.emit()
        )
        controls = FlowLayout(
            self.box,
            make_tool_button("Previous", lambda: self._find(True)),
            make_tool_button("Next", lambda: self._find(False)),
            self.only_matches,
            self.match_label,
        )
        close = make_icon_button("Close", self._close, "close")
        self.setLayout(make_hbox(controls, close, grow=controls))
        context = Qt.ShortcutContext.WidgetWithChildrenShortcut
        QShortcut(QKeySequence("Esc"), self, self._close, context=context)
        self.hide()

    def open(self) -> None:
        self.show()
        self.box.setFocus()
        self.box.selectAll()

    def _find(self, backwards: bool) -> None:
        self.find_requested.emit(self.box.text(), backwards)

    def _close(self) -> None:
        self.only_matches.setChecked(False)
        self.hide()
        self.closed.emit()
