"""The headline of `eggs`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.common.text import format_percent
from crabwise.core.methods.trawl.eggs.inputs import SurveyReproduction
from crabwise.core.methods.trawl.eggs.tables import BERRIED_SHARE, EGG_TOTAL, MATURITY
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.wording import compare_surveys, format_total, name_latest


def answer(series: SurveySeries, standing: Sequence[SurveyReproduction]) -> str:
    """The latest of the surveys that have support, and then how they compare."""
    if not standing:
        return ""
    totals = {each.survey.name: each.production.eggs for each in standing}
    return " ".join([*_findings(series, standing[-1]), compare_surveys(EGG_TOTAL, totals)]).strip()


def _findings(series: SurveySeries, latest: SurveyReproduction) -> Iterator[str]:
    eggs = format_total(EGG_TOTAL, latest.production.eggs)
    names = [each.name for each in series.surveys]
    if len(names) == 1:
        yield f"The stock carries {eggs}."
    else:
        yield f"In {name_latest(latest.survey.name, names)}, the stock carried {eggs}."
    share = latest.production.berried_share
    if not np.isnan(share.low):
        yield f"Of the females, {format_quantity(BERRIED_SHARE, share, brief=True)} are berried."
    elif not np.isnan(share.value):
        yield f"Of the females caught, {format_percent(share.value)} % are berried."
    if l50 := latest.supported_l50:
        yield f"Half are mature at {format_quantity(MATURITY, l50, brief=True)}."
