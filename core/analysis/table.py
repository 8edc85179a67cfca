"""Result tables: their declaration, their numbers and how those are shown."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Literal

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.text import (
    format_animals,
    format_exact,
    format_scientific,
    format_significant,
    split_sentences,
    unique_name,
    with_unit,
)
from crabwise.core.stats.estimate import Estimate

# A column of dates is given as days since 1970.
NumberFormat = Literal[
    "text",
    "flag",
    "date",
    "exact",
    "animals",
    "share",
    # A share, shown with its sign as the percentage that the answer and the figures give.
    "percent",
    "significant",
    "measure",
    "vast",
    "score",
    # A model's share of the support, where nearly none is as good as none.
    "weight",
    "p",
]
NO_VALUE = "—"
_ENDS = {"low": "95 % low", "high": "95 % high"}


@dataclass(frozen=True)
class Field:
    """A value or a table column: its name for scripts, and its label for people."""

    name: str
    label: str
    form: NumberFormat = "significant"
    unit: str = ""
    help: str = ""
    # Wide tables are shown a section at a time. Fields without one appear in every section.
    section: str = ""
    # It is not shown while it is empty.
    optional: bool = False
    # It is for scripts and copies alone, since a field that is shown says the same.
    hidden: bool = False
    # For a limit or a standard error: the name of its estimate's field, and which part it is.
    estimate: str = ""
    part: Literal["value", "se", "low", "high"] = "value"
    # It is one of the user's columns, whose numbers may be tags or codes.
    is_copied: bool = False

    @property
    def header(self) -> str:
        return with_unit(self.label, self.unit)

    @property
    def numeric(self) -> bool:
        return self.form not in ("text", "flag", "date")

    @property
    def short_header(self) -> str:
        """For where it stands beside its estimate, which names it."""
        return _ENDS.get(self.part, self.header)

    def belongs_with(self, other: "Field") -> bool:
        """Whether it is a limit or standard error of the estimate that the other is part of."""
        return self.estimate == (other.estimate or other.name)

    def header_beside(self, before: "Field | None") -> str:
        return self.short_header if before and self.belongs_with(before) else self.header

    def pick(self, row: Mapping[str, Any]) -> Any:
        """Its value in a row, where one `Estimate` serves the fields of all its parts."""
        whole = row.get(self.estimate or self.name)
        return getattr(whole, self.part) if isinstance(whole, Estimate) else row.get(self.name)

    def shown(self, value: Any, decimal: str = ".") -> str:
        value = to_json_value(value)
        if value is None:
            return NO_VALUE
        if self.form in ("text", "date"):
            return str(value)
        if self.form == "flag":
            return "yes" if value else "no"
        return _rounded(value, self.form).replace(".", decimal)


def _rounded(number: float, form: NumberFormat) -> str:
    match form:
        case "exact":
            return format_exact(number)
        case "animals":
            return format_animals(number)
        case "measure":
            return format_significant(number, 4)
        case "vast" if abs(number) >= 1e6:
            return format_scientific(number)
        case "vast":
            return format_significant(float(f"{number:.3g}"))
        case "score":
            return f"{number:z.2f}"
        case "weight":
            return f"{number:z.3f}"
        case "p":
            return "< 0.001" if number < 0.001 else f"{number:.3f}"
        case "percent":
            return f"{format_significant(100 * number)} %"
        case "share":
            # A fourth decimal keeps "nearly none" and "nearly all" apart from none and all.
            edge = min(abs(number), abs(1 - number))
            return f"{number:z.4f}" if 5e-5 <= edge < 5e-4 else f"{number:z.3f}"
    return format_significant(number)


def with_interval(
    estimate: Field, prefix: str | None = None, suffix: str = ""
) -> tuple[Field, Field, Field]:
    """An estimate and the ends of its 95 % interval, by default named NAME_low and NAME_high."""
    prefix = f"{estimate.name}_" if prefix is None else prefix

    def end(part: Literal["low", "high"]) -> Field:
        return replace(
            estimate,
            name=f"{prefix}{part}{suffix}",
            label=f"{estimate.label}, {_ENDS[part]}",
            help=f"The {part} end of the 95 % interval.",
            estimate=estimate.name,
            part=part,
        )

    return estimate, end("low"), end("high")


def standard_error(estimate: Field, name: str = "", label: str = "SE", **changes: Any) -> Field:
    """The field of an estimate's standard error, by default named NAME_se."""
    name = name or f"{estimate.name}_se"
    own = replace(estimate, name=name, label=label, help="", estimate=estimate.name, part="se")
    return replace(own, **changes)


def in_section(section: str, *fields: Field) -> tuple[Field, ...]:
    return tuple(replace(field, section=section) for field in fields)


