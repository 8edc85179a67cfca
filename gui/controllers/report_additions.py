"""Adding a figure or a table to the report from its card."""

from crabwise.core.project.report import ReportItem
from crabwise.core.report.outline_edits import Outline
from crabwise.gui.controllers.context import Context


def add_to_report(context: Context, item: ReportItem) -> None:
    document = context.document
    project = document.with_window(document.project)
    outline = Outline(project, context.runs.current(project))
    if outline.has(item):
        context.window.show_message(
            "The report already has that; it starts with each analysis's main results."
        )
    else:
        document.do("addition to the report", outline.insert(item))
        context.window.show_message("Added to the report. See the Report tab.")
