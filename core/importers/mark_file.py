"""Reading Program MARK's .inp files, as rows of history, frequency and group."""

import re
from pathlib import Path

import numpy as np

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.common.text import count_of, quote
from crabwise.core.importers.grid import Grid, GridBuilder, ReadOptions, require_size

_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_RECORD = re.compile(
    r"\s*(?:(?:[01][01.]+|(?=\w*0)[0-9A-Z]{3,})(\s+-?[0-9.]+)+\s*;[ \t]*(?:[\r\n]|$|[01]{2,}\s)"
    r"|(?i:glabel\s*\(|proc (?:title|chmatrix)|(?:recovery matrix|known fate|nest survival) group))"
)
_STATEMENT = re.compile(r"\s*(?:glabel\s*\(|proc\s|time\s+interval|icovariates)", re.IGNORECASE)
_GROUP_LABEL = re.compile(r"glabel\s*\(\s*([0-9]+)\s*\)\s*=\s*([^;]*?)\s*;", re.IGNORECASE)
_OTHER_FORMAT = re.compile(r"\b(recovery matrix|known fate|nest survival)\s+group\s*=", re.I)
_DEAD_HINT = re.compile(r"\bL\W*(?:then\W*)?D\b|LDLD|dead|recover|burnham|barker|known.fate", re.I)
_SUPPORTED_FORMAT = "Crabwise reads live recaptures, and dead recoveries as tag returns."
_GROUP_NAME = re.compile(
    r"group\s*([0-9]+)\s*[=:]\s*(.+?)\s*(?=,?\s*group\s*[0-9]|[\r\n;]|\*/)", re.IGNORECASE
)
_COVARIATE_NAME = re.compile(r"^\s*covariate\s*[0-9]+\s*=\s*(.+?)\s*$", re.I | re.MULTILINE)
_COVARIATES = re.compile(r"\bicovariates\s+([^;=][^;]*);", re.IGNORECASE)
_ROWS_AT_ONCE = 5000


def is_mark_file(name: str, start: bytes) -> bool:
    text = _COMMENT.sub("", start.decode("utf-8-sig", "replace"))
    return name.lower().endswith(".inp") or bool(_RECORD.match(text))


def read_mark_file(path: Path, name: str, options: ReadOptions) -> Steps[Grid]:
    content = path.read_bytes()
    require_size(name, rows=content.count(b";"))
    is_wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
    text = content.decode("utf-16" if is_wide else "utf-8-sig", "replace")
    statements = _COMMENT.sub(" ", text[:20_000])
    if other := _OTHER_FORMAT.search(statements):
        refusal = f"{name} is in MARK's {other[1].lower()} format. {_SUPPORTED_FORMAT}"
        if other[1].lower() != "recovery matrix":
            raise InputError(refusal)
        return _read_recovery_matrices(name, _COMMENT.sub(" ", text), refusal)
    lines, records = _split_records(name, text)
    width = len(records[0]) - 1
    comments = " ".join(_COMMENT.findall(text[:20_000]))
    labels = dict(_GROUP_LABEL.findall(statements))
    stated = re.search(r"\bgroups\s*=\s*([0-9]{1,3})", statements, re.IGNORECASE)
    listed = _COVARIATES.search(statements)
    titles = listed[1].split() if listed else _COVARIATE_NAME.findall(comments)
    count = options.groups or (int(stated[1]) if stated else len(labels))
    count = count or (max(width - len(titles), 0) if titles else 0) or _guess_group_count(records)
    if count > width:
        raise InputError(f"{name} has room for only {count_of(width, 'group')}.")
    named = dict(_GROUP_NAME.findall(comments)) | labels
    groups = [named.get(str(n), f"Group {n}") if count > 1 else "" for n in range(1, count + 1)]
    builder = GridBuilder(name)
    covariates = [f"Covariate {n}" for n in range(1, width - count + 1)]
    covariates = titles if len(titles) == len(covariates) else covariates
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
    notes = []
    if not (width == 1 or options.groups or len(named) == count or covariates is titles):
        notes.append(
            f"The numbers after each history were read as {count_of(count, 'group')} and "
            f"{count_of(width - count, 'covariate')}."
        )
    if times := re.search(r"time\s+intervals?([^;]*)", statements, re.IGNORECASE):
        notes.append(
            f"Its times between occasions, {quote(times[1])}, must be typed in the settings."
        )
    warning = ""
    if _is_live_dead({record[0] for record in records}, text[:20_000]):
        warning = (
            "Its histories look like MARK's live–dead pairs (LDLD), which cannot be fitted as "
            f"occasions. {_SUPPORTED_FORMAT}"
        )
    refusals = tuple(_list_refusals(name, lines, records).items())
    return builder.build(
        groups=(count, width), notes=tuple(notes), format_warning=warning, refusals=refusals
    )


