"""Reading CSV, tab-separated and space-aligned text, a piece at a time."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, dropwhile, islice
from pathlib import Path

import numpy as np

from crabwise.core.common.arrays import Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.common.text import quote
from crabwise.core.importers.fixed_width import make_line_splitter
from crabwise.core.importers.grid import MAX_COLUMNS, Grid, GridBuilder, ReadOptions, require_size

SEPARATORS = {"\t": "Tab", ";": "Semicolon", "|": "Bar", ",": "Comma", " ": "Spaces"}
ENCODINGS = {"utf-8": "UTF-8", "utf-16": "UTF-16", "cp1252": "Windows-1252"}
_BLOCK = 1 << 20
_SAMPLE_LINES = 400
_LINES_AT_ONCE = 2000
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_OTHER_FORMATS = ("%PDF", "{\\rtf", "<?xml", "<!doc", "<html", "<svg", "#!/")


def read_text_table(path: Path, name: str, options: ReadOptions) -> Steps[Grid]:
    encoding, line_count = yield from _scan_file(path, name, options.encoding)
    with path.open(encoding=encoding, newline="") as file:
        sample = list(islice(_iter_lines(file), _SAMPLE_LINES))
        declared = re.fullmatch(r'"?sep=(.)"?\s*', sample[0]) if sample else None
        separator = options.separator or (declared[1] if declared else _guess_separator(sample))
        file.seek(0)
        builder = GridBuilder(name)
        lines, first = _iter_lines(file), 1
        split_line = make_line_splitter(sample) if separator == " " else None
        while piece := list(islice(lines, _LINES_AT_ONCE)):
            numbers = np.arange(first, first + len(piece))
            if split_line:
                builder.add(list(map(split_line, piece)), numbers)
            elif columns := _split_plain_lines(piece, separator):
                builder.add_columns(columns, numbers)
            else:
                rows, numbers = _parse_quoted_rows(piece, lines, first, name, separator)
                builder.add(rows, numbers[:-1])
                numbers = numbers - 1
            first = int(numbers[-1]) + 1
            yield Progress(first / line_count)
    return builder.build(encoding=encoding, separator=separator)


def _iter_lines(file: Iterable[str]) -> Iterator[str]:
    lines = iter(file)
    return chain([next(lines, "").lstrip("\ufeff") or "\n"], lines)


def _scan_file(path: Path, name: str, stated_encoding: str) -> Steps[tuple[str, int]]:
    """The encoding and the number of lines. Refuses a file that is too large or is not text."""
    with path.open("rb") as file:
        candidates = [stated_encoding] if stated_encoding else _guess_encodings(file.read(4096))
        for encoding in candidates:
            file.seek(0)
            try:
                decoder = codecs.getincrementaldecoder(encoding)()
                "".encode(encoding)  # Refuses codecs, such as base64, that do not make text.
            except LookupError:
                raise InputError(f"There is no text encoding {quote(encoding)}.") from None
            feeds = returns = 0
            try:
                while block := file.read(_BLOCK):
                    text = decoder.decode(block)
                    _require_text(
                        name, text, first=file.tell() <= _BLOCK, full=len(block) == _BLOCK
                    )
                    feeds, returns = feeds + text.count("\n"), returns + text.count("\r")
                    require_size(name, rows=max(feeds, returns))
                    yield Progress()
                decoder.decode(b"", final=True)
            except UnicodeError:
                continue
            return encoding, max(feeds, returns) + 1
    tried = stated_encoding or "UTF-8, UTF-16 or Windows-1252"
    raise InputError(f"{name} is not a table, or not text in {tried}.")


def _guess_encodings(start: bytes) -> list[str]:
    if start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return ["utf-16"]
    for encoding, zeros in (("utf-16-le", start[1::2]), ("utf-16-be", start[0::2])):
        if zeros.count(0) > 0.6 * len(zeros) > 0:
            return [encoding]
    # Five bytes mean nothing in Windows-1252; old Macs used them, for accented letters.
    return ["utf-8", "cp1252", "mac-roman"]


def _require_text(name: str, text: str, first: bool, full: bool) -> None:
    start = text[:4096] if first else ""
    other_format = (
        start.lstrip("\ufeff \r\n").lower().startswith(tuple(map(str.lower, _OTHER_FORMATS)))
    )
    if other_format or len(_CONTROL.findall(start)) > 2 or "\0" in text:
        raise InputError(f"{name} is not a table: Crabwise reads CSV, text, xlsx, xls and ods.")
    if full and "\n" not in text and "\r" not in text:
        require_size(name, columns=MAX_COLUMNS + 1)


def _guess_separator(sample: list[str]) -> str:
    """The mark that cuts most lines into the same number of cells."""
    lines = [line for line in sample if line.strip() and not line.startswith("#")]
    shares = {}
    for mark in "\t;|,":
        widths = [len(row) for row in _split_lines(lines, mark)]
        usual = Counter(width for width in widths if width > 1).most_common(1)
        shares[mark] = usual[0][1] / len(widths) if usual else 0.0
    spaced = _is_space_separated(lines)
    # Commas also come as decimal marks, so any other mark that does nearly as well is preferred.
    best = max(shares.values())
    mark = next(mark for mark, share in shares.items() if share >= 0.6 * best)
    if mark == "," and best and _commas_are_decimal(lines):
        return " " if spaced else "\t"
    return " " if spaced and best < 0.3 else mark if best else "\t"


def _split_lines(lines: list[str], mark: str) -> list[list[str]]:
    return list(csv.reader(lines, delimiter=mark, skipinitialspace=True))


def _is_space_separated(lines: list[str]) -> bool:
    # A title can be longer than the table under it, but a table has more than one row.
    table = list(dropwhile(lambda line: len(line.split()) < 2, lines))
    lines = table if len(table) > 2 else lines
    tail = lines[len(lines) // 2 :]
    return sum(len(line.split()) > 1 for line in tail) > 0.7 * len(tail) and any(
        re.search(r"(^|\s)[-+]?[0-9.,]+(\s|$)", line) for line in tail
    )


def _commas_are_decimal(lines: list[str]) -> bool:
    """Whether every comma stands inside a number, with none in a header to match them."""
    with_comma = [line for line in lines if "," in line]
    words = [word for line in with_comma for word in line.split() if "," in word]
    return len(with_comma) < len(lines) and all(re.fullmatch(r"-?[0-9.]+,[0-9]+", w) for w in words)


def _split_plain_lines(lines: list[str], separator: str) -> list[list[str]] | None:
    """The fast path, for lines of equal width with no quoting or padding; otherwise None."""
    text = "".join(lines).replace("\r\n", "\n").removesuffix("\n") + "\n"
    if '"' in text or "\r" in text or f"{separator} " in text or "\n " in f"\n{text}":
        return None
    # Each line's end becomes a cell of its own, so equal widths show as a column of them.
    cells = text.replace("\n", f"{separator}\n{separator}").split(separator)[:-1]
    stride = lines[0].count(separator) + 2
    if len(cells) != stride * len(lines) or cells[stride - 1 :: stride].count("\n") != len(lines):
        return None
    return [cells[at::stride] for at in range(stride - 1)]


def _parse_quoted_rows(
    lines: list[str], later: Iterator[str], first: int, name: str, separator: str
) -> tuple[list[list[str]], Ints]:
    """The rows that start in `lines`, and their line numbers followed by that of the next row."""
    padded = separator != "\t"
    reader = csv.reader(
        chain(lines, later), delimiter=separator, skipinitialspace=padded, strict=True
    )
    rows, starts = [], [first]
    try:
        while reader.line_num < len(lines):
            rows.append(next(reader))
            starts.append(first + reader.line_num)
    except csv.Error:
        raise InputError(
            f"{name}, row {starts[-1]}: a quotation mark is not closed, or has text after it, "
            "so the cells cannot be told apart."
        ) from None
    return rows, np.array(starts)
