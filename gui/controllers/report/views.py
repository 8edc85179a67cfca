"""How each part of a report is listed in the outline, and which fields its form has."""

from string import ascii_uppercase

from crabwise.core.analysis.table import Table
from crabwise.core.methods.registry import method_named
from crabwise.core.project.figures import edits_of, list_subjects, name_figure
from crabwise.core.project.report import (
    AnswerItem,
    FigureItem,
    FigureRef,
    HeadingItem,
    MethodsItem,
    PlateItem,
    PlateSpec,
    ReferencesItem,
    ReportItem,
    SummaryItem,
    TableItem,
    TextItem,
)
from crabwise.core.report.outline import offered_columns, shown_columns
from crabwise.core.report.outline_edits import Outline
from crabwise.gui.widgets.ordered_list import Row
from crabwise.gui.widgets.report.item_editor import ItemView

_PAPERS = {"a4": "A4", "letter": "US Letter"}
_LEVELS = {1: "Section", 2: "Subsection"}
_LAYOUTS = {1: "One above the other", 2: "Two across", 3: "Three across", 4: "Four across"}


def _with_analysis(outline: Outline, text: str, analysis_id: str) -> str:
    project = outline.project
    return f"{text} · {project.analysis(analysis_id).name}" if project.analyses[1:] else text


def _name_figure(outline: Outline, ref: FigureRef) -> str:
    return _with_analysis(outline, name_figure(outline.project, ref), ref.analysis)


def find_table(outline: Outline, item: TableItem) -> Table | None:
    result = outline.results.get(item.analysis)
    return next((t for t in result.tables if t.name == item.table), None) if result else None


def _name_table(outline: Outline, item: TableItem) -> str:
    declared = method_named(outline.project.analysis(item.analysis).method).tables
    table = find_table(outline, item) or next((t for t in declared if t.name == item.table), None)
    return _with_analysis(outline, table.title if table else "Table", item.analysis)


def name_item(outline: Outline, item: ReportItem) -> tuple[str, str]:
    """Its text in the outline, and the name of its icon."""
    match item:
        case HeadingItem():
            return item.text or "Empty heading", "heading" if item.level > 1 else ""
        case TextItem():
            return item.text.strip()[:60] or "Empty paragraph", "text"
        case SummaryItem():
            return "Every answer, in brief", "summary"
        case MethodsItem():
            return _with_analysis(outline, "What was done", item.analysis), "methods"
        case AnswerItem():
            return _with_analysis(outline, "The answer", item.analysis), "answer"
        case FigureItem():
            return _name_figure(outline, item.figure), "results"
        case PlateItem():
            return outline.project.plate(item.plate).name or "Plate", "examples"
        case TableItem():
            return _name_table(outline, item), "sheet"
        case ReferencesItem():
            return "The works cited", "example"


def describe_title(outline: Outline, name: str) -> ItemView:
    report = outline.report
    fields = "title", "authors", "organisation", "study_area"
    return ItemView(
        "Title and authors",
        texts={field: getattr(report, field) for field in fields},
        hints={"title": name},
        choices={"paper": (_PAPERS, report.paper)},
        has_appendix=report.has_appendix,
    )


def describe_item(outline: Outline, item: ReportItem, usual_caption: str | None) -> ItemView:
    """`usual_caption` is that of a figure, once it has been drawn."""
    name = name_item(outline, item)[0]
    match item:
        case HeadingItem():
            choices = {"level": (_LEVELS, item.level)}
            return ItemView("Heading", texts={"heading": item.text}, choices=choices)
        case TextItem():
            about = (
                "Enter starts a new paragraph. The Latin names of your species, from Analysis ▸ "
                "Species, are set in italics."
            )
            return ItemView("Your own text", about, {"text": item.text})
        case SummaryItem():
            return ItemView(
                name,
                "The first sentence of each answer, with its caveats: of several analyses, each "
                "one's worst.",
            )
        case MethodsItem():
            about = "Written from the data and the settings, and rewritten when they change."
            return ItemView(name, about, buttons=["open"])
        case AnswerItem():
            about = "With its verdict. It follows the data."
            return ItemView(name, about, buttons=["open"])
        case FigureItem():
            return _describe_figure(outline, item.figure, usual_caption)
        case PlateItem():
            return _describe_plate(outline, outline.project.plate(item.plate))
        case TableItem():
            return _describe_table(outline, item)
        case ReferencesItem():
            return ItemView(
                name, "Those that the methods cite. Check them against your journal's style."
            )


def _describe_figure(outline: Outline, ref: FigureRef, usual_caption: str | None) -> ItemView:
    analysis, result = outline.project.analysis(ref.analysis), outline.results.get(ref.analysis)
    if not result or ref.figure not in result.figures:
        return ItemView(_name_figure(outline, ref), "It is not there now.", buttons=["open"])
    subjects, own = (
        list_subjects(analysis, result, ref.figure),
        edits_of(analysis, ref.figure).caption,
    )
    caption = usual_caption if own is None else own
    options = {subject: subject for subject in subjects}
    return ItemView(
        _name_figure(outline, ref),
        "The subject, the filters and n follow the caption, and keep up with the data.",
        {} if caption is None else {"caption": caption},
        choices={"subject": (options, ref.subject)} if subjects[1:] else {},
        buttons=["style", "export", *["usual_caption"] * (own is not None)],
    )


def _describe_plate(outline: Outline, plate: PlateSpec) -> ItemView:
    refs = [ref for ref in plate.parts if outline.project.has_analysis(ref.analysis)]
    parts = [
        Row(ref, f"{letter}: {_name_figure(outline, ref)}")
        for letter, ref in zip(ascii_uppercase, refs, strict=False)
    ]
    return ItemView(
        "Plate",
        "Figures from any analyses, as one. Style opens the chosen figure.",
        {"name": plate.name, "caption": plate.caption or ""},
        {"caption": "Left blank, it joins the captions of its figures."},
        {"columns": (_LAYOUTS, plate.columns)},
        parts=parts,
        buttons=["style", "export"] if parts else [],
    )


def _describe_table(outline: Outline, item: TableItem) -> ItemView:
    if (table := find_table(outline, item)) is None:
        return ItemView(_name_table(outline, item), "It is not there now.", buttons=["open"])
    offered, shown = offered_columns(table), shown_columns(table, item)
    names = dict.fromkeys([*shown, *offered])
    return ItemView(
        _name_table(outline, item),
        texts={"caption": (table.caption or table.title) if item.caption is None else item.caption},
        fields=[Row(name, offered[name], name in shown) for name in names],
        buttons=["open", *["usual_caption"] * (item.caption is not None)],
    )
