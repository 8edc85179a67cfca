"""What is analysed for each response that the user chose."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, name_items, quote
from crabwise.core.methods.recapture.compare.scores import scores_of
from crabwise.core.methods.recapture.compare.sheet import RATES, SHRUNKEN, SQUARE
from crabwise.core.methods.recapture.square.plots import Plots, plots_from
from crabwise.core.recapture.square.posterior import peak

TRANSFORMS: dict[str, tuple[str, Callable[[Floats], Floats]]] = {
    "none": ("None", lambda y: y),
    "log": ("Natural log", np.log),
    "log10": ("Log to base 10", np.log10),
    "log1p": ("Log of (1 + value)", np.log1p),
    "sqrt": ("Square root", np.sqrt),
    "arcsine": ("Arcsine square root", lambda y: np.arcsin(np.sqrt(y))),
}
# For a sheet that does not say. Only their ratios between plots matter.
_CONDITIONS = {"hours": 6.0, "side_m": 0.5, "efficiency": 1.0}


@dataclass(frozen=True, eq=False)
class Response:
    name: str
    # As measured, and as analysed. NaN drops a row.
    values: Floats
    analysed: Floats
    # Where the likelihoods are used: each plot's sampling variance, and the pooled estimate with
    # its interval, for some rows and what each plot's counts are worth.
    variances: Floats | None = None
    pooled: Callable[[Ints, Floats], Floats] | None = None


def responses_of(
    data: SheetData, settings: Mapping[str, Any], warnings: list[str]
) -> list[Response]:
    chosen = dict(data.chosen["response"])
    if not chosen and "value" in data.headers:
        chosen = {data.headers["value"]: data["value"]}
    if not chosen:
        raise InputError("Choose the response: the column that holds what you measured.")
    roles = {header: name for name, header in data.headers.items() if name in RATES}
    plots = plots_from(data, _CONDITIONS) if data.layout == SQUARE.name else None
    approach = settings["estimates"] if plots and roles.keys() & chosen.keys() else "means"
    scores = scores_of(plots) if plots and approach == "pooled" else None
    peaks = _peaks(plots) if plots and approach == "peaks" else None
    responses, one_by_one = [], []
    for header, values in chosen.items():
        if scores and header in roles:
            working, variances = scores.of(RATES[roles[header]])
            responses.append(
                Response(header, working, working, variances, partial(scores.pooled, roles[header]))
            )
            continue
        if peaks is not None and header in roles:
            values = RATES[roles[header]](*peaks)
        responses.append(
            Response(header, values, _transformed(header, values, data, settings["transform"]))
        )
        if header in roles or header.casefold() in SHRUNKEN:
            one_by_one.append(header)
    if scores and settings["transform"] != "none":
        warnings.append("Responses that are tested from the likelihoods are not transformed.")
    released = (
        data["released"]
        if plots
        else next((v for h, v in data.extras.items() if h.casefold() == "released"), None)
    )
    if one_by_one and released is not None:
        estimate = (
            "the peak of the paper's grid"
            if peaks is not None
            else "its own estimate, as it stands in the sheet"
        )
        warnings.append(f"{join_words(map(quote, one_by_one))}: each plot counts by {estimate}.")
        if len(set(released.tolist())) > 1:
            warnings.append(
                "The number released differs between plots, and an estimate from fewer animals "
                "is more biased. "
                "A test of single plots' estimates often finds a density effect that is not there. "
                "Test from the pooled likelihoods instead."
            )
    return responses


def _peaks(plots: Plots) -> Floats:
    """Mortality and emigration as the paper estimated them; NaN where there is no peak."""
    found = [
        peak(plots.evidence(at)) if plots.home[at].any() else (np.nan, np.nan)
        for at in range(len(plots))
    ]
    survival, emigration = np.array(found).T
    return np.array([1 - survival, emigration])


def _transformed(header: str, values: Floats, data: SheetData, transform: str) -> Floats:
    label, function = TRANSFORMS[transform]
    with np.errstate(all="ignore"):
        changed = function(values)
    if (bad := ~np.isfinite(changed) & ~np.isnan(values)).any():
        raise InputError(
            f"{name_items('Row', data.row_numbers[bad])}, {header}: the {label.lower()} cannot be "
            "taken. Choose another transform."
        )
    return changed
