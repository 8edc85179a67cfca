"""The sheet of `compare`: any table, or the plots from `square` with their counts."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, SheetSpec
from crabwise.core.analysis.table import Table
from crabwise.core.methods.recapture.square.settings import SquareSettings
from crabwise.core.methods.recapture.square.sheets import FROM_HOME
from crabwise.core.methods.recapture.square.tables import PLOTS
from crabwise.core.methods.shared.columns import ANY_TABLE
from crabwise.core.recapture.square.summary import RATE_FORMULAS

_FIELDS = {field.name: field for field in PLOTS.fields}
_ESTIMATE_PREFIXES = (*RATE_FORMULAS, "diffusion", "emigrants", "benthic", "jackson", "p_mortality")
# The columns of `square` that come from a plot's own posterior or from too few animals.
PLOT_ESTIMATE_HEADERS = {
    text.casefold()
    for name, field in _FIELDS.items()
    if name.startswith(_ESTIMATE_PREFIXES) and name != "loss_per_m2"
    for text in (name, field.header)
}
SHARE_HEADERS = {
    text.casefold()
    for name, field in _FIELDS.items()
    if field.form == "share"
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
    columns=(*FROM_HOME.columns, *map(_rate_column, RATE_FORMULAS)),
    guide="Under “Did they die or leave?”, choose “Use in…” beside the table of plots to "
    "fill this sheet.",
)


def _suggest(table: Table, source: Mapping[str, Any]) -> dict[str, Any]:
    """For plots from `square`, the paper's whole analysis."""
    if not {"stayed", *_PAPERS_RESPONSES} <= set(table.columns):
        return {}
    extras = [field for field in table.fields if field.name not in _FIELDS]
    labels = [
        f.header for f in extras if not f.numeric and 1 < len(set(table.columns[f.name])) <= 6
    ]
    factors = (list(SquareSettings(source).pool_by) or labels)[:3]
    return {
        "response": [
            _FIELDS[name].header
            for name in _PAPERS_RESPONSES
            if not np.isnan(table.columns[name]).all()
        ],
        "factors": factors,
        "covariates": [f.header for f in extras if f.numeric and f.header not in factors][:8],
        "drop_covariates": "yes",
    }


DATA = SheetSpec(
    "data",
    "Data",
    "Enter a row for each plot or animal, with its treatment and what you measured. Add "
    "columns for more of either, and choose them in the settings. Or send a result here with "
    "“Use in…”.",
    (ANY_TABLE, SQUARE),
    accepts=("*",),
    suggest=_suggest,
    unused=("unmarked", "planktonic"),
)
