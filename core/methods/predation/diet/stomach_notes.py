"""The notes of `diet` on which stomachs were read, and how."""

from collections.abc import Iterator, Sequence

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell, ShowSetting, SplitBy
from crabwise.core.common.text import count_of, join_words
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.predation.stomachs import StomachTally

_SHOW_BREAKS = ShowSetting("Change the size groups", "size_breaks")
OTHER_PREY_FILTERED = NoteKind(
    "other-prey-filtered",
    "blocking",
    "The filters leave nothing in the stomachs but this prey, so it has no share of the food. "
    "Keep every kind of prey, and choose one under “Prey” in the settings.",
)
STOMACHS_CUT = NoteKind(
    "stomachs-cut",
    "caution",
    "The filters leave out part of the contents of {stomachs}, so the shares describe only the "
    "food that is left.",
)
SEVERAL_PREDATORS = NoteKind(
    "several-predators",
    "caution",
    "These stomachs are of {predators}, whose diets may differ.",
    SplitBy("Split by predator", "predator"),
)
LONE_STOMACHS = NoteKind(
    "stomachs-without-hauls",
    "caution",
    "Each stomach with no haul is taken as a haul of its own. If predators were caught together, "
    "the intervals are too narrow.",
    ShowCell("Enter the hauls", "stomachs", "haul"),
)
MOSTLY_UNDERSIZED = NoteKind(
    "predators-mostly-undersized",
    "caution",
    "Most of the stomachs ({stomachs}) were left out, since their predators are under {least} cm.",
    _SHOW_BREAKS,
)
UNDERSIZED = NoteKind(
    "predators-undersized", "info", "{stomachs} left out: predators under {least} cm.", _SHOW_BREAKS
)
REGURGITATED = NoteKind("regurgitated", "info", "{stomachs} left out: regurgitated.")


def filter_notes(cut_stomachs: int, tally: StomachTally) -> Iterator[Note]:
    if not cut_stomachs:
        return
    if 0 < tally.totals.prey_g.sum() == tally.totals.content_g.sum():
        yield OTHER_PREY_FILTERED()
    else:
        yield STOMACHS_CUT(stomachs=count_of(cut_stomachs, "stomach"))


def sampling_notes(predators: Sequence[str], has_lone_stomachs: bool) -> Iterator[Note]:
    if len(predators) > 1:
        yield SEVERAL_PREDATORS(predators=join_words(predators, 3))
    if has_lone_stomachs:
        yield LONE_STOMACHS()


def omission_notes(tally: StomachTally, settings: DietSettings) -> Iterator[Note]:
    if tally.regurgitated:
        yield REGURGITATED(stomachs=count_of(tally.regurgitated, "stomach"))
    least = f"{settings.breaks[0]:g}"
    if tally.undersized > tally.totals.stomachs.sum() > 0:
        yield MOSTLY_UNDERSIZED(stomachs=tally.undersized, least=least)
    elif tally.undersized:
        yield UNDERSIZED(stomachs=count_of(tally.undersized, "stomach"), least=least)
