"""From the captures and the settings of `cjs` to its fitted models."""

from itertools import product

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.cjs.settings import CjsSettings
from crabwise.core.recapture.cjs.model import Structure
from crabwise.core.recapture.cjs.model_set import MOST_PARAMETERS, ModelSet, fit_model_set
from crabwise.core.recapture.histories import Captures


def fit_models(captures: Captures, settings: CjsSettings) -> Steps[ModelSet]:
    possible: list[Structure] = ["constant", "time"]
    if len(captures.groups) > 1:
        possible += ["group", "both"]
    phi, p = (
        [s for s in possible if chosen in (s, "all")] for chosen in (settings.phi, settings.p)
    )
    if not (phi and p):
        raise InputError(
            "A model by group needs two groups or more. Choose the column that holds them."
        )
    models = yield from fit_model_set(captures, product(phi, p), settings.c_hat)
    if not models.ranked:
        raise InputError(
            f"That model has over {MOST_PARAMETERS} parameters. Use fewer occasions or groups."
        )
    return models
