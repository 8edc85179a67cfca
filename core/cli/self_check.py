"""The installation check: every example must reproduce its recorded numbers."""

import json
import math
import zipfile
from importlib.resources import files
from pathlib import Path

import numpy as np

from crabwise.core.analysis.figure_style import default_style
from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.common.manual import page_of
from crabwise.core.common.steps import Progress, Steps, rescale_progress
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.batch import BatchJob, run_batch
from crabwise.core.project.model import Project
from crabwise.core.project.report import Report
from crabwise.core.report.formats import REPORT_FORMATS, render_report
from crabwise.core.storage.atomic import write_file
from crabwise.core.storage.project_file import open_project, save_project

# Processors round differently, and an optimiser then stops in a slightly different place.
_RELATIVE_TOLERANCE, _ABSOLUTE_TOLERANCE = 1e-3, 1e-6
_SIGNATURES = {"png": b"\x89PNG", "tiff": b"II*", "svg": b"<?xml", "pdf": b"%PDF"}
# A picture, and an embedded font. The other kinds of report are zip files.
_REPORT_SIGNS = {".html": b"<img", ".pdf": b"/FontFile2"}


def run_example(name: str) -> Steps[tuple[Project, Result]]:
    method = method_named(name)
    quick_settings = {"replicates": 20} if method.long is True else {}
    return run_batch(BatchJob(method, {}, quick_settings, example=True))


def digest_result(result: Result) -> dict[str, float]:
    """The sum of absolute values for each numeric value and table column of a result."""
    numbers = {
        name: np.array([v], float)
        for name, v in result.values.items()
        if isinstance(v, float | int)
    }
    numbers |= {
        f"{table.name}.{field.name}": table.columns[field.name]
        for table in result.tables
        for field in table.fields
        if field.numeric
    }
    finite = {name: values[np.isfinite(values)] for name, values in numbers.items()}
    return {
        name: float(f"{abs(values).sum():.7g}") for name, values in finite.items() if len(values)
    }


def find_differences(found: dict[str, float], expected: dict[str, float]) -> list[str]:
    return [
        f"{name} is {found.get(name)}, not {expected.get(name)}"
        for name in sorted({*found, *expected})
        if not math.isclose(
            found.get(name, math.nan),
            expected.get(name, math.nan),
            rel_tol=_RELATIVE_TOLERANCE,
            abs_tol=_ABSOLUTE_TOLERANCE,
        )
    ]


def check_installation(folder: Path) -> Steps[dict[str, list[str]]]:
    """Returns the faults that each check found. The figures and reports stay in `folder`."""
    expected = json.loads((files("crabwise.resources") / "examples" / "expected.json").read_bytes())
    faults, runs = {}, {}
    for done, name in enumerate(METHODS):
        try:
            runs[name] = yield from rescale_progress(
                run_example(name), *[0.8 * done / len(METHODS)] * 2
            )
            faults[name] = find_differences(digest_result(runs[name][1]), expected[name])
            page_of(name)
        # A broken installation can fail in any way, and the other checks should still run.
        except Exception as error:
            faults[name] = [repr(error)]
        yield Progress(0.8 * (done + 1) / len(METHODS))
    try:
        faults["figures, reports and a project"] = yield from rescale_progress(
            _check_exports(folder, runs), 0.8, 1
        )
    except (InputError, ImportError, OSError, KeyError) as error:
        faults["figures, reports and a project"] = [repr(error)]
    return faults


def _check_exports(folder: Path, runs: dict[str, tuple[Project, Result]]) -> Steps[list[str]]:
    from crabwise.core.export.figures import render
    from crabwise.core.report.preview import Preview, draw_page

    figure, validity = runs["biomass"][1].figures["map"].draw(0), {}
    for kind, signature in _SIGNATURES.items():
        write_file(path := folder / f"map.{kind}", render(figure, default_style(figure), kind))
        validity[path.name] = path.read_bytes().startswith(signature)
        yield Progress(0)
    project, result = runs["schnabel"]
    report, results = Report(""), {project.analyses[0].id: result}
    for suffix in REPORT_FORMATS:
        path = folder / f"report{suffix}"
        content = yield from render_report(path, project, report, results, name="Self-test")
        write_file(path, content)
        sign = _REPORT_SIGNS.get(suffix)
        validity[path.name] = sign in content if sign else zipfile.is_zipfile(path)
    pages = yield from Preview().lay_out(project, report, results, name="Self-test")
    validity["the report's preview"] = draw_page(pages, 0, 200).startswith(b"P6")
    save_project(project, path := folder / "example.crabwise")
    validity[path.name] = (yield from open_project(path)) == project
    return [f"{name} is damaged" for name, is_valid in validity.items() if not is_valid]
