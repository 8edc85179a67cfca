"""All of a project but its rows, as parts whose fields can be compared and merged one by one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import msgspec
from msgspec import UNSET

from crabwise.core.analysis.species import Species
from crabwise.core.project.model import Analysis, Project, Stamps, Study
from crabwise.core.project.report import PlateSpec, Report

T = TypeVar("T")
# Values as JSON has them. An entry of a nested table is a field of its own: "settings/interval".
Fields = dict[str, Any]

# A part's key is its kind and its id: "analyses/ID", "sheets/ID" or "columns/SHEET/ID".
ITEM_TYPES: dict[str, Any] = {
    "analyses": Analysis,
    "studies": Study,
    "species": Species,
    "plates": PlateSpec,
    "reports": Report,
}
STYLES = "styles/"
# The field that lists the ids of a sheet's columns, or of a report's items.
ORDER = "order"
_NESTED = ("settings", "figures", "species", "constants", "house_style", "group_styles")


@dataclass(frozen=True)
class Part:
    born: int
    fields: Fields
    # Also of fields that have been removed. One that never held anything has none.
    stamps: dict[str, int]

    @classmethod
    def unpack(cls, fields: Fields, packed: Stamps) -> "Part":
        filled = (name for name, value in fields.items() if value not in ("", None, []))
        return cls(packed.born, fields, dict.fromkeys(filled, packed.born) | packed.changed)

    def pack(self) -> Stamps:
        implied = Part.unpack(self.fields, Stamps(self.born))
        return Stamps(self.born, {n: s for n, s in self.stamps.items() if s != implied.stamp(n)})

    def value(self, name: str) -> Any:
        return self.fields.get(name, UNSET)

    def stamp(self, name: str) -> int:
        return self.stamps.get(name, 0)


def is_same(name: str, first: Any, second: Any) -> bool:
    """Adding or removing a column leaves the order as it was."""
    if name == ORDER and first and second:
        return [each for each in first if each in second] == [e for e in second if e in first]
    return bool(first == second)


def interleave(leading: Sequence[T], other: Sequence[T]) -> list[T]:
    """The leading list, with each item that only the other has after those that it follows."""
    merged, at = list(leading), 0
    for item in other:
        if item in leading:
            at = merged.index(item) + 1
            continue
        while at < len(merged) and merged[at] not in other:
            at += 1
        merged.insert(at, item)
        at += 1
    return merged


def to_plain(record: object) -> Any:
    return msgspec.json.decode(msgspec.json.encode(record, order="deterministic"))


def flatten_project(project: Project) -> dict[str, Fields]:
    styles = {"house_style": project.house_style, "group_styles": project.group_styles}
    parts = {STYLES: flatten(styles)}
    for sheet in project.sheets:
        about = {"name": sheet.name, "origin": sheet.origin, "source": sheet.source}
        parts[f"sheets/{sheet.id}"] = flatten(about | {ORDER: sheet.column_ids})
        parts |= {f"columns/{sheet.id}/{c.heading.id}": flatten(c.heading) for c in sheet.columns}
    for kind in ITEM_TYPES:
        parts |= {f"{kind}/{item.id}": flatten(item) for item in getattr(project, kind)}
    return parts


def flatten(record: object) -> Fields:
    return dict(field for name, value in to_plain(record).items() for field in _split(name, value))


def _split(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if name in _NESTED:
        yield from ((f"{name}/{key}", each) for key, each in value.items())
    elif name == "overrides":
        yield from ((f"{name}/{key}", True) for key in value)
    elif name == "inputs":
        for key, binding in value.items():
            yield f"inputs/{key}", [binding["sheet"], binding["layout"]]
            yield from ((f"roles/{key}/{role}", c) for role, c in binding["roles"].items())
    elif name == "items":
        yield ORDER, [item["id"] for item in value]
        yield from ((f"items/{item['id']}", item) for item in value)
    # A study's sheets follow from its members.
    elif name not in ("id", "sheets"):
        yield name, value


def nest(fields: Fields) -> dict[str, Any]:
    nested: dict[str, Any] = {}
    for name, value in fields.items():
        table, is_entry, key = name.partition("/")
        if is_entry:
            nested.setdefault(table, {})[key] = value
        else:
            nested[name] = value
    return nested


def build_item(key: str, fields: Fields) -> Any:
    """The analysis, study, species, plate or report that has these fields."""
    kind, _, item_id = key.partition("/")
    plain: dict[str, Any] = nest(fields) | {"id": item_id}
    if kind == "analyses":
        roles = nest(plain.pop("roles", {}))
        inputs = {
            name: {"sheet": sheet, "layout": layout, "roles": roles.get(name, {})}
            for name, (sheet, layout) in plain.get("inputs", {}).items()
        }
        overrides = list(plain.get("overrides", ()))
        plain = {"settings": {}} | plain | {"inputs": inputs, "overrides": overrides}
    elif kind == "studies":
        plain = {"settings": {}, "sheets": {}} | plain
    elif kind == "reports" and (ORDER in plain or "items" in plain):
        items = plain.get("items", {})
        order = interleave(plain.pop(ORDER, []), list(items))
        plain["items"] = [items[each] for each in order if each in items]
    return msgspec.convert(plain, ITEM_TYPES[kind])
