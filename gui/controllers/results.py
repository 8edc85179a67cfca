"""Showing the answer, whether it still holds, and what could come next."""

from functools import partial

from PySide6.QtCore import QTimer

from crabwise.core.analysis.method import NextStep
from crabwise.core.analysis.remedies import Offer
from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.common.italics import runs_to_html, split_italics
from crabwise.core.common.text import quote
from crabwise.core.project.chaining import refresh_sheet
from crabwise.core.project.edits import combine
from crabwise.core.project.next_steps import available_steps
from crabwise.core.project.staleness import stale_sheets
from crabwise.core.sheets.findings import RowState
from crabwise.gui.controllers.analyses import AnalysesController
from crabwise.gui.controllers.clipboard import put_on_clipboard
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.results.answer import Answer

# An old result is only dimmed if the new one is slow to come, so that typing does not flicker.
_DIM_AFTER_MS = 200


class ResultsController:
    def __init__(
        self, context: Context, sheets: SheetController, analyses: AnalysesController
    ) -> None:
        self._context, self._document, self._sheets = context, context.document, sheets
        self._analyses = analyses
        self._page, self._strip = context.window.results, context.window.workspace.strip
        self._shown: object = None
        self._analysis_id = ""
        self._slow = QTimer(context.window, singleShot=True, interval=_DIM_AFTER_MS)
        self._slow.timeout.connect(partial(self._page.set_veiled, True))
        self._page.next_chosen.connect(lambda step: context.attempt(partial(self._go_on, step)))
        for signal in (
            self._document.analysis_changed,
            self._document.view_changed,
            context.runs.updated,
        ):
            signal.connect(self._show)
        context.bind(
            {
                "run": self._run,
                "cancel": context.runs.cancel,
                "copy_answer": self._copy_answer,
                "refresh": self._refresh,
            }
        )

    def _run(self) -> None:
        # A draft goes when the user moves on, and a run is work to keep.
        if self._document.is_draft and self._document.is_long:
            self._document.do("new analysis", combine([]))
        self._context.runs.start()

    def _show(self) -> None:
        document, run = self._document, self._context.runs.shown
        stale = self._context.runs.why_stale(document.analysis)
        target = self._page.answer if document.shows_results else self._strip
        stopped = not run.is_current and not run.working and not run.refusal
        can_run = not run.is_current and (document.is_long or stopped)
        target.run_bar.show_run(can_run, run.fraction if run.working else None)
        is_copy_stale = bool(stale and stale_sheets(document.project, document.analysis))
        self._page.answer.refresh.setVisible(is_copy_stale)
        self._page.answer.stale.show_message(stale)
        if stale or run.is_current or run.result is None or run.result_inputs is None:
            self._slow.stop()
            self._page.set_veiled(bool(stale))
        elif not self._slow.isActive():
            self._slow.start()
        answer, is_stale = self._describe(run.result, run.refusal, run.working), bool(stale)
        if (state := (answer, is_stale, target, theme.current())) != self._shown:
            self._shown = state
            target.show_answer(answer, is_stale)
        if document.shows_results:
            steps = self._list_next(run.result)
            first = {k: s for k, s in steps.items() if isinstance(s, NextStep) and s.is_prominent}
            self._page.answer.next.show_buttons(first)
            self._page.next.show_buttons({k: s for k, s in steps.items() if k not in first})
        if document.shown != self._analysis_id:
            self._analysis_id = document.shown
            self._page.scroll_to(None)

    def _describe(self, result: Result | None, refusal: str, is_working: bool) -> Answer:
        document = self._document
        if self._is_blank():
            reason = "The answer appears here as you type."
        elif document.is_long and not is_working:
            reason = refusal or "Press Run."
        else:
            reason = refusal or "Working it out…"
        # A first row that is still being typed is no fault.
        sheets = () if result else self._context.runs.shown.checked.values()
        is_typing = any(
            each.count(RowState.UNFINISHED) and not each.count(RowState.BAD, RowState.USED)
            for each in sheets
        )
        is_error = result is None and reason == refusal and not (is_typing or self._is_unbegun())
        about = document.method.assumptions, document.project.latin_names
        return Answer(result, "" if result else reason, is_error, *about)

    def _is_unbegun(self) -> bool:
        """Whether all the sheets that it needs are blank, whatever came with its study."""
        project, inputs = self._document.project, self._document.analysis.inputs
        needed = [inputs[spec.name] for spec in self._document.method.sheets if spec.required]
        return bool(needed) and all(project.sheet(each.sheet).is_blank() for each in needed)

    def _is_blank(self) -> bool:
        project, analysis = self._document.project, self._document.analysis
        shown = self._document.method.shown_sheets(self._document.settings)
        needs_data = not self._document.is_long or any(spec.required for spec in shown)
        return (
            bool(shown)
            and needs_data
            and all(project.sheet(analysis.inputs[spec.name].sheet).is_blank() for spec in shown)
        )

    def _list_next(self, result: Result | None) -> dict[str, NextStep | Offer]:
        if result is None:
            return {}
        offers = [offer for offer in result.offers if offer.method]
        steps = available_steps(self._document.project, self._document.analysis, result)
        others = (s for s in steps if all(s.method != offer.method for offer in offers))
        return {each.label: each for each in offers} | {each.label: each for each in others}

    def _go_on(self, step: NextStep | Offer) -> None:
        if isinstance(step, Offer):
            self._page.answer.remedy_chosen.emit(step)
        else:
            self._analyses.take_step(step)

    def _copy_answer(self) -> None:
        def copy(result: Result) -> None:
            # The answer of an unsupported result is the reason already.
            lines = [result.answer, result.caveat if result.verdict == "caution" else ""]
            latin = self._document.project.latin_names
            html = (runs_to_html(split_italics(line, latin)) for line in lines if line)
            put_on_clipboard("\n".join(lines).strip(), "".join(f"<p>{p}</p>" for p in html))
            self._context.window.show_message("Copied the answer, with any caveat.")

        self._context.with_result(self._document.analysis, copy)

    def _refresh(self) -> None:
        document, sheet = self._document, self._sheets.bound.sheet
        stale = {each.id: each for each in stale_sheets(document.project, document.analysis)}
        if stale and sheet.id not in stale:
            sheet = next(iter(stale.values()))
        if not sheet.source or not document.project.has_analysis(sheet.source.analysis):
            raise InputError("This sheet is not a copy of a result in this project.")
        source = document.project.analysis(sheet.source.analysis)

        def refresh(result: Result) -> None:
            self._context.window.commit()
            edit = refresh_sheet(
                document.project,
                document.project.sheet(sheet.id),
                result,
                document.locale,
            )
            document.do("refresh", edit)

        self._context.with_result(
            source,
            refresh,
            f"This sheet comes from {quote(source.name)}, which must be seen to first.",
        )
