"""The values and tables of `tag-returns`."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.methods.recapture.models.model_tables import models_spec
from crabwise.core.methods.recapture.models.study import Study
from crabwise.core.methods.recapture.tag_returns.fits import Harvest
from crabwise.core.methods.recapture.tag_returns.settings import WORDS
from crabwise.core.recapture.models.returns import ReturnTable
from crabwise.core.stats.estimate import Estimate

_TAKEN = Field("exploitation", "Share taken", "share", help="The exploitation rate.")
_FISHING, _NATURAL = (Field(n, WORDS.labels[n]) for n in ("fishing_mortality", "natural_mortality"))
_SURVIVAL = Field("survival", "Survival", "share")
CORRECTED = Field(
    "corrected_natural_mortality", "Natural mortality without shedding", unit="a year"
)
_RATES = (_TAKEN, _FISHING, _NATURAL, _SURVIVAL)
_WITH_ERRORS = tuple(own for rate in _RATES for own in (*with_interval(rate), standard_error(rate)))
VALUES = (*_WITH_ERRORS, *with_interval(CORRECTED))
MODELS = models_spec(WORDS)
YEARS = TableSpec(
    "years",
    "In each year",
    (
        Field("year", "Year", "exact"),
        *(replace(own, hidden=own.part == "se") for own in _WITH_ERRORS),
    ),
    key=("year",),
    caption="The share of the animals that fishers took in each year, and the yearly rates of "
    "fishing and natural mortality.",
    report_fields=("year", *(rate.name for rate in _RATES[:3])),
)
REPORTING = TableSpec(
    "reporting",
    "If more or fewer tags are reported",
    (
        Field(
            "reporting", "Kept and reported", "share", help="The share reported × the share kept."
        ),
        *with_interval(_FISHING),
        *with_interval(_NATURAL),
    ),
    key=("reporting",),
    caption="Mean yearly fishing and natural mortality under the best model, at each chance that a "
    "tag is kept and reported.",
)
RETURNS = TableSpec(
    "returns",
    "Returns, seen and expected",
    (
        Field("released_in", "Released in", "exact"),
        Field("released", "Released", "exact"),
        Field("year", "Back in", "exact"),
        Field("returned", "Returned", "exact"),
        Field("expected", "Expected", "animals", help="By the best model.", optional=True),
    ),
    key=("released_in", "year"),
    caption="The tags of each year's release that came back in each year.",
)


def values(harvest: Harvest) -> dict[str, Any]:
    return {**harvest.fitted.means, CORRECTED.name: harvest.without_shedding}


def returns_table(study: Study, table: ReturnTable) -> Table:
    assert study.years is not None
    cohort, year = np.nonzero(np.triu(table.released[:, None] > 0 * table.observed))
    return RETURNS.from_columns(
        {
            "released_in": study.years[cohort],
            "released": table.released[cohort],
            "year": study.years[year],
            "returned": table.observed[cohort, year],
            "expected": table.expected[cohort, year],
        }
    )


def _by_year(harvest: Harvest, name: str) -> Estimate[Any]:
    predictions = harvest.fitted.predictions
    profiles = predictions.profiles
    years = np.eye(len(harvest.table.released))[:, :, None]
    is_out = np.arange(len(years))[:, None] >= profiles.earliest
    return predictions.means(name, years * is_out * profiles.weights * profiles.is_plain())


def tables(harvest: Harvest) -> list[Table]:
    years = harvest.fitted.study.years
    assert years is not None
    rates = {rate.name: _by_year(harvest, rate.name) for rate in _RATES}
    return [
        YEARS.from_columns({"year": years[:-1], **rates}, note="Averaged over the models."),
        REPORTING.from_columns({"reporting": harvest.chances, **harvest.by_chance}),
    ]
