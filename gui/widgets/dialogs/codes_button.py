"""A menu button for choosing what each code in a column means."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton

from crabwise.core.common.text import count_of, truncate
from crabwise.gui.widgets.controls import escape_mnemonics

_MAX_CODES = 40


class CodesButton(QPushButton):
    def __init__(self, meanings: Sequence[str], on_choose: Callable[[str, str], object]) -> None:
        super().__init__(autoDefault=False)
        self._meanings, self._on_choose = meanings, on_choose
        self.codes = QMenu(self)
        self.setMenu(self.codes)

    def show_codes(self, codes: Mapping[str, str]) -> None:
        """`codes` gives each one's meaning, or "" if that is not known."""
        unknown = [code for code, meaning in codes.items() if not meaning]
        self.setText(
            count_of(len(unknown), "unknown code") if unknown else count_of(len(codes), "code")
        )
        self.codes.clear()
        for code in list(dict.fromkeys([*unknown, *codes]))[:_MAX_CODES]:
            menu = self.codes.addMenu(
                escape_mnemonics(f"{truncate(code, 30)} means {codes[code] or '…?'}")
            )
            for meaning in self._meanings:
                menu.addAction(meaning, partial(self._on_choose, code, meaning))
