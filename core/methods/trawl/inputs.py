"""From a study's sheets to its surveys, each with its hauls and its area."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps, chain_steps, in_background
from crabwise.core.common.text import natural_sort_key
from crabwise.core.geo.earth import middle_longitude, unwrap_longitudes
from crabwise.core.geo.shapes import covers, shift_longitudes
from crabwise.core.methods.trawl import notes, wording
from crabwise.core.methods.trawl.catch_inputs import read_catches
from crabwise.core.methods.trawl.pooling import PoolingCheck
from crabwise.core.methods.trawl.settings import WEIGHT_SETTINGS, SurveySettings
from crabwise.core.stats.groups import group_rows
from crabwise.core.trawl.catches import TrawlCatches
from crabwise.core.trawl.gap_sensitivity import GapSensitivity, vary_gap
from crabwise.core.trawl.survey import TrawlSurvey
from crabwise.core.trawl.survey_area import SurveyArea, outline_area, trace_stock, unstratified_area

# A filter on one of these picks part of the ground, or of the catches, and not a sample of it all.
_PARTIAL_COLUMNS = ("depth_m", "latitude", "longitude", "stratum", "catch_kg")
# A filter on a column of the user's that drops no more than this is taken to drop faulty hauls.
_MOST_FAULTY = 0.2

# Tracing an outline round more of them takes longer than a step should.
_MANY_HAULS = 5000


@dataclass(frozen=True, eq=False)
class SurveySeries:
    hauls: SheetData
    settings: SurveySettings
    catches: TrawlCatches
    # In the order of their names, so that the latest is last.
    surveys: list[TrawlSurvey]
    notes: list[Note]
    # The surveys whose hauls seem to be those of several, and so have no estimate to report.
    pooled: frozenset[str] = frozenset()

    @property
    def unused_settings(self) -> tuple[str, ...]:
        sexes = self.catches.specimens.sex
        if self.catches.is_filtered or "female" in sexes:
            return ()
        return WEIGHT_SETTINGS[2:] if len(sexes) else WEIGHT_SETTINGS

    @property
    def has_area(self) -> bool:
        return any(survey.area.source for survey in self.surveys)

    def density(self, amounts: Floats) -> Floats:
        """Each haul's amount per km², allowing for catchability."""
        return amounts / self.catches.hauls.swept_km2 / self.settings.catchability

    def vary_gap(self, survey: TrawlSurvey, amounts: Floats) -> GapSensitivity | None:
        return vary_gap(survey, amounts, self.settings.outline_options.clip_to_sea)


def read_surveys(
    sheets: Mapping[str, SheetData], settings: SurveySettings, needs_samples: bool = False
) -> Steps[SurveySeries]:
    """With `needs_samples`, the answer rests on the specimens even if none is filtered out."""
    hauls, strata = sheets["hauls"], sheets["strata"]
    catches, catch_notes = read_catches(hauls, sheets["specimens"], settings, needs_samples)
    yield Progress()
    own = dict(settings.outlines)
    patches = (patch for outline in (settings.outline, *own.values()) for patch in outline)
    corners = [corner[0] for patch in patches for corner in patch[0]]
    middle = middle_longitude(np.append(hauls["longitude"], corners))
    points = np.column_stack([unwrap_longitudes(hauls["longitude"], middle), hauls["latitude"]])
    options = settings.outline_options

    def read_survey(group: tuple[tuple[str, ...], Ints]) -> Steps[TrawlSurvey]:
        (name,), rows = group
        positions, catch = points[rows], catches.whole_kg[rows]
        drawn = shift_longitudes(own.get(name, settings.outline), middle)
        trace, is_long = partial(trace_stock, positions, catch, options), len(rows) > _MANY_HAULS
        if len(strata):
            area = _read_strata(name, hauls["stratum"][rows], strata)
        elif not settings.area_km2 and (
            drawn or (yield from in_background(trace, 0, is_long))[0].is_possible
        ):
            yield Progress()
            measure = partial(outline_area, positions, catch, drawn, options)
            area = yield from in_background(measure, 0, is_long)
        else:
            area = unstratified_area(settings.area_km2, len(rows))
        return TrawlSurvey(name, catches, rows, positions, area, settings.swept_area_options)

    groups = group_rows([hauls["survey"]], len(hauls))
    in_order = sorted(groups.items(), key=lambda group: natural_sort_key(group[0][0]))
    surveys = yield from chain_steps(read_survey, in_order)
    check = PoolingCheck(hauls, sheets["specimens"])
    pooled, pooling_notes = _check_pooling(check, surveys)
    found = [*pooling_notes, *notes.design_notes(surveys, hauls, strata, settings), *catch_notes]
    found += notes.mixed_outline_notes(surveys, settings)
    passed_over = _passed_over(hauls, check)
    for survey in surveys[::-1]:
        places = notes.survey_places(survey, surveys)
        if passed_over.any() and _covers_any(survey, hauls.every_row, passed_over, middle):
            found.append(notes.AREA_NOT_FILTERED(places))
        found += notes.area_notes(survey, places, hauls["stratum"][survey.rows])
    return SurveySeries(hauls, settings, catches, surveys, found, pooled)


