"""The preview of a merge, in which its conflicts are settled."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QTabBar, QWidget

from crabwise.core.common.text import count_of
from crabwise.core.sheets.transforms.differences import Choice, Difference, Kind, choose_all
from crabwise.gui.widgets.controls import make_button, make_dialog_buttons, make_label
from crabwise.gui.widgets.dialogs.differences_table import DifferencesTable
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox
from crabwise.gui.widgets.qt_errors import report_exceptions


class _Page(NamedTuple):
    title: str
    guide: str
    # The words on the buttons that settle the whole page.
    buttons: dict[Choice, str]
    headers: tuple[str, ...] = ("Where", "Row", "What", "Mine", "Theirs", "Both")


_PAGES: dict[Kind, _Page] = {
    "conflict": _Page(
        "Conflicts",
        "These were changed on both sides. Look each up on the paper, and click the one to keep.",
        {"mine": "All mine", "theirs": "All theirs", "both": "All both"},
    ),
    "identical": _Page(
        "Identical rows",
        "These were entered alike on both sides. Is each one record that was typed twice, or two?",
        {"mine": "Keep all once", "both": "Keep all twice"},
        ("Where", "Row", "The rest of the row", "Keep once", "", "Keep twice"),
    ),
    "added": _Page(
        "Rows added",
        "These rows are new to this project.",
        {},
        ("Where", "Their row", "", "", "The rest of the row", ""),
    ),
    "changed": _Page(
        "Changed there",
        "These cells were changed only there, so theirs are taken unless you click yours.",
        {"mine": "All mine", "theirs": "All theirs"},
    ),
    "deleted": _Page(
        "Deleted there",
        "These were deleted there and not changed here, so they go unless you click yours.",
        {"mine": "Keep them all", "theirs": "Delete them all"},
    ),
    "other": _Page(
        "Other changes",
        "Sheets, columns, analyses, settings, species and the report.",
        {},
        ("Where", "", "What", "Mine", "Theirs", ""),
    ),
}


@report_exceptions
class MergeDialog(QDialog):
    # A choice was made on which the other differences depend.
    outdated = Signal()

    def __init__(self, parent: QWidget, file_name: str, choices: dict[Hashable, Choice]) -> None:
        """It adds the user's choices to `choices`."""
        super().__init__(parent)
        self.setWindowTitle("Merge")
        self._choices, self._pages = choices, dict[Kind, list[Difference]]()
        title = make_label(
            f"Merge {file_name} into this project", bold=True, wrap=True, size="heading"
        )
        promise = make_label(
            "That file stays as it is, and Undo takes the whole merge back.", muted=True, wrap=True
        )
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setProperty("look", "pages")
        self.tabs.setAccessibleName("Kinds of difference")
        self.tabs.currentChanged.connect(self._show_page)
        self._guide, self.status = make_label(wrap=True), make_label(bold=True)
        self._buttons = {
            choice: make_button("", partial(self._choose_all, choice))
            for choice in _PAGES["conflict"].buttons
        }
        self.table = DifferencesTable(choices)
        self.table.chosen.connect(self._choose)
        buttons, self.accept_button = make_dialog_buttons(self, "Merge")
        above = make_hbox(self._guide, *self._buttons.values(), grow=self._guide)
        self._find = make_button("Show the next", self._show_unsettled)
        below = make_hbox(self.status, self._find, STRETCH, buttons)
        head = make_vbox(title, promise, gap=2)
        self.setLayout(
            make_vbox(head, self.tabs, above, self.table, below, margin=16, grow=self.table)
        )
        self.resize(1120, 620)
        self.table.setFocus()

    @property
    def _kind(self) -> Kind:
        kind: Kind = self.tabs.tabData(self.tabs.currentIndex())
        return kind

    def show_differences(self, differences: Sequence[Difference]) -> None:
        shown = self._kind if self._pages else None
        pages: dict[Kind, list[Difference]] = {kind: [] for kind in _PAGES}
        for each in differences:
            pages[each.kind].append(each)
        self._pages = {kind: found for kind, found in pages.items() if found}
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for kind, found in self._pages.items():
            at = self.tabs.addTab(f"{_PAGES[kind].title} ({len(found):,})")
            self.tabs.setTabData(at, kind)
            if kind == shown:
                self.tabs.setCurrentIndex(at)
        self.tabs.blockSignals(False)
        self._show_page()
        self._show_choices()

    def _show_page(self) -> None:
        page, found = _PAGES[self._kind], self._pages[self._kind]
        self._guide.setText(page.guide)
        for choice, button in self._buttons.items():
            button.setText(page.buttons.get(choice, ""))
            button.setVisible(choice in page.buttons and any(choice in d.options for d in found))
        self.table.show_differences(found, page.headers)

    def _choose(self, difference: Difference, choice: Choice) -> None:
        changes = {difference.key: choice}
        if difference.group is not None:
            for other in (d for d in self._pages[self._kind] if d.group == difference.group):
                if choice == "both" or self._choices.get(other.key) == "both":
                    changes[other.key] = choice
        self._update(changes)

    def _choose_all(self, choice: Choice) -> None:
        self._update(choose_all(self._pages[self._kind], choice))

    def _update(self, changes: dict[Hashable, Choice]) -> None:
        decisive = (each for each in self._pages[self._kind] if each.is_decisive)
        before = {each.key: self._choices.get(each.key, each.default) for each in decisive}
        self._choices.update(changes)
        self._show_choices()
        if any(changes.get(key, old) != old for key, old in before.items()):
            self.accept_button.setEnabled(False)
            self.outdated.emit()

    def _show_unsettled(self) -> None:
        self.tabs.setCurrentIndex(0)
        is_settled = [each.key in self._choices for each in self._pages["conflict"]]
        self.table.go_to(is_settled.index(False))
        self.table.setFocus()

    def _show_choices(self) -> None:
        conflicts = self._pages.get("conflict", ())
        left = sum(each.key not in self._choices for each in conflicts)
        settled = "Every conflict is settled." if conflicts else "Nothing conflicts."
        self.status.setText(f"{count_of(left, 'conflict')} to settle." if left else settled)
        self.accept_button.setEnabled(not left)
        self._find.setVisible(bool(left))
        self.table.viewport().update()
