"""From the sheet of old reports to their estimates."""

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.biomass import SurveyBiomass, summarise_report


def read_reports(reports: SheetData) -> list[SurveyBiomass]:
    tonnes = Estimate(reports["biomass_t"], reports["se_t"], reports["low_t"], reports["high_t"])
    return [
        summarise_report(name, tonnes.at(at), reports["error_percent"][at], reports["area_km2"][at])
        for at, name in enumerate(reports.names("survey"))
    ]