def to_json_value(value: Any) -> Any:
    """A Python value fit for JSON: None for whatever is missing or unbounded."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, date):
        return value.isoformat()
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass(frozen=True)
class TableSpec:
    name: str
    title: str
    fields: tuple[Field, ...]
    # The fields that tell rows apart, by which a copy finds its rows again.
    key: tuple[str, ...] = ()
    # For a report: a sentence that says what the table holds, and the fields shown unasked, each
    # with its limits. Without these, it has its title and all its fields.
    caption: str = ""
    report_fields: tuple[str, ...] = ()

    def from_columns(
        self,
        columns: Mapping[str, Any],
        *,
        note: str = "",
        row_ids: Ints | None = None,
        extras: Mapping[str, Array] | None = None,
        more: Mapping[Field, Array] | None = None,
    ) -> "Table":
        """The table with its numbers. `extras` are the user's columns, and `more` the method's."""
        fields = list(self.fields)
        arrays = {field.name: _column(field, _required(field, columns)) for field in fields}
        for field, numbers in (more or {}).items():
            fields.append(field)
            arrays[field.name] = _column(field, numbers)
        section = fields[-1].section and "Your columns"
        for header, values in (extras or {}).items():
            name = unique_name(header, arrays)
            form: NumberFormat = "text" if values.dtype == object else "exact"
            fields.append(Field(name, header, form, section=section, is_copied=True))
            arrays[name] = values
        return self._fill(tuple(fields), arrays, note, row_ids)

    def from_rows(self, rows: Sequence[Mapping[str, Any]], note: str = "") -> "Table":
        """The table from one mapping for each row. What a row does not have is missing."""
        return self.from_columns({f.name: list(map(f.pick, rows)) for f in self.fields}, note=note)

    def from_blocks(
        self, parts: Sequence[Mapping[str, Any]], note: str = "", more: Sequence[Field] = ()
    ) -> "Table":
        """The table from blocks of rows, each of arrays and of single values that they share."""
        fields = (*self.fields, *more)
        blocks = [
            np.broadcast_arrays(*(_column(f, _required(f, p)) for f in fields)) for p in parts
        ]
        columns = {
            field.name: np.concatenate([_column(field, []), *(block[at] for block in blocks)])
            for at, field in enumerate(fields)
        }
        return self._fill(fields, columns, note, None)

    def _fill(
        self, fields: tuple[Field, ...], columns: Mapping[str, Array], note: str, ids: Ints | None
    ) -> "Table":
        table = Table(self.name, self.title, fields, columns, self.key, note, ids)
        return replace(table, caption=self.caption, report_fields=self.report_fields)


def _required(field: Field, columns: Mapping[str, Any]) -> Any:
    return columns[field.name] if (found := field.pick(columns)) is None else found


def _column(field: Field, values: Any) -> Array:
    if field.form == "date":
        days: Array = np.floor(np.asarray(values, dtype=float)).astype("M8[D]")
        return days
    return np.asarray(values, dtype=float if field.numeric else object)


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    title: str
    fields: tuple[Field, ...]
    columns: Mapping[str, Array]
    key: tuple[str, ...] = ()
    note: str = ""
    # The sheet row that each table row comes from, where there is one.
    row_ids: Ints | None = None
    # Marks it, wherever it is shown, if the data do not support its estimates.
    caveat: str = ""
    # As in its `TableSpec`.
    caption: str = ""
    report_fields: tuple[str, ...] = ()
    # Parts of the result's subject that its caption must not repeat, as for a figure.
    not_about: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.columns[self.fields[0].name])

    def values(self, field: Field) -> list[Any]:
        """One column as plain values, with counts as integers."""
        values = [to_json_value(value) for value in self.columns[field.name].tolist()]
        if field.form == "exact":
            return [int(v) if v is not None and v.is_integer() else v for v in values]
        return values

    def estimate(self, name: str) -> Estimate[Floats]:
        """A column together with those of its limits and standard error."""
        parts: dict[str, Any] = {
            field.part: self.columns[field.name] for field in self.fields if field.estimate == name
        }
        return Estimate(self.columns[name], **parts)

    def records(self) -> list[dict[str, Any]]:
        names = [field.name for field in self.fields]
        rows = zip(*(self.values(field) for field in self.fields), strict=True)
        return [dict(zip(names, row, strict=True)) for row in rows]

    def has_values(self, field: Field) -> bool:
        values = self.columns[field.name]
        if values.dtype == object:
            return any(to_json_value(value) is not None for value in values)
        return bool(np.isfinite(values).any())

    def shown_fields(self) -> tuple[Field, ...]:
        return tuple(
            f for f in self.fields if not f.hidden and (not f.optional or self.has_values(f))
        )

    def sections(self) -> list["Table"]:
        """The table cut into pieces narrow enough to read, or to paste into a page."""
        fields = self.shown_fields()
        names = dict.fromkeys(field.section for field in fields if field.section)
        sections = [
            replace(
                self,
                title=f"{self.title}: {name[0].lower()}{name[1:]}",
                fields=tuple(field for field in fields if field.section in ("", name)),
            )
            for name in names
        ]
        # A section of nothing but dashes says nothing that the warnings do not.
        sections = [s for s in sections if any(f.section and self.has_values(f) for f in s.fields)]
        if len(sections) > 1:
            sections = list(map(self._describe_section, sections))
        return (sections or [replace(self, fields=fields)]) if len(self) else []

    def _describe_section(self, section: "Table") -> "Table":
        """Its caption says which it is, and its note speaks of intervals only if it has any."""
        name = section.title.removeprefix(f"{self.title}: ")
        sentences = split_sentences(self.note)
        if not any(field.part == "low" for field in section.fields):
            sentences = [each for each in sentences if "95 %" not in each]
        caption = self.caption and f"{self.caption} Part shown: {name}."
        return replace(section, caption=caption, note=" ".join(sentences))
