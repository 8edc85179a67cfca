"""A thread that works through jobs a step at a time, and reports only those still wanted."""

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps, as_steps

_REPORT_SECONDS = 0.1
# Long work rests until the window has shown the news and been quiet this long. Drawing makes
# hundreds of calls into Qt, and after each one would have to wait for the interpreter.
_QUIET_MS = 8
_LONGEST_REST_SECONDS = 0.4
# It also rests this long after a key, since the next is likely to follow.
_TYPING_SECONDS = 0.25
Callback = Callable[[Any], object]


@dataclass(eq=False)
class _Job:
    key: Hashable
    steps: Steps[Any]
    done: Callback
    failed: Callable[[InputError], object] | None
    stepped: Callable[[Progress], object] | None
    long: bool
    report_at: float
    # The latest result so far, until a report takes it along.
    partial: Any = None


class Worker(QObject):
    idle = Signal()
    _reported = Signal(object, str, object)

    def __init__(self, name: str) -> None:
        super().__init__()
        # `_wanted` belongs to the window's thread. `_waiting` is shared, under `_changed`.
        self._wanted: dict[Hashable, _Job] = {}
        self._waiting: dict[Hashable, _Job] = {}
        self._changed = threading.Condition()
        self._stopping = self._showing = False
        self._quiet = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._quiet.setTimerType(Qt.TimerType.PreciseTimer)
        self._quiet_since = self._typing_until = 0.0
        self._quiet.timeout.connect(self._shown)
        self._reported.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._thread = threading.Thread(target=self._work, name=name, daemon=True)
        self._thread.start()

    @property
    def busy(self) -> bool:
        return bool(self._wanted)

    def submit(
        self,
        key: Hashable,
        work: Callable[[], Any],
        done: Callback,
        failed: Callable[[InputError], object] | None = None,
        stepped: Callable[[Progress], object] | None = None,
        *,
        long: bool = False,
    ) -> None:
        """Start work, a function or a generator, in place of any job with the same key.

        The callbacks run on the window's thread. A long job gives way to all others at each step.
        """
        if self._stopping:
            return
        job = _Job(
            key, as_steps(work), done, failed, stepped, long, time.monotonic() + _REPORT_SECONDS
        )
        self._wanted[key] = job
        with self._changed:
            self._waiting[key] = job
            self._changed.notify()

    def cancel(self, key: Hashable) -> None:
        with self._changed:
            self._waiting.pop(key, None)
        if self._wanted.pop(key, None) and not self._wanted:
            self.idle.emit()

    @property
    def seconds_idle(self) -> float:
        """Since it last reported or the user last typed, and 0 while it has work."""
        since = max(self._quiet_since, self._typing_until - _TYPING_SECONDS)
        return 0 if self.busy else time.monotonic() - since

    def give_way_to_typing(self) -> None:
        self._typing_until = time.monotonic() + _TYPING_SECONDS

    def stop(self) -> None:
        self._wanted.clear()
        with self._changed:
            self._stopping = True
            self._changed.notify()
        self._thread.join()

    def _work(self) -> None:
        while job := self._next_job():
            kind, news = _step(job)
            with self._changed:
                if self._waiting.get(job.key) is job:
                    # To the back of the queue, so that jobs take turns.
                    del self._waiting[job.key]
                    if kind == "stepped":
                        self._waiting[job.key] = job
            if kind == "stepped" and news.partial is not None:
                job.partial = news.partial
            if kind != "stepped" or time.monotonic() >= job.report_at:
                if kind == "stepped":
                    news, job.partial = Progress(news.fraction, job.partial), None
                job.report_at = time.monotonic() + _REPORT_SECONDS
                self._showing = True
                self._reported.emit(job, kind, [news])

    def _next_job(self) -> _Job | None:
        def is_urgent() -> bool:
            return self._stopping or not all(job.long for job in self._waiting.values())

        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self._stopping)
            began = time.monotonic()
            self._changed.wait_for(is_urgent, max(self._typing_until - began, 0))
            if not self._changed.wait_for(
                lambda: not self._showing or is_urgent(), _LONGEST_REST_SECONDS
            ):
                self._showing = False
            for job in self._waiting.values():
                job.report_at += time.monotonic() - began
            self._changed.wait_for(lambda: self._waiting or self._stopping)
            return None if self._stopping else min(self._waiting.values(), key=lambda job: job.long)

    def _wait_until_idle(self) -> None:
        self._quiet_since = time.monotonic()
        self._quiet.start()

    def _shown(self) -> None:
        # A timer that is late was held up by drawing, and more of that may be on its way.
        if 1000 * (time.monotonic() - self._quiet_since) > 1.5 * _QUIET_MS:
            self._wait_until_idle()
            return
        with self._changed:
            self._showing = False
            self._changed.notify()

    def _deliver(self, job: _Job, kind: str, wrapped: list[Any]) -> None:
        self._quiet.stop()
        try:
            self._post(job, kind, wrapped[0])
        finally:
            self._wait_until_idle()

    def _post(self, job: _Job, kind: str, news: Any) -> None:
        if self._wanted.get(job.key) is not job:
            return
        if kind == "stepped":
            if job.stepped:
                job.stepped(news)
            return
        del self._wanted[job.key]
        try:
            if kind == "done":
                job.done(news)
            elif job.failed and isinstance(news, InputError):
                job.failed(news)
            else:
                if job.failed:
                    job.failed(InputError("This could not be done, through a fault in Crabwise."))
                raise news
        finally:
            if not self._wanted:
                self.idle.emit()


def _step(job: _Job) -> tuple[str, Any]:
    try:
        return "stepped", next(job.steps)
    except StopIteration as end:
        return "done", end.value
    except Exception as error:
        return "failed", error
