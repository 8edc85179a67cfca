"""The sentences about a survey's catches and area, which its methods share."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.common.text import (
    count_of,
    format_percent,
    format_significant,
    join_words,
    name_items,
    quote,
    with_subject,
)
from crabwise.core.methods.trawl.settings import SurveySettings
from crabwise.core.trawl.catches import TrawlCatches
from crabwise.core.trawl.survey import TrawlSurvey
from crabwise.core.trawl.survey_area import SurveyOutline

NO_AREA = (
    "Enter the “Area” in the settings, or the areas of strata, or the positions of at least three "
    "hauls that are not in a line."
)


def no_stratum_matches(survey: str, labels: Array, strata: Array) -> str:
    if survey:
        problem = f"No haul of {survey} is in any of the strata."
    else:
        problem = "No haul is in any of the strata."
    return (
        f"{problem} Give the hauls a column Stratum with the same names. They have "
        f"{_list_strata(labels)}, and the strata are {_list_strata(strata)}."
    )


def _list_strata(labels: Array) -> str:
    return join_words(quote(label) if label else "blank" for label in dict.fromkeys(labels))


def design_warnings(
    surveys: Sequence[TrawlSurvey], hauls: SheetData, has_strata: bool, settings: SurveySettings
) -> Iterator[str]:
    if surveys[0].name == "" and len(surveys) > 1:
        yield "Some hauls name no survey, and were estimated as one of their own."
    if not has_strata and len(set(hauls["stratum"])) > 1:
        yield "The hauls name strata, but without their areas all are treated as one."
    if has_strata and settings.area_km2 and settings.outline:
        yield "The estimate uses the strata, and not the area in the settings or your outline."
    elif has_strata and settings.area_km2:
        yield "The estimate uses the strata, and not the area in the settings."
    elif has_strata and settings.outline:
        yield "The estimate uses the strata, and not your outline."
    elif settings.area_km2 and settings.outline:
        yield "The estimate uses the area in the settings, and not your outline."


def catch_warnings(
    catches: TrawlCatches, hauls: SheetData, specimens: SheetData, orphans: Mask
) -> Iterator[str]:
    if orphans.any():
        count = count_of(int(orphans.sum()), "specimen row")
        unknown = name_items("haul", dict.fromkeys(specimens["haul"][orphans]))
        rows = name_items("row", specimens.row_numbers[orphans])
        yield f"{count} left out, since the hauls have no {unknown} ({rows})."

    def list_hauls(chosen: Mask) -> str:
        names = hauls.names("haul")[chosen]
        return f"{count_of(len(names), 'haul')} ({join_words(names)})"

    kg, is_sampled = catches.whole_kg, catches.is_sampled
    if (missing := np.isnan(kg)).any():
        yield f"The catch is missing, and is not taken as zero, in {list_hauls(missing)}."
    if (empty := (kg == 0) & is_sampled).any():
        yield f"Specimens were measured, but the catch is 0, in {list_hauls(empty)}."
    if is_sampled.any() and (unsampled := (kg > 0) & ~is_sampled).any():
        yield (
            f"No animal was measured from the catch of {list_hauls(unsampled)}, so it is taken to "
            "be like its survey's."
        )
    if catches.is_filtered and not catches.has_weights:
        yield "No animal was weighed, so catches are split by the cube of length."


def survey_warnings(survey: TrawlSurvey, stratum_labels: Array) -> list[str]:
    area, warnings = survey.area, list[str]()
    if area.outline:
        warnings += _outline_warnings(area.outline, len(survey.rows))
    elif len(unknown := stratum_labels[area.stratum < 0]):
        hauls = count_of(len(unknown), "haul")
        warnings.append(f"{hauls} left out, whose stratum has no area: {_list_strata(unknown)}.")
    warnings += _stratum_warnings(survey)
    return [with_subject(survey.name, warning) for warning in warnings]


def _outline_warnings(outline: SurveyOutline, hauls: int) -> Iterator[str]:
    if outline.is_mostly_ashore:
        yield "Most hauls are on the map's land, so no land was cut out. Check the positions."
    elif outline.ashore:
        yield f"{count_of(outline.ashore, 'haul')} on the map's land: check the positions."
    if outline.unplaced == hauls:
        yield "No haul has a position, so all are taken to be inside the outline."
    elif outline.unplaced:
        yield f"{count_of(outline.unplaced, 'haul')} with no position left out."
    missed, percent = count_of(outline.missed, "haul"), format_percent(outline.missed_share)
    if outline.missed and outline.trace:
        yield (
            f"{missed} with a catch left out, too far from other hauls to trace ({percent} % of "
            "the catch)."
        )
    elif outline.missed:
        yield f"{missed} with a catch left out, outside the outline ({percent} % of the catch)."
    if outline.trace and len(outline.trace.open_edges):
        km = format_significant(outline.trace.longest_side_km, 2)
        yield (
            "No zero haul closes the edge where it is dashed, so the stock may reach further. "
            f"Water between hauls over {km} km apart counts as unsampled."
        )


def _stratum_warnings(survey: TrawlSurvey) -> Iterator[str]:
    hauls, names = survey.hauls_by_stratum, np.array(survey.area.stratum_names, object)
    if not hauls.any():
        yield "No random haul with a known catch lies within the area."
    elif hauls.max() == 1:
        yield "One haul has no variance, and no stratum has more, so there is no interval."
    elif (hauls == 1).any():
        yield (
            f"One haul has no variance, so for {_list_strata(names[hauls == 1])} the total uses "
            "the pooled variance of the other strata."
        )
    if hauls.any() and (empty := hauls == 0).any():
        strata, km2 = _list_strata(names[empty]), survey.area.km2[empty].sum()
        yield f"There is no haul in {strata}, so the total leaves out {km2:.6g} km²."
