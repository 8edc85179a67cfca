"""The appendix: all that the results hold and the body of the report does not."""

from collections.abc import Iterator, Sequence
from itertools import count

from crabwise.core.analysis.notes import VERDICT_LABELS
from crabwise.core.analysis.table import Table
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.figures import list_subjects
from crabwise.core.project.report import FigureItem, FigureRef, ReportItem, TableItem
from crabwise.core.report.advice import state_finding
from crabwise.core.report.content import (
    Block,
    Heading,
    Label,
    Paragraph,
    ParagraphStyle,
    ReportFigure,
    rich_text,
)
from crabwise.core.report.journal_tables import TableSetter
from crabwise.core.report.outline import offered_columns, shown_columns
from crabwise.core.report.sources import Account, Sources

# The most rows that are printed of a result's table, and of a list of settings or of rows.
_MOST_ROWS, _MOST_LISTED = 60, 200


class Appendix:
    def __init__(
        self,
        accounts: Sequence[Account],
        items: Sequence[ReportItem],
        sources: Sources,
        setter: TableSetter,
    ) -> None:
        """`items` are those of the body."""
        self._accounts, self._items = accounts, items
        self._sources, self._setter = sources, setter
        self._figure_numbers, self._table_numbers = count(1), count(1)
        self.figures = [
            ref
            for account in accounts
            for refs, _ in account.list_figures()
            for ref in refs
            if not self._is_in_body(account, ref)
        ]

    def compose(self) -> Iterator[Block]:
        """The pictures of its `figures` must have been drawn."""
        if self._accounts:
            yield Heading(rich_text("Appendix"), starts_page=True)
        for account in self._accounts:
            if self._accounts[1:]:
                yield Heading(rich_text(account.name, self._setter.italics), 2)
            yield from self._describe(account)
            yield from self._show_figures(account)
            results = [t for t in account.result.tables if not self._is_whole_in_body(account, t)]
            lists = [*account.settings, account.omitted_rows, account.queried_rows]
            for tables, most in (([*account.values, *results], _MOST_ROWS), (lists, _MOST_LISTED)):
                for table in filter(len, tables):
                    label = Label("Table", next(self._table_numbers), "A")
                    yield self._setter.set(label, account, table, most)

    def _paragraph(self, text: str, style: ParagraphStyle = "body") -> Paragraph:
        return Paragraph(rich_text(self._sources.fit_labels(text), self._setter.italics), style)

    def _describe(self, account: Account) -> Iterator[Paragraph]:
        name, result = account.analysis.method, account.result
        verdict = f"Verdict: {VERDICT_LABELS[result.verdict]}."
        yield self._paragraph(f"{METHODS[name].question} {verdict}")
        if account.methods.paragraphs:
            assumptions = method_named(name).assumptions
            yield self._paragraph(f"The method assumes the following. {assumptions}")
        # The body has these without their advice.
        serious = (note for note in result.notes if note not in result.minor_notes)
        advised = [n for n in serious if state_finding(n) != n.text and not result.refused]
        yield from (self._paragraph(note.text, "item") for note in (*advised, *result.minor_notes))

    def _show_figures(self, account: Account) -> Iterator[Block]:
        for refs, total in account.list_figures():
            for ref in filter(self.figures.__contains__, refs):
                picture = self._sources.pictures[ref]
                if isinstance(picture, str):
                    yield self._paragraph(f"A figure cannot be shown. {picture}", "missing")
                    continue
                caption = picture.caption
                if len(refs) < total and ref == refs[-1]:
                    caption = f"{caption} {describe_sample(len(refs), total)}"
                label = Label("Figure", next(self._figure_numbers), "A")
                text = rich_text(caption, self._setter.italics)
                yield ReportFigure(label, picture, text, can_float=True)

    def _is_in_body(self, account: Account, ref: FigureRef) -> bool:
        first = list_subjects(account.analysis, account.result, ref.figure)[0]
        return any(
            not ref.subject or (item.figure.subject or first) == ref.subject
            for item in self._items
            if isinstance(item, FigureItem)
            and (item.figure.analysis, item.figure.figure) == (ref.analysis, ref.figure)
        )

    def _is_whole_in_body(self, account: Account, table: Table) -> bool:
        return any(
            set(shown_columns(table, item)) == set(offered_columns(table))
            for item in self._items
            if isinstance(item, TableItem)
            and (item.analysis, item.table) == (account.analysis.id, table.name)
        )


def describe_sample(shown: int, total: int) -> str:
    return f"Only the first {shown} of {total} are shown. “Export all figures” writes them all."
