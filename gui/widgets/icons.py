"""Icons in the theme's colours, from the Material Design Icons font."""

from functools import cache

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QAbstractButton, QApplication

from crabwise.gui.widgets import theme

SIZE = 16
# With a margin on each side, since Qt sets a button's words hard against its icon.
_BOX = QSize(SIZE + 4, SIZE)
# By what each means here, with its name in the font.
_CODES = {
    "add": 0xF0415,  # plus
    "add_column": 0xF04EC,  # table-column-plus-after
    "answer": 0xF0189,  # comment-text-outline
    "bad": 0xF0159,  # close-circle
    "both": 0xF0BCC,  # view-split-vertical
    "check": 0xF012C,  # check
    "close": 0xF0156,  # close
    "copy": 0xF018F,  # content-copy
    "down": 0xF0045,  # arrow-down
    "enlarge": 0xF0616,  # arrow-expand
    "enter": 0xF04F0,  # table-edit
    "example": 0xF0B63,  # book-open-outline
    "examples": 0xF11D9,  # view-grid-outline
    "export": 0xF0120,  # tray-arrow-down
    "file": 0xF0224,  # file-outline
    "filter": 0xF0236,  # filter-variant
    "find": 0xF0349,  # magnify
    "folded": 0xF0142,  # chevron-right
    "go_to": 0xF01A4,  # crosshairs-gps
    "good": 0xF05E0,  # check-circle
    "guide": 0xF0781,  # sign-direction
    "heading": 0xF0274,  # format-header-pound
    "help": 0xF0625,  # help-circle-outline
    "hide": 0xF06D1,  # eye-off-outline
    "import_file": 0xF102F,  # file-import-outline
    "methods": 0xF0096,  # flask-outline
    "more": 0xF01D8,  # dots-horizontal
    "next": 0xF0054,  # arrow-right
    "open": 0xF0DCF,  # folder-open-outline
    "pin": 0xF0931,  # pin-outline
    "presets": 0xF1542,  # tune-variant
    "query": 0xF0026,  # alert
    "recapture": 0xF02DA,  # history
    "redo": 0xF044E,  # redo
    "remove": 0xF0A7A,  # trash-can-outline
    "rename": 0xF0CB6,  # pencil-outline
    "results": 0xF012A,  # chart-line
    "rows": 0xF090F,  # table-search
    "run": 0xF040A,  # play
    "save": 0xF0818,  # content-save-outline
    "sheet": 0xF04EB,  # table
    "show": 0xF06D0,  # eye-outline
    "shrink": 0xF0615,  # arrow-collapse
    "style": 0xF0E0C,  # palette-outline
    "summarise": 0xF04A0,  # sigma
    "summary": 0xF0EA7,  # text-box-check-outline
    "tag": 0xF04FC,  # tag-outline
    "text": 0xF09A8,  # text
    "title": 0xF05F4,  # format-title
    "to_report": 0xF0EED,  # file-plus-outline
    "undo": 0xF054C,  # undo
    "unfinished": 0xF0766,  # circle-outline
    "unfolded": 0xF0140,  # chevron-down
    "up": 0xF005D,  # arrow-up
}


@cache
def _load_font() -> QFont:
    QFontDatabase.addApplicationFont(str(theme.RESOURCES / "fonts/materialdesignicons-webfont.ttf"))
    font = QFont("Material Design Icons")
    font.setPixelSize(SIZE)
    return font


@cache
def _render(name: str, colour: str, scale: float) -> QPixmap:
    pixmap = QPixmap(_BOX * scale)
    pixmap.setDevicePixelRatio(scale)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setFont(_load_font())
        painter.setPen(QColor(colour))
        painter.drawText(QRect(QPoint(), _BOX), Qt.AlignmentFlag.AlignCenter, chr(_CODES[name]))
    return pixmap


def make_icon(name: str, colour: str, scale: float) -> QIcon:
    """In the theme as it is now. `colour` is the name of one of the theme's."""
    picture = _render(name, theme.current().colour(colour), scale)
    icon = QIcon(picture)
    # Or Qt would tint it in a chosen row.
    icon.addPixmap(picture, QIcon.Mode.Selected)
    return icon


def paint_icon(painter: QPainter, left: int, middle: int, name: str, colour: str) -> None:
    """`colour` is the name of one of the theme's."""
    scale = painter.device().devicePixelRatioF()
    painter.drawPixmap(
        left - 2, middle - SIZE // 2, _render(name, theme.current().colour(colour), scale)
    )


def set_icon(button: QAbstractButton, name: str, colour: str = "muted") -> None:
    """`colour` is the name of one of the theme's, which `recolour_icons` then follows."""
    colours, scale, icon = theme.current(), button.devicePixelRatioF(), QIcon()
    if button.property("icon_key") == (key := f"{name} {colour} {colours.name}"):
        return
    icon.addPixmap(_render(name, colours.colour(colour), scale))
    if button.property("look") == "segment":
        icon.addPixmap(_render(name, colours.on_accent, scale), QIcon.Mode.Normal, QIcon.State.On)
    icon.addPixmap(_render(name, colours.line, scale), QIcon.Mode.Disabled)
    button.setIcon(icon)
    button.setIconSize(_BOX)
    button.setProperty("icon_key", key)


def recolour_icons() -> None:
    for widget in QApplication.allWidgets():
        if isinstance(widget, QAbstractButton) and (key := widget.property("icon_key")):
            set_icon(widget, *key.split()[:2])
