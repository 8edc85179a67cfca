"""What the settings form shows of species: a picker for each role, and each value's source."""

from collections.abc import Callable, Mapping
from enum import Enum

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QWidget

from crabwise.core.analysis.species import Source
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import (
    escape_mnemonics,
    format_tooltip,
    make_label,
    make_tool_button,
)
from crabwise.gui.widgets.layouts import FlowLayout
from crabwise.gui.widgets.pickers import Picker


class SpeciesCommand(Enum):
    NEW = "New…"
    EDIT = "Edit…"


class SpeciesPicker(Picker):
    """`on_pick` gets a species' id, a blank for none, or a command."""

    def __init__(self, label: str, on_pick: Callable[[str | SpeciesCommand], object]) -> None:
        super().__init__(label, on_pick, min_chars=6)
        self.setToolTip(
            format_tooltip("The settings take their constants from it, and the answer can name it.")
        )

    def show_species(self, names: Mapping[str, str], chosen: str) -> None:
        commands = list(SpeciesCommand) if chosen else [SpeciesCommand.NEW]
        self.set_options({"": "None", **names, **{c: c.value for c in commands}}, chosen)


class SourceLine(QWidget):
    """Says where a value comes from. An override has a button that ends it."""

    def __init__(self, on_follow: Callable[[], object] = lambda: None) -> None:
        super().__init__()
        self._label = make_label(wrap=True, muted=True, size="caption")
        self.follow = make_tool_button("", on_follow)
        self.setLayout(FlowLayout(self._label, self.follow))
        self._shown: object = None
        self.show_source(None)

    @property
    def text(self) -> str:
        return self._label.text()

    def show_source(self, source: Source | None) -> None:
        colours = theme.current()
        if (source, colours) == self._shown:
            return
        self._shown = source, colours
        text, is_doubtful, overridden = source or Source("")
        palette = self._label.palette()
        colour = colours.tones["query"][0] if is_doubtful else colours.muted
        palette.setColor(QPalette.ColorRole.PlaceholderText, QColor(colour))
        self._label.setPalette(palette)
        self._label.setText(text)
        self.follow.setText(
            escape_mnemonics(
                f"Follow {overridden}" if len(overridden) <= 24 else "Follow the species"
            )
        )
        self.follow.setToolTip(format_tooltip(f"Go back to the value of {overridden}."))
        self.follow.setVisible(bool(overridden))
