"""Checking an installation: every example must give the numbers that it gave when it was tested."""

import json
import math
import zipfile
from importlib.resources import files
from pathlib import Path

import numpy as np

from crabwise.core.analysis.figure_edits import default_style
from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.common.manual import page_of
from crabwise.core.common.steps import Progress, Steps, rescale_progress
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.batch import BatchJob, run_batch
from crabwise.core.project.model import Project
from crabwise.core.report.formats import KINDS, report_bytes
from crabwise.core.storage.atomic import write_file
from crabwise.core.storage.project_file import open_project, save_project

# Processors round differently, and an optimiser then stops in a slightly different place.
_RELATIVE, _ABSOLUTE = 1e-3, 1e-6
_SIGNATURES = {"png": b"\x89PNG", "tiff": b"II*", "svg": b"<?xml", "pdf": b"%PDF"}


def run_example(name: str) -> Steps[tuple[Project, Result]]:
    method = method_named(name)
    quick = {"replicates": 20} if method.long is True else {}
    return run_batch(BatchJob(method, {}, quick, example=True))


def digest(result: Result) -> dict[str, float]:
    """The result's values, and the summed size of each column of numbers in its tables."""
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


def differences(found: dict[str, float], expected: dict[str, float]) -> list[str]:
    return [
        f"{name} is {found.get(name)}, not {expected.get(name)}"
        for name in sorted({*found, *expected})
        if not math.isclose(
            found.get(name, math.nan),
            expected.get(name, math.nan),
            rel_tol=_RELATIVE,
            abs_tol=_ABSOLUTE,
        )
    ]


def check_installation(folder: Path) -> Steps[dict[str, list[str]]]:
    """For each check, what is wrong. The figures and reports are left in the folder."""
    expected = json.loads((files("crabwise.resources") / "examples" / "expected.json").read_bytes())
    faults, runs = {}, {}
    for done, name in enumerate(METHODS):
        try:
            runs[name] = yield from rescale_progress(
                run_example(name), *[0.8 * done / len(METHODS)] * 2
            )
            faults[name] = differences(digest(runs[name][1]), expected[name])
            page_of(name)
        # A broken installation can fail in any way, and the other checks should still be told.
        except Exception as error:
            faults[name] = [repr(error)]
        yield Progress(0.8 * (done + 1) / len(METHODS))
    try:
        faults["figures, reports and a project"] = yield from rescale_progress(
            _exports(folder, runs), 0.8, 1
        )
    except (InputError, ImportError, OSError, KeyError) as error:
        faults["figures, reports and a project"] = [repr(error)]
    return faults


def _exports(folder: Path, runs: dict[str, tuple[Project, Result]]) -> Steps[list[str]]:
    from crabwise.core.export.figures import render

    figure, sound = runs["biomass"][1].figures["map"].draw(0), {}
    for kind, signature in _SIGNATURES.items():
        write_file(path := folder / f"map.{kind}", render(figure, default_style(figure), kind))
        sound[path.name] = path.read_bytes().startswith(signature)
        yield Progress(0)
    project, result = runs["schnabel"]
    for suffix in KINDS:
        path = folder / f"report{suffix}"
        results = [(project.analyses[0], result)]
        write_file(path, (yield from report_bytes(path, "Self-test", project, results)))
        sound[path.name] = (
            b"<img" in path.read_bytes() if suffix == ".html" else zipfile.is_zipfile(path)
        )
    save_project(project, path := folder / "example.crabwise")
    sound[path.name] = (yield from open_project(path)) == project
    return [f"{name} is damaged" for name, is_sound in sound.items() if not is_sound]
