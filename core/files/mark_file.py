"""Reading Program MARK's .inp files, as rows of history, frequency and group."""

import re
from pathlib import Path

import numpy as np

from crabwise.core.errors import InputError
from crabwise.core.files.grid import Grid, GridBuilder, ReadOptions, require_size
from crabwise.core.steps import Progress, Steps
from crabwise.core.words import counted, quoted

_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_RECORD = re.compile(r"\s*[01]{2,}(\s+-?[0-9.]+)+\s*;")
_GROUP_NAME = re.compile(
    r"group\s*([0-9]+)\s*[=:]\s*(.+?)\s*(?=,?\s*group\s*[0-9]|[\r\n;]|\*/)", re.IGNORECASE
)
_ROWS_AT_ONCE = 5000


def is_mark_file(name: str, start: bytes) -> bool:
    text = _COMMENT.sub("", start.decode("utf-8-sig", "replace"))
    return name.lower().endswith(".inp") or bool(_RECORD.match(text))


def read_mark_file(path: Path, name: str, options: ReadOptions) -> Steps[Grid]:
    content = path.read_bytes()
    require_size(name, rows=content.count(b";"))
    is_wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
    text = content.decode("utf-16" if is_wide else "utf-8-sig", "replace")
    lines, records = _records(name, text)
    width = len(records[0]) - 1
    count = options.groups or _group_count(records)
    if count > width:
        raise InputError(f"{name} has room for only {counted(width, 'group')}.")
    named = dict(_GROUP_NAME.findall(" ".join(_COMMENT.findall(text[:20_000]))))
    groups = [named.get(str(n), f"Group {n}") if count > 1 else "" for n in range(1, count + 1)]
    builder = GridBuilder(name)
    covariates = [f"Covariate {n}" for n in range(1, width - count + 1)]
    builder.add([["history", "frequency", "group", *covariates]], np.zeros(1, np.int64))
    for start in range(0, len(records), _ROWS_AT_ONCE):
        piece = slice(start, start + _ROWS_AT_ONCE)
        rows = [
            (line, [record[0], frequency, group, *record[1 + count :]])
            for line, record in zip(lines[piece], records[piece], strict=True)
            for frequency, group in zip(record[1:], groups, strict=False)
            if frequency != "0"
        ]
        builder.add([row for _, row in rows], np.array([line for line, _ in rows], np.int64))
        yield Progress(start / len(records))
    how = f"{counted(count, 'group')} and {counted(width - count, 'covariate')}"
    is_sure = width == 1 or options.groups or len(named) == count
    notes = () if is_sure else (f"The numbers after each history were read as {how}.",)
    return builder.grid(groups=(count, width), notes=notes)


def _records(name: str, text: str) -> tuple[list[int], list[list[str]]]:
    """Each record's words, and the line on which it starts."""
    lines, records, line = [], [], 1
    for chunk in _COMMENT.sub(lambda found: "\n" * found[0].count("\n") + " ", text).split(";"):
        if words := chunk.replace("\x1a", "").split():
            lines.append(line + chunk[: len(chunk) - len(chunk.lstrip())].count("\n"))
            records.append(words)
            if len(words) != len(records[0]) or not 1 < len(words) < 1000:
                raise InputError(
                    f"{name}, row {lines[-1]}: {quoted(chunk)} is not a history and its "
                    "frequencies, like the rows before it. A semicolon may be missing."
                )
        line += chunk.count("\n")
    if not records:
        raise InputError(f"{name} has no capture histories.")
    return lines, records


def _group_count(records: list[list[str]]) -> int:
    """The file does not say where frequencies end and covariates begin."""
    columns = list(zip(*records, strict=True))[1:]
    is_whole = [all(re.fullmatch(r"-?[0-9]{1,9}", word) for word in set(c)) for c in columns]
    whole = [*is_whole, False].index(False)
    totals = np.cumsum(abs(np.array(columns[:whole], dtype=int)), axis=0)
    # Covariates belong to single animals, so the groups end where each row has had its one.
    singles = [count for count, total in enumerate(totals, 1) if (total == 1).all()]
    return singles[-1] if singles else max(whole, 1)
