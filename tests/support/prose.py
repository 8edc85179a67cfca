"""Running an example, or the user's files, and reading the Methods that a report would have."""

from functools import cache
from importlib.resources import files

import pandas as pd

from crabwise.core.common.steps import finish
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.methods.registry import method_named
from crabwise.core.project.batch import BatchJob, run_batch
from crabwise.core.report.methods_section import write_methods
from crabwise.core.sheets.filters import parse_filter
from crabwise.core.sheets.split_keys import parse_split
from support.examples import example_run

QUICK = {
    "square-plan": {"replicates": 10, "released": (16,), "plots": (6,), "sides": (0.5,)},
    "habitat-choice": {"replicates": 20, "scenarios": "one"},
}


@cache
def run(name, paths=(), where=(), by=(), species=(), **settings):
    """`paths` has pairs of a sheet and its file. Without any, it is the example."""
    method = method_named(name)
    if not (paths or where or by or species or settings or name in QUICK or method.long is True):
        project, result = example_run(name)
        return project, project.analyses[0], result
    tables = {
        sheet: [finish(import_file(path, method.sheet(sheet), ReadOptions()))]
        for sheet, path in paths
    }
    job = BatchJob(
        method,
        tables,
        QUICK.get(name, {"replicates": 5} if settings.get("plan") else {}) | settings,
        tuple(map(parse_filter, where)),
        example=not paths,
        skip_bad_rows=True,
        split=tuple(map(parse_split, by)),
        species=species,
    )
    project, result = finish(run_batch(job))
    return project, project.analyses[0], result


def prose(name, *arguments, **settings):
    return " ".join(write_methods(*run(name, *arguments, **settings)).paragraphs)


def example_frame(name, sheet):
    path = files("crabwise.resources") / "examples" / method_named(name).example.files[sheet]
    return pd.read_csv(path)
