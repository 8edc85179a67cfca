"""The sheet of `compare`: any table, or the plots from `square` with their counts."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, SheetSpec
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.methods.recapture.square.sheet import FROM_HOME
from crabwise.core.methods.recapture.square.tables import PLOTS
from crabwise.core.methods.shared.columns import ANY_TABLE
from crabwise.core.recapture.square.movement import chances, sigma_for_emigration

# The responses that can be tested from the likelihoods, as functions of mortality and emigration.
RATES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "mortality": lambda M, e: M,
    "emigration": lambda M, e: e,
    "survival": lambda M, e: 1 - M,
    "loss": lambda M, e: M + e - M * e,
    "mortality_share": lambda M, e: safe_divide(M, M + e),
    "emigration_share": lambda M, e: safe_divide(e, M + e),
    "mortality_contribution": lambda M, e: safe_divide(M, M + e - M * e),
    "emigration_contribution": lambda M, e: safe_divide(e, M + e - M * e),
    "emigration_plot": lambda M, e: 1 - chances(sigma_for_emigration(e)).anywhere,
}
_FIELDS = {field.name: field for field in PLOTS.fields}
# The other columns of `square` that come from a plot's own posterior or from too few animals.
SHRUNKEN = {
    text.casefold()
    for name, field in _FIELDS.items()
    if name.startswith((*RATES, "diffusion", "emigrants", "benthic", "jackson", "p_mortality"))
    and name != "loss_per_m2"
    for text in (name, field.header)
}
_PAPERS_RESPONSES = (
    "observed_loss_plot",
    "loss_per_m2",
    "colonisation_per_m2",
    "mortality",
    "emigration",
    "mortality_contribution",
    "emigration_contribution",
    "mortality_share",
)


def _rate_column(name: str) -> ColumnSpec:
    return ColumnSpec(
        name, _FIELDS[name].label, "number", _FIELDS[name].help, need="optional", usual=(0, 1)
    )


SQUARE = replace(
    FROM_HOME,
    name="square",
    label="Plots of four squares",
    columns=(*FROM_HOME.columns, *map(_rate_column, RATES)),
    guide="Under “Did they die or leave?”, choose “Use in…” beside the table of plots to "
    "fill this sheet.",
)


def _suggest(table: Table, source: Mapping[str, Any]) -> dict[str, Any]:
    """For plots from `square`, the paper's whole analysis."""
    if not {"stayed", *_PAPERS_RESPONSES} <= set(table.columns):
        return {}
    own = [field for field in table.fields if field.name not in _FIELDS]
    labels = [f.header for f in own if not f.numeric and 1 < len(set(table.columns[f.name])) <= 6]
    factors = (list(source["pool_by"]) or labels)[:3]
    return {
        "response": [
            _FIELDS[name].header
            for name in _PAPERS_RESPONSES
            if not np.isnan(table.columns[name]).all()
        ],
        "factors": factors,
        "covariates": [f.header for f in own if f.numeric and f.header not in factors][:8],
        "drop_covariates": "yes",
    }


DATA = SheetSpec(
    "data",
    "Data",
    "Enter a row for each plot or animal, with its treatment and what you measured. Add "
    "columns for "
    "more of either, and choose them in the settings. Or send a result here with “Use in…”.",
    (ANY_TABLE, SQUARE),
    accepts=("*",),
    suggest=_suggest,
)
