"""The fields that the tab's tables share, and the rows of a table by haul."""

from collections.abc import Mapping

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.trawl.survey import TrawlSurvey

SURVEY = Field("survey", "Survey", "text", optional=True)
AREA = Field("area_km2", "Area", "animals", "km²")
BIOMASS, BIOMASS_LOW, BIOMASS_HIGH = with_interval(
    Field("biomass_t", "Biomass", unit="t"), "", "_t"
)
BIOMASS_SE = standard_error(BIOMASS, "se_t")
BIOMASS_FIELDS = (BIOMASS, BIOMASS_LOW, BIOMASS_HIGH, BIOMASS_SE)


def haul_table_spec(caption: str, *fields: Field) -> TableSpec:
    about = (SURVEY, Field("haul", "Haul", "text"), Field("in_mean", "In the mean", "text"))
    return TableSpec("hauls", "By haul", (*about, *fields), key=("survey", "haul"), caption=caption)


def haul_table(spec: TableSpec, series: SurveySeries, columns: Mapping[str, Floats]) -> Table:
    """From a value for each haul of the sheet, put in the order of the surveys."""
    by_haul = {"haul": series.hauls.names("haul"), **columns}
    blocks = [
        {"survey": survey.name or None, "in_mean": _haul_status(survey)}
        | {name: values[survey.rows] for name, values in by_haul.items()}
        for survey in series.surveys
    ]
    return spec.from_blocks(blocks)


def _haul_status(survey: TrawlSurvey) -> Array:
    """For each haul, "yes" if it enters the mean, or else why not."""
    status = np.full(len(survey.rows), "yes", object)
    status[survey.area.stratum < 0] = "no stratum" if survey.area.source == "strata" else "outside"
    status[survey.catches.hauls.is_edge[survey.rows]] = "edge haul"
    status[np.isnan(survey.catches.whole_kg[survey.rows])] = "no catch entered"
    return status
