"""Parsing cells into values, for typing, pasting, importing and the command line alike."""

import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import lru_cache, partial

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, HistorySymbols
from crabwise.core.common.array_cache import cache_by_array
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.common.dates import format_date
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import format_exact, join_words
from crabwise.core.sheets.cell_error import CellError
from crabwise.core.sheets.cells import WordReader
from crabwise.core.sheets.coordinates import read_degrees
from crabwise.core.sheets.dates import read_days, read_moment, read_timed_days
from crabwise.core.sheets.numbers import parse_by_mark, read_number, split_unit
from crabwise.core.sheets.sheet import Column, ParseOptions
from crabwise.core.sheets.units import get_conversion

# Each choice, with the other ways of typing it.
Choices = Mapping[str, tuple[str, ...]]

HISTORIES: dict[HistorySymbols, re.Pattern[str]] = {
    "binary": re.compile("[01]+"),
    "dots": re.compile("[01.]+"),
    "pairs": re.compile("(00)*(11|10((00)*01)?)(00)*"),
    "states": re.compile("[0-9A-Za-z.]+"),
}
TEXT_KINDS = ("label", "choice", "history")
# For reading a column as it is written, with no unit and no limits.
AS_NUMBER, AS_TEXT = ColumnSpec("", "", "number"), ColumnSpec("", "", "label")
AS_DATE = ColumnSpec("", "", "date")
_LARGEST_COUNT = 10**9
# Far above any measurement, and low enough that the square of a variance stays finite.
_LARGEST_NUMBER = 1e75
# How a workbook's cell is written when it holds no value. A bare #N/A in text is a missing code.
NOT_AVAILABLE, NOT_CALCULATED = "#N/A!", "#UNCALCULATED!"
_ERRORS = {
    *("#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"),
    *(NOT_AVAILABLE, NOT_CALCULATED),
}
_DURATION = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?")
_INFINITY = re.compile(r"(?:\+|([-−]))?(?:inf|infinity|∞)", re.IGNORECASE)
_PLAIN_DATE = re.compile(
    r"(?:1[7-9]|2[01])[0-9]{2}(?:-[0-9]{2}){2}(?: [0-9]{2}(?::[0-9]{2}){1,2})?"
)
_DEGREES = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_MOST_DEGREES = {"latitude": 90, "longitude": 180}
_PLAIN = {mark: re.compile(rf"[0-9{mark}\n-]*") for mark in (".", ",", "")}


def blank_values(spec: ColumnSpec, length: int) -> Array:
    """Read-only, and taking no memory however long."""
    return _broadcast_blank(spec.kind in TEXT_KINDS, length)


# The same array each time, so that work on an absent column is cached like that on any other.
@lru_cache(maxsize=32)
def _broadcast_blank(is_text: bool, length: int) -> Array:
    return np.broadcast_to(np.array("", object) if is_text else np.array(np.nan), length)


def has_value(values: Array) -> Mask:
    """Which checked values are not missing."""
    present: Mask = _has_text(values).copy() if values.dtype == object else ~np.isnan(values)
    return present


@cache_by_array
def _has_text(labels: Array) -> Mask:
    return np.asarray(labels != "")


def read_column(column: Column, spec: ColumnSpec) -> tuple[Array, Mask]:
    """A column's values, and which cells cannot be read. Those and blanks are missing values."""
    values, unreadable = column.cells.read(*_word_reader(column, spec))
    return values, unreadable


def read_column_in_steps(column: Column, spec: ColumnSpec) -> Steps[tuple[Array, Mask]]:
    yield from column.cells.read_words(*_word_reader(column, spec))
    return read_column(column, spec)


def _word_reader(column: Column, spec: ColumnSpec) -> tuple[Hashable, WordReader]:
    """With the key that its results are cached under."""
    parse_options = column.heading.parse_options
    key = (
        parse_options,
        spec.kind,
        spec.unit,
        spec.low,
        spec.high,
        spec.positive,
        spec.unbounded,
        spec.symbols,
        *spec.choices.items(),
    )
    return key, partial(_read_words, spec, parse_options)


def describe_cell_error(text: str, spec: ColumnSpec, parse_options: ParseOptions) -> str:
    """Why a cell cannot be read, or "" if it can."""
    try:
        read_cell(text, spec, parse_options)
    except CellError as error:
        return error.describe(text)
    return ""


def decode_choices(column: Column, spec: ColumnSpec) -> dict[str, str]:
    """Map each code in a column of choices to its choice, or to "" if it is not understood."""
    codes = {}
    for word in sorted({word.strip() for word in column.cells.distinct()}):
        try:
            if (value := read_cell(word, spec, column.heading.parse_options)) is not None:
                codes[word] = str(value)
        except ValueError:
            codes[word] = ""
    return codes


