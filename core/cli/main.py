"""The commands `list`, `run` and `merge`."""

import argparse
import json
import os
import sys
from functools import partial
from operator import attrgetter
from pathlib import Path

from msgspec.structs import replace

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.figure_style import LIMITS, Style, default_style
from crabwise.core.cli import listing
from crabwise.core.cli.arguments import parse_arguments
from crabwise.core.cli.inputs import build_batch_job, list_input_files
from crabwise.core.cli.merging import merge_files
from crabwise.core.cli.output import result_to_json, result_to_text
from crabwise.core.cli.running import require_project_suffix, run_with_progress
from crabwise.core.common.errors import InputError
from crabwise.core.export.figure_folder import write_figures
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.batch import run_batch
from crabwise.core.project.report import Report
from crabwise.core.project.results import project_results
from crabwise.core.report.formats import render_report, require_report_suffix
from crabwise.core.storage.atomic import require_no_input, write_file
from crabwise.core.storage.project_file import SUFFIX, backup_of, open_project, save_project

_METHOD_ONLY_OPTIONS = (
    "sheet",
    "join",
    "column",
    "read",
    "where",
    "by",
    "set",
    "preset",
    "example",
    "species",
)


def main(arguments: list[str]) -> int:
    options = parse_arguments(arguments)
    try:
        if options.command == "run":
            print(_run(options), flush=True)
        elif options.command == "merge":
            print(merge_files(options), flush=True)
        else:
            print(
                listing.describe_method(method_named(options.method))
                if options.method
                else listing.format_method_list(),
                flush=True,
            )
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # A reader such as `head` closed the pipe. Python's flush at exit would fail on it too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _run(options: argparse.Namespace) -> str:
    for name in ("width_mm", "dpi"):
        low, high = LIMITS[name]
        if (value := getattr(options, name)) is not None and not low <= value <= high:
            raise InputError(f"--{name.replace('_', '-')} must be from {low} to {high}.")
    if options.save:
        require_project_suffix(options.save)
    if options.report:
        require_report_suffix(options.report)
    elif options.brief:
        raise InputError("--brief shortens a report, so it needs --report FILE.")
    is_project = options.target not in METHODS and SUFFIX in options.target.lower()
    inputs = (
        [Path(options.target)]
        if is_project
        else list_input_files(method_named(options.target), options)
    )
    for path in (
        options.report,
        options.export,
        options.save,
        options.save and backup_of(options.save),
    ):
        if path:
            require_no_input(path, inputs)
    if is_project:
        if options.file:
            raise InputError("A project runs as it was saved, and does not take a FILE.")
        if given := [name for name in _METHOD_ONLY_OPTIONS if getattr(options, name)]:
            raise InputError(f"A project runs as it was saved, and does not take --{given[0]}.")
        project = run_with_progress(open_project(Path(options.target)))
        results = run_with_progress(project_results(project, project.analyses))
    else:
        batch = run_with_progress(build_batch_job(method_named(options.target), options))
        project, result = run_with_progress(run_batch(batch))
        results = [(project.analyses[0], result)]
    if options.save:
        save_project(project, options.save)
    if options.export:
        writers = [result.exports.get(options.export.suffix.lower()) for _, result in results]
        if len(writers) != 1 or writers[0] is None:
            raise InputError(f"--export needs one analysis that can write {options.export.name}.")
        write_file(options.export, writers[0]().encode())
    if options.figures:
        prefix, restyle = (
            attrgetter("name" if is_project else "method"),
            partial(_apply_style_options, options),
        )
        folder, kind = options.figures, options.figure_format
        run_with_progress(write_figures(folder, project, results, kind, restyle, prefix, inputs))
    if options.report:
        title = Path(options.target).stem if is_project else results[0][0].name
        report = project.report or Report("", has_appendix=True)
        report = replace(report, has_appendix=report.has_appendix and not options.brief)
        by_id = {analysis.id: result for analysis, result in results}
        steps = render_report(options.report, project, report, by_id, name=title)
        write_file(options.report, run_with_progress(steps))
    if options.json:
        named = [
            {"name": analysis.name, **result_to_json(analysis, result)}
            for analysis, result in results
        ]
        return json.dumps(
            named if is_project else result_to_json(*results[0]), indent=1, allow_nan=False
        )
    if is_project:
        return "\n\n".join(
            f"== {analysis.name} ==\n{result_to_text(analysis, result)}"
            for analysis, result in results
        )
    return result_to_text(*results[0])


def _apply_style_options(options: argparse.Namespace, figure: Figure, saved_style: Style) -> Style:
    style = saved_style
    if options.width_mm and options.width_mm != saved_style.width_mm:
        style = default_style(figure, options.width_mm)
    return replace(style, dpi=options.dpi or saved_style.dpi, greyscale=saved_style.greyscale)
