"""Which of their sheets, columns, analyses, studies and species are mine under another id."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import msgspec
from msgspec.structs import replace

from crabwise.core.common.text import count_of, quote
from crabwise.core.project.merging.parts import ITEM_TYPES, to_plain
from crabwise.core.project.merging.side import Side
from crabwise.core.project.model import Analysis, Binding, Project, Study
from crabwise.core.project.studies import stored_settings
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import Column, Sheet
from crabwise.core.sheets.transforms.differences import Difference, Findings
from crabwise.core.sheets.units import list_convertible_units


@dataclass
class IdMap:
    """From their ids to mine."""

    items: dict[str, str] = field(default_factory=dict)
    # By the id of their sheet, since a copy of a sheet has the same column ids.
    columns: dict[str, dict[str, str]] = field(default_factory=dict)

    def __call__(self, their_id: str) -> str:
        return self.items.get(their_id, their_id)

    def column(self, sheet_id: str, column_id: str) -> str:
        return self.columns.get(sheet_id, {}).get(column_id, column_id)

    @property
    def pairs(self) -> set[tuple[str, str]]:
        tables = (self.items, *self.columns.values())
        return {(min(pair), max(pair)) for table in tables for pair in table.items()}


def group_same_ids(pairs: Iterable[tuple[str, str]]) -> dict[str, frozenset[str]]:
    """Each id with all that have been taken for it, directly or through others."""
    groups: dict[str, frozenset[str]] = {}
    for pair in pairs:
        joined = frozenset(pair).union(*(groups.get(each, ()) for each in pair))
        groups |= dict.fromkeys(joined, joined)
    return groups


class Matcher:
    """What earlier merges matched stays matched. Otherwise only what is new to both can be."""

    def __init__(self, mine: Side, theirs: Side, findings: Findings) -> None:
        self._mine, self._theirs, self._findings, self._ids = mine, theirs, findings, IdMap()
        self._same = group_same_ids(mine.project.lineage.same_ids + theirs.project.lineage.same_ids)

    def match(self) -> IdMap:
        self._match_sheets()
        own = {sheet.id for sheet in self._mine.project.sheets}
        for sheet in (each for each in self._theirs.project.sheets if self._ids(each.id) in own):
            self._ids.columns[sheet.id] = self._match_columns(sheet.id)
        self._match_items("species", lambda own, other: bool(own.is_same_as(other)))
        self._match_items("studies", self._is_same_study)
        self._match_items("analyses", self._is_same_analysis)
        self._match_items("reports", lambda _own, _other: True)
        return self._ids

    def _recall(self, own: Collection[str], other: Collection[str]) -> dict[str, str]:
        found: dict[str, str] = {}
        for each in (each for each in other if each not in own):
            free = (i for i in own if i not in other and i not in found.values())
            if partner := next((i for i in free if i in self._same.get(each, ())), None):
                found[each] = partner
        return found

    def _new_items(self, kind: str) -> tuple[list[Any], list[Any]]:
        """Mine and theirs, of those that the other side has never had."""
        mine, theirs = self._mine, self._theirs
        own, other = ({i.id: i for i in getattr(side.project, kind)} for side in (mine, theirs))
        self._ids.items |= (recalled := self._recall(own, other))
        matched = {*recalled, *recalled.values()} | (own.keys() & other.keys())

        def unseen(items: dict[str, Any], holder: Side, by: Side) -> list[Any]:
            ids = (i for i in items if i not in matched)
            return [items[i] for i in ids if holder.parts[f"{kind}/{i}"].born not in by.seen]

        return unseen(own, mine, theirs), unseen(other, theirs, mine)

    def _match_items(self, kind: str, is_same: Callable[[Any, Any], bool]) -> None:
        own, other = self._new_items(kind)
        for item in other:
            if partner := next((each for each in own if is_same(each, item)), None):
                self._ids.items[item.id] = partner.id
                own.remove(partner)

    def _is_same_study(self, own: Study, other: Study) -> bool:
        common = own.sheets.keys() & other.sheets.keys()
        alike = (own.sheets[part] == self._ids(other.sheets[part]) for part in common)
        return own.kind == other.kind and bool(common) and all(alike)

    def _is_same_analysis(self, own: Analysis, other: Analysis) -> bool:
        """Two that ask different things of the same data are both kept."""

        def question(side: Side, analysis: Analysis) -> object:
            shared = side.project.study(analysis.study).settings if analysis.study else {}
            stored = stored_settings(side.project, analysis).items()
            settings = {name: value for name, value in stored if name not in shared}
            asked = analysis.own_settings | settings, analysis.filters, analysis.split
            return analysis.method, analysis.is_scenario, asked

        return question(self._mine, own) == question(self._theirs, other) and all(
            own.inputs[name].sheet == self._ids(binding.sheet)
            for name, binding in other.inputs.items()
        )

    def _match_sheets(self) -> None:
        mine, theirs = self._mine, self._theirs
        own, other = self._new_items("sheets")
        shapes, their_shapes = (
            {sheet.id: _shape(side, sheet) for sheet in side.project.sheets}
            for side in (mine, theirs)
        )
        is_copy = any(self._ids(each) in shapes for each in their_shapes)
        apart: set[str] = set()
        # The largest first: a study's other sheets go wherever its log goes.
        for sheet in sorted(other, key=len, reverse=True):
            shape, beside = their_shapes[sheet.id], _companions(theirs.project, sheet)
            if shape is None or shape not in shapes.values():
                continue
            alike = [each for each in own if shapes[each.id] == shape and not beside & apart]
            near = [s for s in alike if _companions(mine.project, s) & {*map(self._ids, beside)}]
            named = [each for each in alike if each.name == sheet.name]
            is_only = [*shapes.values(), *their_shapes.values()].count(shape) == 2
            partner = next((c[0] for c in (near, named, alike) if len(c) == 1), None)
            # In copies of one project, each may have begun a new site.
            is_likely = bool(near or is_only or (named and not is_copy))
            is_empty = bool(near) and partner is not None and not (len(partner) or len(sheet))
            if partner is not None and (is_empty or self._ask(partner, sheet, is_likely)):
                self._ids.items[sheet.id] = partner.id
                own.remove(partner)
            else:
                apart.add(sheet.id)

    def _ask(self, own: Sheet, other: Sheet, is_likely: bool) -> bool:
        question = Difference(
            "other",
            ("pair", other.id),
            own.name,
            what=f"Laid out like their {quote(other.name)}, of {count_of(len(other), 'row')}",
            mine="Add their rows to this sheet",
            both="Keep two sheets",
            options=("mine", "both"),
            default="mine" if is_likely else "both",
            is_decisive=True,
        )
        return self._findings.settle(question) == "mine"

    def _match_columns(self, their_id: str) -> dict[str, str]:
        own, other = self._mine.bound(self._ids(their_id)), self._theirs.bound(their_id)
        found = self._recall(own.sheet.column_ids, other.sheet.column_ids)
        for label in (_role, _header):
            taken = {*found.values(), *other.sheet.column_ids}
            free = [column for column in own.sheet.columns if column.heading.id not in taken]
            for column in other.sheet.columns:
                if column.heading.id in (*found, *own.sheet.column_ids) or not label(other, column):
                    continue
                alike = (c for c in free if label(own, c) == label(other, column))
                if partner := next((c for c in alike if _can_share(own, c, other, column)), None):
                    found[column.heading.id] = partner.heading.id
                    free.remove(partner)
        return found


def _shape(side: Side, sheet: Sheet) -> Hashable:
    """Equal for sheets whose rows could stand together. None for one that takes no other's."""
    readers, bound = side.project.readers(sheet.id), side.bound(sheet.id)
    if sheet.source or (readers and all(reader.is_scenario for reader in readers)):
        return None
    layout = bound.layout
    columns = tuple((c.name, c.label) for c in layout.columns if not _is_numbered(bound, c.name))
    headers = None if bound.roles else frozenset(_header(bound, c) for c in sheet.columns)
    # An example's simulated rows must never join real ones.
    return sheet.origin, layout.name, columns, headers


