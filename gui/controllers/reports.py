"""Exporting a report, or all the figures, of one analysis or of the whole project."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.figure_style import PRESETS, Style, default_style
from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, rescale_progress
from crabwise.core.common.text import count_of, file_stem, join_words, quote, unique_name
from crabwise.core.export.figure_folder import write_figures
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.report import Report
from crabwise.core.project.results import project_results
from crabwise.core.report.formats import REPORT_FORMATS, render_report
from crabwise.core.report.outline import default_items, list_reported_analyses, needed_analyses
from crabwise.core.report.outline_edits import Outline, report_of
from crabwise.core.storage.atomic import write_file
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.files import FilesController
from crabwise.gui.controllers.progress import wait_for
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs import prompts
from crabwise.gui.widgets.dialogs.all_figures import AllFiguresDialog

Results = Callable[[], Steps[list[tuple[Analysis, Result]]]]
_EMPTY = "The project has nothing in it yet."


class ReportsController:
    def __init__(self, context: Context, files: FilesController) -> None:
        self._context, self._document, self._files = context, context.document, files
        context.bind(
            {
                "report": self._report_analysis,
                "project_report": self._report_project,
                "all_figures": self._ask_style,
            }
        )

    def _gather(self, project: Project, analyses: Sequence[Analysis]) -> Results:
        """Results that are on hand are used, and the others worked out."""
        return partial(project_results, project, analyses, self._context.runs.current(project))

    def _with_result(self, then: Callable[[Project, Analysis, Result], object]) -> None:
        project, analysis = (
            self._document.with_window(self._document.project),
            self._document.analysis,
        )
        refusal = "There is no result to export."
        self._context.with_result(analysis, partial(then, project, analysis), refusal)

    def _report_analysis(self) -> None:
        """Under its own name, with the authors, paper and appendix of the project's report."""

        def write(project: Project, analysis: Analysis, result: Result) -> None:
            items = default_items(project, [analysis], {analysis.id: result})
            report = replace(report_of(project), title="", items=items, left_out=None)
            self._write(project, report, analysis.name)

        self._with_result(write)

    def _report_project(self) -> None:
        project = self._document.with_window(self._document.history.project)
        if not project.report and not list_reported_analyses(project):
            raise InputError(_EMPTY)
        self._write(project, report_of(project), self._files.report_title)

    def _write(self, project: Project, report: Report, name: str) -> None:
        context, decimal = self._context, self._document.locale.decimal
        file_name = file_stem(report.title or name) + context.preferences.get(
            "report format", ".docx"
        )
        results = self._gather(project, needed_analyses(project, report))
        if not (path := context.ask_where("Export report", file_name, REPORT_FORMATS)):
            return
        context.preferences.set("report format", path.suffix.lower())

        def work() -> Steps[bytes]:
            found = yield from rescale_progress(results(), 0, 0.2)
            by_id = {analysis.id: result for analysis, result in found}
            steps = render_report(path, project, report, by_id, name=name, decimal=decimal)
            return (yield from rescale_progress(steps, 0.2, 1))

        left_out = Outline(project, {}).list_left_out() if report == project.report else []
        names = join_words((quote(each.name) for each in left_out), 3)
        saved = f"Saved {path.name}." + (names and f" Not in the report: {names}.")

        def save(content: bytes) -> None:
            context.write(
                path,
                lambda: write_file(path, content),
                lambda: context.window.show_message(saved),
                lambda: self._write(project, report, name),
            )

        wait_for(context, "Writing the report…", work, save)

    def _ask_style(self) -> None:
        context = self._context
        dialog = AllFiguresDialog(context.window, context.preferences.get("figure format", "png"))

        def accepted() -> None:
            size, dpi, grey = (
                PRESETS[dialog.preset.key],
                dialog.dpi.key,
                dialog.greyscale.isChecked(),
            )

            def restyle(figure: Figure, _own: Style) -> Style:
                return replace(default_style(figure, *size), dpi=dpi, greyscale=grey)

            write = partial(self._figures, dialog.formats.key, restyle)
            if dialog.scope.key:
                project = self._document.history.project
                if not (analyses := list_reported_analyses(project)):
                    raise InputError(_EMPTY)
                write(self._files.report_title, project, analyses)
            else:
                self._with_result(lambda project, each, _: write(each.name, project, [each]))

        dialog.accepted.connect(lambda: context.attempt(accepted))
        open_dialog(dialog)

    def _figures(
        self,
        file_format: str,
        restyle: Callable[[Figure, Style], Style],
        title: str,
        project: Project,
        analyses: Sequence[Analysis],
    ) -> None:
        context, results = self._context, self._gather(project, analyses)
        if not (
            place := prompts.ask_folder(
                context.window,
                "Where to put the folder of figures",
                context.preferences.last_folder,
            )
        ):
            return

        def work() -> Steps[tuple[Path, int]]:
            found = yield from rescale_progress(results(), 0, 0.2)
            # A folder of its own, so that no earlier figure is written over.
            folder = place / unique_name(
                f"{file_stem(title)}-figures", (f.name for f in place.glob("*"))
            )
            captions = yield from rescale_progress(
                write_figures(folder, project, found, file_format, restyle), 0.2, 1
            )
            lines = (f"{name}\n{caption}\n\n" for name, caption in captions.items())
            write_file(folder / "captions.txt", "".join(lines).encode("utf-8-sig"))
            return folder, len(captions)

        def tell(written: tuple[Path, int]) -> None:
            context.preferences.remember_folder(written[0])
            context.window.show_message(
                f"Saved {count_of(written[1], 'figure')} in {written[0].name}."
            )

        wait_for(context, "Writing the figures…", work, tell)
