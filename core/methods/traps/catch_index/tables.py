"""The values and tables of `catch-index`."""

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.traps.catch_index.inputs import IndexData
from crabwise.core.stats.estimate import Estimate
from crabwise.core.tagging.catch_index import CatchModel, exponentiate

INDEX_FIELD = Field("index", "Index", help="The standardised catch, over its geometric mean.")
CHANGE = Field("change", "Last-to-first index ratio")
RATIO = Field(
    "ratio",
    "Catch ratio",
    help="Against the baseline, for each further unit, or for twice the soak.",
)
_ESTIMATE = Field("estimate", "Coefficient", "measure", help="On the scale of ln catch.")
_DF = Field("df", "df", help="The degrees of freedom of the interval, which few replicates lower.")

VALUES = (
    *with_interval(CHANGE),
    Field("theta", "θ", "measure", help="The variance is μ + μ²/θ. It is blank for the Poisson."),
    Field("log_likelihood", "Log-likelihood", "score"),
    Field("hauls", "Hauls", "exact"),
    Field("clusters", "Replicates", "exact", help="The site-days, days or hauls."),
)
INDEX = TableSpec(
    "index",
    "Index",
    (
        Field("period", "Period", "text"),
        *with_interval(INDEX_FIELD, ""),
        Field("raw_index", "Raw index", help="The catch per trap, over its geometric mean."),
        Field("raw_mean", "Catch per trap"),
        Field("catch", "Catch", "exact"),
        Field("hauls", "Hauls", "exact"),
        Field("clusters", "Replicates", "exact", help="The site-days, days or hauls."),
        _DF,
    ),
    key=("period",),
    caption="The standardised index in each period, beside the raw catch per trap on the same "
    "scale. Each has a geometric mean of 1.",
    report_fields=("period", "index", "raw_index", "raw_mean", "hauls"),
)
COEFFICIENTS = TableSpec(
    "coefficients",
    "Coefficients",
    (
        Field("term", "Term", "text"),
        Field("level", "Level", "text", optional=True),
        Field("baseline", "Against", "text", optional=True),
        *with_interval(RATIO),
        *with_interval(_ESTIMATE, ""),
        standard_error(_ESTIMATE, "se"),
        Field("se_unclustered", "SE, unclustered", "measure", help="If hauls were independent."),
        _DF,
    ),
    key=("term", "level"),
    caption="The model's coefficients, on the scale of ln catch, and the ratios of catches that "
    "they give: against a factor's baseline, for each unit of a covariate, or for twice the soak.",
    report_fields=("term", "level", "baseline", "ratio", "estimate"),
)


def values(model: CatchModel) -> dict[str, object]:
    records = model.records
    return {
        "change": model.periods and model.periods.change,
        "theta": model.fit.theta,
        "log_likelihood": model.fit.log_likelihood,
        "hauls": len(records.catch),
        "clusters": len(np.unique(records.cluster)),
    }


def index_table(model: CatchModel) -> Table:
    if (periods := model.periods) is None:
        return INDEX.from_rows([])
    labels = model.records.factors[model.records.period].levels
    return INDEX.from_columns({"period": labels, **vars(periods)})


def catch_ratios(data: IndexData, model: CatchModel) -> Estimate[Floats]:
    """For each term. That of soak is for a doubling, and the intercept has none."""
    steps = {data.soak_term: np.log(2), "": np.nan}
    units = np.array([steps.get(term.variable, 1) for term in model.terms])
    return exponentiate(model.effects.estimate.scaled(units))


def coefficients_table(data: IndexData, model: CatchModel) -> Table:
    effects, terms = model.effects, model.terms
    return COEFFICIENTS.from_columns(
        {
            "term": [term.variable or "intercept" for term in terms],
            "level": [term.level or None for term in terms],
            "baseline": [term.baseline or None for term in terms],
            "ratio": catch_ratios(data, model),
            "estimate": effects.estimate,
            "se_unclustered": effects.plain_se,
            "df": effects.df,
        }
    )