def _check_pooling(
    check: PoolingCheck, surveys: list[TrawlSurvey]
) -> tuple[frozenset[str], list[Note]]:
    """The surveys that are pooled. They only block the answer if no other survey is left."""
    found = {
        survey.name: note
        for survey in surveys[::-1]
        if (note := check.note(survey, notes.survey_places(survey, surveys)))
    }
    pooled = frozenset(name for name, note in found.items() if note.level == "blocking")
    return pooled, [n.as_caution(len(pooled) < len(surveys)) for n in found.values()]


def _passed_over(hauls: SheetData, check: PoolingCheck) -> Mask:
    """Among all the sheet's rows, the hauls that only their place or their catch filters out."""
    rows = hauls.filtered.copy()
    for column, failing in hauls.filtered_by:
        is_own_place = (
            not column and failing.mean() > _MOST_FAULTY and not check.may_be_one_of_several
        )
        if not (column in _PARTIAL_COLUMNS or is_own_place):
            rows &= ~failing
    return rows


def _covers_any(survey: TrawlSurvey, hauls: Mapping[str, Array], rows: Mask, middle: float) -> bool:
    """Whether the survey's area holds any of these hauls of its own. A traced one follows them."""
    area, rows = survey.area, rows & (hauls["survey"] == survey.name)
    if area.source == "strata":
        names = {name.casefold() for name in area.stratum_names}
        return any(label.casefold() in names or not label for label in hauls["stratum"][rows])
    if area.source == "drawn" and area.outline:
        longitudes = unwrap_longitudes(hauls["longitude"][rows], middle)
        points = np.column_stack([longitudes, hauls["latitude"][rows]])
        return bool(covers(area.outline.shape, points).any())
    return area.source == "typed" and bool(rows.any())


def _read_strata(survey: str, labels: Array, strata: SheetData) -> SurveyArea:
    """A row that names no survey serves all, unless one has its own."""
    rows = [at for name in ("", survey) for at in np.flatnonzero(strata["survey"] == name).tolist()]
    if not survey and len(set(strata["survey"])) == 1:
        rows = list(range(len(strata)))
    row_of = {strata["stratum"][at].casefold(): at for at in rows}
    index = {name: at for at, name in enumerate(row_of)}
    stratum = np.array([index.get(label.casefold(), -1) for label in labels], np.int64)
    if len(row_of) == 1 and (labels == "").all():
        stratum[:] = 0
    if (stratum < 0).all():
        raise InputError(wording.no_stratum_matches(survey, labels, strata["stratum"]))
    used = list(row_of.values())
    return SurveyArea("strata", strata["area_km2"][used], stratum, tuple(strata["stratum"][used]))
