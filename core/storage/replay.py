"""Making a journal's edits again, whichever version of Crabwise wrote them.

A migration takes a whole manifest, so the edits are made on the plain data of their own format,
and the outcome is migrated as a project file is. Only the sheets go through today's types.
"""

from collections.abc import Iterable
from typing import Any

import msgspec
import numpy as np

from crabwise.core.project.edits import DeleteSheet, PutSheet, SheetEdit, apply
from crabwise.core.project.model import Project
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import RowIds
from crabwise.core.storage.migrations import Manifest, migrate

PlainEdit = dict[str, Any]

# From what follows "Put" or "Delete" in an edit's tag, to the list that it changes.
_LISTS = {
    "Analysis": "analyses",
    "Study": "studies",
    "Species": "species",
    "Report": "reports",
    "Plate": "plates",
}


def replay(project: Manifest, edits: Iterable[PlainEdit], version: int) -> Project:
    project = _read_sheets(project)
    for edit in edits:
        project = _apply(project, edit)
    return _to_project(project, version)


def to_plain(value: Cells | RowIds) -> Any:
    if isinstance(value, Cells):
        return value.codes.astype("<i4").tobytes(), value.words.tolist()
    return value.array.astype("<i8").tobytes()


def _from_plain(kind: type, plain: Any) -> Cells | RowIds:
    if kind is Cells:
        return Cells(np.frombuffer(plain[0], "<i4"), np.array(plain[1], dtype=object))
    return RowIds(np.frombuffer(plain, "<i8"))


def _read_sheets(project: Manifest) -> Manifest:
    held = msgspec.convert({"sheets": project["sheets"]}, Project, dec_hook=_from_plain)
    return project | {"sheets": held.sheets}


def _apply(project: Manifest, edit: PlainEdit) -> Manifest:
    tag = edit["type"]
    if tag == "Batch":
        for part in edit["edits"]:
            project = _apply(project, part)
        return project
    if tag == "ReplaceProject":
        return _read_sheets(edit["project"])
    if tag == "SetStyles":
        return project | {name: edit[name] for name in ("house_style", "group_styles")}
    if (kind := tag.removeprefix("Put")) in _LISTS:
        items, new = list(project[_LISTS[kind]]), edit[kind.lower()]
        if new["id"] in (ids := [item["id"] for item in items]):
            items[ids.index(new["id"])] = new
        else:
            items.insert(len(items) if edit["at"] is None else edit["at"], new)
        return project | {_LISTS[kind]: items}
    if (kind := tag.removeprefix("Delete")) in _LISTS:
        kept = [item for item in project[_LISTS[kind]] if item["id"] != edit[kind.lower()]]
        return project | {_LISTS[kind]: kept}
    typed = msgspec.convert(edit, SheetEdit | PutSheet | DeleteSheet, dec_hook=_from_plain)
    return project | {"sheets": apply(Project(project["sheets"]), typed)[0].sheets}


def _to_project(project: Manifest, version: int) -> Project:
    parts = migrate(project | {"format": version, "sheets": []})
    del parts["format"]
    if base := parts.get("lineage", {}).get("base"):
        parts["lineage"] = parts["lineage"] | {"base": _to_project(_read_sheets(base), version)}
    return msgspec.convert(parts | {"sheets": project["sheets"]}, Project)
