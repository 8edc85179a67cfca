"""Writing a report of 40 figures beside one of 4, and the longest wait for Cancel."""

import time
from pathlib import Path

from measuring import compare, in_turn, seconds
from msgspec.structs import replace

from crabwise.core.analysis.figure_edits import FigureEdits
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS
from crabwise.core.project.report import Report
from crabwise.core.report.formats import REPORT_FORMATS, render_report
from support.reports import examples


def season(figures):
    """Analyses of two figures each, with titles of their own so that none is drawn from a cache."""
    project, results = examples("schnabel")
    result = results["schnabel"]
    analyses = tuple(
        replace(
            project.analyses[0],
            id=str(n),
            figures={name: FigureEdits(title=f"Site {n}") for name in result.figures},
        )
        for n in range(figures // 2)
    )
    return replace(project, analyses=analyses), {analysis.id: result for analysis in analyses}


def write(suffix, project, results, has_appendix=False):
    """Returns the longest step, in seconds."""
    report, times = Report("", has_appendix=has_appendix), [time.perf_counter()]
    steps = render_report(Path(f"a{suffix}"), project, report, results, name="Season")
    finish(steps, lambda _: times.append(time.perf_counter()))
    return max(b - a for a, b in zip(times, [*times[1:], time.perf_counter()], strict=True))


small, large = season(4), season(40)
for suffix in REPORT_FORMATS:
    write(suffix, *small)
    times = in_turn(
        3,
        lambda s=suffix: seconds(lambda: write(s, *large)),
        lambda s=suffix: seconds(lambda: write(s, *small)),
    )
    compare(f"{suffix}, 40 figures", *times, "4 figures")
    steps = in_turn(3, lambda s=suffix: write(s, *large), lambda s=suffix: write(s, *small))
    compare(f"{suffix}, longest step", *steps, "4 figures")

totals, longest = {}, {}
for name in METHODS:
    example = examples(name)
    # The first one also loads coastlines and libraries.
    write(".docx", *example, True)
    start = time.perf_counter()
    longest[name] = write(".docx", *example, True)
    totals[name] = time.perf_counter() - start
for what, measured in (("Slowest example, with its appendix", totals), ("Longest step", longest)):
    name = max(measured, key=measured.get)
    print(f"{what}: {name}, {measured[name] * 1000:.0f} ms")
