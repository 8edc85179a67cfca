"""The settings of `biomass`."""

from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.trawl.settings import SurveyMapSettings, SurveySettings


class BiomassSettings(Settings):
    survey = Include(SurveySettings)
    maps = Include(SurveyMapSettings)
