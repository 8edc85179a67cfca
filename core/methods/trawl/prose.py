"""What a report's Methods say of a trawl survey: its hauls, catches, area and totals."""

from collections.abc import Iterator, Mapping

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.prose import (
    NEW_PARAGRAPH,
    Definition,
    Detail,
    ProseContext,
    count_and_name,
    distinct_labels,
    format_range,
    format_value,
)
from crabwise.core.common.text import count_of, format_large, format_percent, join_words
from crabwise.core.geo.stock_outline import SIDES_BRIDGED
from crabwise.core.life_history.size_weight import EVERY_SEX, WeightCurves
from crabwise.core.methods.shared.species_presets import SQUAT_LOBSTER
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.settings import SurveySettings
from crabwise.core.methods.trawl.wording import format_gap
from crabwise.core.trawl.swept_area import RESAMPLES, SurveyInterval

PUBLISHED = {SQUAT_LOBSTER.latin: "Roa and Bahamonde 1993"}
_INTERVALS: dict[SurveyInterval, str] = {
    "t": "The 95 % confidence intervals used Student's t, and were cut off at zero.",
    "lognormal": "The 95 % confidence intervals were log-normal, with Student's t.",
    "bootstrap": f"The 95 % confidence intervals were percentiles of {RESAMPLES:,} rescaled "
    "bootstrap samples of the hauls, drawn within any strata.",
}
_WEIGHT_SYMBOLS = dict.fromkeys(
    ("weight_a", "weight_b", "female_weight_a", "female_weight_b"), "the length–weight coefficients"
)


def count_measured(animals: SheetData) -> float:
    return float(np.nan_to_num(animals["count"], nan=1).sum())


def describe_survey(sheets: Mapping[str, SheetData], context: ProseContext) -> Iterator[str]:
    hauls, specimens = sheets["hauls"], sheets["specimens"]
    count, surveys = count_of(len(hauls), "trawl haul"), distinct_labels(hauls["survey"])
    if len(surveys) > 6:
        yield f"The data were {count} from {len(surveys)} surveys ({surveys[0]} to {surveys[-1]})."
    elif surveys:
        yield f"The data were {count} from {count_and_name(surveys, 'survey')}."
    else:
        yield f"The data were {count}."
    if not np.isnan(hauls["depth_m"]).all():
        yield f"The recorded depths were {format_range(hauls['depth_m'])} m."
    if measured := count_measured(specimens):
        yield (
            f"The samples of the catches gave the {context.measure or 'length'} of "
            f"{context.count(measured)} ({format_range(specimens['length'])} mm)."
        )


def describe_weights(
    curves: WeightCurves, settings: SurveySettings, context: ProseContext
) -> Iterator[str]:
    general = curves.curves[EVERY_SEX]
    if EVERY_SEX in curves.given:
        yield (
            "Weight (g) was calculated from length (mm) as W = aLᵇ, with "
            f"a = {format_value(general.a)} and b = {format_value(general.b)}."
        )
    elif curves.is_relative:
        yield (
            f"Weight was taken to be proportional to length to the power {format_value(general.b)}."
        )
    elif curves.fits or not curves.given:
        yield (
            "Weights that had not been measured came from a power curve of length, fitted on "
            f"logarithmic scales to the {context.animals} that were weighed, by sex where there "
            "were enough."
        )
        if settings.weight_b:
            yield f"Its exponent was held at {format_value(settings.weight_b)}."
    if "female" in curves.given:
        female = curves.curves["female"]
        yield (
            "Females had a curve of their own, W = aLᵇ (g from mm), with a = "
            f"{format_value(female.a)} and b = {format_value(female.b)}."
        )
    elif settings.female_weight_b and "female" in curves.curves:
        yield f"For females the exponent was held at {format_value(settings.female_weight_b)}."
    yield from context.credit(_WEIGHT_SYMBOLS, PUBLISHED)


def describe_catches(series: SurveySeries, context: ProseContext) -> Iterator[str]:
    """How the measured animals stand for the catches, if there are any."""
    catches = series.catches
    if not (len(catches.specimens.haul) or catches.is_filtered):
        return
    is_blank = np.isnan(catches.specimens.raising)
    if from_specimens := catches.hauls.catch_kg is None:
        yield (
            f"A haul's catch was the summed weight of its measured {context.animals}, each "
            "multiplied by any raising factor recorded, and a haul with none counted as zero."
        )
    elif is_blank.any():
        yield Definition(
            f"Measured {context.animals} were raised to their haul's whole catch by the ratio of "
            "the catch's weight to the sample's, unless a raising factor was recorded."
        )
    else:
        yield Definition(
            f"Measured {context.animals} were raised to the catch by their recorded factors."
        )
    if catches.is_filtered and not from_specimens:
        yield Definition(
            f"Each catch was reduced to the selected {context.animals}' share of its sample's "
            "weight."
        )
    if ((catches.whole_kg > 0) & ~catches.is_sampled).any():
        yield Definition(
            "A catch that was not sampled was taken to be like the rest of its survey."
        )
    if from_specimens or catches.is_filtered or is_blank.any():
        yield from describe_weights(catches.weight_curves, series.settings, context)


