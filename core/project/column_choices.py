"""Which of a sheet's columns and labels it makes sense to offer for a setting or a split."""

from collections.abc import Sequence

from crabwise.core.analysis.setting_kinds import Columns, Labels
from crabwise.core.analysis.sheets import NUMERIC_KINDS
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import bound_sheet, bound_sheets
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import Column
from crabwise.core.sheets.split_keys import SplitKey

# A column of numbers with no more values than this is likelier a code than a measurement.
FEW_VALUES = 30
# The same for numbers with fractions, such as temperatures; and for the names of traps or hauls.
_FEW_LEVELS, _FEW_CODES = 8, 60
_MOST_LABELS = 2000
# The lists follow every key, so they judge a long column by this many rows, evenly spread.
_SAMPLED_ROWS = 1000


def _can_group(bound: BoundSheet, column: Column) -> bool:
    """Tags, measurements and the method's own counts would make a group of nearly every row."""
    spec = bound.spec(column)
    if spec.unique or spec.kind in ("history", "latitude", "longitude"):
        return False
    if spec.kind not in NUMERIC_KINDS and not spec.is_code:
        return True
    if spec.name and (spec.kind == "count" or spec.unit) and not spec.steady:
        return False
    texts = list(filter(None, _sample(column)))
    count = len(set(texts))
    if spec.is_code:
        return count <= _FEW_CODES and 3 * count <= len(texts)
    return count <= (FEW_VALUES if all(map(str.isdigit, texts)) else _FEW_LEVELS)


def _sample(column: Column) -> list[str]:
    return column.cells.take(slice(None, None, len(column.cells) // _SAMPLED_ROWS + 1)).texts()


def offered_columns(project: Project, analysis: Analysis, setting: Columns) -> list[str]:
    """The headers that could serve, the likeliest first."""
    sheets = {name: bound_sheet(project, analysis, name) for name in setting.sheets}
    offered = []
    for name in [n for n, bound in sheets.items() if not bound.sheet.is_blank()] or [setting.sheet]:
        bound, spec = sheets[name], method_named(analysis.method).sheet(name)
        # A further sheet was made for other methods too, and has columns that only they can use.
        roles = (*(spec.unused if name in setting.or_sheets else ()), *setting.not_offered)
        unused = {
            bound.sheet.column(column_id).heading.header
            for role, column_id in bound.roles.items()
            if role.rstrip("0123456789").rstrip("_") in roles or role in roles
        }
        offered += [header for header in _list_columns(bound, setting) if header not in unused]
    return list(dict.fromkeys(offered))


def _list_columns(bound: BoundSheet, setting: Columns) -> list[str]:
    kinds = {column.heading.header: bound.spec(column).kind for column in bound.sheet.columns}
    if setting.kind == "number":
        return [h for h, kind in kinds.items() if kind in (*NUMERIC_KINDS, *setting.or_own)]
    if "number" in setting.or_own:
        return sorted(kinds, key=lambda header: kinds[header] not in NUMERIC_KINDS)
    headers = (c.heading.header for c in bound.sheet.columns if _can_group(bound, c))
    return sorted(headers, key=lambda header: kinds[header] in NUMERIC_KINDS)


def offered_labels(project: Project, analysis: Analysis, setting: Labels) -> list[str]:
    return list_labels(project, analysis, setting.sheets, (*setting.or_columns, setting.column))


def list_labels(
    project: Project, analysis: Analysis, inputs: Sequence[str], names: Sequence[str]
) -> list[str]:
    """What these inputs hold, each in the first of the method's columns of these names."""
    sheets = (bound_sheet(project, analysis, s) for s in inputs if s in analysis.inputs)
    held = ([b.sheet.column(b.roles[name]) for name in names if name in b.roles] for b in sheets)
    columns = [own[0] for own in held if own]
    found = {
        word.strip()
        for column in columns
        for word in column.cells.distinct()
        if word.strip().lower() not in ("", *column.heading.parse_options.missing)
    }
    return sorted(found, key=str.casefold)[:_MOST_LABELS]


def offered_splits(project: Project, analysis: Analysis) -> list[SplitKey]:
    """The splits that need no further choice: by each label, and by the month or year of a date."""
    keys: list[SplitKey] = []
    for bound in bound_sheets(project, analysis).values():
        for column in bound.sheet.columns:
            header = column.heading.header
            # A column that is mostly blank holds remarks.
            if 2 * column.cells.filled().sum() <= len(column.cells):
                continue
            if bound.spec(column).kind == "date":
                keys += [SplitKey(header, "month"), SplitKey(header, "year")]
            elif _can_group(bound, column):
                keys.append(SplitKey(header))
    return list(dict.fromkeys(keys))
