"""The notes of `biomass`, besides those that it shares."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell, ShowSetting
from crabwise.core.common.text import format_significant, join_words, quote
from crabwise.core.methods.trawl.biomass.composition import StockComposition
from crabwise.core.methods.trawl.biomass.settings import CompositionSettings
from crabwise.core.methods.trawl.catch_notes import SPLIT_BY_LENGTH
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.notes import survey_places
from crabwise.core.methods.trawl.total_notes import AREA_NEEDED
from crabwise.core.methods.trawl.wording import NO_AREA
from crabwise.core.trawl.biomass import SurveyBiomass
from crabwise.core.trawl.precision import measure_patchiness

NO_ABUNDANCE = NoteKind(
    "no-abundance",
    "info",
    "There is no number of animals: that needs the weight of some specimens or of their samples, "
    "or a size–weight curve.",
    ShowSetting("Enter a size–weight curve", "weight_a"),
)
CLASSES_NEED_SPECIMENS = NoteKind(
    "classes-need-specimens",
    "info",
    "No class of animal is estimated, since that needs specimens with their sex and length.",
    ShowCell("Go to the specimens", "specimens"),
)
ROUGH_CLASSES = NoteKind(
    "rough-classes",
    "caution",
    "The catches of {classes} are too few or too patchy for this number of hauls, so the truth "
    "lies above their intervals more often than it should.",
    noun="survey",
    summary="The catches of some classes are too few or too patchy for this number of hauls, so "
    "the truth lies above their intervals more often than it should.",
)
EMPTY_CLASSES = NoteKind(
    "empty-classes",
    "info",
    "No animal measured belongs to {classes}, so there is no interval. A rare class could have "
    "been missed.",
    noun="survey",
    summary="No animal measured belongs to some classes, so those have no interval.",
)
UNKNOWN_CODES = NoteKind(
    "unknown-clutch-codes",
    "caution",
    "No specimen has the clutch code {codes}, which a class asks for. Check how it is written.",
)


def with_density(note: Note, series: SurveySeries, latest: SurveyBiomass) -> Note:
    """Without an area, the hauls of one survey still give a mean density."""
    is_known = len(series.surveys) == 1 and not series.pooled and np.isfinite(latest.density_t_km2)
    if note.kind != AREA_NEEDED or not is_known:
        return note
    density = format_significant(latest.density_t_km2)
    message = f"The mean density is {density} t/km², but biomass needs an area. {NO_AREA}"
    return replace(note, message=message)


def abundance_notes(series: SurveySeries) -> Iterator[Note]:
    if len(series.catches.specimens.haul) and not series.catches.has_numbers:
        yield NO_ABUNDANCE()


def class_notes(
    series: SurveySeries, stock: StockComposition, settings: CompositionSettings
) -> Iterator[Note]:
    catches = series.catches
    if (stock.sexes or stock.classes) and not (catches.has_weights or catches.is_filtered):
        yield SPLIT_BY_LENGTH()
    if not stock.class_catches:
        if (stock.listed or settings.has_classes) and not catches.is_filtered:
            yield CLASSES_NEED_SPECIMENS()
        return
    asked = [*settings.mature_codes, *(code for each in stock.listed for code in each.codes)]
    known = {code.casefold() for code in set(catches.specimens.clutch)}
    unknown = dict.fromkeys(quote(code) for code in asked if code.casefold() not in known)
    if unknown and not catches.is_filtered:
        yield UNKNOWN_CODES(codes=join_words(unknown, joint="or"))
    standing = {each.survey for each in stock.classes}
    for survey in (each for each in series.surveys[::-1] if each.name in standing):
        rough, empty = list[str](), list[str]()
        for each in stock.class_catches:
            sample = survey.sample(each.tonnes)
            if not sample.density.any():
                empty.append(quote(each.name))
            elif sample.df > 0 and not measure_patchiness(sample).supports(survey.options.interval):
                rough.append(quote(each.name))
        for kind, names in ((ROUGH_CLASSES, rough), (EMPTY_CLASSES, empty)):
            if names:
                yield kind(survey_places(survey, series.surveys), classes=join_words(names))
