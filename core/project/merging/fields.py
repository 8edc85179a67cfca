"""Merging a part field by field, and deciding on one that only one side has."""

from dataclasses import replace
from typing import Any

import numpy as np
from msgspec import UNSET

from crabwise.core.project.merging.parts import ORDER, Part, interleave, is_same
from crabwise.core.project.merging.side import Merging
from crabwise.core.project.merging.wording import (
    describe_part,
    describe_value,
    name_field,
    name_part,
)
from crabwise.core.sheets.transforms.differences import DELETED, EITHER, Choice, Difference

# Nobody typed these, so they are not listed. Where both sides changed one, mine stands.
_UNLISTED = (
    ORDER,
    "origin",
    "source",
    "kind",
    "entry",
    "study",
    "overrides",
    "is_scenario",
    "left_out",
)
# These change no result, so a clash is listed and yet holds nothing up.
_COSMETIC = ("name", "header", "figures", "house_style", "group_styles", "paper", "style")


def later_side(merging: Merging, key: str, name: str) -> Choice | None:
    """Whose value of a field supersedes the other's, if either does."""
    mine, theirs = merging.mine, merging.theirs
    own, other = (np.array([side.parts[key].stamp(name)]) for side in (mine, theirs))
    if mine.supersedes(own, theirs, other)[0]:
        return "mine"
    return "theirs" if theirs.supersedes(other, mine, own)[0] else None


def merge_part(merging: Merging, key: str, is_reading_disputed: bool = False) -> Part:
    """A column's reading is only disputed if it changes what a cell that both have means."""
    own, other, seen = merging.mine.parts[key], merging.theirs.parts[key], merging.mine.seen
    fields, stamps, chosen = {}, {}, dict[str, Choice]()
    for name in own.fields | other.fields | own.stamps | other.stamps:
        first, second, later = own.value(name), other.value(name), later_side(merging, key, name)
        # Roles name columns of the input's sheet, so they go with that.
        leader = f"inputs/{name.split('/')[1]}" if name.startswith("roles/") else ""
        if leader not in chosen and is_same(name, first, second):
            choice: Choice = "mine"
            is_news = other.stamp(name) not in seen or not own.stamp(name)
            stamps[name] = (other if is_news else own).stamp(name)
        else:
            choice = chosen.get(leader) or _settle(merging, key, name, later, is_reading_disputed)
            kept = own if choice == "mine" else other
            stamps[name] = kept.stamp(name) if choice == later else merging.revision
            chosen[name] = choice
        if (value := _combine(name, first, second, choice)) is not UNSET:
            fields[name] = value
    return Part(own.born if other.born in seen else other.born, fields, stamps)


def _combine(name: str, first: Any, second: Any, choice: Choice) -> Any:
    if name == ORDER and first and second:
        return interleave(first, second) if choice == "mine" else interleave(second, first)
    if choice != "both":
        return first if choice == "mine" else second
    if not first or not second:
        return first or second
    if isinstance(first, str):
        return f"{first}; {second}"
    joint = "\n" if first["type"] == "text" else "; "
    return first | {"text": first["text"] + joint + second["text"]}


def _settle(
    merging: Merging, key: str, name: str, later: Choice | None, is_reading_disputed: bool
) -> Choice:
    table, sides = name.partition("/")[0], (merging.mine, merging.theirs)
    if later == "mine" or table in _UNLISTED:
        return later or "mine"
    first, second = (side.parts[key].value(name) for side in sides)
    if table == "roles" and UNSET in (first, second):
        # The role came or went with its column, which is listed itself.
        suffix = f"/{first or second}"
        if not all(any(part.endswith(suffix) for part in side.parts) for side in sides):
            return "mine" if first else "theirs"
    holder = merging.theirs if first is UNSET else merging.mine
    own, other = (describe_value(side, key, name) for side in sides)
    place, what = name_part(merging.mine, key)[0], name_field(holder, key, name)
    found = Difference("other", (key, name), place, "", what, own, other, default=later or "mine")
    if later:
        return merging.findings.settle(found)
    if table == "reading" and not is_reading_disputed:
        if own != other:
            merging.findings.settle(replace(found, both="Their cells are rewritten to match mine"))
        return "mine"
    if table in _COSMETIC:
        return merging.findings.settle(replace(found, options=EITHER))
    found = replace(
        found, kind="conflict", options=EITHER, default=None, is_decisive=table == "reading"
    )
    if key.startswith("reports/") and all(v is UNSET or _is_prose(v) for v in (first, second)):
        found = replace(found, both="Both texts", options=(*EITHER, "both"))
    return merging.findings.settle(found)


def _is_prose(value: Any) -> bool:
    return isinstance(value, str) or (isinstance(value, dict) and "text" in value)


def keep_lone_part(
    merging: Merging, key: str, *, is_needed: bool = False, has_news: bool = False
) -> Part | None:
    """A part that one side lacks is new, or else was deleted there and goes if it is unchanged.

    `has_news` is for cells that the side without it has not seen.
    """
    mine, theirs, findings = merging.mine, merging.theirs, merging.findings
    holder, other = (mine, theirs) if key in mine.parts else (theirs, mine)
    part, (place, what) = holder.parts[key], name_part(holder, key)
    text, is_listed = describe_part(holder, key), not key.startswith("studies/")
    if part.born not in other.seen:
        if holder is theirs and is_listed:
            findings.settle(Difference("other", key, place, "", what, "(none)", text))
        return part
    texts = (text, DELETED) if holder is mine else (DELETED, text)
    found = Difference("other", key, place, "", what, *texts)
    if has_news or is_needed or not other.seen.issuperset(part.stamps.values()):
        if is_listed:
            findings.settle(replace(found, both="Kept, since it was changed or is in use"))
    elif (
        holder is theirs
        or not is_listed
        or (
            findings.settle(replace(found, kind="deleted", options=EITHER, default="theirs"))
            != "mine"
        )
    ):
        return None
    # Born again, so that the side which deleted it takes it back.
    return replace(part, born=merging.revision)
