"""A result's table as a journal sets it: intervals in brackets, and a caption that stands alone."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from crabwise.core.analysis.table import Table
from crabwise.core.analysis.table_columns import reading_columns
from crabwise.core.common.text import truncate, upper_first, with_subject
from crabwise.core.report.content import (
    Label,
    ReportTable,
    RichText,
    TableColumn,
    TableSection,
    plain_text,
    rich_text,
)
from crabwise.core.report.numerals import format_column, name_magnitude
from crabwise.core.report.outline import offered_columns
from crabwise.core.report.sources import LONGEST_NAME, Account, end_sentence

_LONGEST_HEADER, _LONGEST_CELL = 120, 800
# A table that is too long to print shows this many rows.
_SAMPLE_ROWS = 12
# A lone row of more columns than this reads better down the page.
_MOST_ACROSS = 5
_UNIT = re.compile(r"\([^()]{1,18}\)$")


@dataclass(frozen=True)
class TableSetter:
    decimal: str
    italics: Collection[str]
    fit_labels: Callable[[str], str]

    def set(
        self,
        label: Label,
        account: Account,
        table: Table,
        most_rows: int,
        columns: Sequence[str] | None = None,
        caption: str | None = None,
    ) -> ReportTable:
        """Without `columns`, it has them all, a section at a time."""
        count = len(table) if len(table) <= most_rows else max(_SAMPLE_ROWS, most_rows // 5)
        parts = table.sections() if columns is None and len(table) > 1 else [table]
        sections, has_brackets = [], False
        for part in parts:
            headers = offered_columns(part)
            by_name = {each.field.name: each for each in reading_columns(part)}
            shown = [by_name[name] for name in columns or headers]
            built = []
            for before, column in zip([None, *shown], shown, strict=False):
                texts = format_column(part, column, count, self.decimal)
                has_brackets |= any(interval for _, interval in texts)
                follows = bool(
                    before and len(table) > 1 and column.field.belongs_with(before.field)
                )
                header = column.field.header if follows else headers[column.field.name]
                header = name_magnitude(header, part, column)
                built.append(
                    TableColumn(
                        self._set_header(header),
                        [self._set_cell(*pair) for pair in texts],
                        column.field.numeric,
                        column.field.name in table.key,
                        follows,
                    )
                )
            if len(table) == 1 and len(built) > _MOST_ACROSS:
                built = _transpose(built)
            title = next((f.section for f in part.fields if f.section), "") if parts[1:] else ""
            sections.append(TableSection(title, built))
        notes = [table.note]
        if count < len(table):
            notes.append(
                f"These are the first {count:,} of {len(table):,} rows. The Excel report has them "
                "all."
            )
        if caption is None:
            caption = self.fit_labels(_write_caption(account, table, has_brackets))
        origin = "" if account.origin in caption else account.origin
        marks = map(end_sentence, filter(None, (origin, table.caveat)))
        return ReportTable(
            label,
            rich_text(end_sentence(caption), self.italics),
            sections,
            rich_text(self.fit_labels(" ".join(notes).strip()), self.italics),
            rich_text(self.fit_labels(" ".join(marks)), self.italics),
        )

    def _set_header(self, header: str) -> RichText:
        unbroken = _UNIT.sub(lambda unit: unit[0].replace(" ", "\u00a0"), header)
        return rich_text(truncate(unbroken, _LONGEST_HEADER), self.italics)

    def _set_cell(self, value: str, interval: str) -> RichText:
        return rich_text(f"{truncate(value, _LONGEST_CELL)} {interval}".strip(), self.italics)


def _transpose(columns: Sequence[TableColumn]) -> list[TableColumn]:
    values = [column.cells[0] for column in columns]
    is_short = all(c.is_numeric or len(plain_text(c.cells[0])) < 30 for c in columns)
    return [
        TableColumn(rich_text("Quantity"), [c.header for c in columns], False, is_key=True),
        TableColumn(rich_text("Value"), values, is_short),
    ]


def _write_caption(account: Account, table: Table, has_brackets: bool) -> str:
    about = (each for each in account.result.subject if each not in table.not_about)
    subject = truncate(", ".join(about), LONGEST_NAME)
    contents = table.caption or truncate(table.title, LONGEST_NAME)
    sentences = [with_subject(upper_first(subject), contents)]
    # A table that says what its limits are, such as the middle 95 % of replicates, knows best.
    if has_brackets and "95 %" not in table.caption + table.note:
        sentences.append("Values in brackets are 95 % intervals.")
    return " ".join(map(end_sentence, filter(None, sentences)))
