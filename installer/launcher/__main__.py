"""The `crabwise` command: the command line if it is given a command, and otherwise the window."""

import io
import sys
import traceback
from pathlib import Path

from crabwise._failures import logging_crashes, report_failed_start, show_message


def main() -> int:
    arguments = sys.argv[1:]
    _write_any_letter()
    if arguments[:1] == ["self-test"]:
        from crabwise.gui.self_test import main as self_test

        return self_test(arguments[1:])
    if len(arguments) > 1 or (arguments and not _is_file(arguments[0])):
        from crabwise.core.cli.main import main as command_line

        return command_line(arguments)
    return _open_window(Path(arguments[0]) if arguments else None)


def _write_any_letter() -> None:
    """Files and pipes get UTF-8, whatever the code page. A terminal must not stop at a letter."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def _open_window(path: Path | None) -> int:
    # Started from an icon there is no terminal, so a failure would otherwise show nothing at all.
    try:
        with logging_crashes():
            from crabwise.gui.system_libraries import diagnose_display

            if missing := diagnose_display():
                show_message(missing)
                return 1

            from crabwise.gui import app

            workbench = app.start(path)
    except Exception as error:
        # numpy's complaint runs to a page, and ends with its cause.
        cause = "".join(traceback.format_exception_only(error)).strip().splitlines()[-1]
        report_failed_start(cause, traceback.format_exc())
        return 1
    return app.run(workbench)


def _is_file(argument: str) -> bool:
    return (
        argument not in ("list", "run", "merge")
        and not argument.startswith("-")
        and (bool(Path(argument).suffix) or Path(argument).is_file())
    )


if __name__ == "__main__":
    sys.exit(main())
