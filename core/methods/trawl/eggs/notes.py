"""The notes of `eggs`, besides those that it shares."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, ShowSetting
from crabwise.core.common.arrays import Array
from crabwise.core.common.text import count_of, join_words, natural_sort_key, quote
from crabwise.core.life_history.maturity import MaturityOgive
from crabwise.core.methods.trawl.eggs.inputs import ClutchStates, SurveyReproduction
from crabwise.core.methods.trawl.eggs.settings import EggSettings
from crabwise.core.methods.trawl.notes import MATERIAL_SHARE
from crabwise.core.trawl.catches import TrawlSpecimens

CODES_NEEDED = NoteKind(
    "berried-codes-needed",
    "blocking",
    "Tick the “Codes that mean berried” in the settings, since agencies differ. The females have "
    "{codes}.",
    ShowSetting("Tick the codes", "berried"),
)
NONE_BERRIED = NoteKind(
    "none-berried",
    "caution",
    "No female has the code {codes}. Check the codes that mean berried.",
    CODES_NEEDED.remedy,
)
UNCODED_FEMALES = NoteKind(
    "uncoded-females",
    "data",
    "There is no clutch code for {females}. A female without one counts as not berried, and is "
    "left out of the size at maturity.",
    ShowCell("Go to the clutches", "specimens", "clutch"),
)
MATURE_CODES_UNTICKED = NoteKind(
    "mature-codes-unticked",
    "caution",
    "Females with the codes {codes} all count as immature. If any of those have bred, the size at "
    "maturity is too large.",
    ShowSetting("Tick the mature codes", "mature"),
)
NO_MATURITY = NoteKind(
    "no-size-at-maturity",
    "info",
    noun="survey",
    summary="The females that were measured give no size at maturity.",
)
VAGUE_MATURITY = NoteKind(
    "vague-size-at-maturity",
    "caution",
    "Too few females or hauls show the size at maturity for its interval to be trusted.",
    noun="survey",
)
MATURITY_BY_HAUL = NoteKind(
    "maturity-differs-by-haul",
    "caution",
    "Females in one haul mature alike, so the interval of the size at maturity is too narrow.",
    Offer("Allow for differences between hauls", {"maturity_error": "hauls"}),
    "survey",
)
_NO_OGIVE = {
    "none_mature": "There is no size at maturity, since no female with a clutch code is mature.",
    "all_mature": "There is no size at maturity, since every female with a clutch code is mature.",
    "no_rise": "There is no size at maturity, since maturity does not clearly rise with size.",
}
_NO_OVERLAP = (
    "There is no size at maturity, since the sizes do not overlap; it lies between {low:g} and "
    "{high:g} mm."
)
_EXTRAPOLATED = (
    "The size at maturity in the table lies outside the sizes that were measured, so it is not "
    "to be relied on."
)


def _list_codes(clutches: Array) -> str:
    return join_words(map(quote, sorted(set(clutches), key=natural_sort_key)), most=12)


def ask_for_codes(clutches: Array) -> Note:
    return CODES_NEEDED(codes=_list_codes(clutches))


def clutch_notes(
    specimens: TrawlSpecimens, states: ClutchStates, settings: EggSettings, has_l50: bool
) -> Iterator[Note]:
    if not states.berried.any():
        yield NONE_BERRIED(codes=join_words(map(quote, settings.berried), joint="or"))
    immature = specimens.clutch[states.coded & ~states.mature]
    if has_l50 and not settings.mature and len({code.casefold() for code in immature}) > 1:
        yield MATURE_CODES_UNTICKED(codes=_list_codes(immature))
    females = np.where(specimens.sex == "female", specimens.measured, 0)
    if uncoded := females[specimens.clutch == ""].sum():
        note = UNCODED_FEMALES(females=count_of(round(uncoded), "female"))
        yield note.as_caution(uncoded > MATERIAL_SHARE * females.sum())


def maturity_notes(
    estimate: SurveyReproduction, places: list[str], settings: EggSettings
) -> Iterator[Note]:
    ogive, females = estimate.ogive, estimate.females
    if ogive == "no_overlap":
        text = _NO_OVERLAP.format(low=females.largest_immature, high=females.smallest_mature)
        yield NO_MATURITY.worded(text, places)
    elif not isinstance(ogive, MaturityOgive):
        yield NO_MATURITY.worded(_NO_OGIVE[ogive], places)
    elif not estimate.supported_l50:
        yield NO_MATURITY.worded(_EXTRAPOLATED, places)
    elif not ogive.is_well_determined:
        yield VAGUE_MATURITY(places)
    elif estimate.clustering.is_material and settings.maturity_error == "females":
        yield MATURITY_BY_HAUL(places)
