"""Notes on what an analysis takes from elsewhere: another species, or another result."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowSpecies
from crabwise.core.analysis.species import Constant, SpeciesRole
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.species import find_borrowed, species_constant, species_of
from crabwise.core.project.staleness import changed_sources

BORROWED_CONSTANTS = NoteKind(
    "borrowed-constants",
    "caution",
    "This rests on constants of another species, {owner}, and not of {species}: {constants}.",
)
_NO_SPECIES = (
    "This rests on constants of one species, {owner}: {constants}. Name the species that you "
    "studied, and enter its own if it is another."
)
DOUBTFUL_CONSTANTS = NoteKind(
    "constants-with-caution",
    "caution",
    "This rests on estimates from {source}, and the cautions given there hold here too. The first "
    "was: {caveat}",
)
OUTDATED_CONSTANTS = NoteKind(
    "constants-out-of-date",
    "caution",
    "This rests on earlier estimates from {sources}, which changed afterwards. Open that analysis "
    "and press its “Go on” button again, or choose “Take from” in the species.",
)
_GONE = "an analysis that was deleted"
_SOURCE_NOTES = {
    "caution": NoteKind(
        "source-caution", "caution", "This rests on the result of {source}. {caveat}"
    ),
    "unsupported": NoteKind(
        "source-unsupported",
        "blocking",
        "This rests on the result of {source}. {caveat}",
    ),
}


def borrowing_notes(
    project: Project, analysis: Analysis, values: Mapping[str, Any]
) -> Iterator[Note]:
    """`values` has the settings that the result rests on."""
    method = method_named(analysis.method)
    labels: dict[tuple[SpeciesRole, str, str], list[str]] = {}
    pairs = ((method.setting(name), value) for name, value in values.items())
    for setting, owner in find_borrowed(project, analysis, pairs):
        key = (setting.species_role, owner.name, owner.latin)
        labels.setdefault(key, []).append(quote(setting.label))
    for (role, name, latin), borrowed in labels.items():
        gaps = {"owner": name, "constants": join_words(borrowed, most=12)}
        if species := species_of(project, analysis, role):
            remedy = ShowSpecies("Enter its own…", role)
            # Only their Latin names tell two species of one common name apart.
            is_namesake = species.is_called(name)
            names = {"owner": latin, "species": species.latin} if is_namesake else {}
            note = BORROWED_CONSTANTS((), remedy, **{"species": species.name} | gaps | names)
        else:
            remedy = ShowSpecies("Name the species…", role)
            note = BORROWED_CONSTANTS.worded(_NO_SPECIES.format(**gaps), remedy=remedy)
        yield replace(note, topic=role)


def estimate_notes(
    project: Project, analysis: Analysis, values: Mapping[str, Any]
) -> Iterator[Note]:
    """On the constants in use whose analysis had a caution, or has changed since."""
    method, used = method_named(analysis.method), list[Constant]()
    for name, value in values.items():
        constant = species_constant(project, analysis, setting := method.setting(name))
        if constant and constant.analysis and setting.checked(constant.value) == value:
            used.append(constant)
    if sources := dict.fromkeys(
        _name_source(project, key) for key in changed_sources(project, used)
    ):
        yield OUTDATED_CONSTANTS(sources=join_words(sources))
    # With its words, since a report may hold this analysis and not that one.
    for key, caveat in {own.analysis: own.caveat for own in used if own.caveat}.items():
        yield replace(
            DOUBTFUL_CONSTANTS(source=_name_source(project, key), caveat=caveat), topic=key
        )


def _name_source(project: Project, key: str) -> str:
    return quote(project.analysis(key).name) if project.has_analysis(key) else _GONE


def source_notes(project: Project, analysis: Analysis) -> Iterator[Note]:
    for sheet in map(project.sheet, analysis.sheet_ids):
        if sheet.source and sheet.source.verdict != "ok":
            kind = _SOURCE_NOTES[sheet.source.verdict]
            # The sheet is named for its source, which may have been deleted.
            key = sheet.source.analysis
            source = project.analysis(key) if project.has_analysis(key) else sheet
            yield kind(source=quote(source.name), caveat=sheet.source.caveat)
