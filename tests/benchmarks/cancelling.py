"""The longest wait for Cancel in every method, on large and awkward studies. It needs Linux.

Give it the starts of some names, such as `diet` or `biomass/strata`, to run only those.
"""

import gc
import inspect
import multiprocessing
import re
import sys
import tempfile
import time
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import compare, megabytes
from msgspec.structs import replace

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import as_steps, finish
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.importers.suggestions import suggest_inputs
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.figures import draw_styled_in_steps
from crabwise.core.project.report import FigureRef, Report
from crabwise.core.project.runner import check_inputs_in_steps, compute
from crabwise.core.report.formats import REPORT_FORMATS, render_report
from crabwise.core.sheets.checks import check_sheet_in_steps
from crabwise.core.sheets.sheet import ParseOptions
from crabwise.core.sheets.split_keys import parse_split
from crabwise.core.storage.project_file import open_project, save_project
from support.coverage import build_analysis
from support.examples import example_run
from support.large_studies import STUDIES, log, survey
from support.reports import examples

LIMIT = 0.2


class Stopwatch:
    """This thread's time in each step, which other programs do not lengthen.

    Work that is handed to `in_background` is not counted: Cancel does not wait for it.
    """

    def __init__(self):
        self.steps = []

    def run(self, stage, work):
        """`work` is a function or a generator, as the worker takes it."""
        start = time.thread_time()

        def lap(_=None):
            nonlocal start
            self.steps.append((time.thread_time() - start, stage))
            start = time.thread_time()

        try:
            return finish(as_steps(work), lap)
        finally:
            lap()


def analyse(project, analysis, watch):
    checked = watch.run("checking", partial(check_inputs_in_steps, project, analysis))
    result = watch.run("computing", partial(compute, project, analysis, checked))
    for name, drawing in result.figures.items():
        for subject in {*drawing.subjects[:1], *drawing.subjects[-1:]} or {""}:
            ref = FigureRef(analysis.id, name, subject)
            watch.run(f"figure {name}", partial(draw_styled_in_steps, project, ref, result))
    return result


def write_table(columns, suffix=".csv"):
    path, table = Path(tempfile.mkdtemp()) / f"large{suffix}", pd.DataFrame(columns)
    (table.to_csv if suffix == ".csv" else table.to_excel)(path, index=False)
    return path


def long_log(suffix=".csv", rows=100_000, in_words=False):
    """`in_words` has times with the day first, and positions in degrees and minutes."""
    columns = log(rows=rows, traps=30_000).sheets["captures"]
    if in_words:
        times = pd.Series(columns["date"]) + pd.to_timedelta(np.arange(rows) % 1440, "min")
        columns["date"] = times.dt.strftime("%d/%m/%Y %H:%M")
        columns["latitude"] = [f"{x:.0f} {x % 1 * 60:.3f} N" for x in columns["latitude"]]
    return write_table(columns, suffix)


def wide_table():
    counts = np.random.default_rng(1).poisson(3, (300, 2000))
    return write_table({"site": range(2000)} | {f"Taxon {n}": own for n, own in enumerate(counts)})


def importing(write):
    path, spec = write(), method_named("catch-rate").sheets[0]

    def work(watch):
        found = watch.run("reading", partial(import_file, path, spec, ReadOptions()))
        watch.run("checking", partial(check_sheet_in_steps, found.bound, found.lines))

    return work


def offering(write):
    work = partial(suggest_inputs, write(), ParseOptions())
    return lambda watch: watch.run("offering", work)


def opening():
    path = Path(tempfile.mkdtemp()) / "large.crabwise"
    save_project(build_analysis("catch-rate", log(rows=300_000, traps=30_000))[0], path)
    return lambda watch: watch.run("opening", partial(open_project, path))


def splitting(method, simulate, column):
    project, analysis = build_analysis(method, simulate())
    return partial(analyse, project, replace(analysis, split=(parse_split(column),)))


