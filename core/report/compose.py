"""Builds a report's content from its items."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from itertools import accumulate, count, pairwise

from crabwise.core.analysis.emphasis import split_lead
from crabwise.core.analysis.notes import VERDICT_LABELS
from crabwise.core.common.dates import format_date
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps, rescale_progress
from crabwise.core.common.text import count_of, lower_first, quote, truncate
from crabwise.core.project import report as saved
from crabwise.core.project.report import FigureRef, PlateSpec, Report, ReportItem
from crabwise.core.report import outline
from crabwise.core.report.advice import state_finding
from crabwise.core.report.appendix import Appendix
from crabwise.core.report.content import (
    Block,
    Contents,
    Document,
    Heading,
    Label,
    Paragraph,
    ParagraphStyle,
    ReportFigure,
    Span,
    rich_text,
)
from crabwise.core.report.journal_tables import TableSetter
from crabwise.core.report.methods_section import merge_methods
from crabwise.core.report.placement import analyses_of, list_named
from crabwise.core.report.queried_rows import MOST_QUERIES
from crabwise.core.report.references import list_references
from crabwise.core.report.sources import LONGEST_NAME, Account, Sources

_LONGEST_TITLE, _LONGEST_BYLINE = 300, 1000
# The most rows that are printed of a table that the user chose, and of one that they did not.
_MOST_CHOSEN_ROWS, _MOST_MAIN_ROWS = 5000, 150
_MOST_POINTERS = 4
_MORE_CAVEATS = (
    " The results give one more caution.",
    " The results give {count} more cautions.",
)


def compose_report(report: Report, sources: Sources, name: str, decimal: str) -> Steps[Document]:
    """`name` is the title if the report has none."""
    project = sources.project
    items = outline.list_items(project, report, sources.results)
    setter = TableSetter(decimal, sources.latin_names, sources.fit_labels)
    body = _Body(items, sources, setter, can_float=report.items is None)
    appendix = Appendix(body.accounts if report.has_appendix else [], items, sources, setter)
    drawings = [*body.drawings.values(), *appendix.figures]
    yield from rescale_progress(sources.draw(drawings), 0, 0.9)
    blocks: list[Block] = [*write_title_block(report, name, sources.latin_names), Contents()]
    starts = {}
    body.number_items()
    for done, item in enumerate(items):
        starts[item.id] = len(blocks)
        blocks += body.compose(item)
        yield Progress(0.9 + 0.05 * done / len(items))
    for block in appendix.compose():
        blocks.append(block)
        yield Progress(0.95)
    title, font = choose_title(report, name), project.house_style.font
    return Document(title, report.authors, report.paper, font, blocks, starts)


def choose_title(report: Report, name: str) -> str:
    return truncate(report.title.strip() or name, _LONGEST_TITLE)


def write_title_block(report: Report, name: str, italics: Sequence[str]) -> list[Paragraph]:
    area = report.study_area.strip()
    lines: list[tuple[str, ParagraphStyle]] = [
        (choose_title(report, name), "title"),
        (report.authors, "authors"),
        (report.organisation, "byline"),
        (area and f"Study area: {area}", "byline"),
        (format_date(date.today()), "byline"),
    ]
    return [
        Paragraph(rich_text(truncate(text.strip(), _LONGEST_BYLINE), italics), style)
        for text, style in lines
        if text.strip()
    ]


class _Body:
    """Composes the items in order, and remembers where each verdict has been given."""

    def __init__(
        self, items: Sequence[ReportItem], sources: Sources, setter: TableSetter, can_float: bool
    ) -> None:
        self._items, self._sources, self._setter = items, sources, setter
        self._project, self._can_float = sources.project, can_float
        self._ids = [
            key for key in list_named(self._project, items) if self._project.has_analysis(key)
        ]
        self.accounts = [sources.accounts[key] for key in self._ids if key in sources.accounts]
        plates = {plate.id: plate for plate in self._project.plates}
        self.drawings: dict[str, FigureRef | PlateSpec] = {
            item.id: item.figure if isinstance(item, saved.FigureItem) else plates[item.plate]
            for item in items
            if isinstance(item, saved.FigureItem | saved.PlateItem)
        }
        # By their items' ids.
        self.labels: dict[str, Label] = {}
        # The items that stand just before a figure or table, and belong on its page.
        self._introductions = {
            item.id
            for item, after in pairwise(items)
            if isinstance(after, saved.FigureItem | saved.PlateItem | saved.TableItem)
        }
        self._has_summary = any(isinstance(item, saved.SummaryItem) for item in items)
        self._answered = {item.analysis for item in items if isinstance(item, saved.AnswerItem)}
        # The analyses whose caveats have been printed, and those with a verdict in this section.
        self._explained, self._graded = set[str](), set[str]()

    @cached_property
    def _described(self) -> list[Account]:
        keys = dict.fromkeys(i.analysis for i in self._items if isinstance(i, saved.MethodsItem))
        return [self._sources.accounts[key] for key in keys if key in self._sources.accounts]

    @cached_property
    def _methods(self) -> dict[str, list[str]]:
        return merge_methods([(each.analysis, each.methods) for each in self._described])

    def number_items(self) -> None:
        """Only what can be shown has a number. The pictures must have been drawn."""
        figures, tables = count(1), count(1)
        for item in self._items:
            if drawing := self.drawings.get(item.id):
                if not isinstance(self._sources.pictures[drawing], str):
                    self.labels[item.id] = Label("Figure", next(figures))
            elif isinstance(item, saved.TableItem):
                result = self._sources.results.get(item.analysis)
                if result and any(t.name == item.table and len(t) for t in result.tables):
                    self.labels[item.id] = Label("Table", next(tables))

    def compose(self, item: ReportItem) -> Iterator[Block]:
        try:
            yield from self._compose(item)
        except InputError as error:
            yield self._paragraph(self._explain_gap(item, str(error)), "missing")
        if isinstance(item, saved.FigureItem | saved.PlateItem | saved.TableItem):
            for key in analyses_of(self._project, item):
                if key in self._sources.accounts and key not in self._graded:
                    yield from self._grade_exhibit(self._sources.accounts[key])

    def _compose(self, item: ReportItem) -> Iterator[Block]:
        match item:
            case saved.HeadingItem():
                self._graded.clear()
                if text := truncate(item.text.strip(), LONGEST_NAME):
                    yield Heading(rich_text(text, self._setter.italics), item.level)
            case saved.TextItem():
                lines = list(filter(str.strip, item.text.splitlines()))
                for at, line in enumerate(lines, 1):
                    leads = at == len(lines) and item.id in self._introductions
                    yield Paragraph(rich_text(line, self._setter.italics), keeps_with_next=leads)
            case saved.SummaryItem():
                yield from self._summarise()
            case saved.MethodsItem():
                if self._sources.account(item.analysis).methods.paragraphs:
                    yield from map(self._paragraph, self._methods[item.analysis])
                else:
                    yield self._paragraph("Nothing was computed, so no method was used.", "missing")
            case saved.AnswerItem():
                yield from self._answer(self._sources.account(item.analysis))
            case saved.FigureItem() | saved.PlateItem():
                picture = self._sources.pictures[self.drawings[item.id]]
                if isinstance(picture, str):
                    raise InputError(picture)
                caption = rich_text(picture.caption, self._setter.italics)
                yield ReportFigure(self.labels[item.id], picture, caption, self._can_float)
            case saved.TableItem():
                yield self._table(item)
            case saved.ReferencesItem():
                cited = list_references(self._described)
                yield from cited or [self._paragraph("No work is cited.", "note")]

    def _explain_gap(self, item: ReportItem, reason: str) -> str:
        match self.drawings.get(item.id, item):
            case PlateSpec(name=name):
                return f"The plate {quote(name)} cannot be shown. {reason}"
            case FigureRef():
                return f"A figure cannot be shown. {reason}"
            case saved.TableItem():
                return f"A table cannot be shown. {reason}"
        return reason

    def _paragraph(self, text: str, style: ParagraphStyle = "body", lead: str = "") -> Paragraph:
        """`lead` is a sentence in bold before the text."""
        start = rich_text(f"{lead} " if lead and text else lead, self._setter.italics, is_bold=True)
        rest = rich_text(self._sources.fit_labels(text), self._setter.italics)
        return Paragraph((*start, *rest), style)

    def _summarise(self) -> Iterator[Paragraph]:
        if not self._ids:
            yield self._paragraph("The report has no result to summarise.", "missing")
        for key in self._ids:
            try:
                account = self._sources.account(key)
            except InputError as error:
                yield self._paragraph(str(error), "missing")
                continue
            result, name = account.result, f"{account.name}." if self._ids[1:] else ""
            self._explained.add(key)
            if result.verdict == "unsupported":
                lead = f"{name} {VERDICT_LABELS['unsupported']}.".strip()
                yield self._paragraph(_with_origin(account.answer, account), "caveat", lead)
                continue
            yield self._paragraph(_with_origin(split_lead(account.answer)[0], account), lead=name)
            caveats = list(self._caveats(account))
            if caveats[1:] and self._is_explained_twice(key):
                more = _MORE_CAVEATS[len(caveats) > 2].format(count=len(caveats) - 1)
                caveats = [Paragraph((*caveats[0].text, Span(more)), "caveat")]
            yield from caveats

    def _is_explained_twice(self, key: str) -> bool:
        """With several analyses, the summary is pages away, and too long with every caveat."""
        return self._has_summary and bool(self._ids[1:]) and key in self._answered

    def _answer(self, account: Account) -> Iterator[Paragraph]:
        result, key = account.result, account.analysis.id
        self._graded.add(key)
        answer = account.answer if self._has_summary else _with_origin(account.answer, account)
        is_here = self._is_explained_twice(key)
        if result.verdict == "unsupported" and self._has_summary and not is_here:
            paragraph = self._refer_to_caveats(account)
        elif result.verdict == "unsupported":
            paragraph = self._paragraph(answer, "caveat", f"{VERDICT_LABELS['unsupported']}.")
        else:
            paragraph = self._paragraph(answer)
        text = (*paragraph.text, *self._point_to_exhibits(key))
        yield Paragraph(text, paragraph.style, keeps_with_next=result.verdict != "unsupported")
        if result.verdict == "ok":
            yield self._paragraph(_describe_checks(account), "note")
        elif result.verdict == "caution":
            is_elsewhere = (self._has_summary or key in self._explained) and not is_here
            yield from [self._refer_to_caveats(account)] if is_elsewhere else self._caveats(account)

    def _point_to_exhibits(self, key: str) -> list[Span]:
        """Its figures and tables; of many, only those in the answer's own section."""
        sections = accumulate(isinstance(item, saved.HeadingItem) for item in self._items)
        own = [
            (section, item)
            for section, item in zip(sections, self._items, strict=True)
            if key in analyses_of(self._project, item)
        ]
        home = next(section for section, item in own if isinstance(item, saved.AnswerItem))
        exhibits = [(section, self.labels[i.id]) for section, i in own if i.id in self.labels]
        is_few = len(exhibits) <= _MOST_POINTERS
        labels = [label for section, label in exhibits if is_few or section == home]
        spans = []
        for at, label in enumerate(labels):
            joint = " See " if at == 0 else " and " if at == len(labels) - 1 else ", "
            spans += [Span(joint), Span(label.text, target=label.anchor)]
        return [*spans, Span(".")] if spans else []

    def _caveats(self, account: Account, lead: str = "") -> Iterator[Paragraph]:
        self._explained.add(account.analysis.id)
        lead = lead or f"{VERDICT_LABELS[account.result.verdict]}."
        for at, note in enumerate(account.result.caveats):
            yield self._paragraph(state_finding(note), "caveat", "" if at else lead)

    def _refer_to_caveats(self, account: Account, lead: str = "") -> Paragraph:
        if self._has_summary and not self._is_explained_twice(account.analysis.id):
            text = "The summary gives the reasons."
        elif account.analysis.id in self._answered:
            text = "The reasons are given with the answer."
        else:
            text = "The reasons are given above."
        return self._paragraph(text, "caveat", lead or f"{VERDICT_LABELS[account.result.verdict]}.")

    def _grade_exhibit(self, account: Account) -> Iterator[Paragraph]:
        """The verdict, for a figure or table in a section that has not yet given it."""
        result, key = account.result, account.analysis.id
        self._graded.add(key)
        if result.verdict == "ok":
            return
        lead = f"{VERDICT_LABELS[result.verdict]}."
        lead = f"{account.name}. {lead}" if self._ids[1:] else lead
        if self._has_summary or key in self._answered or key in self._explained:
            yield self._refer_to_caveats(account, lead)
        elif result.verdict == "unsupported":
            self._explained.add(key)
            yield self._paragraph(account.answer, "caveat", lead)
        else:
            yield from self._caveats(account, lead)

    def _table(self, item: saved.TableItem) -> Block:
        account = self._sources.account(item.analysis)
        table = account.result.table(item.table)
        if not len(table):
            raise InputError(f"{quote(table.title)} has no rows now.")
        is_chosen = item != outline.main_table_item(item.analysis, item.table)
        return self._setter.set(
            self.labels[item.id],
            account,
            table,
            _MOST_CHOSEN_ROWS if is_chosen else _MOST_MAIN_ROWS,
            outline.shown_columns(table, item),
            item.caption,
        )


def _describe_checks(account: Account) -> str:
    """Of an answer that has no caveat."""
    queried = account.queried_rows
    if not len(queried):
        return "The method's checks raised no concern."
    rows = set(zip(*(queried.columns[name].tolist() for name in ("sheet", "row")), strict=True))
    least = "at least " * (len(queried) >= MOST_QUERIES)
    return (
        "The method's checks raised no concern about the answer. They queried "
        f"{least}{count_of(len(rows), 'row')} of the data, which we kept."
    )


def _with_origin(text: str, account: Account) -> str:
    origin = lower_first(account.origin)
    return f"{text} This is an example ({origin})." if origin else text
