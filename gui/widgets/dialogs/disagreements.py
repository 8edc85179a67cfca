"""The dialog for resolving the differences between two entries of the same sheet."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHeaderView, QTableWidgetItem, QWidget

from crabwise.core.common.text import count_of
from crabwise.core.sheets.transforms.disagreement import Disagreement
from crabwise.gui.widgets.controls import format_tooltip, make_dialog_buttons, make_label
from crabwise.gui.widgets.dialogs.transform import make_plain_table, make_read_only_item
from crabwise.gui.widgets.layouts import make_vbox
from crabwise.gui.widgets.qt_errors import report_exceptions

_MAX_SHOWN = 300
_FIRST_ENTRY_COLUMN = 2
_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


@report_exceptions
class DisagreementsDialog(QDialog):
    def __init__(
        self, parent: QWidget, disagreements: Sequence[Disagreement], headers: Mapping[str, str]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare the two entries")
        self._shown = disagreements[:_MAX_SHOWN]
        # The entry that was ticked as right: 0 for the first, 1 for the second.
        self.resolutions: dict[Disagreement, int] = {}
        sentences = [f"The entries disagree in {count_of(len(disagreements), 'place')}."]
        if len(disagreements) > _MAX_SHOWN:
            sentences.append(f"The first {_MAX_SHOWN} are shown.")
        sentences.append(
            "Look each up on the paper, and tick the one that is right. If neither is, correct "
            "the first sheet afterwards. What you leave unticked stays as it is."
        )
        explanation = make_label(" ".join(sentences), wrap=True)
        table = self.table = make_plain_table(
            "Disagreements", ("Row", "Column", "First entry", "Second entry")
        )
        table.setRowCount(len(self._shown))
        for row, disagreement in enumerate(self._shown):
            row_label = (
                f"before {disagreement.positions[0] + 1}"
                if disagreement.texts[0] is None
                else disagreement.positions[0] + 1
            )
            table.setItem(row, 0, make_read_only_item(str(row_label)))
            table.setItem(
                row, 1, make_read_only_item(headers.get(disagreement.column, "The whole row"))
            )
            for side, text in enumerate(disagreement.texts):
                item = make_read_only_item(
                    "(no such row)" if text is None else text.strip() or "(blank)"
                )
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsUserCheckable)
                item.setCheckState(_UNCHECKED)
                item.setToolTip(format_tooltip(item.text()))
                table.setItem(row, _FIRST_ENTRY_COLUMN + side, item)
        table.resizeColumnsToContents()
        for side in (0, 1):
            table.horizontalHeader().setSectionResizeMode(
                _FIRST_ENTRY_COLUMN + side, QHeaderView.ResizeMode.Stretch
            )
        table.itemChanged.connect(self._on_item_changed)
        table.setCurrentCell(0, _FIRST_ENTRY_COLUMN)
        buttons, self.accept_button = make_dialog_buttons(self, "Settle")
        self.accept_button.setEnabled(False)
        self._summary = make_label(muted=True)
        self.setLayout(make_vbox(explanation, table, self._summary, buttons, margin=12))
        self.resize(760, 460)

    def _on_item_changed(self, item: QTableWidgetItem) -> None:
        disagreement, side = self._shown[item.row()], item.column() - _FIRST_ENTRY_COLUMN
        if item.checkState() == _CHECKED:
            self.resolutions[disagreement] = side
            if other := self.table.item(item.row(), _FIRST_ENTRY_COLUMN + 1 - side):
                other.setCheckState(_UNCHECKED)
        elif self.resolutions.get(disagreement) == side:
            del self.resolutions[disagreement]
        changes = count_of(sum(self.resolutions.values()), "correction")
        self._summary.setText(
            f"{len(self.resolutions)} ticked, making {changes} to the first entry."
        )
        self.accept_button.setEnabled(bool(self.resolutions))
