"""What a file leaves open, and the answers that settle it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from crabwise.core.importers.grid import ReadOptions

# Fields of ReadOptions with their new values.
Answer = Mapping[str, Any]


@dataclass(frozen=True)
class Question:
    """Something that only the user can settle."""

    text: str
    # How the command line answers it. Without that, it is only asked in the window.
    option: str
    # By the words that offer them.
    answers: Mapping[str, Answer] = field(default_factory=dict)
    # The file can be used without an answer, and then the question is a warning.
    optional: bool = False
    # It only matters to an analysis that reads a column with one of these headers.
    headers: tuple[str, ...] = ()
    # Its cells are errors as they stand, so leaving bad rows out settles it too.
    marks_rows: bool = False
    # It only says that a column is lacking, which can also be mended in the sheet.
    is_lack: bool = False


def column_answers(name: str, headers: Iterable[str], none: str = "") -> dict[str, Answer]:
    """That each header is this column; and under the words `none`, that no header is."""
    offered = {header: header for header in headers} | ({none: ""} if none else {})
    return {words: {"columns": {name: header}} for words, header in offered.items()}


def apply_answer(options: ReadOptions, answer: Answer) -> ReadOptions:
    """An answer adds to what has been said of other columns and codes."""
    changes = {}
    for name, value in answer.items():
        old = getattr(options, name)
        changes[name] = _added(old, value) if isinstance(old, dict) else value
        if name in ("real", "own"):
            changes[name] = (*old, *value)
    return replace(options, **changes)


def _added(old: Any, new: Any) -> Any:
    if isinstance(old, dict):
        return old | {key: _added(old.get(key), value) for key, value in new.items()}
    return (*old, *new) if isinstance(old, tuple) else new