def reporting(name, suffix):
    project, analysis = build_analysis(name.partition("/")[0], STUDIES[name]())
    results = {analysis.id: analyse(project, analysis, Stopwatch())}
    path, whole = Path(f"a{suffix}"), Report("", has_appendix=True)
    # The first one loads the fonts and the libraries.
    small, known = examples("schnabel")
    finish(render_report(path, small, whole, known, name="Season"))
    work = partial(render_report, path, project, whole, results, name="Season")
    return lambda watch: watch.run("writing", work)


OTHER_WORK = {
    "import/csv": partial(importing, long_log),
    "import/words": partial(importing, partial(long_log, in_words=True)),
    "import/workbook": partial(importing, partial(long_log, ".xlsx", 20_000)),
    "import/wide": partial(importing, wide_table),
    "questions/long": partial(offering, long_log),
    "questions/wide": partial(offering, wide_table),
    "open/log": opening,
    "split/sites": partial(splitting, "catch-rate", partial(log, sites=12), "site"),
    "split/maps": partial(splitting, "biomass", partial(survey, 3000, surveys=40), "survey"),
    **{f"report/log{end}": partial(reporting, "catch-rate/log", end) for end in REPORT_FORMATS},
    "report/hauls.docx": partial(reporting, "biomass/specimens", ".docx"),
    "report/stations.docx": partial(reporting, "larvae/stations", ".docx"),
}


def resident_megabytes(kind):
    return int(re.search(kind + r":\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def report(name, work):
    watch, remark = Stopwatch(), ""
    # This resets the peak.
    Path("/proc/self/clear_refs").write_text("5")
    before = resident_megabytes("VmRSS")
    try:
        work(watch)
    except InputError as error:
        remark = f"refused: {error}"
    (longest, stage), total = max(watch.steps), sum(taken for taken, _ in watch.steps)
    print(
        f"{name:26}{1000 * longest:7.0f} ms{' !'[longest > LIMIT]} {stage:24}{total:6.1f} s"
        f"{resident_megabytes('VmHWM') - before:6.0f} MB  {remark}"
    )


def built(name, **shape):
    if name in OTHER_WORK:
        return OTHER_WORK[name]()
    return partial(analyse, *build_analysis(name.partition("/")[0], STUDIES[name](**shape)))


def time_study(name):
    report(name, built(name))


def compare_memory(name, groups):
    many, few = (
        megabytes(partial(built(name, groups=count), Stopwatch()))
        for count in (groups, groups // 10)
    )
    compare(f"{name}, {groups} groups", many, few, f"{groups // 10} groups", "MB", 1)


def by_itself(work, *arguments):
    """In a process of its own, so that it finds nothing in a cache and has its own peak."""
    process = multiprocessing.get_context("fork").Process(target=work, args=arguments)
    process.start()
    process.join()


def load_libraries(names):
    for module in ("scipy.optimize", "scipy.sparse", "scipy.spatial"):
        import_module(module)
    for method in METHODS:
        method_named(method)
    for method in METHODS.keys() & {name.partition("/")[0] for name in names}:
        for module in METHODS[method].preload:
            import_module(module)
        if not method_named(method).long:
            project, _ = example_run(method)
            analyse(project, project.analyses[-1], Stopwatch())


def main(starts):
    assert {name.partition("/")[0] for name in STUDIES} == set(METHODS)
    names = [name for name in STUDIES | OTHER_WORK if name.startswith(starts)]
    load_libraries(names)
    # The worker never collects garbage.
    gc.disable()
    print(f"{'':26}{'Longest step':36}{'In all':>8}{'Memory':>9}", flush=True)
    for name in names:
        by_itself(time_study, name)
    for name in filter(STUDIES.__contains__, names):
        groups = inspect.signature(STUDIES[name]).parameters.get("groups")
        if groups and groups.default >= 100:
            by_itself(compare_memory, name, groups.default)


if __name__ == "__main__":
    main(tuple(sys.argv[1:]) or ("",))
