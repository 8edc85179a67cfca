"""The light and dark themes."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from crabwise.core.analysis.rendering import DARK, LIGHT, Palette


@dataclass(frozen=True)
class Theme:
    plot: Palette
    window: str
    button: str
    line: str
    muted: str
    accent: str
    # For each kind of notice, its strong colour and its tint.
    tones: dict[str, tuple[str, str]]


_LIGHT = Theme(
    LIGHT,
    window="#f1f3f5",
    button="#fafbfc",
    line="#d3d9de",
    muted="#5f6b76",
    accent="#1663a8",
    tones={
        "good": ("#1c7044", "#e0f3e8"),
        "bad": ("#b3261e", "#fde4e1"),
        "query": ("#8a5a00", "#fff3d1"),
        "unfinished": ("#5f6b76", "#f1f4f7"),
        "info": ("#1663a8", "#e2eefa"),
    },
)
_DARK = Theme(
    DARK,
    window="#262c33",
    button="#343c45",
    line="#434c56",
    muted="#a0abb6",
    accent="#6fb1f0",
    tones={
        "good": ("#7ad3a0", "#1d3d2c"),
        "bad": ("#ff9c92", "#532624"),
        "query": ("#f0c560", "#463a17"),
        "unfinished": ("#a0abb6", "#272e35"),
        "info": ("#6fb1f0", "#203a54"),
    },
)


def current() -> Theme:
    return _DARK if QGuiApplication.palette().window().color().lightness() < 128 else _LIGHT


def apply(choice: str) -> None:
    """`choice` is light, dark or system."""
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = _DARK if choice == "dark" or (choice == "system" and system_is_dark) else _LIGHT
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.button), QColor(theme.window))
    for colour, roles in (
        (theme.plot.ink, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.plot.paper, (role.Base, role.ToolTipBase, role.HighlightedText)),
        (theme.window, (role.AlternateBase,)),
        (theme.accent, (role.Highlight, role.Accent, role.Link)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.line, (role.Mid,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    faded = QColor(theme.muted)
    faded.setAlpha(170)
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    palette.setColor(QPalette.ColorGroup.Disabled, role.Base, QColor(theme.window))
    # Fusion follows a palette on every system, which the native styles do not.
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("fusion")
    QApplication.setPalette(palette)
