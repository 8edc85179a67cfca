"""Notes on a survey's design and area, which its methods share."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell, ShowSetting
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.text import count_of, format_large, format_percent
from crabwise.core.methods.trawl.settings import SurveySettings
from crabwise.core.methods.trawl.wording import list_strata
from crabwise.core.trawl.precision import lone_haul_share
from crabwise.core.trawl.survey import TrawlSurvey
from crabwise.core.trawl.survey_area import SurveyOutline, outline_area

# Leaving out or guessing more of a survey's catch than this could change its total materially.
MATERIAL_SHARE = 0.1
_GO_TO_STRATA = ShowCell("Go to the strata", "strata")

UNNAMED_SURVEY = NoteKind(
    "unnamed-survey",
    "caution",
    "No survey is named for {hauls}, so that makes a survey of its own.",
)
STRATA_WITHOUT_AREAS = NoteKind(
    "strata-without-areas",
    "caution",
    "The hauls name strata, but without their areas all are treated as one. The total is biased "
    "if some strata were sampled more closely than others.",
    ShowCell("Enter the strata's areas", "strata"),
)
AREA_NOT_USED = NoteKind("area-not-used", "info")
OUTLINE_WITHOUT_SURVEY = NoteKind(
    "outline-without-survey",
    "caution",
    "There is an outline for a survey that no haul belongs to ({names}), so it is not used.",
    ShowSetting("See the outlines", "outlines"),
)
AREA_NOT_FILTERED = NoteKind(
    "area-not-filtered",
    "caution",
    "The filters choose among the hauls but do not cut the area, so their mean is raised to all of "
    "it. Check that the area is only the ground that these hauls stand for.",
    noun="survey",
)
OPEN_EDGE = NoteKind(
    "open-edge",
    "caution",
    "Along part of the outline the outermost hauls still had a catch, so the stock may reach "
    "beyond it.",
    ShowSetting("See the open edges", "outlines"),
    "survey",
)
MIXED_OUTLINES = NoteKind(
    "mixed-outlines",
    "info",
    "Its outline is fixed, at {drawn} km², while other surveys' are traced; traced as theirs are, "
    "it would be {traced} km². A rise or fall between them may be the outlines' and not the "
    "stock's.",
    ShowSetting("See the outlines", "outlines"),
    "survey",
)
HAULS_ASHORE = NoteKind(
    "hauls-ashore",
    "data",
    "The map puts {hauls} on land. Check the positions.",
    ShowCell("Go to the positions", "hauls", "latitude"),
    "survey",
    "The map puts some hauls on land. Check the positions.",
)
SURVEY_ASHORE = NoteKind(
    "survey-ashore",
    "caution",
    "Most hauls are on the map's land, so no land was cut out. Check the positions.",
    HAULS_ASHORE.remedy,
    "survey",
)
NO_POSITIONS = NoteKind(
    "no-haul-positions",
    "info",
    "No haul has a position, so all are taken to be inside the outline.",
    noun="survey",
)
UNPLACED_HAULS = NoteKind(
    "unplaced-hauls",
    "data",
    "{hauls} with no position left out.",
    HAULS_ASHORE.remedy,
    "survey",
    "Hauls with no position were left out.",
)
UNTRACED_CATCH = NoteKind(
    "untraced-catch",
    "info",
    "{hauls} with a catch left out, too far from other hauls to trace ({percent} % of the catch).",
    ShowSetting("Bridge wider gaps", "longest_side_km"),
    "survey",
    "Some hauls with a catch were left out, too far from other hauls to trace.",
)
CATCH_OUTSIDE_OUTLINE = NoteKind(
    "catch-outside-outline",
    "info",
    "{hauls} with a catch left out, outside the outline ({percent} % of the catch).",
    noun="survey",
    summary="Some hauls with a catch were left out, since they are outside the outline.",
)
UNKNOWN_STRATUM = NoteKind(
    "unknown-stratum",
    "data",
    "{hauls} left out, whose stratum has no area: {strata}.",
    _GO_TO_STRATA,
    "survey",
    "Some hauls were left out, since their stratum has no area.",
)
EMPTY_STRATUM = NoteKind(
    "empty-stratum",
    "caution",
    "There is no haul in {strata}, so the total leaves out {km2} km².",
    _GO_TO_STRATA,
    "survey",
    "Some strata have no haul, so the total leaves them out.",
)
LONE_HAUL_STRATUM = NoteKind(
    "lone-haul-stratum",
    "info",
    "One haul has no variance, so for {strata} the total uses the pooled variance of the other "
    "strata.",
    noun="survey",
    summary="A stratum with one haul has no variance, so it takes the pooled variance of the rest.",
)
STRATA_FILTERED_OUT = NoteKind(
    "strata-filtered-out",
    "caution",
    "No stratum passes the filters, so the strata are not used. A stratum with a blank Survey "
    "serves every survey.",
    _GO_TO_STRATA,
)


def survey_places(survey: TrawlSurvey, surveys: Sequence[TrawlSurvey]) -> list[str]:
    """A lone survey needs no name in a note."""
    return [survey.name or "(blank)"] if len(surveys) > 1 else []


def design_notes(
    surveys: Sequence[TrawlSurvey], hauls: SheetData, strata: SheetData, settings: SurveySettings
) -> Iterator[Note]:
    if surveys[0].name == "" and len(surveys) > 1:
        rows = surveys[0].rows
        remedy = ShowCell("Name the surveys", "hauls", "survey", int(hauls.row_ids[rows[0]]))
        yield UNNAMED_SURVEY(remedy=remedy, hauls=count_of(len(rows), "haul"))
    if not len(strata) and strata.filtered.any():
        yield STRATA_FILTERED_OUT()
    elif not len(strata) and len(set(hauls["stratum"])) > 1:
        yield STRATA_WITHOUT_AREAS()
    if unused := _unused_area(len(strata) > 0, settings):
        yield AREA_NOT_USED.worded(unused)
    named = set(hauls.every_row["survey"])
    if strays := [label for label, _ in settings.outlines if label not in named]:
        yield OUTLINE_WITHOUT_SURVEY(names=list_strata(np.array(strays, object)))


def mixed_outline_notes(surveys: Sequence[TrawlSurvey], settings: SurveySettings) -> Iterator[Note]:
    """A drawn outline stays as it is when the gap changes, and the traced ones do not."""
    if not any(survey.area.source == "traced" for survey in surveys):
        return
    for survey in (each for each in surveys[::-1] if each.area.source == "drawn"):
        catch, drawn = survey.catches.whole_kg[survey.rows], survey.area.km2[0]
        traced = outline_area(survey.points, catch, (), settings.outline_options).km2[0]
        sizes = {"drawn": format_large(drawn), "traced": format_large(traced)}
        note = MIXED_OUTLINES(survey_places(survey, surveys), None, **sizes)
        yield note.as_caution(abs(drawn - traced) > MATERIAL_SHARE * traced)


def _unused_area(has_strata: bool, settings: SurveySettings) -> str:
    match has_strata, bool(settings.area_km2), bool(settings.outline or settings.outlines):
        case True, True, True:
            return "The estimate uses the strata, and not the area in the settings or your outline."
        case True, True, False:
            return "The estimate uses the strata, and not the area in the settings."
        case True, False, True:
            return "The estimate uses the strata, and not your outline."
        case False, True, True:
            return "The estimate uses the area in the settings, and not your outline."
    return ""


def area_notes(survey: TrawlSurvey, places: list[str], stratum_labels: Array) -> Iterator[Note]:
    area, hauls = survey.area, survey.hauls_by_stratum
    if area.outline:
        yield from _outline_notes(area.outline, places, survey.catches.whole_kg[survey.rows])
    elif len(unknown := stratum_labels[area.stratum < 0]):
        count, strata = count_of(len(unknown), "haul"), list_strata(unknown)
        is_material = len(unknown) > MATERIAL_SHARE * len(survey.rows)
        yield UNKNOWN_STRATUM(places, hauls=count, strata=strata).as_caution(is_material)
    names = np.array(area.stratum_names, object)
    if hauls.any() and (empty := hauls == 0).any():
        km2 = format_large(area.km2[empty].sum())
        yield EMPTY_STRATUM(places, strata=list_strata(names[empty]), km2=km2)
    if hauls.max() > 1 and (hauls == 1).any():
        share = lone_haul_share(survey.sample(survey.catches.kg))
        note = LONE_HAUL_STRATUM(places, strata=list_strata(names[hauls == 1]))
        yield note.as_caution(share > MATERIAL_SHARE)


def _outline_notes(outline: SurveyOutline, places: list[str], catch: Floats) -> Iterator[Note]:
    hauls, caught = len(catch), int((catch > 0).sum())
    if outline.is_mostly_ashore:
        yield SURVEY_ASHORE(places)
    elif outline.ashore:
        yield HAULS_ASHORE(places, hauls=count_of(outline.ashore, "haul"))
    if len(outline.open_edges):
        yield OPEN_EDGE(places)
    if outline.unplaced == hauls:
        yield NO_POSITIONS(places)
    elif outline.unplaced:
        note = UNPLACED_HAULS(places, hauls=count_of(outline.unplaced, "haul"))
        yield note.as_caution(outline.unplaced > MATERIAL_SHARE * hauls)
    missed, percent = count_of(outline.missed, "haul"), format_percent(outline.missed_share)
    if outline.missed:
        kind = UNTRACED_CATCH if outline.trace else CATCH_OUTSIDE_OUTLINE
        # A haul far from the others stands for much ground, however little it caught.
        share = max(outline.missed_share, outline.missed / caught)
        yield kind(places, hauls=missed, percent=percent).as_caution(share > MATERIAL_SHARE)
