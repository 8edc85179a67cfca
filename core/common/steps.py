"""Work that can be watched and stopped: a generator that yields progress and returns its result."""

import time
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")
Item = TypeVar("Item")
_STEP_SECONDS = 0.04


@dataclass(frozen=True)
class Progress:
    """Yielded about every 50 ms. `partial` is the result so far, where there is one to show."""

    fraction: float = 0.0
    partial: Any = None


Steps = Generator[Progress, None, T]


def finish(steps: Steps[T], watch: Callable[[Progress], object] | None = None) -> T:
    """Run the work to its end."""
    while True:
        try:
            progress = next(steps)
        except StopIteration as end:
            result: T = end.value
            return result
        if watch:
            watch(progress)


def as_steps(work: Callable[[], T | Steps[T]]) -> Steps[T]:
    """Treat a plain function and a generator alike. Neither starts until it is iterated."""
    outcome = work()
    if isinstance(outcome, Generator):
        result: T = yield from outcome
        return result
    return outcome


class StepTimer:
    """Tells long work when it is time to yield."""

    def __init__(self, seconds: float = _STEP_SECONDS) -> None:
        self._seconds, self._due = seconds, time.monotonic() + seconds

    def is_due(self) -> bool:
        if time.monotonic() < self._due:
            return False
        self._due = time.monotonic() + self._seconds
        return True


def map_steps(work: Callable[[Item], T], items: Sequence[Item]) -> Steps[list[T]]:
    """Do the work on each item, yielding whenever a step's worth of time has gone."""
    results, pace = [], StepTimer()
    for item in items:
        results.append(work(item))
        if pace.is_due():
            yield Progress(len(results) / len(items))
    return results


def chain_steps(work: Callable[[Item], Steps[T]], items: Sequence[Item]) -> Steps[list[T]]:
    """`map_steps` for work that has steps of its own."""
    results, pace = [], StepTimer()
    for done, item in enumerate(items):
        start, end = done / len(items), (done + 1) / len(items)
        results.append((yield from rescale_progress(work(item), start, end)))
        if pace.is_due():
            yield Progress(end)
    return results


def in_background(work: Callable[[], T], fraction: float, is_long: bool = True) -> Steps[T]:
    """For a library's call that has no steps. If it is cancelled, it ends unheeded on its thread.

    So it must change nothing that other work can see. Unless it `is_long`, it is just called.
    """
    if not is_long:
        return work()
    from concurrent.futures import ThreadPoolExecutor, wait

    pool = ThreadPoolExecutor(1)
    outcome = pool.submit(work)
    pool.shutdown(wait=False)
    while wait([outcome], _STEP_SECONDS).not_done:
        yield Progress(fraction)
    return outcome.result()


def rescale_progress(steps: Steps[T], start: float, end: float) -> Steps[T]:
    """Work that is one stretch of a longer one. Its partial results are its own business."""
    while True:
        try:
            step = next(steps)
        except StopIteration as ended:
            result: T = ended.value
            return result
        yield Progress(start + (end - start) * step.fraction)


def paced(steps: Steps[T], fraction: float, timer: StepTimer) -> Steps[T]:
    """Work that yields far more often than need be, and does not know how far it has got."""
    while True:
        try:
            next(steps)
        except StopIteration as ended:
            result: T = ended.value
            return result
        if timer.is_due():
            yield Progress(fraction)
