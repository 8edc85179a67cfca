"""Trawl surveys. The names in `__all__` are public; the modules below this one are not."""

from crabwise.core.trawl.swept_area import SurveyEstimate, estimate_biomass

__all__ = ["SurveyEstimate", "estimate_biomass"]