def _list_gaps(series: SurveySeries) -> str:
    gaps = {
        each.name or "(blank)": format_gap(each.area.gap_km)
        for each in series.surveys
        if each.area.source == "traced"
    }
    if len(set(gaps.values())) == 1:
        return f"{gaps.popitem()[1]} km"
    return join_words((f"{km} km in {name}" for name, km in gaps.items()), 99)


def _describe_missed(series: SurveySeries) -> Iterator[str]:
    outlines = [o for each in series.surveys if (o := each.area.outline) and o.missed]
    if not outlines:
        return
    hauls = count_of(sum(each.missed for each in outlines), "haul")
    percent = format_percent(max(each.missed_share for each in outlines))
    share = f", with {percent} % of the catch"
    if len(series.surveys) > 1:
        surveys = count_of(len(outlines), "survey")
        share = f" in {surveys}, with up to {percent} % of a survey's catch"
    yield Detail(f"Some of the catch lay outside the outline and was left out: {hauls}{share}.")


def _describe_outline(series: SurveySeries) -> Iterator[str]:
    settings = series.settings
    outlines = [each.area.outline for each in series.surveys if each.area.outline]
    if any(outline.trace for outline in outlines):
        gap = f"{SIDES_BRIDGED} times the median distance between neighbouring hauls"
        if settings.longest_side_km:
            gap = f"{format_value(settings.longest_side_km)} km"
        yield (
            "We traced the stock's outline through the midpoints between hauls with and without a "
            f"catch, leaving out as unsampled any gap wider than {gap}."
        )
        if not settings.longest_side_km:
            yield Detail(f"That was {_list_gaps(series)}.")
        if settings.holes == "keep":
            yield "Empty ground enclosed by the stock was not part of its area."
        else:
            yield "Empty ground enclosed by the stock was part of its area."
        if drawn := [s.name or "(blank)" for s in series.surveys if s.area.source == "drawn"]:
            yield f"For {join_words(drawn, 99)} we drew or imported the outline instead."
    elif outlines:
        yield "The area was that of an outline that we drew or imported."
    if settings.land == "clip" and any(not each.is_mostly_ashore for each in outlines):
        yield "Any land inside the outline was cut out."


def _describe_area(series: SurveySeries) -> Iterator[str]:
    areas = [survey.area for survey in series.surveys]
    if any(area.source == "strata" for area in areas):
        yield "The survey was stratified, and any stratum without a haul was left out."
        strata = format_range((each.hauls_by_stratum > 0).sum() for each in series.surveys)
        yield Detail(
            "One stratum was sampled." if strata == "1" else f"Hauls fell in {strata} strata."
        )
    yield from _describe_outline(series)
    if km2 := [each.sampled_km2 for each in series.surveys if each.sampled_km2 > 0]:
        extent = " to ".join(dict.fromkeys(map(format_large, (min(km2), max(km2)))))
        if any(area.source == "typed" for area in areas):
            yield f"We took the area to be {format_value(km2[0])} km²."
        else:
            yield Detail(f"The area was {extent} km².")
    used = sum(int(survey.in_mean.sum()) for survey in series.surveys)
    if used < len(series.hauls):
        yield Definition(
            "Only hauls that were placed at random, lay inside the area and had a known catch "
            "entered the mean."
        )
        yield Detail(f"That was {used:,} of the {len(series.hauls):,} hauls.")
    yield from _describe_missed(series)


def _describe_totals(series: SurveySeries, context: ProseContext) -> Iterator[str]:
    """Catchability, and the error of a swept-area total."""
    settings = series.settings
    if len(series.surveys) > 1:
        yield Definition("Each survey was estimated separately.")
    if settings.catchability == 1:
        yield f"We took the net to catch every {context.animal} in its path (a catchability of 1)."
    else:
        yield f"Densities were divided by a catchability of {format_value(settings.catchability)}."
    if any(survey.area.source == "strata" for survey in series.surveys):
        yield (
            "The variance was that of stratified random sampling, with Satterthwaite's degrees "
            "of freedom."
        )
        if any((survey.hauls_by_stratum == 1).any() for survey in series.surveys):
            yield Definition("A stratum with one haul took the pooled variance of the others.")
    else:
        yield "The variance was that of simple random sampling, with the area taken as exact."
    if settings.finite == "yes":
        ground = (
            f"{format_value(km2)} km²"
            if (km2 := settings.quadrat_km2)
            else "the area that it swept"
        )
        yield f"We applied a finite-population correction, with each haul standing for {ground}."


def describe_design(series: SurveySeries, context: ProseContext) -> Iterator[str]:
    """A paragraph of its own, in the same words for each of the survey's methods."""
    yield NEW_PARAGRAPH
    yield from _describe_area(series)
    yield from _describe_totals(series, context)
    yield NEW_PARAGRAPH


def describe_interval(series: SurveySeries) -> str:
    return _INTERVALS[series.settings.interval]
