"""The notes that the model methods share."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.common.text import format_percent, join_words
from crabwise.core.methods.recapture.captures import notes as shared
from crabwise.core.methods.recapture.captures.settings import TimeSettings
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.methods.recapture.models.study import Study
from crabwise.core.methods.recapture.models.wording import label_model
from crabwise.core.recapture.models.terms import FLAGS
from crabwise.core.recapture.open_support import (
    LEAST_RECAPTURES,
    count_recaptures,
    is_sparse_for_cjs,
)
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.linearised import Linearised

_WIDEST_INTERVAL = 0.6
# Another maximum within this much lnL fits about as well.
_RIVAL = 2.0
_MATERIAL_SHARE, _MATERIAL_WEIGHT, _WIDEST_RATIO = 0.1, 0.3, 4

NONE_SETTLED = NoteKind(
    "no-model-settled",
    "blocking",
    "The search for the estimates did not settle, so there are none. A simpler model, or more "
    "recaptures, would help.",
)
SURVIVAL_CONFOUNDED = NoteKind(
    "survival-confounded",
    "blocking",
    "These captures cannot tell survival from the chance of capture. That needs animals that "
    "were released at least two occasions before the last, and seen again.",
)
RATE_AT_BOUND = NoteKind(
    "rate-at-bound",
    "caution",
    "In the best model, {rates} comes out at 0 or 100 %, where its uncertainty cannot be worked "
    "out. The intervals are missing or too narrow.",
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
    "Fewer than {least} recaptures are too few to give a group its own {rate}.",
    noun="group",
)
BEST_UNSETTLED = NoteKind(
    "best-model-unsettled",
    "caution",
    "A model that seems to fit better than the others did not settle, and is left out of the "
    "estimates.",
)
RIVAL_MAXIMUM = NoteKind(
    "rival-maximum",
    "caution",
    "The best model has a second set of estimates that fits nearly as well as the one shown, so "
    "these data leave its rates in more doubt than the intervals say.",
)
UNTAGGED = NoteKind(
    "untagged-counted",
    "info",
    "{share} % of the catch had no tag. Each counts as a new animal, and as not released.",
)
UNTAGGED_PUT_BACK = NoteKind(
    "untagged-put-back",
    "caution",
    "{share} % of the catch went back without a tag before the last occasion, and may have been "
    "counted twice. If those are of a kind that you do not tag, filter them out.",
)
NUMBER_OPEN = NoteKind(
    "number-not-estimable",
    "blocking",
    "Under the models that fit these captures, the number that were never seen cannot be told, or "
    "has no upper limit. More recaptures would help.",
)
NUMBER_PARTLY_OPEN = NoteKind(
    "number-open-in-some-models",
    "caution",
    "Models with {share} % of the weight cannot tell how many were never seen, and are left out of "
    "the number. It may be further out than its interval says.",
)
NUMBER_VAGUE = NoteKind(
    "number-vague",
    "caution",
    "The upper limit of the number is over {times} times the lower, so it says little. More "
    "recaptures would narrow it.",
)
ALL_CAUGHT = NoteKind(
    "nearly-all-caught",
    "caution",
    "The number comes out no larger than the catch, and has no interval. Either nearly all were "
    "caught, or some animals are never caught and so are not counted.",
)
# What can be amiss with a model in the tables, which is named as they name it.
MODELS_SKIPPED = NoteKind(
    "models-skipped",
    "info",
    "Not fitted, for having more rates than the recaptures can bear.",
    noun="model",
)
MODELS_UNSETTLED = NoteKind(
    "models-unsettled",
    "info",
    "The search did not settle, so there are no intervals and no weight.",
    noun="model",
)
FALSE_MAXIMA = NoteKind(
    "false-maxima",
    "info",
    "Some starts of the search ended at a false maximum. The highest one found is shown.",
    noun="model",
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
MODELS_SEARCHED = NoteKind(
    "models-searched",
    "info",
    "The effects make {possible} models. Each rate's were compared in turn and the best of them "
    "combined, so that {fitted} were fitted.",
)


def model_notes(fitted: Fitted) -> Iterator[Note]:
    models, best = fitted.models, fitted.best.fit
    yield from fitted.study.variables.notes
    if not best.converged:
        yield NONE_SETTLED()
    elif any(each.delta < 0 for each in models.ranked):
        yield BEST_UNSETTLED()
    if any(best.log_likelihood - other < _RIVAL for other in best.false_maxima):
        yield RIVAL_MAXIMUM()
    if models.skipped:
        yield MODELS_SKIPPED(map(label_model, models.skipped))
    if (tried := len(models.ranked) + len(models.skipped)) < models.possible:
        yield MODELS_SEARCHED(possible=f"{models.possible:,}", fitted=tried)
    for each, outputs in zip(models.ranked, fitted.predictions.outputs, strict=True):
        faults = {
            MODELS_UNSETTLED: not each.fit.converged,
            FALSE_MAXIMA: bool(each.fit.false_maxima),
            RATES_CONFOUNDED: any(np.isnan(own.value).any() for own in outputs.values()),
            MODELS_AT_BOUND: each.fit.on_boundary and bool(_at_bound(outputs, list(outputs))),
            MODELS_UNRANKED: np.isnan(each.fit.aicc()),
        }
        yield from (kind([label_model(each.model)]) for kind, applies in faults.items() if applies)


def _at_bound(outputs: Mapping[str, Linearised], names: Sequence[str]) -> list[str]:
    """Those of these outputs that have a value at 0 or 1."""
    return [
        name for name in names if name in outputs and np.isin(outputs[name].value, (0, 1)).any()
    ]


def bound_notes(fitted: Fitted, *outputs: str) -> Iterator[Note]:
    """For those that the answer rests on."""
    at_bound = set(_at_bound(fitted.predictions.outputs[0], outputs))
    for name in outputs:
        means = [own.means for v, own in fitted.level_means[name].items() if v not in FLAGS]
        every = (fitted.means[name], *(means if name == outputs[0] else ()))
        if any(np.any(np.isnan(own.low) & ~np.isnan(own.value)) for own in every):
            at_bound.add(name)
    if at_bound and fitted.best.fit.converged:
        words = (
            "the chance of capture" if n == "capture" else n.replace("_", " ")
            for n in outputs
            if n in at_bound
        )
        yield RATE_AT_BOUND(rates=join_words(words, joint="or"))


def open_notes(fitted: Fitted, time: TimeSettings, further: Iterable[Note]) -> Iterator[Note]:
    """For the open models. The `further` notes are only given if survival can be estimated."""
    captures, data = fitted.study.captures, fitted.study.data
    if count_recaptures(captures) < LEAST_RECAPTURES:
        yield shared.too_few_recaptures(captures, data)
    elif math.isnan(fitted.means["survival"].value):
        yield SURVIVAL_CONFOUNDED()
    else:
        if is_sparse_for_cjs(captures):
            remedy = shared.offer_regrouping(data, time, lambda c: not is_sparse_for_cjs(c))
            yield shared.few_recaptures(captures, remedy)
        yield from further
        yield from survival_notes(fitted)


def survival_notes(fitted: Fitted) -> Iterator[Note]:
    survival = fitted.means["survival"]
    yield from bound_notes(fitted, "survival", "capture")
    if survival.high - survival.low > _WIDEST_INTERVAL:
        yield SURVIVAL_VAGUE()
    yield from thin_group_notes(fitted, "survival", "survival")
    yield from shared.time_unit_notes(fitted.study.captures)


def thin_group_notes(fitted: Fitted, output: str, noun: str) -> Iterator[Note]:
    asked = {
        name
        for rate, name in fitted.candidates.uses()
        if rate in fitted.family.outputs[output].rates
    }
    for variable in (v for v in fitted.predictions.profiles.labels if v in asked):
        enough = zip(fitted.levels(variable), fitted.has_recaptures_enough(variable), strict=True)
        if thin := [level for level, is_enough in enough if not is_enough]:
            yield THIN_GROUPS(thin, least=LEAST_RECAPTURES, rate=noun)


def untagged_notes(study: Study) -> Iterator[Note]:
    if (log := study.variables.log) and (untagged := log.total(~log.tagged).sum()):
        caught, put_back = log.total(~log.repeated).sum(), log.total(~log.tagged & ~log.removed)
        if (share := put_back[:-1].sum() / caught) > _MATERIAL_SHARE:
            yield UNTAGGED_PUT_BACK(share=format_percent(share))
        else:
            yield UNTAGGED(share=format_percent(untagged / caught))


def number_notes(
    fitted: Fitted, number: Estimate[float], by_model: Sequence[float]
) -> Iterator[Note]:
    """For a number of animals, and each ranked model's value of it."""
    weight = sum(
        m.weight for m, n in zip(fitted.models.ranked, by_model, strict=True) if np.isnan(n)
    )
    if math.isnan(number.value):
        yield NUMBER_OPEN()
        return
    if weight > _MATERIAL_WEIGHT:
        yield NUMBER_PARTLY_OPEN(share=format_percent(weight))
    if math.isnan(number.low):
        yield ALL_CAUGHT()
    elif number.high > _WIDEST_RATIO * number.low:
        yield NUMBER_VAGUE(times=_WIDEST_RATIO)
    yield from untagged_notes(fitted.study)
