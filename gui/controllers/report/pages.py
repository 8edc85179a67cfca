"""Keeping the preview up to date: the results that the report needs, its layout, its pictures."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress
from crabwise.core.common.text import count_of
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.results import project_results
from crabwise.core.project.runner import cache_key
from crabwise.core.project.staleness import stale_sheets
from crabwise.core.report.outline import needed_analyses
from crabwise.core.report.outline_edits import report_of
from crabwise.core.report.preview import Pages, Preview, draw_page
from crabwise.gui.controllers.context import Context

_NOTHING_YET = "Nothing to report yet. Each analysis that you make in the other tabs appears here."
_LAYOUT, _PICTURE = "report layout", "report page"


class ReportPages(QObject):
    # Another result has come, which may change the outline.
    computed = Signal()
    laid_out = Signal()

    def __init__(self, context: Context, name: Callable[[], str]) -> None:
        """`name` gives the title of a report that has none."""
        super().__init__()
        self._context, self._document, self._name = context, context.document, name
        self._page, self._preview = context.window.report, Preview()
        # By each analysis's id: the inputs that were asked for, and the result once it is there.
        self._inputs: dict[str, object] = {}
        self._results: dict[str, Result] = {}
        self._laid_out: object = None
        self.pages: Pages | None = None
        # By each page's index, the layout and the width of its picture.
        self._pictured: dict[int, object] = {}
        self._page.preview.exposed.connect(self._draw_next)
        self._document.replaced.connect(self._forget)

    @property
    def results(self) -> dict[str, Result]:
        """All that are up to date, whether or not the report needs them."""
        return self._context.runs.current(self._document.project) | self._results

    def _forget(self) -> None:
        self.pause()
        self._inputs, self._results, self._preview, self.pages = {}, {}, Preview(), None
        self._page.preview.show_pages(0)

    def pause(self) -> None:
        """Nobody is looking, so the worker is left to those who are."""
        for key in [key for key in self._inputs if key not in self._results]:
            self._drop(key)
        self._laid_out = None
        for job in (_LAYOUT, _PICTURE):
            self._context.worker.cancel(job)

    def _drop(self, key: str) -> None:
        self._context.worker.cancel(("report", key))
        del self._inputs[key]
        self._results.pop(key, None)

    def update(self) -> None:
        project = self._document.with_window(self._document.project)
        needed = needed_analyses(project, report_of(project))
        inputs = {a.id: (cache_key(project, a), stale_sheets(project, a)) for a in needed}
        for key in [key for key, old in self._inputs.items() if inputs.get(key) != old]:
            self._drop(key)
        for analysis in (each for each in needed if each.id not in self._inputs):
            self._inputs[analysis.id] = inputs[analysis.id]
            self._compute(project, analysis)
        if len(self._results) == len(needed):
            self._lay_out(project)
        else:
            self._context.worker.cancel(_LAYOUT)
            self._laid_out = None
            self._page.status.setText("Working it out…")

    def _compute(self, project: Project, analysis: Analysis) -> None:
        runs = self._context.runs

        def keep(found: list[tuple[Analysis, Result]]) -> None:
            result = self._results[analysis.id] = found[0][1]
            if not result.refused and not stale_sheets(project, analysis):
                runs.adopt(project, analysis, result)
            self.computed.emit()

        def stepped(step: Progress) -> None:
            self._page.progress.show_fraction(
                (len(self._results) + step.fraction) / len(self._inputs)
            )

        work = partial(project_results, project, [analysis], runs.current(project))
        key = "report", analysis.id
        self._context.worker.submit(key, work, keep, self._fail, stepped, long=True)

    def _lay_out(self, project: Project) -> None:
        report, results = report_of(project), dict(self._results)
        name, decimal = self._name(), self._document.locale.decimal
        if (state := (project, results, name, decimal)) == self._laid_out:
            return
        self._laid_out = state
        if not project.analyses and not project.report:
            self._fail(InputError(_NOTHING_YET))
            return
        work = partial(self._preview.lay_out, project, report, results, name=name, decimal=decimal)
        # As long work it waits for a pause in the typing.
        self._context.worker.submit(
            _LAYOUT,
            work,
            self._show,
            self._fail,
            lambda step: self._page.progress.show_fraction(step.fraction),
            long=True,
        )

    def _fail(self, error: InputError) -> None:
        self._context.worker.cancel(_LAYOUT)
        self.pages = None
        self._page.progress.show_fraction(None)
        self._page.status.setText("")
        self._page.preview.show_pages(0, message=str(error))

    def _show(self, pages: Pages) -> None:
        self.pages, (width, height) = pages, pages.size_mm
        self._page.progress.show_fraction(None)
        self._page.status.setText(count_of(pages.count, "page"))
        self._page.preview.show_pages(pages.count, height / width)
        self.laid_out.emit()

    def _draw_next(self) -> None:
        """One page at a time, so that scrolling past many draws few."""
        preview, pages = self._page.preview, self.pages
        if pages is None or not self._document.is_report:
            return
        width = preview.picture_width
        self._pictured = {at: s for at, s in self._pictured.items() if at in preview.pictures}
        state = pages, width
        if (
            at := next((i for i in preview.pages_in_view if self._pictured.get(i) != state), None)
        ) is None:
            return

        def show(picture: bytes) -> None:
            self._pictured[at] = state
            preview.show_picture(at, QImage.fromData(picture))
            self._draw_next()

        self._context.worker.submit(_PICTURE, partial(draw_page, pages, at, width), show)
