"""Adding a figure or a table to the report from its card."""

from msgspec.structs import replace

from crabwise.core.project.report import ReportItem, TableItem
from crabwise.core.report.outline_edits import Outline
from crabwise.gui.controllers.context import Context


def add_to_report(context: Context, item: ReportItem, part_caption: str = "") -> None:
    """`part_caption` is for part of a table, to tell it from one that the report has already."""
    document = context.document
    project = document.with_window(document.project)
    outline = Outline(project, context.runs.current(project))
    if isinstance(item, TableItem) and part_caption and not outline.has(item):
        tables = {(t.analysis, t.table) for t in outline.items if isinstance(t, TableItem)}
        if (item.analysis, item.table) in tables:
            item = replace(item, caption=part_caption)
    if outline.has(item):
        context.window.show_message(
            "The report already has that; it starts with each analysis's main results."
        )
    else:
        document.do("addition to the report", outline.insert(item))
        context.window.show_message("Added to the report. See the Report tab.")
