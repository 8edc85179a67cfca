"""Notes on how far the hauls support a survey's total, whether of weight, animals or eggs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, ShowSetting
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import count_of, format_large
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.notes import MATERIAL_SHARE, survey_places
from crabwise.core.methods.trawl.wording import NO_AREA, format_gap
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
    "The interval takes the traced area as exact. The area's own error is not in it, and can be "
    "the larger of the two.",
)
GAP_MATTERS = NoteKind(
    "gap-matters",
    "caution",
    "The total depends on how far the outline reaches between hauls, which the interval does not "
    "show. It bridges gaps of up to {gap} km; at {narrow} km the total would be about {low}, and "
    "at {wide} km about {high}.",
    ShowSetting("Set the gap", "longest_side_km"),
    "survey",
)
_USE_LOGNORMAL = Offer("Use the log-normal interval", {"interval": "lognormal"})
_TRY_LOGNORMAL = replace(_USE_LOGNORMAL, label="Lessen this with the log-normal interval")
_NO_CURE = (
    "The log-normal interval misses less often than Student's t, but only more hauls cure it."
)


def judge_totals(
    series: SurveySeries, amounts: Sequence[Floats], unit: str
) -> tuple[list[TrawlSurvey], list[Note]]:
    """The surveys whose totals may be reported, and the notes on all of them.

    `amounts` are what each haul caught, for each total in the headline. The main one is first,
    and is in `unit`.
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
    gaps = gap_notes(series, standing, amounts[0], unit)
    return standing, [*obstacles, *gaps, *series.notes, *doubts, *[TRACED_AREA()] * is_traced]


def gap_notes(
    series: SurveySeries, surveys: Sequence[TrawlSurvey], amounts: Floats, unit: str
) -> Iterator[Note]:
    """Where another gap would move a total materially, and by more than its standard error."""
    for survey in surveys[::-1]:
        if not (varied := series.vary_gap(survey, amounts)):
            continue
        total = survey.sample(amounts).total("t", survey.options.seed)
        if varied.largest_change * total.value > np.fmax(MATERIAL_SHARE * total.value, total.se):
            gap, narrow, wide = map(format_gap, (survey.area.gap_km, *varied.gaps_km))
            low, high = (
                f"{format_large(float(f'{ratio * total.value:.2g}'), 2)} {unit}"
                for ratio in varied.ratios
            )
            places = survey_places(survey, series.surveys)
            yield GAP_MATTERS(places, gap=gap, narrow=narrow, wide=wide, low=low, high=high)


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
        is_few, remedy = patchiness.catches < FEWEST_CATCHES, None
        kind = FEW_CATCHES if is_few or patchiness.has_few_catches else PATCHY_CATCHES
        if interval == "lognormal":
            summary = kind.summary and f"{kind.summary} {_NO_CURE}"
            kind = replace(kind, text=f"{kind.text} {_NO_CURE}", summary=summary)
        elif patchiness.is_skewed:
            remedy = _USE_LOGNORMAL if patchiness.supports("lognormal") else _TRY_LOGNORMAL
        if is_few:
            hauls = count_of(patchiness.catches, "haul")
            yield kind(places, remedy, hauls=hauls, fewest=FEWEST_CATCHES)
        else:
            yield kind.worded(kind.summary or kind.text, places, remedy)
