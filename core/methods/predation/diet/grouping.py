"""What the user's groups of prey took from the stomachs, and what they left."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell
from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.text import format_significant, join_words, quote
from crabwise.core.methods.predation.diet.several_prey import PREY
from crabwise.core.methods.predation.diet.stomach_inputs import Stomachs
from crabwise.core.methods.predation.inputs import match_names, name_key
from crabwise.core.methods.predation.prey_groups import UNNAMED, PreyGroups
from crabwise.core.stats.groups import group_sums

_SHARE = Field("percent_weight", "By weight", unit="%")
GROUPED = TableSpec(
    "grouped_prey",
    "Prey groups: what each took",
    (Field("group", "Group", "text"), PREY, _SHARE),
    key=("group", "prey"),
    caption="The kinds of prey in each group, and their shares of all the food by weight.",
)
UNGROUPED = TableSpec(
    "ungrouped_prey",
    "Prey groups: left in none",
    (PREY, _SHARE),
    key=("prey",),
    caption="The kinds of prey that were in no group, and their shares of all the food by weight.",
)
_SHOW_GROUPS = ShowCell("See the prey groups", "prey_groups")
PREY_GROUPED = NoteKind("prey-grouped", "info", "Of the kinds of prey, {counts}.", _SHOW_GROUPS)
PREY_UNGROUPED = NoteKind(
    "prey-ungrouped",
    "info",
    "Prey in no group make up {percent} % of the food, led by {heaviest}. If any belongs in a "
    "group, that group's share is too low.",
    _SHOW_GROUPS,
)
NEAR_MATCHES = NoteKind(
    "prey-nearly-grouped",
    "data",
    "Groups go by whole words, so {group} leaves out prey called {words}, which make up "
    "{percent} % of the food. Give a row to each that belongs.",
    _SHOW_GROUPS,
)
# Percent of the food.
_MOST_UNGROUPED, _MOST_NEARLY_GROUPED = 25, 1
# A group of no more kinds than this only merges the spellings of one prey.
_MOST_SPELLINGS = 2


@dataclass(frozen=True, eq=False)
class Grouping:
    """A row for each kind of prey that has weight, the heaviest first. Empty without groups."""

    kinds: Array
    # Blank for none.
    group: Array
    percent: Floats


def find_grouping(stomachs: Stomachs, groups: PreyGroups) -> Grouping:
    if not groups:
        return Grouping(np.zeros(0, object), np.zeros(0, object), np.zeros(0))
    contents, names = stomachs.contents, stomachs.names.tolist()
    is_used = stomachs.tally.cells[contents.stomach] >= 0
    grams = group_sums(stomachs.kind, contents.weight * is_used, len(names))
    rows = np.argsort(-grams, kind="stable")[: np.count_nonzero(grams)]
    known = {name_key(group): group for group in groups.words}
    own = np.array([known.get(name_key(label), "") for label in groups.label(names)], object)
    kinds = np.array([name or UNNAMED for name in names], object)
    return Grouping(kinds[rows], own[rows], 100 * grams[rows] / (grams.sum() or 1))


def grouping_tables(grouping: Grouping, groups: PreyGroups) -> list[Table]:
    columns = {"group": grouping.group, "prey": grouping.kinds, "percent_weight": grouping.percent}
    taken = [row for group in groups.words for row in np.flatnonzero(grouping.group == group)]
    return [
        spec.from_columns({field.name: columns[field.name][rows] for field in spec.fields})
        for spec, rows in ((GROUPED, np.array(taken, np.int64)), (UNGROUPED, grouping.group == ""))
    ]


def grouping_notes(
    grouping: Grouping, groups: PreyGroups, followed: Collection[str]
) -> Iterator[Note]:
    """What a group missed is a caution if the answer gives that group's share."""
    counts = {group: int(np.count_nonzero(grouping.group == group)) for group in groups.words}
    if not any(counts.values()):
        return
    took = (f"{quote(group)} took {count:,}" for group, count in counts.items())
    yield PREY_GROUPED(counts=join_words(took, 8))
    names = np.array(list(counts), object)
    told = set(names[match_names(names, list(followed))] if followed else names)
    is_left = grouping.group == ""
    kinds, percent = grouping.kinds[is_left], grouping.percent[is_left]
    near: dict[str, dict[str, float]] = {}
    for kind, share in zip(kinds, percent.tolist(), strict=True):
        if match := groups.find_near_match(kind):
            words = near.setdefault(match[1], {})
            words[match[0]] = words.get(match[0], 0) + share
    for group, words in sorted(near.items(), key=lambda pair: -sum(pair[1].values())):
        missed, heaviest = sum(words.values()), sorted(words, key=lambda word: -words[word])
        listed, total = join_words(map(quote, heaviest), 3, "or"), format_significant(missed)
        note = NEAR_MATCHES(group=quote(group), words=listed, percent=total)
        yield note.as_caution(group in told and missed > _MOST_NEARLY_GROUPED)
    if len(kinds):
        pairs = zip(kinds[:4], map(format_significant, percent), strict=False)
        leaders = join_words(f"{kind} at {share} %" for kind, share in pairs)
        note = PREY_UNGROUPED(percent=format_significant(percent.sum()), heaviest=leaders)
        is_broad = any(counts[group] > _MOST_SPELLINGS for group in told)
        yield note.as_caution(is_broad and percent.sum() > _MOST_UNGROUPED)
