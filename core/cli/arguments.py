"""The command line's commands and options."""

import argparse
from pathlib import Path

from crabwise import __version__

FIGURE_FORMATS = ("png", "svg", "pdf", "tiff")


def _parse_pair(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise argparse.ArgumentTypeError(f"“{text}” needs a name, an equals sign and a value")
    return key.strip(), value


def build_parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        "crabwise",
        description="A workbench for crab biologists. With no command, or with a project, it "
        "opens its window.",
        usage="crabwise [PROJECT.crabwise] | crabwise list [METHOD] | crabwise run "
        "METHOD [FILE] ... | crabwise merge A B --save C | crabwise self-test",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"Crabwise {__version__}")
    commands = top.add_subparsers(dest="command", required=True, prog="crabwise")
    listing = commands.add_parser("list", help="list the methods, or describe one")
    listing.add_argument("method", nargs="?", metavar="METHOD")

    # Abbreviations would stop working as soon as another option began the same way.
    run = commands.add_parser(
        "run", help="run a method or a project without the window", allow_abbrev=False
    )
    run.add_argument("target", metavar="METHOD|PROJECT.crabwise")
    run.add_argument("file", nargs="?", type=Path, metavar="FILE", help="the method's first sheet")
    for flag, metavar, help_text in (
        ("--sheet", "NAME=FILE", "a sheet by name; repeating a name appends"),
        ("--column", "[SHEET.]NAME=HEADER", "the header that holds a column"),
        (
            "--read",
            "[SHEET.]KEY=VALUE",
            "how to read a file: decimal, dates, worksheet, table, encoding, separator, header, "
            "layout, missing, real, hidden, repeats, groups, histories, stack, pivot, label, key, "
            "unmatched, unit.COLUMN, missing.COLUMN, code.COLUMN.CODE",
        ),
        (
            "--set",
            "KEY=VALUE",
            "a setting; lists split on commas, and @FILE gives a table or outline",
        ),
    ):
        run.add_argument(
            flag, action="append", default=[], type=_parse_pair, metavar=metavar, help=help_text
        )
    run.add_argument(
        "--join",
        action="append",
        default=[],
        metavar="[SHEET=]FILE",
        help="take more columns from this file, matching rows by the keys that both have",
    )
    run.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="EXPR",
        help="keep rows, as in Year=2015, 'length>=107', 'site in A,B' or "
        "'size between 100 and 150'",
    )
    run.add_argument(
        "--by",
        action="append",
        default=[],
        metavar="COLUMN",
        help="split the analysis, by up to two; date:month, date:season, date:year and "
        "size:100,152 make classes",
    )
    run.add_argument(
        "--species",
        action="append",
        default=[],
        metavar="[ROLE=]NAME",
        help="the species: a preset, with its constants, or any other name for the answer",
    )
    run.add_argument(
        "--preset", metavar="NAME", help="start from one of the method's presets; its start will do"
    )
    run.add_argument(
        "--skip-bad-rows", action="store_true", help="leave bad rows out, with a warning"
    )
    run.add_argument(
        "--example", action="store_true", help="use the example for sheets that are not given"
    )
    run.add_argument("--json", action="store_true", help="print JSON in place of tables")
    run.add_argument(
        "--figures", type=Path, metavar="DIR", help="write every figure to this folder"
    )
    run.add_argument("--figure-format", choices=FIGURE_FORMATS, default="png")
    run.add_argument("--width-mm", type=float, metavar="MM", help="the figures' width")
    run.add_argument("--dpi", type=int, help="the figures' resolution")
    run.add_argument(
        "--report", type=Path, metavar="FILE", help="write a .docx, .pdf, .html or .xlsx report"
    )
    run.add_argument("--brief", action="store_true", help="leave the appendix out of the report")
    run.add_argument(
        "--save",
        type=Path,
        metavar="FILE.crabwise",
        help="save the inputs and settings as a project",
    )
    run.add_argument(
        "--export", type=Path, metavar="FILE.inp", help="write the data for another program"
    )
    _describe_merge(commands.add_parser("merge", help="merge two projects", allow_abbrev=False))
    return top


def _describe_merge(merge: argparse.ArgumentParser) -> None:
    merge.add_argument("mine", type=Path, metavar="A", help="my project")
    merge.add_argument("theirs", type=Path, metavar="B", help="their project")
    merge.add_argument(
        "--save", type=Path, required=True, metavar="C", help="where to save the merged project"
    )
    merge.add_argument(
        "--conflicts",
        choices=("mine", "theirs", "both"),
        help="settle every conflict: as in A, as in B, or by keeping the row in both versions",
    )
    merge.add_argument(
        "--identical",
        choices=("once", "twice"),
        help="how often to keep a row that was entered alike in both",
    )
    merge.add_argument(
        "--keep-deleted", action="store_true", help="keep what A has, though B deleted it"
    )


def parse_arguments(arguments: list[str]) -> argparse.Namespace:
    top = build_parser()
    options, rest = top.parse_known_args(arguments)
    # argparse gives up on an optional FILE once an option has come before it.
    if len(rest) == 1 and not rest[0].startswith("-") and getattr(options, "file", "") is None:
        options.file = Path(rest.pop())
    if rest:
        top.error(f"unrecognised arguments: {' '.join(rest)}")
    return options
