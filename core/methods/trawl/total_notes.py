"""Notes on how far the hauls support a survey's total, whether of weight, animals or eggs."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, ShowSetting
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import count_of
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.notes import survey_places
from crabwise.core.methods.trawl.wording import NO_AREA
from crabwise.core.trawl.precision import FEWEST_CATCHES, measure_patchiness
from crabwise.core.trawl.survey import TrawlSurvey

AREA_NEEDED = NoteKind(
    "survey-area-needed",
    "blocking",
    f"A total needs an area. {NO_AREA}",
    ShowSetting("Enter the area", "area_km2"),
    "survey",
)
NO_USABLE_HAULS = NoteKind(
    "no-usable-hauls",
    "blocking",
    "No random haul with a known catch lies within the area. Check the catches and positions, or "
    "enter the area.",
    AREA_NEEDED.remedy,
    "survey",
)
ONE_HAUL = NoteKind(
    "one-haul",
    "blocking",
    "Only one haul enters the mean. It cannot show how catches vary, so there is no interval and "
    "no total to report. Add more hauls from the same area.",
    noun="survey",
)
NO_CATCH_SAMPLED = NoteKind(
    "no-catch-sampled",
    "blocking",
    "No animal was measured from these catches, so what they held is not known. Enter their "
    "specimens.",
    ShowCell("Go to the specimens", "specimens"),
    "survey",
)
NONE_CAUGHT = NoteKind(
    "none-in-hauls",
    "caution",
    "Every haul is a zero, so there is no interval. A sparse or patchy stock could have been "
    "missed.",
    noun="survey",
)
NO_VARIANCE = NoteKind(
    "no-haul-variance",
    "caution",
    "The hauls show no sampling variation within any stratum, so there is no interval, and the "
    "total could be far out.",
    noun="survey",
)
FEW_CATCHES = NoteKind(
    "few-catches",
    "caution",
    "The total rests on {hauls} with a catch. With fewer than {fewest}, the truth lies above the "
    "interval more often than it should.",
    noun="survey",
    summary=f"Most of the total rests on fewer than {FEWEST_CATCHES} hauls with a catch, so the "
    "truth lies above the interval more often than it should.",
)
PATCHY_CATCHES = NoteKind(
    "patchy-catches",
    "caution",
    "The catches are too patchy for this number of hauls. Rare large catches carry such a stock, "
    "so the truth lies above the interval more often than it should.",
    noun="survey",
)
TRACED_AREA = NoteKind(
    "traced-area",
    "info",
    "The interval takes the traced area as exact, so it is somewhat too narrow.",
)
_USE_LOGNORMAL = Offer("Use the log-normal interval", {"interval": "lognormal"})


def judge_totals(
    series: SurveySeries, amounts: Sequence[Floats]
) -> tuple[list[TrawlSurvey], list[Note]]:
    """The surveys whose totals may be reported, and the notes on all of them.

    `amounts` are what each haul caught, for each total in the headline. The main one is first.
    """
    standing, obstacles, doubts = list[TrawlSurvey](), list[Note](), list[Note]()
    for survey in series.surveys[::-1]:
        places = survey_places(survey, series.surveys)
        if survey.name in series.pooled and survey.area.source:
            continue
        if obstacle := _find_obstacle(survey, amounts[0]):
            obstacles.append(obstacle(places))
        else:
            standing.insert(0, survey)
            doubts += [note for each in amounts for note in _doubts(survey, each, places)][:1]
    obstacles = [note.as_caution(bool(standing)) for note in obstacles]
    is_traced = any(survey.area.source == "traced" and survey.in_mean.any() for survey in standing)
    return standing, [*obstacles, *series.notes, *doubts, *[TRACED_AREA()] * is_traced]


def _find_obstacle(survey: TrawlSurvey, amounts: Floats) -> NoteKind | None:
    hauls = int(survey.in_mean.sum())
    if not survey.area.source:
        return AREA_NEEDED
    if np.isnan(amounts[survey.rows[survey.in_mean]]).any():
        return NO_CATCH_SAMPLED
    if not hauls and np.isnan(survey.estimate(amounts).value):
        return NO_USABLE_HAULS
    return ONE_HAUL if hauls == 1 else None


def _doubts(survey: TrawlSurvey, amounts: Floats, places: list[str]) -> Iterator[Note]:
    sample, interval = survey.sample(amounts), survey.options.interval
    if np.isnan(sample.density).any():
        return
    if not sample.density.any():
        yield NONE_CAUGHT(places)
    elif np.isnan(sample.df):
        yield NO_VARIANCE(places)
    elif not (patchiness := measure_patchiness(sample)).supports(interval):
        remedy = _USE_LOGNORMAL if patchiness.is_skewed and interval != "lognormal" else None
        if patchiness.catches < FEWEST_CATCHES:
            hauls = count_of(patchiness.catches, "haul")
            yield FEW_CATCHES(places, remedy, hauls=hauls, fewest=FEWEST_CATCHES)
        elif patchiness.has_few_catches:
            yield FEW_CATCHES.worded(FEW_CATCHES.summary, places, remedy)
        else:
            yield PATCHY_CATCHES(places, remedy)
