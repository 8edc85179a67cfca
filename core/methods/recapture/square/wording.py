"""The headline of `square`, and the estimates that it gives."""

import numpy as np

from crabwise.core.analysis.headlines import compare_groups, format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import count_of, format_exact
from crabwise.core.methods.recapture.square.inputs import SquareResults
from crabwise.core.methods.shared.group_names import name_group
from crabwise.core.stats.estimate import Estimate

BLANK_LABEL, ALL_PLOTS = "(blank)", "All plots"


def pool_names(results: SquareResults, *, quoted: bool = False) -> list[str]:
    filled = ([label or BLANK_LABEL for label in labels] for labels in results.pool_labels)
    return [
        (name_group(results.pool_by, labels) if quoted else ", ".join(labels)) or ALL_PLOTS
        for labels in filled
    ]


def _rates(results: SquareResults, names: list[str]) -> dict[Field, dict[str, Estimate[float]]]:
    """Of the pools that can tell death from leaving."""
    pooled, hours = results.by_pool.posterior, format_exact(results.pools[0].hours)
    rates = {
        Field("mortality", f"Mortality in {hours} h", "share"): pooled.mortality,
        Field("emigration", f"Emigration in {hours} h", "share"): pooled.emigration,
    }
    separable = np.flatnonzero(results.by_pool.separable).tolist()
    return {field: {names[at]: rate.at(at) for at in separable} for field, rate in rates.items()}


def key_estimates(results: SquareResults) -> list[KeyEstimate]:
    names = pool_names(results) if len(results.pools) > 1 else [""]
    return [
        KeyEstimate(field, estimate, name)
        for field, estimates in _rates(results, names).items()
        for name, estimate in estimates.items()
    ]


def subject(results: SquareResults) -> list[str]:
    """The treatment, if all the plots had the same one."""
    is_named = len(results.pools) == 1 and any(results.pool_labels[0])
    return pool_names(results, quoted=True) if is_named else []


def answer(results: SquareResults) -> str:
    if len(results.pools) > 1:
        rates = _rates(results, pool_names(results, quoted=True))
        return " ".join(compare_groups(*rate) for rate in rates.items())
    pooled, share = results.by_pool.posterior, Field("", "", "share")
    died = format_quantity(share, pooled.mortality.at(0))
    left = format_quantity(share, pooled.emigration.at(0), brief=True)
    hours, plots = format_exact(results.pools[0].hours), count_of(len(results.plots), "plot")
    return (
        f"In {hours} h, {died} died, and {left} of the survivors left their square, judging from "
        f"{plots}."
    )
