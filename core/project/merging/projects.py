"""Merging another project into this one."""

from dataclasses import dataclass
from typing import Any

import msgspec
from msgspec.structs import replace

from crabwise.core.common.steps import Progress, Steps, rescale_progress
from crabwise.core.project.merging.fields import keep_lone_part, merge_part
from crabwise.core.project.merging.lineage import new_revision, record_changes
from crabwise.core.project.merging.matching import Matcher, group_same_ids, translate
from crabwise.core.project.merging.parts import ITEM_TYPES, STYLES, Part, build_item, nest
from crabwise.core.project.merging.repairs import repair
from crabwise.core.project.merging.row_matching import to_pairs, to_runs
from crabwise.core.project.merging.sheets import SheetMerge
from crabwise.core.project.merging.side import Merging, Side
from crabwise.core.project.model import Lineage, Project, RunLengths
from crabwise.core.sheets.sheet import Sheet
from crabwise.core.sheets.transforms.differences import Choices, Difference, Findings


@dataclass(frozen=True)
class MergeResult:
    # With each conflict that is not settled left as it is in my project.
    project: Project
    differences: list[Difference]
    unsettled: list[Difference]


def merge_projects(mine: Project, theirs: Project, choices: Choices) -> Steps[MergeResult]:
    """`choices` are by the keys of the differences that an earlier call gave for these two."""
    own = Side(record_changes(mine))
    yield Progress()
    other, findings = Side(record_changes(theirs)), Findings(choices)
    if other.seen <= own.seen:
        return MergeResult(own.project, [], [])
    yield Progress()
    ids = Matcher(own, other, findings).match()
    merging = Merging(own, Side(translate(other.project, ids)), new_revision(), findings)
    merge = _ProjectMerge(merging, ids.pairs)
    merged = yield from merge.merge({sheet.id for sheet in theirs.sheets})
    project = record_changes(repair(merged, mine, merging.theirs.project))
    conflicts = (each for each in findings.differences if each.kind == "conflict")
    unsettled = [each for each in conflicts if each.key not in choices]
    return MergeResult(project, findings.differences, unsettled)


class _ProjectMerge:
    def __init__(self, merging: Merging, same_ids: set[tuple[str, str]]) -> None:
        self._merging = merging
        lineages = merging.mine.project.lineage, merging.theirs.project.lineage
        self._same_ids = same_ids.union(*(each.same_ids for each in lineages))
        self._same_rows = {run for each in lineages for run in each.same_rows}
        self._parts: dict[str, Part] = {}
        self._rows: dict[str, dict[str, RunLengths]] = {}

    def merge(self, their_sheets: set[str]) -> Steps[Project]:
        """`their_sheets` are the ids that those had before they were matched with mine."""
        merging = self._merging
        analyses = self._merge_items("analyses", set())
        used = {i for a in analyses for i in (a.study, *a.sheet_ids, *a.species.values())}
        lists = {kind: self._merge_items(kind, used) for kind in ITEM_TYPES if kind != "analyses"}
        sheets, keys, pairs = [], self._keys("sheets"), to_pairs(self._same_rows)
        for done, key in enumerate(keys):
            sheet_id = key.partition("/")[2]
            if self._is_shared(key):
                steps = SheetMerge(merging, sheet_id, pairs, sheet_id in their_sheets).merge()
                merged = yield from rescale_progress(steps, done / len(keys), 1)
                self._parts |= merged.parts
                self._rows[sheet_id] = merged.rows.pack()
                self._same_rows.update(to_runs(merged.same_rows))
                sheets.append(merged.sheet)
            elif (sheet := self._keep_lone_sheet(sheet_id, sheet_id in used)) is not None:
                sheets.append(sheet)
        self._parts[STYLES] = merge_part(merging, STYLES)
        styled = msgspec.convert(nest(self._parts[STYLES].fields), Project)
        window = merging.mine.project.window
        project = replace(styled, sheets=tuple(sheets), analyses=analyses, window=window, **lists)
        lineage = Lineage(
            tuple(sorted({*merging.mine.seen, *merging.theirs.seen, merging.revision} - {0})),
            {key: part.pack() for key, part in self._parts.items()},
            self._rows,
            tuple(sorted(self._same_ids)),
            tuple(sorted(self._same_rows)),
            project,
        )
        return replace(project, lineage=lineage)

    def _keys(self, kind: str) -> list[str]:
        both = self._merging.mine.parts | self._merging.theirs.parts
        return [key for key in both if key.startswith(f"{kind}/")]

    def _is_shared(self, key: str) -> bool:
        return key in self._merging.mine.parts and key in self._merging.theirs.parts

    def _merge_items(self, kind: str, used: set[str]) -> tuple[Any, ...]:
        items = []
        for key in self._keys(kind):
            part = (
                merge_part(self._merging, key)
                if self._is_shared(key)
                else keep_lone_part(self._merging, key, is_needed=key.partition("/")[2] in used)
            )
            if part:
                self._parts[key] = part
                items.append(build_item(key, part.fields))
        return tuple(items)

    def _keep_lone_sheet(self, sheet_id: str, is_read: bool) -> Sheet | None:
        mine, theirs, key = self._merging.mine, self._merging.theirs, f"sheets/{sheet_id}"
        holder, lacking = (mine, theirs) if key in mine.parts else (theirs, mine)
        columns = {k: p for k, p in holder.parts.items() if k.startswith(f"columns/{sheet_id}/")}
        rows = holder.project.lineage.rows[sheet_id]
        stamps = {stamp for runs in rows.values() for stamp, _ in runs}
        stamps.update(stamp for part in columns.values() for stamp in part.stamps.values())
        # A side that put these rows into another sheet has not deleted them.
        same = group_same_ids(self._same_ids).get(sheet_id, ())
        is_needed = is_read or any(f"sheets/{each}" in lacking.parts for each in same)
        has_news = not stamps <= lacking.seen
        if not (part := keep_lone_part(self._merging, key, is_needed=is_needed, has_news=has_news)):
            return None
        self._parts |= {key: part} | columns
        self._rows[sheet_id] = rows
        return holder.project.sheet(sheet_id)