def describe_cell(text: str, spec: ColumnSpec, parse_options: ParseOptions) -> str:
    """A sentence on how a missing code, date or formatted number was read; otherwise ""."""
    if text.strip() and _is_missing_code(text.strip(), spec, parse_options):
        return "Read as missing."
    with suppress(ValueError):
        if isinstance(value := read_cell(text, spec, parse_options), float):
            if spec.kind == "date":
                return f"Read as {format_date(read_moment(text, parse_options.dates))}."
            if parse_by_mark(text) != dict.fromkeys(parse_by_mark(text) or ".", value):
                quantity = f"{value:.10g} {spec.unit}".strip()
                return f"Read as {quantity}."
    return ""


def read_cell(text: str, spec: ColumnSpec, parse_options: ParseOptions) -> float | str | None:
    """The cell's value, or None if it is missing. Raises CellError if it cannot be read."""
    text = text.strip()
    if not text or _is_missing_code(text, spec, parse_options):
        return None
    if text == NOT_CALCULATED:
        raise CellError(
            "{cell} is a formula with no saved result. Open the workbook and save it again."
        )
    if text in _ERRORS:
        raise CellError("{cell} is an error from a spreadsheet's formula, and no value.")
    match spec.kind:
        case "label":
            # Labels may have choices too, and then any other text stands for itself.
            return decode_label(text, spec, parse_options)
        case "choice":
            return _read_choice(text, spec, parse_options)
        case "history":
            if not HISTORIES[spec.symbols].fullmatch(text):
                raise _explain_bad_history(text, spec.symbols)
            return text.upper()
        case "date":
            return read_days(text, parse_options.dates)
        case "latitude" | "longitude":
            return read_degrees(text, spec.kind == "latitude")
    if spec.unbounded and (match := _INFINITY.fullmatch(text)):
        return -np.inf if match[1] else np.inf
    unit = parse_options.unit
    if spec.unit == "h" and (match := _DURATION.fullmatch(text)):
        hours = sum(int(part or 0) / 60**place for place, part in enumerate(match.groups()))
        return _check_limits(hours, spec)
    if spec.unit and (stated := split_unit(text))[1]:
        text, unit = stated
    factor, offset = get_conversion(unit, spec.unit)
    return _check_limits(read_number(text, parse_options.decimal) * factor + offset, spec)


def _check_limits(number: float, spec: ColumnSpec) -> float:
    for broken, sentence in _test_limits(np.array(number), spec):
        if broken:
            low, high = (_format_limit(limit, spec.unit) for limit in (spec.low, spec.high))
            raise CellError(sentence, low=low, high=high)
    return number


def _explain_bad_history(text: str, symbols: HistorySymbols) -> CellError:
    if symbols == "pairs":
        return CellError("{cell} is not in pairs (LD) with one release and at most one return.")
    if symbols == "states":
        return CellError("{cell} is not a capture history, which has only letters and digits.")
    if not text.strip("01."):
        return CellError(
            "{cell} has a dot for an occasion that was not sampled, which this method cannot take."
        )
    if re.fullmatch(r"[0-9A-Z.]{3,}", text) and "0" in text:
        return CellError(
            "{cell} is a multistate history, or has a slip: this method takes only 0s and 1s."
        )
    return CellError("{cell} is not a capture history, which has only 0s and 1s.")


def is_error(text: str) -> bool:
    """Whether it is what a spreadsheet shows for a formula that failed."""
    return text in _ERRORS


def _is_missing_code(text: str, spec: ColumnSpec, parse_options: ParseOptions) -> bool:
    if text.lower() in parse_options.missing:
        return True
    codes = _parse_numeric_codes(parse_options) if spec.kind not in TEXT_KINDS else ()
    return bool(codes) and parse_by_mark(text).get(parse_options.decimal or ".") in codes


@lru_cache(maxsize=64)
def _parse_numeric_codes(parse_options: ParseOptions) -> list[float]:
    # So that the code 999.9 also catches 999.90.
    codes = [parse_by_mark(code) for code in parse_options.missing if code[-1:].isdigit()]
    return [
        found.get(parse_options.decimal, next(iter(found.values()))) for found in codes if found
    ]


def decode_label(text: str, spec: ColumnSpec, parse_options: ParseOptions) -> str:
    """The choice that a text stands for, or else the text."""
    if spec.choices:
        with suppress(CellError):
            return _read_choice(text, spec, parse_options)
    return text.replace("\xa0", " ")


def _read_choice(text: str, spec: ColumnSpec, parse_options: ParseOptions) -> str:
    text = next(
        (value for code, value in parse_options.codes if code.casefold() == text.casefold()), text
    )
    for value, aliases in spec.choices.items():
        if text.casefold() in (spelling.casefold() for spelling in (value, *aliases)):
            return value
    raise CellError("{cell} is not {choices}.", choices=join_words(spec.choices, joint="or"))


