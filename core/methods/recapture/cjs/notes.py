"""The notes of `cjs`."""

import math
from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer
from crabwise.core.methods.recapture.captures import notes as shared
from crabwise.core.methods.recapture.cjs.settings import CjsSettings
from crabwise.core.recapture.cjs.goodness import GoodnessOfFit
from crabwise.core.recapture.cjs.means import MeanRates
from crabwise.core.recapture.cjs.model_set import ModelSet
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.open_support import (
    LEAST_RECAPTURES,
    count_recaptures,
    is_sparse_for_cjs,
    supported_groups,
)

# Above this, wider intervals do not make up for the misfit (Lebreton and others 1992).
_MOST_C_HAT = 3
_WIDEST_INTERVAL = 0.6

SURVIVAL_CONFOUNDED = NoteKind(
    "survival-confounded",
    "blocking",
    "These captures cannot tell survival from the chance of capture. That needs animals that "
    "were released at least two occasions before the last, and seen again.",
)
RATE_AT_BOUND = NoteKind(
    "rate-at-bound",
    "caution",
    "In the best model, survival or the chance of capture comes out at 0 or 100 %, where its "
    "uncertainty cannot be worked out. The intervals are missing or too narrow.",
)
SURVIVAL_VAGUE = NoteKind(
    "survival-vague",
    "caution",
    "The interval of survival spans most of what is possible, so the estimate says little. More "
    "recaptures, over a longer time, would narrow it.",
)
THIN_GROUPS = NoteKind(
    "thin-groups",
    "caution",
    "Fewer than {least} recaptures are too few to give a group its own survival.",
    noun="group",
)
BEST_UNSETTLED = NoteKind(
    "best-model-unsettled",
    "caution",
    "The search for the best model's estimates did not settle, so they are not dependable.",
)
_MODEL_IN_DOUBT = (
    "The animals are far from behaving alike (ĉ = {c_hat:.2f}), so the model itself is in doubt. "
    "Groups, such as sexes or sizes, may account for it."
)
FIT_UNTESTED = NoteKind(
    "fit-untested", "info", "There are too few recaptures to test the fit, or to estimate ĉ."
)
# What can be amiss with a model in the tables, which is named as they name it.
MODELS_SKIPPED = NoteKind(
    "models-skipped",
    "info",
    "Not fitted, for having more rates than the recaptures can bear.",
    noun="model",
)
MODELS_UNSETTLED = NoteKind(
    "models-unsettled", "info", "The search did not settle, so the figures are rough.", noun="model"
)
RATES_CONFOUNDED = NoteKind(
    "rates-confounded",
    "info",
    "Rates that cannot be told apart, such as the last survival and capture, are left blank.",
    noun="model",
)
MODELS_AT_BOUND = NoteKind(
    "models-at-bound", "info", "A rate comes out at 0 or 1, and has no interval.", noun="model"
)
MODELS_UNRANKED = NoteKind(
    "models-unranked", "info", "Too few animals were released to give an AICc.", noun="model"
)


def notes(
    data: SheetData,
    settings: CjsSettings,
    captures: Captures,
    models: ModelSet,
    means: MeanRates,
    goodness: GoodnessOfFit,
) -> Iterator[Note]:
    if count_recaptures(captures) < LEAST_RECAPTURES:
        yield shared.too_few_recaptures(captures, data)
        return
    if math.isnan(means.survival.value):
        yield SURVIVAL_CONFOUNDED()
        return
    if is_sparse_for_cjs(captures):
        remedy = shared.offer_regrouping(data, settings.time, lambda c: not is_sparse_for_cjs(c))
        yield shared.few_recaptures(captures, remedy)
    yield from _fit_notes(goodness, settings.c_hat)
    best = models.ranked[0].fit
    if best.on_boundary or means.lacks_interval:
        yield RATE_AT_BOUND()
    if means.survival.high - means.survival.low > _WIDEST_INTERVAL:
        yield SURVIVAL_VAGUE()
    if not best.converged:
        yield BEST_UNSETTLED()
    thin = np.array(captures.groups)[~supported_groups(captures)]
    if len(thin) and settings.phi not in ("constant", "time"):
        yield THIN_GROUPS(thin, least=LEAST_RECAPTURES)
    yield from shared.time_unit_notes(captures)
    yield from _model_notes(models)


def _fit_notes(goodness: GoodnessOfFit, c_hat_in_use: float) -> Iterator[Note]:
    yield from shared.behaviour_notes(goodness)
    c_hat = goodness.c_hat
    if not goodness.total.df:
        yield FIT_UNTESTED()
    elif goodness.is_poor and c_hat > _MOST_C_HAT:
        yield shared.POOR_FIT.worded(_MODEL_IN_DOUBT.format(c_hat=c_hat))
    elif goodness.is_poor and c_hat_in_use < 0.9 * c_hat:
        offer = Offer(f"Widen the intervals by ĉ = {c_hat:.2f}", {"c_hat": round(c_hat, 2)})
        yield shared.POOR_FIT((), offer, c_hat=c_hat)


def _model_notes(models: ModelSet) -> Iterator[Note]:
    if models.skipped:
        yield MODELS_SKIPPED(model.name for model in models.skipped)
    for each in models.ranked:
        faults = {
            MODELS_UNSETTLED: not each.fit.converged,
            RATES_CONFOUNDED: np.isnan(each.fit.coefficients).any(),
            MODELS_AT_BOUND: each.fit.on_boundary,
            MODELS_UNRANKED: np.isnan(each.fit.aicc()),
        }
        yield from (kind([each.model.name]) for kind, applies in faults.items() if applies)