def _is_numbered(bound: BoundSheet, name: str) -> bool:
    return bool(bound.layout.series and bound.layout.series.number(name))


def _companions(project: Project, sheet: Sheet) -> set[str]:
    readers = project.readers(sheet.id)
    studies = (project.study(reader.study).sheets.values() for reader in readers if reader.study)
    return set[str]().union(*studies, *(reader.sheet_ids for reader in readers)) - {sheet.id}


def _role(bound: BoundSheet, column: Column) -> str:
    return bound.spec(column).name


def _header(_bound: BoundSheet, column: Column) -> str:
    return " ".join(column.heading.header.casefold().split())


def _can_share(own: BoundSheet, column: Column, other: BoundSheet, theirs: Column) -> bool:
    roles = {_role(own, column), _role(other, theirs)} - {""}
    first, second = (each.heading.parse_options.unit for each in (column, theirs))
    return len(roles) < 2 and (not first or not second or first in list_convertible_units(second))


def translate(project: Project, ids: IdMap) -> Project:
    """Their project and its lineage, with my ids for what we both have."""

    def key(old: str) -> str:
        kind, first, *column = old.split("/", 2)
        return "/".join([kind, ids(first), *(ids.column(first, each) for each in column)])

    lineage = replace(
        project.lineage,
        parts={key(old): stamps for old, stamps in project.lineage.parts.items()},
        rows={
            ids(sheet): {ids.column(sheet, name): runs for name, runs in tracks.items()}
            for sheet, tracks in project.lineage.rows.items()
        },
    )
    analyses = tuple(
        replace(each, inputs={name: _rebind(b, ids) for name, b in each.inputs.items()})
        for each in project.analyses
    )
    project = replace(project, analyses=analyses)
    lists = {kind: _translate_items(getattr(project, kind), kind, ids) for kind in ITEM_TYPES}
    sheets = tuple(_translate_sheet(sheet, ids) for sheet in project.sheets)
    return replace(project, sheets=sheets, lineage=lineage, **lists)


def _rebind(binding: Binding, ids: IdMap) -> Binding:
    roles = {role: ids.column(binding.sheet, column) for role, column in binding.roles.items()}
    return replace(binding, roles=roles)


def _translate_items(items: Sequence[Any], kind: str, ids: IdMap) -> tuple[Any, ...]:
    """No typed text is an id, so each text that is one can be replaced wherever it stands."""

    def walk(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: walk(each) for name, each in value.items()}
        if isinstance(value, list):
            return [walk(each) for each in value]
        return ids(value) if isinstance(value, str) else value

    def translated(item: Any) -> Any:
        new = walk(old := to_plain(item))
        return item if new == old else msgspec.convert(new, ITEM_TYPES[kind])

    return tuple(map(translated, items))


def _translate_sheet(sheet: Sheet, ids: IdMap) -> Sheet:
    columns = tuple(
        replace(c, heading=replace(c.heading, id=ids.column(sheet.id, c.heading.id)))
        for c in sheet.columns
    )
    if source := sheet.source:
        filled = {name: ids.column(sheet.id, each) for name, each in source.columns.items()}
        source = replace(source, analysis=ids(source.analysis), columns=filled)
    return replace(sheet, id=ids(sheet.id), columns=columns, source=source)
