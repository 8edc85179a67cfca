"""Rows, settings and their values as the preview of a merge names them."""

from collections.abc import Mapping, Sequence
from typing import Any

import msgspec
from msgspec import UNSET

from crabwise.core.analysis.setting_kinds import Choice
from crabwise.core.analysis.settings import Setting
from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.analysis.species_constants import CONSTANTS
from crabwise.core.common.arrays import Ints
from crabwise.core.common.text import count_of, format_exact, quote, upper_first
from crabwise.core.methods.registry import method_named
from crabwise.core.project.merging.row_matching import is_identifier
from crabwise.core.project.merging.side import Side
from crabwise.core.project.merging.stamped_rows import EXCLUDED, NOTE, StampedRows
from crabwise.core.sheets.filters import Filter
from crabwise.core.sheets.sheet import MISSING_CODES, Heading, ParseOptions
from crabwise.core.sheets.split_keys import SplitKey
from crabwise.core.sheets.transforms.differences import BLANK

_JOINT = " · "
_LABEL_COLUMNS = 3
_REMARKS = {EXCLUDED: "Excluded", NOTE: "Note on the row"}
_NOUNS = {"sheets": "Sheet", "analyses": "Analysis", "studies": "Study", "species": "Species"}
_FIELDS = {
    "header": "Name",
    "reading": "How it is read",
    "usual": "Usual range",
    "choices": "Pick-list",
    "latin": "Latin name",
    "measure": "What is measured",
    "split": "Split by",
    "has_appendix": "Appendix",
    "items": "A part of the outline",
}
_DATES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_DECIMALS = {".": "decimal point", ",": "decimal comma"}


class RowWords:
    """A row is known by its date, its tag or other identifier, and then by its labels."""

    def __init__(
        self, columns: Mapping[str, tuple[Heading, ColumnSpec]], sides: Sequence[StampedRows]
    ) -> None:
        headers = {name: heading.header for name, (heading, _) in columns.items()}
        specs = {name: spec for name, (_, spec) in columns.items()}

        def rank(name: str) -> tuple[bool, ...]:
            spec, is_empty = specs[name], not any(s.track(name).cells.filled().any() for s in sides)
            is_date, is_label = spec.kind == "date", spec.kind == "label"
            return is_empty, spec.descriptive, not is_date, not is_identifier(spec), not is_label

        self.headers = {**headers, **_REMARKS}
        self._telling = sorted(headers, key=rank)[:_LABEL_COLUMNS]
        self._rest = [name for name in self.headers if name not in self._telling]
        self._bare = {EXCLUDED, *(name for name in self._telling[:1] if specs[name].kind == "date")}

    def labels(self, rows: StampedRows, at: Ints, numbers: Ints) -> list[str]:
        texts = zip(numbers.tolist(), self._join(rows, at, self._telling), strict=True)
        return [f"{number + 1}:  {text}".removesuffix(":  ") for number, text in texts]

    def contents(self, rows: StampedRows, at: Ints) -> list[str]:
        """The cells that its label leaves out."""
        return [text or "(nothing more)" for text in self._join(rows, at, self._rest)]

    def _join(self, rows: StampedRows, at: Ints, names: Sequence[str]) -> list[str]:
        columns = [[""] * len(at)]
        for name in (name for name in names if name in rows.tracks):
            prefix = "" if name in self._bare else f"{self.headers[name]} "
            texts = map(str.strip, rows.tracks[name].cells.take(at).texts())
            columns.append([text and prefix + text for text in texts])
        return [_JOINT.join(filter(None, cells)) for cells in zip(*columns, strict=True)]


def name_part(side: Side, key: str) -> tuple[str, str]:
    """Where the part is, and what it is there."""
    (kind, first, *_), fields = key.split("/"), side.parts[key].fields
    if kind == "columns":
        return side.project.sheet(first).name, f"Column {quote(fields['header'])}"
    if kind in ("reports", "styles"):
        return ("Report", "Report") if kind == "reports" else ("Figures", "Style")
    return fields["name"], _NOUNS.get(kind, "Plate")


def describe_part(side: Side, key: str) -> str:
    kind, first, *column = key.split("/", 2)
    if kind == "sheets":
        return count_of(len(side.project.sheet(first)), "row")
    if kind == "columns":
        filled = side.project.sheet(first).column(column[0]).cells.filled()
        return count_of(int(filled.sum()), "filled cell") if filled.any() else "An empty column"
    return name_part(side, key)[0]


def name_field(side: Side, key: str, name: str) -> str:
    table, _, entry = name.partition("/")
    if setting := _find_setting(side, key, name):
        return setting.header
    if table in ("inputs", "roles"):
        method = method_named(side.parts[key].fields["method"])
        sheet, _, role = entry.partition("/")
        return f"Column for {role.replace('_', ' ')}" if role else method.sheet(sheet).label
    if table in ("figures", "group_styles"):
        return f"Style of {quote(entry)}"
    label = _FIELDS.get(table) or upper_first((entry or table).replace("_", " "))
    return f"{name_part(side, key)[1]}: {label.lower()}" if key.startswith("columns/") else label


def _find_setting(side: Side, key: str, name: str) -> Setting[Any] | None:
    (kind, _, item), (table, _, entry) = key.partition("/"), name.partition("/")
    if table == "constants":
        return CONSTANTS.get(entry)
    if table != "settings":
        return None
    users = side.project.members(item) if kind == "studies" else [side.project.analysis(item)]
    settings = (each for user in users for each in method_named(user.method).settings)
    return next((each for each in settings if each.name == entry), None)


def describe_value(side: Side, key: str, name: str) -> str:
    project, part, table = side.project, side.parts[key], name.partition("/")[0]
    if (value := part.value(name)) is UNSET:
        return "(none)"
    if isinstance(setting := _find_setting(side, key, name), Choice):
        return str(setting.options.get(value, value))
    match table:
        case "reading":
            value = _describe_reading(msgspec.convert(value, ParseOptions))
        case "filters":
            value = list(map(str, msgspec.convert(value, list[Filter])))
        case "split":
            value = list(map(str, msgspec.convert(value, list[SplitKey])))
        case "inputs":
            value = project.sheet(value[0]).name
        case "roles":
            sheet = project.sheet(part.fields[f"inputs/{name.split('/')[1]}"][0])
            value = sheet.column(value).heading.header
        case "species":
            value = project.species_with(value).name
        case "constants":
            value = value["value"]
        case "items":
            value = value.get("text") or value.get("caption") or upper_first(value["type"])
        case "figures":
            value = value.get("caption", "(styled)")
        case "parts":
            value = count_of(len(value), "figure")
    return _describe_plain(value) or BLANK


def _describe_reading(options: ParseOptions) -> list[str]:
    missing = (f"{code} is missing" for code in options.missing if code not in MISSING_CODES)
    codes = (f"{code} is {choice}" for code, choice in options.codes)
    notation = options.unit, _DECIMALS.get(options.decimal, ""), _DATES.get(options.dates, "")
    return [*filter(None, notation), *missing, *codes]


def _describe_plain(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_describe_plain(each)}" for name, each in value.items())
    if isinstance(value, list):
        joint = "; " if value and isinstance(value[0], list) else ", "
        return joint.join(_describe_plain(each) or "–" for each in value)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return format_exact(value) if isinstance(value, float) else "" if value is None else str(value)
