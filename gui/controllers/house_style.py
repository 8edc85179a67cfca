"""Choosing the project's house style, and keeping one for new projects."""

from functools import partial

from crabwise.core.project.edits import SetStyles
from crabwise.gui.controllers.context import Context
from crabwise.gui.widgets.controls import open_dialog


def _list_fonts() -> list[str]:
    from crabwise.core.export.fonts import list_fonts

    return list_fonts()


class HouseStyleController:
    def __init__(self, context: Context) -> None:
        self._context = context
        context.bind(
            {"house_style": partial(context.worker.submit, "fonts", _list_fonts, self._ask)}
        )

    def _ask(self, fonts: list[str]) -> None:
        from crabwise.gui.widgets.dialogs.house_style import HouseStyleDialog

        window, document, preferences = (
            self._context.window,
            self._context.document,
            self._context.preferences,
        )
        dialog = HouseStyleDialog(
            window, document.project.house_style, preferences.house_style, fonts
        )

        def apply() -> None:
            if dialog.keep.isChecked():
                preferences.keep_house_style(dialog.chosen)
            if dialog.chosen != document.project.house_style:
                document.do("house style", SetStyles(dialog.chosen, document.project.group_styles))

        dialog.accepted.connect(apply)
        open_dialog(dialog)
