"""Capture histories as a file for Program MARK."""

from collections.abc import Callable

from crabwise.core.common.text import count_of
from crabwise.core.recapture.histories import Captures, Histories, distinct_histories

EXPORTS = {".inp": "Capture histories for Program MARK"}


def history_exports(captures: Captures) -> dict[str, Callable[[], str]]:
    histories = captures.histories
    return {".inp": lambda: _mark_file(captures, histories)} if histories else {}


def _mark_file(captures: Captures, histories: Histories) -> str:
    groups, occasions = captures.groups, captures.occasions
    lines = [f"/* Live recaptures, {occasions} occasions, {count_of(len(groups), 'group')}"]
    lines += [f"   Group {n}={_escape(name)}" for n, name in enumerate(groups, 1) if name]
    if captures.gaps is not None:
        gaps = " ".join(f"{gap:.6g}" for gap in captures.gaps)
        lines.append(f"   Time intervals ({captures.unit}s): {gaps}")
    lines.append("*/")
    for history, group, frequency in distinct_histories(histories):
        counts = " ".join(str(frequency * (at == group)) for at in range(len(groups)))
        lines.append(f"{history} {counts};")
    return "\r\n".join([*lines, ""])


def _escape(text: str) -> str:
    """Text that cannot end a comment, a record or a line."""
    return " ".join(text.replace("*/", "* /").replace(";", ",").split())
