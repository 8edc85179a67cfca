"""Long work that the user has asked for and waits on, with its progress and Cancel."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressDialog

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.gui.controllers.context import Context


def wait_for(
    context: Context, text: str, work: Callable[[], Steps[Any]], done: Callable[[Any], object]
) -> None:
    dialog, key = QProgressDialog(text, "Cancel", 0, 1001, context.window), object()
    dialog.setWindowTitle("Crabwise")
    # Not modal: a modal one handles events inside setValue, and the work has its own copy anyway.
    dialog.setWindowModality(Qt.WindowModality.NonModal)
    dialog.setMinimumDuration(0)
    dialog.setValue(0)

    def close() -> None:
        context.worker.cancel(key)
        dialog.canceled.disconnect(close)
        dialog.hide()
        dialog.deleteLater()

    def finished(result: Any) -> None:
        close()
        done(result)

    def failed(error: InputError) -> None:
        close()
        context.refuse(error)

    dialog.canceled.connect(close)
    context.worker.submit(
        key,
        work,
        finished,
        failed,
        lambda step: dialog.setValue(round(1000 * step.fraction)),
        long=True,
    )
