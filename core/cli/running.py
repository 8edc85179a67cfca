"""What the commands that read and save projects share."""

import sys
from pathlib import Path
from typing import TypeVar

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, finish
from crabwise.core.storage.project_file import SUFFIX

T = TypeVar("T")


def require_project_suffix(path: Path) -> None:
    if path.suffix.lower() != SUFFIX:
        raise InputError(
            f"--save needs a name that ends in {SUFFIX}, so that no other file is written over."
        )


def run_with_progress(steps: Steps[T]) -> T:
    """Run the work, showing its progress if there is a terminal to show it on."""
    if not sys.stderr.isatty():
        return finish(steps)
    try:
        return finish(steps, lambda step: print(f"{step.fraction:4.0%}", end="\r", file=sys.stderr))
    finally:
        print("    ", end="\r", file=sys.stderr)
