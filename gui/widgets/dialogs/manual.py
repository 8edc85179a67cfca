"""The manual, in a window of its own that can stay open beside the work."""

from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QImage,
    QKeySequence,
    QPainter,
    QShortcut,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QLineEdit, QTextBrowser, QWidget

from crabwise.core.common.manual import (
    anchor,
    page_text,
    page_titles,
    picture_bytes,
    without_script_names,
)
from crabwise.gui.widgets.controls import make_button
from crabwise.gui.widgets.layouts import make_hbox, make_vbox
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.qt_errors import report_exceptions

_PICTURE_WIDTH = 690
# What stands for one in the text.
_PICTURE = "\N{OBJECT REPLACEMENT CHARACTER}"


@report_exceptions
class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """The manual's own pictures, as wide as its text."""
        image, ratio = (
            QImage.fromData(picture_bytes(QUrl(name).fileName())),
            self.devicePixelRatioF(),
        )
        smooth = Qt.TransformationMode.SmoothTransformation
        image = image.scaledToWidth(round(_PICTURE_WIDTH * ratio), smooth)
        with QPainter(image) as painter:
            painter.setPen(self.palette().mid().color())
            painter.drawRect(image.rect().adjusted(0, 0, -1, -1))
        image.setDevicePixelRatio(ratio)
        return image


class ManualWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Crabwise manual")
        self._titles = {name: without_script_names(text) for name, text in page_titles().items()}
        self._visited: list[str] = []
        self.text = _Browser(openLinks=False)
        self.text.anchorClicked.connect(self._follow_link)
        self.pages = Picker("Page", self.show_page, min_chars=30)
        self.back = make_button("Back", self._go_back)
        search_box = QLineEdit(placeholderText="Find on this page")
        search_box.setAccessibleName("Find on this page")
        search_box.returnPressed.connect(lambda: self._find(search_box.text()))
        QShortcut(QKeySequence(QKeySequence.StandardKey.Find), self, search_box.setFocus)
        self.setLayout(
            make_vbox(bar := make_hbox(self.back, self.pages, search_box), self.text, margin=8)
        )
        bar.setStretch(1, 2)
        bar.setStretch(2, 1)
        self.resize(780, 660)

    def show_page(self, name: str, heading: str = "") -> None:
        if self._visited[-1:] != [name]:
            self._visited.append(name)
        self.back.setEnabled(len(self._visited) > 1)
        self.pages.set_options(dict(sorted(self._titles.items(), key=lambda page: page[1])), name)
        self.text.setMarkdown(without_script_names(page_text(name)))
        self._add_spacing(document := self.text.document())
        self.text.moveCursor(QTextCursor.MoveOperation.Start)
        block = document.begin()
        while heading and block.isValid():
            if block.blockFormat().headingLevel() and anchor(block.text()) == heading:
                top = document.documentLayout().blockBoundingRect(block).top()
                self.text.verticalScrollBar().setValue(round(top))
                break
            block = block.next()
        self.text.setFocus()

    def _add_spacing(self, document: QTextDocument) -> None:
        """Qt renders Markdown with no margins round headings and no padding in tables."""
        document.setDocumentMargin(18)
        block = document.begin()
        while block.isValid():
            if (block_format := block.blockFormat()).headingLevel():
                block_format.setTopMargin(18)
                block_format.setBottomMargin(6)
            if block.text() == _PICTURE:
                block_format.setTopMargin(10)
            # Code would otherwise make the whole page as wide as its longest line.
            block_format.setNonBreakableLines(False)
            QTextCursor(block).setBlockFormat(block_format)
            block = block.next()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                table_format: Any = frame.format()
                table_format.setCellPadding(5)
                table_format.setBorderCollapse(True)
                table_format.setBorderBrush(self.palette().mid())
                table_format.setTopMargin(6)
                table_format.setBottomMargin(10)
                frame.setFormat(table_format)

    def _follow_link(self, link: QUrl) -> None:
        if (name := link.path() or self._visited[-1]) in self._titles:
            self.show_page(name, link.fragment())

    def _go_back(self) -> None:
        self._visited.pop()
        self.show_page(self._visited[-1])

    def _find(self, words: str) -> None:
        if not self.text.find(words):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(words)
