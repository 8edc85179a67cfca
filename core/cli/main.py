"""The commands `list` and `run`."""

import argparse
import io
import json
import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from crabwise.core.analysis.figure_edits import LIMITS
from crabwise.core.analysis.result import Result
from crabwise.core.cli import listing
from crabwise.core.cli.arguments import parse
from crabwise.core.cli.inputs import batch_from
from crabwise.core.cli.output import FigureWriter, as_json, as_text
from crabwise.core.errors import InputError
from crabwise.core.files.atomic import write_file
from crabwise.core.files.project_file import SUFFIX, open_project, save_project
from crabwise.core.project.batch import run_batch
from crabwise.core.project.chaining import stale_sheets
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.running import check_inputs, compute
from crabwise.core.registry import METHODS, method_named
from crabwise.core.steps import Steps, finish
from crabwise.core.words import quoted

T = TypeVar("T")
_METHOD_ONLY = ("file", "sheet", "column", "read", "where", "set", "preset", "example")


def main(arguments: list[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # An old Windows console cannot show every letter, and must not stop at one.
            stream.reconfigure(errors="backslashreplace")
    options = parse(arguments)
    try:
        if options.command == "run":
            print(_run(options), flush=True)
        else:
            print(
                listing.one_method(method_named(options.method))
                if options.method
                else listing.all_methods(),
                flush=True,
            )
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants. Python would complain again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _run(options: argparse.Namespace) -> str:
    for name in ("width_mm", "dpi"):
        low, high = LIMITS[name]
        if (value := getattr(options, name)) is not None and not low <= value <= high:
            raise InputError(f"--{name.replace('_', '-')} must be from {low} to {high}.")
    if options.save and options.save.suffix.lower() != SUFFIX:
        raise InputError(
            f"--save needs a name that ends in {SUFFIX}, so that no other file is written over."
        )
    is_project = options.target not in METHODS and SUFFIX in options.target.lower()
    if is_project:
        if given := [name for name in _METHOD_ONLY if getattr(options, name)]:
            what = "a FILE" if given[0] == "file" else f"--{given[0]}"
            raise InputError(f"A project runs as it was saved, and does not take {what}.")
        project = _watched(open_project(Path(options.target)))
        results = [_watched(_run_saved(project, analysis)) for analysis in project.analyses]
    else:
        batch = _watched(batch_from(method_named(options.target), options))
        project, result = _watched(run_batch(batch))
        results = [result]
    pairs = list(zip(project.analyses, results, strict=True))
    if options.save:
        save_project(project, options.save)
    if options.export:
        writers = [result.exports.get(options.export.suffix.lower()) for result in results]
        if len(writers) != 1 or writers[0] is None:
            raise InputError(f"--export needs one analysis that can write {options.export.name}.")
        write_file(options.export, writers[0]().encode())
    if options.figures:
        writer = FigureWriter(options.figures, options.figure_format, options.width_mm, options.dpi)
        for analysis, result in pairs:
            _watched(
                writer.write(analysis.name if is_project else analysis.method, analysis, result)
            )
    if options.json:
        named = [{"name": analysis.name, **as_json(analysis, result)} for analysis, result in pairs]
        return json.dumps(named if is_project else as_json(*pairs[0]), indent=1, allow_nan=False)
    if is_project:
        return "\n\n".join(
            f"== {analysis.name} ==\n{as_text(analysis, result)}" for analysis, result in pairs
        )
    return as_text(*pairs[0])


def _run_saved(project: Project, analysis: Analysis) -> Steps[Result]:
    """As in the window, an analysis that cannot be computed says so and the others go on."""
    try:
        result = yield from compute(project, analysis, check_inputs(project, analysis))
    except InputError as error:
        values = dict.fromkeys(field.name for field in method_named(analysis.method).values)
        return Result("No result.", values, warnings=[str(error)])
    if result.refused:
        result = replace(result, warnings=[result.answer, *result.warnings])
    stale = [
        f"The sheet {quoted(sheet.name)} was copied from a result that has changed since. "
        "Refresh it in the window; until then its figures are not written."
        for sheet in stale_sheets(project, analysis)
    ]
    return replace(result, warnings=[*stale, *result.warnings], figures={}) if stale else result


def _watched(steps: Steps[T]) -> T:
    """Run the work, showing its progress if there is a terminal to show it on."""
    if not sys.stderr.isatty():
        return finish(steps)
    try:
        return finish(steps, lambda step: print(f"{step.fraction:4.0%}", end="\r", file=sys.stderr))
    finally:
        print("    ", end="\r", file=sys.stderr)
