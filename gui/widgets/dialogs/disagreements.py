"""The places where two typings of a sheet disagree, each with a tick for the one that is right."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHeaderView, QTableWidgetItem, QWidget

from crabwise.core.common.text import count_of
from crabwise.core.sheets.transforms.disagreement import Disagreement
from crabwise.gui.widgets.controls import column, dialog_buttons, label, tip
from crabwise.gui.widgets.dialogs.transform import fixed_item, plain_table
from crabwise.gui.widgets.qt_errors import report_exceptions

_MOST_SHOWN = 300
_FIRST = 2
_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


@report_exceptions
class DisagreementsDialog(QDialog):
    def __init__(
        self, parent: QWidget, found: Sequence[Disagreement], headers: Mapping[str, str]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare the two entries")
        self._shown = found[:_MOST_SHOWN]
        self.verdicts: dict[Disagreement, int] = {}
        more = f" The first {_MOST_SHOWN} are shown." * (len(found) > _MOST_SHOWN)
        about = label(
            f"The entries disagree in {count_of(len(found), 'place')}.{more} Look each up on the "
            "paper, and tick the one that is right. If neither is, correct the first sheet "
            "afterwards. What you leave unticked stays as it is.",
            wrap=True,
        )
        table = self.table = plain_table(
            "Disagreements", ("Row", "Column", "First entry", "Second entry")
        )
        table.setRowCount(len(self._shown))
        for at, each in enumerate(self._shown):
            place = (
                f"before {each.positions[0] + 1}"
                if each.texts[0] is None
                else each.positions[0] + 1
            )
            table.setItem(at, 0, fixed_item(str(place)))
            table.setItem(at, 1, fixed_item(headers.get(each.column, "The whole row")))
            for side, text in enumerate(each.texts):
                item = fixed_item("(no such row)" if text is None else text.strip() or "(blank)")
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsUserCheckable)
                item.setCheckState(_UNTICKED)
                item.setToolTip(tip(item.text()))
                table.setItem(at, _FIRST + side, item)
        table.resizeColumnsToContents()
        for side in (0, 1):
            table.horizontalHeader().setSectionResizeMode(
                _FIRST + side, QHeaderView.ResizeMode.Stretch
            )
        table.itemChanged.connect(self._ticked)
        table.setCurrentCell(0, _FIRST)
        buttons, self.accepting = dialog_buttons(self, "Settle")
        self.accepting.setEnabled(False)
        self._tally = label(muted=True)
        self.setLayout(column(about, table, self._tally, buttons, margin=12))
        self.resize(760, 460)

    def _ticked(self, item: QTableWidgetItem) -> None:
        each, side = self._shown[item.row()], item.column() - _FIRST
        if item.checkState() == _TICKED:
            self.verdicts[each] = side
            if other := self.table.item(item.row(), _FIRST + 1 - side):
                other.setCheckState(_UNTICKED)
        elif self.verdicts.get(each) == side:
            del self.verdicts[each]
        changes = count_of(sum(self.verdicts.values()), "correction")
        self._tally.setText(f"{len(self.verdicts)} ticked, making {changes} to the first entry.")
        self.accepting.setEnabled(bool(self.verdicts))
