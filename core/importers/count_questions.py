"""Asking which column holds the count, where each row would otherwise be taken for one animal."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.sheets import CountSpec
from crabwise.core.common.text import join_words, quote
from crabwise.core.importers.count_headers import (
    has_size_classes,
    holds_amounts,
    list_unassigned_columns,
    may_hold_counts,
    read_amounts,
)
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.importers.questions import Answer, Question, offer_columns
from crabwise.core.importers.raw_table import RawTable
from crabwise.core.sheets.header_words import is_identifier_header
from crabwise.core.sheets.roles import LayoutMatch


def ask_about_counts(
    table: RawTable, match: LayoutMatch, options: ReadOptions
) -> Iterator[Question]:
    counts = match.layout.counts
    if not counts or match.layout.missing_columns(match.roles):
        return
    unassigned = list_unassigned_columns(table, match, options)
    if counts.column in match.roles:
        yield from _offer_more_counts(table, match, options, unassigned)
    elif counts.column in options.columns or options.stack is not None:
        return
    elif has_size_classes(table, match):
        yield from _ask_for_size_counts(table, match, counts, unassigned)
    elif counts.of_one_animal and not _has_any_values(table, match, counts.of_one_animal):
        yield from _ask_for_haul_counts(table, match, counts.column, unassigned)


def _has_any_values(table: RawTable, match: LayoutMatch, names: tuple[str, ...]) -> bool:
    return any(
        table.included_cells(match.roles[n]).filled().any() for n in names if n in match.roles
    )


def _offer_count_columns(name: str, headers: list[str]) -> dict[str, Answer]:
    return offer_columns(name, headers, "Each row is one animal")


def _ask_for_size_counts(
    table: RawTable, match: LayoutMatch, counts: CountSpec, unassigned: list[int]
) -> Iterator[Question]:
    sizes, name = read_amounts(table, match.roles[counts.along]), counts.column

    def is_measurement(at: int) -> bool:
        """Claw sizes and egg numbers grow with the animal, whereas counts rise and fall."""
        values = read_amounts(table, at)
        known = ~np.isnan(values + sizes)
        steps = np.diff(values[known][np.argsort(sizes[known])])
        return bool((values[known] > 0).all() and (steps >= 0).sum() > 0.8 * len(steps))

    places = [
        at
        for at in unassigned
        if may_hold_counts(table, at, whole=False) and not is_measurement(at)
    ]
    if headers := [table.headers[at] for at in places]:
        several: dict[str, Answer] = {"All of them, as groups": {"stack": tuple(headers)}}
        if headers[1:]:
            option = (
                f"--column {name}=HEADER, or --read stack={headers[0]},{headers[1]} for several; "
                f"or --column {name}= if each row is one animal"
            )
        else:
            option = f"--column {name}=HEADER; or --column {name}= if each row is one animal"
        listed = join_words(map(quote, headers), joint="or")
        yield Question(
            f"The sizes run down in order, so {listed} may hold the number at each.",
            option,
            (several if headers[1:] else {}) | _offer_count_columns(name, headers),
            optional=not any(holds_amounts(table, at, whole=True) for at in places),
        )


def _ask_for_haul_counts(
    table: RawTable, match: LayoutMatch, name: str, unassigned: list[int]
) -> Iterator[Question]:
    places = [
        *match.candidates.get(name, []),
        *(at for at in unassigned if may_hold_counts(table, at)),
    ]
    if not places and not _has_any_values(table, match, ("sex", "fate", "status")):
        # Nothing says that the rows are animals, so even a weight may be what was caught.
        amounts = [
            at
            for at in unassigned
            if holds_amounts(table, at) and not is_identifier_header(table.headers[at])
        ]
        if amounts or "tag" not in match.roles:
            text = "The rows have no tags, sexes, sizes or counts, so they may be hauls."
            if listed := join_words(quote(table.headers[at]) for at in amounts):
                text += f" {listed} is no count of animals."
            yield Question(
                text,
                f"--column {name}= if each row is one animal",
                _offer_count_columns(name, []),
            )
    if headers := [table.headers[at] for at in dict.fromkeys(places)]:
        yield Question(
            "The rows have no tags or sizes, so each may be a haul or a kind of animal. Which "
            f"column holds the count? It could be {join_words(map(quote, headers), joint='or')}.",
            f"--column {name}=HEADER, or {name}=A+B to add several; or --column {name}= if each "
            "row is one animal",
            _offer_count_columns(name, headers),
        )


def _offer_more_counts(
    table: RawTable, match: LayoutMatch, options: ReadOptions, unassigned: list[int]
) -> Iterator[Question]:
    counts, series = match.layout.counts, match.layout.series
    if not counts or not series or not counts.of_one_animal:
        return
    if options.columns.get(counts.column) or counts.column in match.guessed:
        added = [counts.column, *series.among(match.roles)]
        name = series.member(max(map(series.number, added)) + 1).name
        if others := [
            table.headers[at]
            for at in unassigned
            if at not in match.roles.values() and may_hold_counts(table, at)
        ]:
            instead = {f"Use {h} instead": {"columns": {counts.column: h}} for h in others}
            total = " + ".join(quote(table.headers[match.roles[n]]) for n in added)
            yield Question(
                f"The count is {total}. Another column can be added to it, or used instead.",
                "",
                {f"Add {header}": {"columns": {name: header}} for header in others} | instead,
                optional=True,
            )
