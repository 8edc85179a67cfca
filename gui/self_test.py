"""`crabwise self-test`: the examples and exports, and then the window itself."""

import argparse
import os
import tempfile
import time
from pathlib import Path

from crabwise.core.cli.self_check import check_installation
from crabwise.core.common.steps import finish
from crabwise.gui.system_libraries import diagnose_display

_TIMEOUT_SECONDS = 120


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser("crabwise self-test", allow_abbrev=False)
    parser.add_argument("--folder", type=Path, help="keep the figures and reports here")
    parser.add_argument("--offscreen", action="store_true", help="draw the window without a screen")
    options = parser.parse_args(arguments)
    if options.offscreen:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        # The user's own preferences and unsaved work must not be touched.
        os.environ["CRABWISE_HOME"] = str(Path(scratch) / "home")
        (folder := options.folder or Path(scratch)).mkdir(parents=True, exist_ok=True)
        faults = finish(check_installation(folder))
        faults["the window"] = (
            [missing] if (missing := diagnose_display()) else _check_window(folder)
        )
    for name, found in faults.items():
        print(f"{'FAILED' if found else 'ok':6}  {name}", *found, sep="\n        ")
    failed = sum(map(bool, faults.values()))
    print(
        f"{failed} of {len(faults)} checks failed."
        if failed
        else f"All {len(faults)} checks passed."
    )
    return int(failed > 0)


def _check_window(folder: Path) -> list[str]:
    from PySide6.QtWidgets import QApplication

    from crabwise.gui.app import start

    workbench = start()

    def is_drawn() -> bool:
        card = workbench.window.results.main_figure
        return card.body is not None and card.plot.figure is not None

    try:
        workbench.document.show_method("schnabel")
        workbench.window.commands["example"].trigger()
        deadline = time.monotonic() + _TIMEOUT_SECONDS
        while (workbench.worker.busy or not is_drawn()) and time.monotonic() < deadline:
            QApplication.processEvents()
            time.sleep(0.01)
        QApplication.processEvents()
        checks = {
            "no figure was drawn": is_drawn(),
            "its icon cannot be drawn": not workbench.window.windowIcon().pixmap(32).isNull(),
            "it cannot be pictured": workbench.window.grab().save(str(folder / "window.png")),
        }
        return [fault for fault, passed in checks.items() if not passed]
    finally:
        workbench.window.hide()
        workbench.stop()
