"""From a study's sheets to its surveys, each with its hauls and its area."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.common.text import natural_sort_key
from crabwise.core.geo.earth import middle_longitude, unwrap_longitudes
from crabwise.core.geo.shapes import shift_longitudes
from crabwise.core.methods.trawl import wording
from crabwise.core.methods.trawl.catch_inputs import read_catches
from crabwise.core.methods.trawl.settings import SurveySettings
from crabwise.core.stats.groups import group_rows
from crabwise.core.trawl.catches import TrawlCatches
from crabwise.core.trawl.survey import TrawlSurvey
from crabwise.core.trawl.survey_area import SurveyArea, outline_area, trace_stock, unstratified_area


@dataclass(frozen=True, eq=False)
class SurveySeries:
    hauls: SheetData
    settings: SurveySettings
    catches: TrawlCatches
    # In the order of their names, so that the latest is last.
    surveys: list[TrawlSurvey]
    warnings: list[str]

    @property
    def has_area(self) -> bool:
        return any(survey.area.source for survey in self.surveys)

    def density(self, amounts: Floats) -> Floats:
        """Each haul's amount per km², allowing for catchability."""
        return amounts / self.catches.hauls.swept_km2 / self.settings.catchability


def read_surveys(sheets: Mapping[str, SheetData], settings: SurveySettings) -> Steps[SurveySeries]:
    hauls, strata = sheets["hauls"], sheets["strata"]
    catches, catch_warnings = read_catches(hauls, sheets["specimens"], settings)
    corners = [corner[0] for patch in settings.outline for corner in patch[0]]
    middle = middle_longitude(np.append(hauls["longitude"], corners))
    points = np.column_stack([unwrap_longitudes(hauls["longitude"], middle), hauls["latitude"]])
    drawn, options = shift_longitudes(settings.outline, middle), settings.outline_options

    def read_survey(group: tuple[tuple[str, ...], Ints]) -> TrawlSurvey:
        (name,), rows = group
        positions, catch = points[rows], catches.whole_kg[rows]
        if len(strata):
            area = _read_strata(name, hauls["stratum"][rows], strata)
        elif not settings.area_km2 and (
            drawn or trace_stock(positions, catch, options)[0].is_possible
        ):
            area = outline_area(positions, catch, drawn, options)
        else:
            area = unstratified_area(settings.area_km2, len(rows))
        return TrawlSurvey(name, catches, rows, positions, area, settings.swept_area_options)

    groups = group_rows([hauls["survey"]], len(hauls))
    in_order = sorted(groups.items(), key=lambda group: natural_sort_key(group[0][0]))
    surveys = yield from map_steps(read_survey, in_order)
    warnings = [
        *wording.design_warnings(surveys, hauls, len(strata) > 0, settings),
        *catch_warnings,
    ]
    for survey in surveys[::-1]:
        warnings += wording.survey_warnings(survey, hauls["stratum"][survey.rows])
    return SurveySeries(hauls, settings, catches, surveys, warnings)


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
