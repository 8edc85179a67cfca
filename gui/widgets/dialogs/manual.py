"""The manual, in a window of its own that can stay open beside the work."""

from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QLineEdit, QTextBrowser, QWidget

from crabwise.core.common.manual import anchor, page_text, page_titles, without_script_names
from crabwise.gui.widgets.controls import Picker, button, column, row


class ManualWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Crabwise manual")
        self._titles = {name: without_script_names(text) for name, text in page_titles().items()}
        self._visited: list[str] = []
        self.text = QTextBrowser(openLinks=False)
        self.text.anchorClicked.connect(self._follow)
        self.pages = Picker("Page", self.show_page, letters=30)
        self.back = button("Back", self._go_back)
        sought = QLineEdit(placeholderText="Find on this page")
        sought.setAccessibleName("Find on this page")
        sought.returnPressed.connect(lambda: self._find(sought.text()))
        QShortcut(QKeySequence(QKeySequence.StandardKey.Find), self, sought.setFocus)
        self.setLayout(column(bar := row(self.back, self.pages, sought), self.text, margin=8))
        bar.setStretch(1, 2)
        bar.setStretch(2, 1)
        self.resize(780, 660)

    def show_page(self, name: str, heading: str = "") -> None:
        if self._visited[-1:] != [name]:
            self._visited.append(name)
        self.back.setEnabled(len(self._visited) > 1)
        self.pages.offer(dict(sorted(self._titles.items(), key=lambda page: page[1])), name)
        self.text.setMarkdown(without_script_names(page_text(name)))
        self._space_out(document := self.text.document())
        self.text.moveCursor(QTextCursor.MoveOperation.Start)
        block = document.begin()
        while heading and block.isValid():
            if block.blockFormat().headingLevel() and anchor(block.text()) == heading:
                top = document.documentLayout().blockBoundingRect(block).top()
                self.text.verticalScrollBar().setValue(round(top))
                break
            block = block.next()
        self.text.setFocus()

    def _space_out(self, document: QTextDocument) -> None:
        """Qt sets Markdown with no air round headings or in tables."""
        document.setDocumentMargin(18)
        block = document.begin()
        while block.isValid():
            if (shape := block.blockFormat()).headingLevel():
                shape.setTopMargin(18)
                shape.setBottomMargin(6)
            # Code would otherwise make the whole page as wide as its longest line.
            shape.setNonBreakableLines(False)
            QTextCursor(block).setBlockFormat(shape)
            block = block.next()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look: Any = frame.format()
                look.setCellPadding(5)
                look.setBorderCollapse(True)
                look.setBorderBrush(self.palette().mid())
                look.setTopMargin(6)
                look.setBottomMargin(10)
                frame.setFormat(look)

    def _follow(self, link: QUrl) -> None:
        if (name := link.path() or self._visited[-1]) in self._titles:
            self.show_page(name, link.fragment())

    def _go_back(self) -> None:
        self._visited.pop()
        self.show_page(self._visited[-1])

    def _find(self, words: str) -> None:
        if not self.text.find(words):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(words)
