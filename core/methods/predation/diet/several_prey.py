"""Putting together the tables and notes of the prey that are followed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.notes import Note
from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.text import join_words

PREY = Field("prey", "Prey", "text")


def with_prey(spec: TableSpec) -> TableSpec:
    """As `stack_tables` gives it."""
    return spec if PREY in spec.fields else replace(spec, fields=(PREY, *spec.fields))


def stack_tables(tables: Mapping[str, Table]) -> Table:
    """One table from each prey's. With only one prey, just scripts and copies get its name."""
    first = next(iter(tables.values()))
    columns = {n: np.concatenate([t.columns[n] for t in tables.values()]) for n in first.columns}
    columns["prey"] = np.array(list(tables), object).repeat([len(t) for t in tables.values()])
    has_prey = PREY in first.fields
    if len(tables) == 1:
        fields = first.fields if has_prey else (*first.fields, replace(PREY, hidden=True))
        return replace(first, columns=columns, fields=fields)
    return replace(
        first,
        fields=first.fields if has_prey else (PREY, *first.fields),
        columns=columns,
        key=("prey", *first.key),
        report_fields=first.report_fields and ("prey", *first.report_fields),
    )


def name_prey_in_notes(notes: Mapping[str, Sequence[Note]]) -> Iterator[Note]:
    """A note that not every prey has says whose it is. One prey's lack does not stop the others."""
    are_all_blocked = all(any(n.level == "blocking" for n in own) for own in notes.values())
    for prey, own in notes.items():
        for note in own:
            if all(note in others for others in notes.values()):
                yield note
                continue
            places = (f"{prey}, {join_words(note.places)}" if note.places else prey,)
            is_outvoted = note.level == "blocking" and not are_all_blocked
            yield replace(note, places=places, noun="").as_caution(is_outvoted)
