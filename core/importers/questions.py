"""Questions for the user about a file, and the answers that change how it is read."""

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
    # The command-line option that answers it. If blank, it is only asked in the window.
    option: str
    # By the label that the user sees.
    answers: Mapping[str, Answer] = field(default_factory=dict)
    # The file can be used without an answer, and then the question is a warning.
    optional: bool = False
    # It only matters to an analysis that reads a column with one of these headers.
    headers: tuple[str, ...] = ()
    # Its cells are errors as they stand, so leaving bad rows out settles it too.
    marks_rows: bool = False
    # It only reports a missing column, which can also be added later in the sheet.
    is_missing_column: bool = False


def offer_columns(name: str, headers: Iterable[str], none_label: str = "") -> dict[str, Answer]:
    """An answer for each header that could be this column, and one for none if it has a label."""
    offered = {header: header for header in headers} | ({none_label: ""} if none_label else {})
    return {label: {"columns": {name: header}} for label, header in offered.items()}


def apply_answer(options: ReadOptions, answer: Answer) -> ReadOptions:
    """The options with the answer merged in. Earlier answers on other columns and codes stay."""
    changes = {}
    for name, value in answer.items():
        old = getattr(options, name)
        changes[name] = _merge(old, value) if isinstance(old, dict) else value
        if name in ("real", "extra_headers"):
            changes[name] = (*old, *value)
    return replace(options, **changes)


def _merge(old: Any, new: Any) -> Any:
    if isinstance(old, dict):
        return old | {key: _merge(old.get(key), value) for key, value in new.items()}
    return (*old, *new) if isinstance(old, tuple) else new
