"""Keeping each analysis's checks and result up to date with its inputs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal, SignalInstance

from crabwise.core.analysis.notes import Verdict
from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError, MissingColumnError
from crabwise.core.common.steps import Progress
from crabwise.core.methods.registry import method_named, tab_of
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import cache_key, check_inputs_in_steps, compute, is_long
from crabwise.core.project.staleness import stale_sheets
from crabwise.core.sheets.findings import CheckedSheet
from crabwise.gui.controllers.document import Document
from crabwise.gui.controllers.worker import Worker

_HOW_TO_ASSIGN = (
    "If a column has it already, right-click its heading, choose Edit column, and set Holds."
)
# The other analyses in the list are brought up to date once the user has paused this long.
_IDLE_MS = 1000
_LONG_LOG = 10_000


class Waiter(NamedTuple):
    then: Callable[[Result], object]
    refused: Callable[[str], object]


@dataclass(eq=False)
class Run:
    # The inputs as they are now, and as they were for the result.
    inputs: object = None
    result_inputs: object = None
    checked: dict[str, CheckedSheet] = field(default_factory=dict)
    result: Result | None = None
    # Why there is no result.
    refusal: str = ""
    working: bool = False
    # Nobody is waiting for it, so it gives way to all other work, and to any edit.
    in_background: bool = False
    # None until the work has gone on long enough to be worth showing.
    fraction: float | None = None
    waiters: list[Waiter] = field(default_factory=list)

    @property
    def is_current(self) -> bool:
        return self.result is not None and self.result_inputs is self.inputs


class Runs(QObject):
    # Both are about the analysis on screen.
    checked = Signal()
    updated = Signal()
    # Any analysis may have another verdict.
    finished = Signal()

    def __init__(self, document: Document, worker: Worker) -> None:
        super().__init__()
        self._document, self._worker = document, worker
        self._runs: dict[str, Run] = {}
        self._idle = QTimer(self, singleShot=True, interval=_IDLE_MS)
        self._idle.timeout.connect(self._run_another)
        document.analysis_changed.connect(lambda: self._follow(document.analysis))
        document.changed.connect(self._follow_document)

    @property
    def shown(self) -> Run:
        return self._runs[self._document.shown]

    def current(self, project: Project) -> dict[str, Result]:
        """The results that match their inputs, by their analyses' ids."""
        return {
            analysis.id: run.result
            for analysis in project.analyses
            if (run := self._runs.get(analysis.id)) and run.result
            if run.result_inputs == cache_key(project, analysis)
        }

    def adopt(self, project: Project, analysis: Analysis, result: Result) -> None:
        """Keep a result that was worked out elsewhere, so that a long run is not repeated."""
        run, inputs = self._runs.setdefault(analysis.id, Run()), cache_key(project, analysis)
        if not run.working:
            run.result, run.result_inputs = result, run.inputs if run.inputs == inputs else inputs

    def verdict(self, analysis: Analysis) -> Verdict | None:
        """That of its latest result, unless that is known not to hold."""
        run = self._runs.get(analysis.id)
        if not run or not run.result or run.result.refused or self.why_stale(analysis):
            return None
        return run.result.verdict

    def why_stale(self, analysis: Analysis) -> str:
        """Why a result that will not mend itself cannot be trusted, or ""."""
        run = self._runs[analysis.id]
        if run.result and stale_sheets(self._document.project, analysis):
            return (
                "Out of date: its data were copied from a result that has changed. "
                "Refresh the sheet."
            )
        if run.result and not run.is_current and not run.working:
            if run.result_inputs is None:
                return "Unfinished: the run was stopped. Press Run to start again."
            return "Out of date: the data or settings have changed. Press Run."
        return ""

    def _follow_document(self) -> None:
        project = self._document.project
        for analysis_id, run in list(self._runs.items()):
            if not project.has_analysis(analysis_id):
                self._worker.cancel(analysis_id)
                del self._runs[analysis_id]
            elif run.working and not run.in_background:
                self._follow(project.analysis(analysis_id))
            elif run.working and cache_key(project, project.analysis(analysis_id)) != run.inputs:
                self._worker.cancel(analysis_id)
                self._runs[analysis_id] = Run()
        self._idle.start(_IDLE_MS)

    def stop(self) -> None:
        self._idle.stop()

    def _run_another(self) -> None:
        """One at a time, those of this tab. A long method is only checked, and waits for Run."""
        project, tab = self._document.project, self._document.tab
        if self._worker.busy:
            self._idle.start(_IDLE_MS // 10)
            return
        for analysis in (each for each in project.analyses if tab_of(each.method) == tab):
            run = self._runs.get(analysis.id)
            if not run or run.inputs != cache_key(project, analysis):
                self._follow(analysis, in_background=True)
                self.finished.emit()
                self._idle.start(0)
                return

    def _follow(self, analysis: Analysis, in_background: bool = False) -> Run:
        run, project = self._runs.setdefault(analysis.id, Run()), self._document.project
        inputs, run.in_background = cache_key(project, analysis), in_background
        if inputs != run.inputs:
            # Undo can bring back the very inputs of the result that is showing.
            run.inputs = run.result_inputs if run.result and inputs == run.result_inputs else inputs
            self._start(
                project,
                analysis,
                run,
                not is_long(project, analysis) and not run.is_current,
            )
        return run

    def start(self) -> None:
        analysis, run = self._document.analysis, self.shown
        if not run.is_current:
            self._start(self._document.project, analysis, run, True)
            run.fraction = 0.0
            self.updated.emit()

    def cancel(self) -> None:
        if not self.shown.working:
            return
        self._worker.cancel(self._document.shown)
        # Any refusal was of the inputs before these.
        self.shown.waiters, self.shown.refusal = [], ""
        self._finish(self._document.analysis, self.shown)

    def when_current(self, analysis: Analysis, waiter: Waiter) -> None:
        """Call back with a result that matches the inputs, or with why there will be none."""
        run = self._follow(analysis)
        if reason := self.why_stale(analysis):
            waiter.refused(reason)
        elif run.result and run.is_current:
            waiter.then(run.result)
        elif run.working:
            run.waiters.append(waiter)
        else:
            waiter.refused(run.refusal or "There is no result yet. Press Run.")

    def _start(self, project: Project, analysis: Analysis, run: Run, computing: bool) -> None:
        def failed(error: InputError) -> None:
            how = _HOW_TO_ASSIGN if isinstance(error, MissingColumnError) else ""
            run.result, run.refusal = None, f"{error} {how}".strip()
            self._finish(analysis, run)

        def stepped(progress: Progress) -> None:
            run.fraction = progress.fraction
            if progress.partial is not None:
                run.result, run.result_inputs = progress.partial, None
            self._emit_if_shown(analysis, self.updated)

        def computed(result: Result) -> None:
            run.result, run.result_inputs, run.refusal = result, run.inputs, ""
            self._finish(analysis, run)

        def checked(sheets: dict[str, CheckedSheet]) -> None:
            run.checked = sheets
            if computing:
                self._worker.submit(
                    analysis.id,
                    lambda: compute(project, analysis, sheets),
                    computed,
                    failed,
                    stepped,
                    long=run.in_background or is_long(project, analysis) or bool(analysis.split),
                )
            self._emit_if_shown(analysis, self.checked)

        run.working, run.fraction = computing, None
        if not computing:
            run.refusal, run.waiters = "", []
        self._worker.submit(
            analysis.id,
            lambda: check_inputs_in_steps(project, analysis),
            checked,
            failed,
            long=run.in_background or _has_long_log(project, analysis),
        )

    def _finish(self, analysis: Analysis, run: Run) -> None:
        run.working, run.fraction = False, None
        waiters, run.waiters = run.waiters, []
        self._emit_if_shown(analysis, self.updated)
        self.finished.emit()
        for waiter in waiters:
            if run.result and run.is_current:
                waiter.then(run.result)
            else:
                waiter.refused(run.refusal)

    def _emit_if_shown(self, analysis: Analysis, signal: SignalInstance) -> None:
        if analysis.id == self._document.shown:
            signal.emit()


def _has_long_log(project: Project, analysis: Analysis) -> bool:
    """Checking one takes longer than typing a cell, and would hold up the animal's card."""
    method = method_named(analysis.method)
    return any(
        len(project.sheet(each.sheet)) > _LONG_LOG and method.sheet(name).layout(each.layout).is_log
        for name, each in analysis.inputs.items()
    )
