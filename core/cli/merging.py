"""The command `merge`."""

import argparse
from collections import Counter
from collections.abc import Hashable
from functools import partial

from crabwise.core.cli.running import require_project_suffix, run_with_progress
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of
from crabwise.core.project.merging.projects import MergeResult, merge_projects
from crabwise.core.sheets.transforms.differences import Choice, Difference, choose_all
from crabwise.core.storage.atomic import require_no_input
from crabwise.core.storage.project_file import backup_of, open_project, save_project

_MOST_LISTED = 50
_IDENTICAL: dict[str, Choice] = {"once": "mine", "twice": "both"}


def merge_files(options: argparse.Namespace) -> str:
    require_project_suffix(options.save)
    for path in (options.save, backup_of(options.save)):
        require_no_input(path, (options.mine, options.theirs))
    mine, theirs = (run_with_progress(open_project(p)) for p in (options.mine, options.theirs))
    merge, choices = partial(merge_projects, mine, theirs), dict[Hashable, Choice]()
    result = run_with_progress(merge(choices))
    # Settling how a column is read can bring other conflicts to light.
    while (wanted := choices | _choose(result, options)) != choices:
        result = run_with_progress(merge(choices := wanted))
    if result.unsettled:
        advice = "Settle them with --conflicts mine, theirs or both, or one by one in the window."
        count = count_of(len(result.unsettled), "conflict")
        lines = map(_describe, result.unsettled)
        raise InputError("\n".join([f"Nothing was saved, because of {count}:", *lines, advice]))
    save_project(result.project, options.save)
    return "\n".join([*_summarise(result, choices), f"Saved {options.save.name}."])


def _choose(result: MergeResult, options: argparse.Namespace) -> dict[Hashable, Choice]:
    wishes: dict[str, Choice | None] = {
        "conflict": options.conflicts,
        "identical": _IDENTICAL.get(options.identical),
        "deleted": "mine" if options.keep_deleted else None,
    }
    # What cannot be kept twice, such as a setting, stays as it is in the first project.
    choices = choose_all(result.unsettled, "mine") if options.conflicts else {}
    for kind, wish in wishes.items():
        if wish:
            choices |= choose_all([each for each in result.differences if each.kind == kind], wish)
    return choices


def _describe(difference: Difference) -> str:
    row = difference.row and f"row {difference.row}"
    where = ", ".join(filter(None, (difference.place, row, difference.what)))
    if difference.theirs:
        where += f": mine {difference.mine}; theirs {difference.theirs}"
    return "  " + " ".join(where.split())


def _summarise(result: MergeResult, choices: dict[Hashable, Choice]) -> list[str]:
    counts = Counter(each.kind for each in result.differences)
    lines = [
        f"Rows added: {counts['added']:,}. Cells changed there: {counts['changed']:,}. "
        f"Deleted there: {counts['deleted']:,}."
    ]
    for kind, title in (
        ("conflict", "Conflicts:"),
        ("deleted", "Deleted there (--keep-deleted keeps them):"),
        ("identical", "Identical rows (--identical once or twice settles them all):"),
        ("other", "Also:"),
    ):
        found = [each for each in result.differences if each.kind == kind]
        lines += [title] * bool(found)
        lines += [_describe(each) + _outcome(each, choices) for each in found[:_MOST_LISTED]]
        lines += [f"  and {len(found) - _MOST_LISTED:,} more"] * (len(found) > _MOST_LISTED)
    return lines


def _outcome(difference: Difference, choices: dict[Hashable, Choice]) -> str:
    choice = choices.get(difference.key, difference.default) if difference.options else "both"
    if difference.options and difference.theirs:
        return f". Kept {choice}."
    words = difference.mine if choice == "mine" else difference.both
    return f". {words}." if words else "."
