"""What a report's Methods say of `catch-index`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    Detail,
    ProseContext,
    format_count_of,
    format_value,
)
from crabwise.core.common.text import count_of, join_words
from crabwise.core.methods.shared.capture_log.prose import describe_sampling
from crabwise.core.methods.traps.catch_index.hauls import read_haul_table
from crabwise.core.methods.traps.catch_index.inputs import IndexData
from crabwise.core.methods.traps.catch_index.settings import CatchIndexSettings
from crabwise.core.tagging.catch_index import CatchModel

AIM = "We set out to standardise the catch with a generalised linear model."
REFERENCES = (
    "Bell RM, McCaffrey DF (2002) Bias reduction in standard errors for linear regression with "
    "multi-stage samples. Survey Methodology 28: 169–181.",
    "Maunder MN, Punt AE (2004) Standardizing catch and effort data: a review of recent "
    "approaches. Fisheries Research 70: 141–159.",
    "Venables WN, Ripley BD (2002) Modern Applied Statistics with S, 4th edition. Springer, New "
    "York.",
)
_CLUSTERS = {
    "site-day": "The hauls at one site on one day formed a cluster, since they shared its tide and "
    "weather.",
    "day": "The hauls of one day formed a cluster, since they shared its tide and weather.",
    "haul": "No dates were recorded, so each haul was a cluster of its own.",
}


def describe_data(inputs: Inputs[CatchIndexSettings], context: ProseContext) -> Iterator[str]:
    table = read_haul_table(inputs.sheets)
    counted = ~np.isnan(table.catch)
    if (dated := counted & ~np.isnan(table.date)).any():
        yield describe_sampling(table.date[dated], table.site[dated], context)
    hauls = format_count_of(counted.sum(), "haul")
    yield f"The catch was {context.count(table.catch[counted].sum())} in {hauls}."
    if table.sheet == "captures":
        yield "Effort came from the log itself, so an empty trap counted only if it was recorded."


def describe_procedure(data: IndexData, model: CatchModel, _context: ProseContext) -> Iterator[str]:
    records = data.records
    yield (
        "We modelled the catch of each haul as negative binomial, with a log link and variance "
        "μ + μ²/θ, by maximum likelihood (Venables and Ripley 2002)."
    )
    if factors := [data.name_of(name) for name in records.factors]:
        yield f"The model had an effect for each level of {join_words(factors, 12)}."
    slopes = [
        "the logarithm of soak time" if name == data.soak_term else name
        for name in records.variables
        if name not in records.factors
    ]
    if slopes:
        yield f"It was linear in {join_words(slopes, 12)}."
    if data.soak == "offset":
        yield "The logarithm of soak time was an offset, which takes catch to be in step with it."
    if (records.traps != 1).any():
        yield "The logarithm of the number of traps was an offset."
    if lost := int(np.sum(~data.used & ~np.isnan(data.table.catch))):
        yield Detail(f"We left out {count_of(lost, 'haul')} that lacked one of these values.")
    if np.isinf(model.fit.theta):
        yield "Catches were not overdispersed, so the model reduced to the Poisson."
    else:
        yield Detail(f"The estimate of θ was {format_value(model.fit.theta, 3)}.")
    if model.empty_levels:
        yield "A level that caught nothing had no finite effect, and was left out of the fit."
    if model.periods:
        yield Definition(
            "The index was the exponential of each period's effect less the mean of those effects "
            "(Maunder and Punt 2004). We compared it with the raw catch per trap, divided by its "
            "geometric mean over the same periods."
        )
    yield (
        "The 95 % confidence intervals used cluster-robust standard errors, with the small-sample "
        "correction and degrees of freedom of Bell and McCaffrey (2002), and were never narrower "
        "than those for independent hauls."
    )
    yield _CLUSTERS[data.cluster_noun]
    yield "The model assumes that each effect multiplies the catch alike, whatever the others are."
    if model.periods:
        yield (
            "The index follows abundance only if nothing else that changes catchability differed "
            "among the periods."
        )
