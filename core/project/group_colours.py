"""Gives a site, a sex or another label the same colour in every figure of a project.

A label's colour is its place among the labels of its column, in the order in which they were first
typed. So neither a filter nor a new row can shift it, and nothing has to be saved.
"""

from collections.abc import Collection, Iterable
from itertools import count

import numpy as np

from crabwise.core.methods.shared.columns import SEX
from crabwise.core.project.model import Analysis, Project
from crabwise.core.sheets.sheet import Column

# A column with more words holds tags or measurements, and no groups.
_MOST_LABELS = 500
_SEXES = {code: sex for sex, codes in SEX.choices.items() for code in (sex, f"{sex}s", *codes)}


def _normalise(label: str) -> str:
    return " ".join(label.split()).casefold()


def find_group_keys(groups: Collection[str]) -> dict[str, str]:
    """What each group's style is saved under: one key for "M", "male" and "Males"."""
    keys = {group: _normalise(group) for group in groups}
    are_sexes = all(key in _SEXES for key in keys.values())
    sexes = {group: _SEXES[key] for group, key in keys.items()} if are_sexes else {}
    return sexes if len(set(sexes.values())) == len(keys) else keys


def assign_slots(
    project: Project, analysis: Analysis, own: dict[str, int], colours: int
) -> dict[str, int]:
    """`own` has the method's colour for each group, which stays if no column holds the labels.

    Two groups of one figure never share a colour while the palette has another to give.
    """
    keys = find_group_keys(own)
    is_sex = all(key in SEX.choices for key in keys.values())
    family = list(SEX.choices) if is_sex else _find_family(project, analysis, set(keys.values()))
    if not family or len(set(keys.values())) < len(keys):
        return own
    places = {key: at for at, key in enumerate(dict.fromkeys([*family, *keys.values()]))}
    wanted = {group: places[key] for group, key in keys.items()}
    if len(wanted) > colours:
        return wanted
    firsts = {wanted[g] % colours: g for g in sorted(wanted, key=wanted.__getitem__, reverse=True)}
    free = (slot for slot in count() if slot not in firsts)
    return {g: slot if firsts[slot % colours] == g else next(free) for g, slot in wanted.items()}


def _find_family(project: Project, analysis: Analysis, keys: set[str]) -> list[str]:
    """The labels of the column that these come from, and of its like in the other sheets."""
    columns = [
        (sheet.id, column, {_normalise(word) for word in column.cells.distinct()} - {""})
        for sheet in project.sheets
        for column in sheet.columns
        if column.cells.count_words() <= _MOST_LABELS
    ]
    # Of columns that hold them alike, the one with fewest others is the likeliest.
    homes = [(column, labels) for sheet, column, labels in columns if analysis.reads(sheet)]
    if not (found := [each for each in homes if 2 * len(each[1] & keys) > len(keys)]):
        return []
    home, own = min(found, key=lambda each: (-len(each[1] & keys), len(each[1])))
    # Any two columns of small numbers overlap, so those must have the same header.
    words = {label for label in own if any(map(str.isalpha, label))}
    alike = (
        column
        for _, column, labels in columns
        if (labels & own and _normalise(column.heading.header) == _normalise(home.heading.header))
        or 2 * len(labels & words) > min(len(labels), len(own))
    )
    return [label for column in alike for label in _list_labels(column) if label]


def _list_labels(column: Column) -> Iterable[str]:
    cells = column.cells
    first_rows = np.full(len(cells.words), len(cells))
    np.minimum.at(first_rows, cells.codes, np.arange(len(cells)))
    used = np.argsort(first_rows)[: cells.count_words()]
    return map(_normalise, cells.words[used])
