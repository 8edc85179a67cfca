"""What the benchmarks share. Each compares two things side by side in one run."""

import os
import statistics
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
DATA = Path(os.environ.get("CRABWISE_TEST_DATA", Path(__file__).parents[3] / "shared" / "data"))
os.environ["CRABWISE_HOME"] = tempfile.mkdtemp()
if not os.environ.get("DISPLAY") and sys.platform.startswith("linux"):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turn(rounds, *measures):
    """The median of each measure, taken alternately so that a busy moment hits all alike."""
    taken = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*taken, strict=True)]


def compare(what, ours, theirs, other, unit="ms", scale=1000):
    print(
        f"{what}: {ours * scale:.1f} {unit}; {other}: {theirs * scale:.1f} {unit}; ratio "
        f"{ours / theirs:.3g}"
    )


def megabytes(work):
    """The most memory that the work holds at once, as Python and numpy count it."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def scaling(what, small, large):
    """Time and memory of two works, one ten times the other."""
    slow, quick = in_turn(5, lambda: seconds(large), lambda: seconds(small))
    compare(f"Ten times the {what}", slow, quick, "a tenth")
    compare(f"Ten times the {what}, memory", megabytes(large), megabytes(small), "a tenth", "MB", 1)


def checked_inputs(method, settings=(), **sheets):
    """What a method is given, from a file for each sheet."""
    from crabwise.core.analysis.inputs import Inputs
    from crabwise.core.methods.registry import method_named
    from crabwise.core.project.runner import check_inputs
    from crabwise.core.project.studies import settings_of

    project = imported(method, settings, **sheets)
    checked = check_inputs(project, project.analyses[0])
    values = method_named(method).settings_type(settings_of(project, project.analyses[0]))
    return Inputs({name: sheet.data for name, sheet in checked.items()}, values)


def imported(method, settings=(), **sheets):
    from crabwise.core.common.steps import finish
    from crabwise.core.importers.files import import_file
    from crabwise.core.importers.grid import ReadOptions
    from crabwise.core.methods.registry import method_named
    from crabwise.core.project.batch import BatchJob, run_batch

    method = method_named(method)
    tables = {
        name: [finish(import_file(path, method.sheet(name), ReadOptions()))]
        for name, path in sheets.items()
    }
    return finish(run_batch(BatchJob(method, tables, dict(settings), skip_bad_rows=True)))[0]
