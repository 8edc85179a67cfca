"""The Help menu."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from crabwise import __version__
from crabwise.core.common.manual import page_of
from crabwise.core.common.steps import Steps
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.progress import wait_for
from crabwise.gui.widgets.commands import describe_shortcuts
from crabwise.gui.widgets.dialogs import prompts

if TYPE_CHECKING:
    from crabwise.gui.widgets.dialogs.manual import ManualWindow

_ABOUT = (
    "A workbench for field biologists who study crabs.\n\nEach tab follows a published study, "
    "which its pages of the manual name.\n\nIt is built on Python, Qt (under the LGPL) and other "
    "free libraries. An installed copy has their notices in NOTICES.txt."
)


class HelpController:
    def __init__(self, context: Context) -> None:
        self._context, window = context, context.window
        self.manual: ManualWindow | None = None
        context.bind(
            {
                "method_help": lambda: self._show(self._page_in_view),
                "first_study": lambda: self._show("first-study.md"),
                "window_help": lambda: self._show("window.md"),
                "keys": lambda: prompts.show_about(
                    window, "Typing and shortcuts", describe_shortcuts(window.commands)
                ),
                "self_test": lambda: wait_for(
                    context, "Running every example…", _check, self._show_check_result
                ),
                "about": lambda: prompts.show_about(window, f"Crabwise {__version__}", _ABOUT),
            }
        )

    @property
    def _page_in_view(self) -> str:
        document, about = self._context.document, self._context.window.about
        if document.is_report:
            return "reports.md"
        return page_of(about.method if document.gallery else document.method.name)

    def _show(self, page: str) -> None:
        from crabwise.gui.widgets.dialogs.manual import ManualWindow

        self.manual = self.manual or ManualWindow(self._context.window)
        self.manual.show()
        self.manual.show_page(page)
        self.manual.raise_()
        self.manual.activateWindow()

    def _show_check_result(self, faults: dict[str, list[str]]) -> None:
        if failed := [f"{name}: {found[0]}" for name, found in faults.items() if found]:
            prompts.show_warning(
                self._context.window,
                "Some checks failed. Install Crabwise again.",
                "\n".join(failed),
            )
        else:
            told = f"All {len(faults)} checks passed: every example gives the expected numbers."
            prompts.show_about(self._context.window, "This installation works", told)


def _check() -> Steps[dict[str, list[str]]]:
    from crabwise.core.cli.self_check import check_installation

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        return (yield from check_installation(Path(folder)))
