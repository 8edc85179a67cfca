"""The dialog for splitting an analysis into groups."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QWidget

from crabwise.core.sheets.sheet import OwnKind
from crabwise.core.sheets.split_keys import MOST_KEYS, SplitKind
from crabwise.gui.widgets.controls import Notice, make_dialog_buttons, make_label
from crabwise.gui.widgets.layouts import STRETCH, make_vbox
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.qt_errors import report_exceptions

_WAYS: dict[OwnKind, dict[SplitKind, str]] = {
    "label": {"label": "Each label"},
    "number": {"classes": "Classes", "label": "Each value"},
    "date": {"month": "Month", "season": "Season", "year": "Year", "label": "Each day"},
}


class SplitChoice(NamedTuple):
    header: str
    kind: SplitKind
    # As typed.
    breaks: str


class SplitColumn(NamedTuple):
    kind: OwnKind
    # How it is split until the user says otherwise.
    usual: SplitChoice


class KeyRow:
    def __init__(self, columns: Mapping[str, SplitColumn], initial: SplitChoice | None) -> None:
        self._columns = columns
        self.column = Picker("Split by", self._choose_column, min_chars=20)
        self.column.set_options(
            {"": "Nothing"} | {h: h for h in columns}, initial and initial.header
        )
        self.way = Picker("Groups", lambda _kind: self._show_breaks(), min_chars=10)
        self.breaks = QLineEdit(placeholderText="As 100; 152")
        self.breaks.setAccessibleName("Breaks")
        self.breaks.setToolTip("Where each class begins, such as the legal size")
        self._show(initial)

    @property
    def choice(self) -> SplitChoice | None:
        header = self.column.key
        return SplitChoice(header, self.way.key, self.breaks.text()) if header else None

    def _choose_column(self, header: str) -> None:
        self._show(self._columns[header].usual if header else None)

    def _show(self, choice: SplitChoice | None) -> None:
        ways = _WAYS[self._columns[choice.header].kind] if choice else {}
        if choice and choice.kind not in ways:
            ways = _WAYS["number"] | _WAYS["date"]
        self.way.set_options(ways, choice and choice.kind)
        self.way.setEnabled(len(ways) > 1)
        self.breaks.setText(choice.breaks if choice else "")
        self._show_breaks()

    def _show_breaks(self) -> None:
        self.breaks.setEnabled(self.way.key == "classes")


@report_exceptions
class SplitDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        columns: Mapping[str, SplitColumn],
        initial: Sequence[SplitChoice],
        submit: Callable[[list[SplitChoice]], str],
    ) -> None:
        """`submit` applies the split, or returns the reason why it cannot."""
        super().__init__(parent)
        self.setWindowTitle("Split by")
        self._submit, self.error_notice = submit, Notice("bad")
        self.keys = [KeyRow(columns, each) for each in [*initial, None, None][:MOST_KEYS]]
        grid = QGridLayout()
        for at, (label, row) in enumerate(zip(("Split by", "And by"), self.keys, strict=True)):
            for place, widget in enumerate((make_label(label), row.column, row.way, row.breaks)):
                grid.addWidget(widget, at, place)
        explanation = make_label(
            "Each group gets its own answer and verdict, and the groups are compared.", wrap=True
        )
        buttons = make_dialog_buttons(self, "Apply")[0]
        self.setLayout(make_vbox(explanation, grid, self.error_notice, STRETCH, buttons, margin=12))

    def accept(self) -> None:
        self.error_notice.show_message(self._submit([k.choice for k in self.keys if k.choice]))
        if not self.error_notice.text:
            super().accept()