def _test_limits(numbers: Array, spec: ColumnSpec) -> list[tuple[Array, str]]:
    """For each of the column's limits: which numbers break it, and the sentence that says so."""
    limits = []
    if spec.kind == "count":
        limits += [
            (numbers < 0, "{cell} is negative, and a count cannot be."),
            (numbers != np.floor(numbers), "{cell} is not a whole number, as a count must be."),
            (numbers > _LARGEST_COUNT, "{cell} is too large for a count."),
        ]
    else:
        limits.append((abs(numbers) > _LARGEST_NUMBER, "{cell} is too large to be a measurement."))
    if spec.positive:
        limits.append((numbers <= 0, "{cell} must be more than 0."))
    if spec.low is not None:
        limits.append((numbers < spec.low, "{cell} must be at least {low}."))
    if spec.high is not None:
        limits.append((numbers > spec.high, "{cell} must be at most {high}."))
    return limits


def _format_limit(limit: float | None, unit: str) -> str:
    if limit is None:
        return ""
    return f"{format_exact(limit)} {unit}" if unit[:1].isalpha() else format_exact(limit)


def _read_words(
    spec: ColumnSpec, parse_options: ParseOptions, words: list[str]
) -> tuple[Array, Mask]:
    unreadable = np.zeros(len(words), bool)
    if spec.kind == "label" and not spec.choices:
        labels = list(map(str.strip, words))
        # Searching all the labels at once is much quicker than looking each one up.
        everything = "\n".join(["", *labels, ""]).lower()
        if "\xa0" in everything:
            # Pasted from a page or a document, it looks like a space and must match one.
            labels = [label.replace("\xa0", " ") for label in labels]
        if "#" in everything:
            unreadable = np.fromiter(map(is_error, labels), bool, len(labels))
            labels = ["" if is_error(label) else label for label in labels]
        if any(
            code[:1] in everything and f"\n{code}\n" in everything for code in parse_options.missing
        ):
            labels = ["" if label.lower() in parse_options.missing else label for label in labels]
        return np.fromiter(labels, object, len(labels)), unreadable
    is_date = spec.kind == "date"
    values = (
        _read_plain_dates(words, parse_options)
        if is_date
        else _read_plain_numbers(words, spec, parse_options)
    )
    for index in np.flatnonzero(~has_value(values)):
        try:
            if (value := read_cell(words[index], spec, parse_options)) is not None:
                values[index] = value
        except ValueError:
            unreadable[index] = True
    return values, unreadable


def _read_plain_dates(words: list[str], parse_options: ParseOptions) -> Array:
    days = _read_iso_dates(words)
    for at in np.flatnonzero(np.isnan(days)).tolist():
        if words[at].lower() not in parse_options.missing:
            days[at] = read_timed_days(words[at], parse_options.dates)
    return days


def _read_iso_dates(words: list[str]) -> Array:
    """The fast path for ISO dates. Any other word gives NaN."""
    plain = [word if _PLAIN_DATE.fullmatch(word) else "NaT" for word in words]
    with suppress(ValueError):
        days: Array = (np.array(plain, "M8[s]") - np.datetime64(0, "s")) / np.timedelta64(1, "D")
        return days
    return np.full(len(words), np.nan)


def _read_plain_degrees(words: list[str], spec: ColumnSpec, parse_options: ParseOptions) -> Array:
    """The fast path for decimal degrees with a point. Any other word gives NaN."""
    degrees = np.array([word if _DEGREES.fullmatch(word) else "nan" for word in words], float)
    doubtful = abs(degrees) > _MOST_DEGREES[spec.kind]
    for code in _parse_numeric_codes(parse_options):
        # With a decimal comma, the point in a code may part its thousands.
        doubtful |= (degrees == code) | np.isclose(1000 * degrees, code)
    return np.where(doubtful, np.nan, degrees)


def _read_plain_numbers(words: list[str], spec: ColumnSpec, parse_options: ParseOptions) -> Array:
    """The fast path for plain numbers. A word that needs `read_cell` gives a missing value."""
    if spec.kind in _MOST_DEGREES:
        return _read_plain_degrees(words, spec, parse_options)
    if spec.kind in ("count", "number"):
        is_plain = _PLAIN[parse_options.decimal].fullmatch
        if not is_plain("\n".join(words)):
            words = [word if is_plain(word) and word != "-" else "" for word in words]
        with suppress(ValueError):
            numbers = np.array([word.replace(",", ".") or "nan" for word in words], dtype=float)
            doubtful = np.isin(numbers, _parse_numeric_codes(parse_options)) | np.isinf(numbers)
            factor, offset = get_conversion(parse_options.unit, spec.unit)
            numbers = numbers * factor + offset
            for broken, _ in _test_limits(numbers, spec):
                doubtful |= broken
            return np.where(doubtful, np.nan, numbers)
    return blank_values(spec, len(words)).copy()
