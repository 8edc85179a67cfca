"""The `crabwise` command: the command line if it is given a command, and otherwise the window."""

import sys
from pathlib import Path


def main() -> int:
    arguments = sys.argv[1:]
    if arguments[:1] == ["self-test"]:
        from crabwise.gui.self_test import main as self_test

        return self_test(arguments[1:])
    if len(arguments) > 1 or (arguments and not _is_file(arguments[0])):
        from crabwise.core.cli.main import main as command_line

        return command_line(arguments)

    from crabwise.gui.system_libraries import diagnose_display

    if missing := diagnose_display():
        print(missing, file=sys.stderr)
        return 1

    from crabwise.gui.app import open_window

    return open_window(Path(arguments[0]) if arguments else None)


def _is_file(argument: str) -> bool:
    return (
        argument not in ("list", "run", "merge")
        and not argument.startswith("-")
        and (bool(Path(argument).suffix) or Path(argument).is_file())
    )


if __name__ == "__main__":
    sys.exit(main())