def _read_recovery_matrices(name: str, text: str, refusal: str) -> Grid:
    """As live–dead pairs. Each group has a row of returns for each year, and then its releases."""
    rows, labels = [], dict(_GROUP_LABEL.findall(text))
    blocks = _OTHER_FORMAT.split(text)[2::2]
    for block in blocks:
        number, *chunks = (own.split() for own in block.split(";") if not _STATEMENT.match(own))
        group = labels.get("".join(number), f"Group {''.join(number)}") * (len(blocks) > 1)
        table = [[int(n) if n.isdecimal() else -1 for n in own] for own in chunks if own]
        *returns, released = table or [[]]
        years = max(map(len, returns), default=0)
        if not returns or len(released) != len(returns) or len(returns) > years:
            raise InputError(f"{name} has a recovery matrix without a release for each row.")
        for year, (row, total) in enumerate(zip(returns, released, strict=True)):
            # Rows are written from their own year on, or padded with zeros before it.
            own = row[year - years :]
            if len(own) != years - year or min(row) < 0 or total < sum(row) or sum(row) != sum(own):
                raise InputError(f"{name}: row {year + 1} of a recovery matrix does not add up.")
            for back, count in enumerate([*own, total - sum(own)], year):
                pairs = (f"{at == year:d}{at == back:d}" for at in range(years))
                rows += [["".join(pairs), str(count), group]] * (count > 0)
    builder = GridBuilder(name)
    builder.add([["history", "frequency", "group"], *rows], np.arange(len(rows) + 1))
    return builder.build(refusals=tuple((own, refusal) for own in ("binary", "dots", "states")))


def _list_refusals(name: str, lines: list[int], records: list[list[str]]) -> dict[str, str]:
    """For methods that take no dots, or no states. A rare letter is a typo, marked in its row."""
    refusals = {}
    if dotted := [at for at, record in enumerate(records) if "." in record[0]]:
        refusals["binary"] = (
            f"{name}, row {lines[dotted[0]]}: {quote(records[dotted[0]][0])} has a dot, MARK's "
            "sign for an occasion that was not sampled. This method takes only 0s and 1s."
        )
    odd = [at for at, record in enumerate(records) if record[0].strip("01.")]
    if len(odd) > max(len(records) // 50, 1):
        refusals["binary"] = refusals["dots"] = (
            f"{name}, row {lines[odd[0]]}: {quote(records[odd[0]][0])} is in MARK's multistate "
            "format. This method takes only 0s and 1s; the multistate model takes sites."
        )
    return refusals


def _is_live_dead(histories: set[str], start: str) -> bool:
    """Whether the histories look like MARK's live–dead pairs (LDLD).

    In such pairs an animal is first seen alive, and is never seen after it was found dead.
    """
    if not all(re.fullmatch(r"(?:00)*(?:10(?:[01]0)*(?:[01]1)?|11)(?:00)*", h) for h in histories):
        return False
    # Live recaptures of a single cohort can fit that by chance, if they are few and short.
    pairs = len(next(iter(histories))) // 2
    has_later_cohorts = any(history.startswith("00") for history in histories)
    is_telling = len(histories) > 3 and (has_later_cohorts or (pairs > 2 and len(histories) > 5))
    return pairs > 1 and (is_telling or bool(_DEAD_HINT.search(start)))


def _split_records(name: str, text: str) -> tuple[list[int], list[list[str]]]:
    """The line on which each record starts, and each record's words."""
    lines, records, line = [], [], 1
    for chunk in _COMMENT.sub(lambda found: "\n" * found[0].count("\n") + " ", text).split(";"):
        if (words := chunk.replace("\x1a", "").split()) and not _STATEMENT.match(chunk):
            lines.append(line + chunk[: len(chunk) - len(chunk.lstrip())].count("\n"))
            records.append(words)
            if len(words) != len(records[0]) or not 1 < len(words) < 1000:
                raise InputError(
                    f"{name}, row {lines[-1]}: {quote(chunk)} is not a history and its "
                    "frequencies, like the rows before it. A semicolon may be missing."
                )
        line += chunk.count("\n")
    if not records:
        raise InputError(f"{name} has no capture histories.")
    return lines, records


def _guess_group_count(records: list[list[str]]) -> int:
    """The file does not say where frequencies end and covariates begin."""
    columns = list(zip(*records, strict=True))[1:]
    is_whole = [all(re.fullmatch(r"-?[0-9]{1,9}", word) for word in set(c)) for c in columns]
    whole = [*is_whole, False].index(False)
    totals = np.cumsum(abs(np.array(columns[:whole], dtype=int)), axis=0)
    # Covariates belong to single animals, so the groups end where each row has had its one.
    singles = [count for count, total in enumerate(totals, 1) if (total == 1).all()]
    return singles[-1] if singles else max(whole, 1)
