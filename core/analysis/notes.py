"""What a result says about itself: notes, how serious they are, and the verdict that they make."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from crabwise.core.analysis.remedies import Remedy
from crabwise.core.common.text import (
    count_of,
    join_words,
    name_items,
    name_part,
    natural_sort_key,
    with_subject,
    with_true_signs,
)

# blocking: these data cannot answer the question. caution: it could change the answer materially.
# data: rows to look at again. info: bookkeeping. The most serious is first.
NoteLevel = Literal["blocking", "caution", "data", "info"]
Verdict = Literal["ok", "caution", "unsupported"]

VERDICT_LABELS: dict[Verdict, str] = {
    "ok": "Checks passed",
    "caution": "Use with caution",
    "unsupported": "Not supported by these data",
}
LEVEL_LABELS: dict[NoteLevel, str] = {
    "blocking": "Unsupported",
    "caution": "Caution",
    "data": "Data",
    "info": "Note",
}
_MOST_PLACES = 5


@dataclass(frozen=True)
class NoteKind:
    """The declaration of a note. Calling it fills the gaps of its text."""

    # Permanent, since scripts see it.
    name: str
    level: NoteLevel
    # Whole sentences with named gaps. A kind without them is always given its words by `worded`.
    text: str = ""
    remedy: Remedy | None = None
    # What its places are: "survey", "plot".
    noun: str = ""
    # Words without gaps, for when its places have different values in the gaps of `text`.
    summary: str = ""

    def __call__(
        self, places: Iterable[object] = (), remedy: Remedy | None = None, **gaps: object
    ) -> "Note":
        return self.worded(self.text.format(**gaps), places, remedy)

    def worded(
        self, message: str, places: Iterable[object] = (), remedy: Remedy | None = None
    ) -> "Note":
        """For a note that has several wordings. Blank places are dropped."""
        named = tuple(filter(None, map(str, places)))
        return Note(self, message, named, remedy or self.remedy, self.noun)


@dataclass(frozen=True)
class Note:
    kind: NoteKind
    message: str
    # The surveys, stations or plots that the message is about.
    places: tuple[str, ...] = ()
    remedy: Remedy | None = None
    noun: str = ""
    # Notes of one kind only fold into one if this is the same too.
    topic: str = ""
    # Where folded notes differed: the places that the message does not describe, and each text.
    other_places: tuple[str, ...] = ()
    details: tuple[str, ...] = ()
    # The name of a table that the message sends the reader to, and so a report must hold.
    table: str = ""

    @property
    def level(self) -> NoteLevel:
        return self.kind.level

    @property
    def text(self) -> str:
        text = self.message
        if self.places:
            text = with_subject(_name_places(self.noun.capitalize(), self.places), text)
        if self.other_places:
            text = f"{text} Likewise {_name_places(self.noun, self.other_places)}."
        return with_true_signs(text)

    def as_caution(self, is_material: bool = True) -> "Note":
        """For a kind whose level depends on how much of the data it is about."""
        return replace(self, kind=replace(self.kind, level="caution")) if is_material else self

    def within(self, group: str) -> "Note":
        """As one group's note among those of others."""
        if self.kind.summary and self.places and not self.other_places:
            # A summary replaces the message, so the places must be kept outside it.
            place = name_part(group, _name_places(self.noun, self.places))
            return replace(self, places=(place,), noun="")
        return Note(self.kind, self.text, (group,), self.remedy, topic=self.topic, table=self.table)

    def to_json(self) -> dict[str, Any]:
        places = [*self.places, *self.other_places]
        found = {"name": self.kind.name, "level": self.level, "text": self.text}
        return found | {"places": places, "details": list(self.details)}


def _name_places(noun: str, places: Sequence[str]) -> str:
    # Years and numbered plots read in order, whichever of them had its note first.
    if len({re.sub("[0-9]+", "0", place) for place in places}) == 1:
        places = sorted(places, key=natural_sort_key)
    if len(places) <= _MOST_PLACES + 1:
        return name_items(noun, places) if noun else join_words(places)
    if noun:
        return f"{count_of(len(places), noun.lower())} ({join_words(places, 3)})"
    return join_words(places, 3)


def fold_notes(notes: Iterable[Note]) -> list[Note]:
    """Each kind once, with all its places and its most serious level; the most serious first."""
    alike: dict[tuple[str, str, bool], list[Note]] = {}
    for note in sorted(notes, key=lambda note: get_args(NoteLevel).index(note.level)):
        alike.setdefault((note.kind.name, note.topic, note.level == "blocking"), []).append(note)
    return list(map(_fold, alike.values()))


def _fold(notes: Sequence[Note]) -> Note:
    notes = list({note.text: note for note in notes}.values())
    if len(notes) == 1:
        return notes[0]
    first = notes[0]
    places = tuple(dict.fromkeys(p for note in notes for p in (*note.places, *note.other_places)))
    if all(note.message == first.message and not note.other_places for note in notes):
        return replace(first, places=places)
    details = tuple(text for note in notes for text in note.details or [note.text])
    if first.kind.summary:
        summary = first.kind.summary
        return replace(first, message=summary, places=places, other_places=(), details=details)
    described = [p for note in notes if note.message == first.message for p in note.places]
    rest = tuple(place for place in places if place not in described)
    if not rest or not all(note.places for note in notes):
        # Without places of their own to name, none of the wordings can stand for another.
        message = " ".join(note.text for note in notes)
        return Note(first.kind, message, (), first.remedy, topic=first.topic, table=first.table)
    return replace(
        first, places=tuple(dict.fromkeys(described)), other_places=rest, details=details
    )


def verdict_of(notes: Iterable[Note]) -> Verdict:
    levels = {note.level for note in notes}
    return "unsupported" if "blocking" in levels else "caution" if "caution" in levels else "ok"
