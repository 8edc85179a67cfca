"""Capture histories as a file for Program MARK."""

from collections.abc import Callable, Mapping

from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import count_of
from crabwise.core.recapture.histories import Captures, Histories, distinct_histories

EXPORTS = {".inp": "Capture histories for Program MARK"}


def history_exports(
    captures: Captures, covariates: Mapping[str, Floats] = {}, in_pairs: bool = False
) -> dict[str, Callable[[], str]]:
    """`covariates` have a value for each of the histories, which may be live–dead pairs."""
    histories, count = captures.histories, captures.occasions
    kind = f"Dead recoveries, {count // 2}" if in_pairs else f"Live recaptures, {count}"
    return {".inp": lambda: _mark_file(captures, histories, covariates, kind)} if histories else {}


def _mark_file(
    captures: Captures, histories: Histories, covariates: Mapping[str, Floats], kind: str
) -> str:
    groups = captures.groups
    lines = [f"/* {kind} occasions, {count_of(len(groups), 'group')}"]
    lines += [f"   Group {n}={_escape(name)}" for n, name in enumerate(groups, 1) if name]
    lines += [f"   Covariate {n}={_escape(name)}" for n, name in enumerate(covariates, 1)]
    if captures.gaps is not None:
        gaps = " ".join(f"{gap:.6g}" for gap in captures.gaps)
        lines.append(f"   Time intervals ({captures.unit}s): {gaps}")
    lines.append("*/")
    every = zip(histories.texts(), histories.group, histories.frequency.astype(int), strict=True)
    for row, (history, group, frequency) in enumerate(
        every if covariates else distinct_histories(histories)
    ):
        counts = (str(frequency * (at == group)) for at in range(len(groups)))
        values = (f"{own[row]:.10g}" for own in covariates.values())
        if frequency and history.strip("0."):
            lines.append(f"{' '.join([history, *counts, *values])};")
    return "\r\n".join([*lines, ""])


def _escape(text: str) -> str:
    """Text that cannot end a comment, a record or a line."""
    return " ".join(text.replace("*/", "* /").replace(";", ",").split())
