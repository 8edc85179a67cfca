"""The answer of `tag-loss`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.common.text import count_of, format_percent
from crabwise.core.methods.recapture.tag_loss.fits import LossStudy
from crabwise.core.methods.recapture.tag_loss.tables import INITIAL, LOSS, RATE, name_days
from crabwise.core.recapture.tag_loss import SheddingFit
from crabwise.core.stats.estimate import Estimate
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR


def answer(study: LossStudy) -> str:
    tags = study.tags
    animals = count_of(tags.n, "double-tagged animal")
    if not tags.single.any():
        return (
            f"All {animals} had both tags at recapture, so the share of tags lost by then was at "
            f"most {format_percent(tags.loss.high)} % (upper 95 % limit)."
        )
    if study.fit:
        sentences = list(_over_time(study, study.fit))
    else:
        loss = format_quantity(LOSS, tags.loss)
        sentences = [f"Among {animals}, {loss} of tags had been lost by the time of recapture."]
    if study.moults_cost_tags:
        others, moulted = (_brief(part.loss) for part in study.by_moult.values())
        sentences.append(f"Animals that had moulted had lost {moulted}, and the others {others}.")
    return " ".join(sentences)


def _brief(share: Estimate[float]) -> str:
    return format_quantity(LOSS, share, brief=True)


def _lost(kept: Estimate[float]) -> Estimate[float]:
    return Estimate(1 - kept.value, kept.se, 1 - kept.high, 1 - kept.low, kept.kind)


def _over_time(study: LossStudy, fit: SheddingFit) -> Iterator[str]:
    kept = fit.retention(np.array([study.quoted_days / DAYS_IN_YEAR])).at(0)
    lost, time = format_quantity(LOSS, _lost(kept)), name_days(study.quoted_days)
    yield f"Within {time} of tagging, {lost} of tags were lost."
    if fit.is_ambiguous:
        return
    rate = format_quantity(RATE, fit.rate, brief=True)
    if fit.initial_retention.value == 1:
        yield f"They were shed at an instantaneous rate of {rate}."
    else:
        at_once = _brief(_lost(fit.initial_retention))
        yield f"The loss at tagging was {at_once}, and the shedding rate after it was {rate}."


def key_estimates(study: LossStudy) -> Iterator[KeyEstimate]:
    if fit := study.fit:
        yield KeyEstimate(RATE, fit.rate)
        if fit.has_initial_loss:
            yield KeyEstimate(INITIAL, fit.initial_retention)
    yield KeyEstimate(LOSS, study.tags.loss)
