"""Searching all of a project's capture logs for a tag."""

from dataclasses import dataclass

from crabwise.core.analysis.cards import AnimalCard
from crabwise.core.methods.shared.capture_log.card import card_of_tag
from crabwise.core.methods.shared.capture_log.lookup import suggest_tags
from crabwise.core.project.model import Project
from crabwise.core.project.runner import bound_sheet
from crabwise.core.project.sheet_reuse import list_readings

_MOST_SIMILAR = 8


@dataclass(frozen=True)
class FoundAnimal:
    card: AnimalCard
    # The sheet's name; the id of an analysis that reads it, and at which input.
    sheet: str
    analysis: str
    input: str


@dataclass(frozen=True)
class TagSearch:
    animals: tuple[FoundAnimal, ...] = ()
    # If there is none: the tags that have the text in them.
    similar: tuple[str, ...] = ()


def search_tag(project: Project, tag: str, first: str = "") -> TagSearch:
    """The log of the analysis with the id `first` comes first, and examples come last."""
    readings = [(a, name) for a, name, layout in list_readings(project, first) if layout.is_log]
    logs = [(a.id, name, bound_sheet(project, a, name)) for a, name in readings]
    logs.sort(key=lambda log: (log[0] != first, bool(log[2].sheet.origin)))
    animals = tuple(
        FoundAnimal(card, bound.sheet.name, analysis, name)
        for analysis, name, bound in logs
        if (card := card_of_tag(bound, tag))
    )
    if animals or not tag.strip():
        return TagSearch(animals)
    similar = dict.fromkeys(each for *_, bound in logs for each in suggest_tags(bound, tag))
    return TagSearch((), tuple(similar)[:_MOST_SIMILAR])
