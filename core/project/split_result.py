"""One result from those of a split's groups: a headline, notes and tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.headlines import compare_groups
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.notes import VERDICT_LABELS, Note, NoteKind
from crabwise.core.analysis.result import GroupResult, KeyEstimate, Result
from crabwise.core.analysis.table import Field, Table, TableSpec, with_interval
from crabwise.core.common.arrays import Array
from crabwise.core.common.text import (
    count_of,
    join_words,
    lower_first,
    name_part,
    natural_sort_key,
    quote,
    unique_name,
    upper_first,
)
from crabwise.core.project.sheet_notes import WHOLE_SHEET_NOTES
from crabwise.core.project.split_figures import split_figures
from crabwise.core.sheets.split_keys import PERIODS, SplitKind, name_key
from crabwise.core.sheets.splits import Split

NO_GROUP = NoteKind("in-no-group", "data", "{rows} with no {column} went into no group.")
PERIODS_DIFFER = NoteKind(
    "periods-differ",
    "caution",
    "The groups are estimated for different times, so a difference between them may be a change "
    "over time: {periods}.",
)
EMPTY_GROUPS = NoteKind("empty-groups", "info", "There is no row, and so no result.")
# More estimates than this, each with its interval, do not fit across a page.
_MOST_REPORTED = 2
# More findings than this are too long for a headline, and more parts for a sentence each.
_MOST_LEADING, _MOST_PARTS = 3, 4
# Where the groups' notes on a table differ, those of so many are given.
_MOST_NOTES = 3


def combine_groups(
    method: Method[Any], split: Split, groups: Sequence[GroupResult], subject: Iterable[str]
) -> Result:
    groups = _match_parts(groups)
    supported = [group for group in groups if group.result.verdict != "unsupported"]
    notes = [*_group_notes(groups, supported), *_split_notes(split)]
    # What differs among the groups' subjects is the split itself.
    subjects = [group.result.subject for group in groups if not group.result.refused]
    common = [s for s in subjects[0] if all(s in each for each in subjects)] if subjects[1:] else []
    periods = {g.label: each.period for g in supported for each in g.estimates[:1] if each.period}
    if len(distinct := set(periods.values())) == 1 and len(periods) > 1:
        common += distinct
    elif distinct and not split.is_by_date and len(periods) > 1:
        listed = join_words((f"{label} {period}" for label, period in periods.items()), 4)
        notes.insert(0, PERIODS_DIFFER(periods=listed))
    return Result(
        _answer(groups, supported),
        tables=[_comparison_table(groups, split.kinds), *_stacked_tables(groups)],
        figures=split_figures(method, groups, split.kinds),
        notes=notes,
        subject=[*subject, *common],
        refused=all(group.result.refused for group in groups),
        groups=groups,
    )


def _match_parts(groups: Sequence[GroupResult]) -> list[GroupResult]:
    """So that one group's average is not set beside another's single dates."""
    every = [each for group in groups for each in group.estimates]
    wholes, parts = ({e.field.name for e in every if bool(e.of) == has} for has in (False, True))
    return [replace(group, by_part=wholes & parts) for group in groups]


def _answer(groups: Sequence[GroupResult], supported: Sequence[GroupResult]) -> str:
    main = next((each.field for group in supported for each in group.result.estimates), None)
    compared = _compare(main, supported) if main else ""
    sentences = [compared or f"The table has the answer for {count_of(len(supported), 'group')}."]
    if findings := _list_findings(supported):
        at = 0 if len(findings) <= _MOST_LEADING else 1
        sentences.insert(at, upper_first(f"{'; '.join(findings)}."))
    if others := [group.label for group in groups if group not in supported]:
        sentences.append(f"The data support no answer for {join_words(others, 4)}.")
    return " ".join(sentences)


def _list_findings(groups: Sequence[GroupResult]) -> list[str]:
    labels: dict[str, list[str]] = {}
    for group in groups:
        if group.result.finding:
            labels.setdefault(group.result.finding, []).append(group.label)
    return [f"for {join_words(own, 4)}, {finding}" for finding, own in labels.items()]


def _compare(field: Field, groups: Sequence[GroupResult]) -> str:
    found = [(g.label, e) for g in groups for e in g.estimates if e.field.name == field.name]
    parts = sorted({each.of for _, each in found}, key=natural_sort_key)
    if field.name not in groups[0].by_part or "" in parts or len(parts) > _MOST_PARTS:
        return compare_groups(field, {name_part(label, e.of): e.estimate for label, e in found})
    return " ".join(
        compare_groups(
            replace(field, label=name_part(field.label, part)),
            {label: each.estimate for label, each in found if each.of == part},
        )
        for part in parts
    )


def _group_notes(groups: Sequence[GroupResult], supported: Sequence[GroupResult]) -> Iterator[Note]:
    """What blocks one group is a caveat to the whole, while other groups have an answer."""
    # Words that hold for every group with an answer need no list of those groups.
    answering = supported if len(supported) > 1 else groups
    common = set.intersection(*(set(group.result.warnings) for group in answering))
    for group in groups:
        for note in group.result.notes:
            if note.kind in WHOLE_SHEET_NOTES:
                continue
            if note.text in common:
                yield note
                continue
            placed = note.within(group.label)
            if note.level == "blocking" and supported:
                # Apart from the same kind's lesser notes, which its words would overstate.
                placed = replace(placed.as_caution(), topic=f"{note.topic} blocking")
            yield placed


def _split_notes(split: Split) -> Iterator[Note]:
    for title, count in split.blank_rows.items():
        if count:
            yield NO_GROUP(rows=count_of(count, "row"), column=quote(title))
    if split.empty:
        yield EMPTY_GROUPS(split.empty)


def _key_fields(kinds: Mapping[str, SplitKind], others: Sequence[Field]) -> list[Field]:
    taken = [field.name for field in others]
    return [
        Field(unique_name(title, taken), kind.capitalize() if kind in PERIODS else title, "text")
        for title, kind in kinds.items()
    ]


def _comparison_table(groups: Sequence[GroupResult], kinds: Mapping[str, SplitKind]) -> Table:
    quantities = {e.field.name: e.field for group in groups for e in group.estimates}
    fields = [
        Field("of", "Subgroup", "text", optional=True),
        *(part for field in quantities.values() for part in with_interval(_plain(field))),
        Field("period", "Period", "text", optional=True),
        Field("verdict", "Verdict", "text"),
        Field("answer", "Answer", "text", hidden=bool(quantities)),
    ]
    keys = _key_fields(kinds, fields)
    rows = [
        {key.name: label for key, label in zip(keys, group.by.values(), strict=True)}
        | {"of": of or None, "answer": group.result.answer}
        | {"period": next((each.period for each in group.estimates if each.period), None)}
        | {"verdict": VERDICT_LABELS[group.result.verdict]}
        | {each.field.name: each.estimate for each in group.estimates if each.of == of}
        for group in groups
        for of in _inner_groups(group.estimates)
    ]
    key = (*(field.name for field in keys), "of")
    reported = list(quantities)[:_MOST_REPORTED] or ["answer"]
    named = [field.label for field in quantities.values()][:_MOST_REPORTED] or ["Answer"]
    subject = join_words([named[0], *map(lower_first, named[1:])])
    by = join_words(name_key(quote(title), kind) for title, kind in kinds.items())
    spec = TableSpec(
        "split",
        "Groups compared",
        (*keys, *fields),
        key,
        caption=f"{subject} by {by}.",
        report_fields=(*key, *reported, "verdict"),
    )
    return spec.from_rows(rows, "Each group is estimated from its own rows alone.")


def _plain(field: Field) -> Field:
    return replace(field, section="", optional=False, hidden=False)


def _inner_groups(estimates: Sequence[KeyEstimate]) -> list[str]:
    return list(dict.fromkeys(each.of for each in estimates)) or [""]


def _stacked_tables(groups: Sequence[GroupResult]) -> Iterator[Table]:
    by_name: dict[str, list[tuple[GroupResult, Table]]] = {}
    for group in groups:
        for table in group.result.tables:
            by_name.setdefault(table.name, []).append((group, table))
    for parts in by_name.values():
        yield _stack(*zip(*parts, strict=True))


def _stack(groups: Sequence[GroupResult], tables: Sequence[Table]) -> Table:
    """One under another, after columns that name the groups."""
    fields = list({field.name: field for table in tables for field in table.fields}.values())
    columns = {f.name: np.concatenate([_column_or_blank(t, f) for t in tables]) for f in fields}
    lengths, keys = list(map(len, tables)), []
    for title in groups[0].by:
        labels = np.repeat(np.array([group.by[title] for group in groups], object), lengths)
        # The table may have the very column already, as one of the user's or of its own.
        same = [f for f in fields if f.label == title and np.array_equal(columns[f.name], labels)]
        name = same[0].name if same else unique_name(title, columns)
        is_taken = not same and any(field.label == title for field in fields)
        key = Field(name, f"{title} (group)" if is_taken else title, "text")
        fields, columns[key.name] = [f for f in fields if f.name != key.name], labels
        keys.append(key)
    marked = [group.label for group, table in zip(groups, tables, strict=True) if table.caveat]
    row_ids = [table.row_ids for table in tables if table.row_ids is not None]
    notes = [f"For {g.label}: {t.note}" for g, t in zip(groups, tables, strict=True) if t.note]
    is_one_note = len({table.note for table in tables}) == 1
    key_names, reported = [key.name for key in keys], tables[0].report_fields
    by = join_words(map(quote, groups[0].by))
    return replace(
        tables[0],
        fields=(*keys, *fields),
        columns=columns,
        key=tuple(dict.fromkeys([*key_names, *tables[0].key])),
        caption=tables[0].caption and f"{tables[0].caption} The data are divided by {by}.",
        report_fields=reported and tuple(dict.fromkeys([*key_names, *reported])),
        note=tables[0].note if is_one_note else " ".join(notes[:_MOST_NOTES]),
        row_ids=np.concatenate(row_ids) if len(row_ids) == len(tables) else None,
        caveat=f"The data do not support the rows for {join_words(marked)}." if marked else "",
    )


def _column_or_blank(table: Table, field: Field) -> Array:
    if field.name in table.columns:
        return table.columns[field.name]
    if field.form == "date":
        return np.full(len(table), "NaT", "M8[D]")
    return np.full(len(table), np.nan if field.numeric else None)
