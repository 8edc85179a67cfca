"""Which trap comes next in a log that is being typed, and how an empty one is written."""

from crabwise.core.common.text import increment_label
from crabwise.core.methods.shared.capture_log.animals import says_empty
from crabwise.core.methods.shared.capture_log.hauls import OF_ANIMALS, PLACES
from crabwise.core.sheets.checks import BoundSheet

_LOOK_BACK = 3000
# A new row repeats the species and the prefix, so they are no sign of an animal.
_OF_CATCH = ("count", *(name for name in OF_ANIMALS if name not in ("species", "tag_prefix")))


def _read_texts(bound: BoundSheet, role: str, rows: slice) -> list[str]:
    if role not in bound.roles:
        return [""] * len(range(len(bound.sheet))[rows])
    return [text.strip() for text in bound.sheet.column(bound.roles[role]).cells.take(rows).texts()]


def _read_last(bound: BoundSheet, role: str) -> str:
    return "".join(_read_texts(bound, role, slice(-1, None)))


def ends_in_bare_row(bound: BoundSheet) -> bool:
    """Whether the last row has been begun, but says nothing yet of a catch."""
    return len(bound.sheet) > 0 and not any(_read_last(bound, n) for n in _OF_CATCH)


def ends_in_empty_trap(bound: BoundSheet) -> bool:
    """In a log of single animals, where nothing more can come out of that trap."""
    return says_empty(_read_last(bound, "tag")) and bool(_read_last(bound, "trap"))


def mark_empty(bound: BoundSheet) -> dict[str, str]:
    """The texts, by column id, that say that a trap caught nothing."""
    if "count" in bound.roles:
        return {bound.roles["count"]: "0"}
    return {bound.roles["tag"]: "empty"} if "tag" in bound.roles else {}


def find_next_trap(bound: BoundSheet) -> dict[str, str]:
    """Its place, by column id: as it followed the last trap on an earlier day, or one number on."""
    recent = slice(-_LOOK_BACK, None)
    dates, *parts = (_read_texts(bound, role, recent) for role in ("date", *PLACES))
    hauls = [(date, place) for date, *place in zip(dates, *parts, strict=True) if place[-1]]
    if not hauls:
        return {bound.roles["trap"]: "1"}
    today, last = hauls[-1]
    done = [place for date, place in hauls if date == today]
    followers = (
        place
        for (date, before), (same_date, place) in zip(hauls[-2::-1], hauls[:0:-1], strict=True)
        if before == last and date == same_date and place not in done
    )
    following = next(followers, [*last[:-1], increment_label(last[-1])])
    return {
        bound.roles[role]: text
        for role, text in zip(PLACES, following, strict=True)
        if role in bound.roles
    }
