"""The light and dark themes, and the window's typefaces."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from crabwise.core.analysis.rendering import DARK, LIGHT, Palette

RESOURCES = Path(str(files("crabwise.resources")))
TextSize = Literal["caption", "body", "heading", "headline"]
# In pixels at 100 %, since macOS counts points differently: 8.25, 9, 10.5 and 12 pt elsewhere.
TEXT_SIZES: dict[TextSize, int] = {"caption": 11, "body": 12, "heading": 14, "headline": 16}
GAP, PADDING, MARGIN, CONTROL_HEIGHT, ROW_HEIGHT = 8, 12, 16, 26, 22


@dataclass(frozen=True, eq=False)
class Theme:
    name: str
    plot: Palette
    page: str
    card: str
    # The left column.
    side: str
    line: str
    text: str
    muted: str
    # A control's outline.
    edge: str
    accent: str
    on_accent: str
    selection: str
    # For each kind of notice, its strong colour and its tint.
    tones: dict[str, tuple[str, str]]

    def colour(self, name: str) -> str:
        """One of its own colours, or a tone's strong one."""
        return self.tones[name][0] if name in self.tones else str(getattr(self, name))


THEMES = {
    "light": Theme(
        "light",
        LIGHT,
        page="#f3f5f7",
        card="#ffffff",
        side="#fafbfc",
        line="#dce1e6",
        text="#1c242c",
        muted="#56626e",
        edge="#848f9a",
        accent="#1663a8",
        on_accent="#ffffff",
        selection="#e4effa",
        tones={
            "good": ("#1c7044", "#e0f3e8"),
            "bad": ("#b3261e", "#fde4e1"),
            "query": ("#825400", "#fff3d1"),
            "unfinished": ("#56626e", "#f1f4f7"),
            "info": ("#1663a8", "#e4effa"),
        },
    ),
    "dark": Theme(
        "dark",
        DARK,
        page="#191e24",
        card="#232a32",
        side="#1e242b",
        line="#39434e",
        text="#e6ebf0",
        muted="#a3aeb9",
        edge="#75818d",
        accent="#78b7f3",
        on_accent="#191e24",
        selection="#223c57",
        tones={
            "good": ("#7ad3a0", "#1d3d2c"),
            "bad": ("#ff9c92", "#532624"),
            "query": ("#f0c560", "#463a17"),
            "unfinished": ("#a3aeb9", "#2c343d"),
            "info": ("#78b7f3", "#223c57"),
        },
    ),
}
_applied: Theme | None = None


def current() -> Theme:
    return _applied or THEMES["light"]


@cache
def _load_typeface() -> str:
    """Crabwise brings its own, so that text takes the same room on every system."""
    ids = [
        QFontDatabase.addApplicationFont(str(path)) for path in RESOURCES.glob("fonts/OpenSans*")
    ]
    return "Open Sans" if max(ids, default=-1) >= 0 else QGuiApplication.font().family()


def font(size: TextSize = "body", *, bold: bool = False, italic: bool = False) -> QFont:
    made = QFont(_load_typeface(), italic=italic)
    made.setPixelSize(TEXT_SIZES[size])
    made.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return made


def apply(choice: str) -> None:
    """`choice` is light, dark or system."""
    global _applied
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = THEMES.get(choice, THEMES["dark" if system_is_dark else "light"])
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    if theme is _applied:
        return
    if _applied is None:
        # Fusion follows a palette on every system, which the native styles do not.
        app.setStyle("fusion")
        app.setFont(font())
    _applied = theme
    app.setPalette(_build_palette(theme))
    template = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
    app.setStyleSheet(template.substitute(vars(theme), icons=(RESOURCES / "icons").as_posix()))


def _build_palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.card), QColor(theme.page))
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.card, (role.Base, role.ToolTipBase)),
        (theme.on_accent, (role.HighlightedText,)),
        (theme.page, (role.AlternateBase,)),
        (theme.accent, (role.Highlight, role.Accent, role.Link)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.line, (role.Mid,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.edge))
    palette.setColor(QPalette.ColorGroup.Disabled, role.Base, QColor(theme.page))
    return palette
