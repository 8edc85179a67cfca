"""The notes of `jolly-seber`."""

import math
from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.common.arrays import Mask
from crabwise.core.methods.recapture.captures import notes as shared
from crabwise.core.methods.recapture.captures.settings import TimeSettings
from crabwise.core.recapture.cjs.goodness import goodness_of_fit
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.jolly_seber import JollySeberEstimates, JollySeberMeans
from crabwise.core.recapture.open_support import (
    LEAST_ON_OCCASION,
    LEAST_RECAPTURES,
    count_recaptures,
    is_sparse_for_jolly_seber,
    supported_occasions,
)

_SPREAD_THIN = (
    "Too few recaptures on each occasion: none has {least} marked animals in its catch and {least} "
    "of its releases seen again. Fewer, longer occasions, or more effort on each, would help."
)
THIN_OCCASIONS = NoteKind(
    "thin-occasions",
    "caution",
    "Fewer than {least} marked animals were caught, or fewer than {least} of those released were "
    "seen again. Estimates from so few are not dependable, and the answer leaves them out.",
    noun="occasion",
)
NO_POPULATION_INTERVAL = NoteKind(
    "nearly-all-caught",
    "caution",
    "The population comes out no larger than the catch, and has no interval. Either nearly all "
    "were caught, or some animals are never caught and so are not counted.",
)
NO_MEAN_SURVIVAL = NoteKind(
    "no-mean-survival", "info", "These recaptures give no interval for the mean survival."
)
NONE_RETURNED = NoteKind(
    "none-seen-again",
    "info",
    "No animal released then was seen again, so there are no estimates.",
    noun="occasion",
)
BELOW_CATCH = NoteKind(
    "population-below-catch",
    "info",
    "The population comes out below the catch itself, so nearly all were caught.",
    noun="occasion",
)
SURVIVAL_ABOVE_ONE = NoteKind(
    "survival-above-one",
    "info",
    "Survival comes out above 1. That is sampling error, and it is shown as 1 per time unit.",
    noun="occasion",
)
NEGATIVE_RECRUITS = NoteKind(
    "negative-recruits",
    "info",
    "Recruits come out negative. That is sampling error, and suggests that few arrived.",
    noun="occasion",
)
NO_VARIANCE = NoteKind(
    "no-variance",
    "info",
    "An estimate has no interval, because its variance is negative or cannot be worked out.",
    noun="occasion",
)
END_OCCASIONS = NoteKind(
    "end-occasions",
    "info",
    "The first occasion has no population estimate, the last has none at all, and the last but "
    "one no survival.",
)


def notes(
    data: SheetData,
    settings: TimeSettings,
    captures: Captures,
    estimates: JollySeberEstimates,
    means: JollySeberMeans,
) -> Iterator[Note]:
    if count_recaptures(captures) < LEAST_RECAPTURES:
        yield shared.too_few_recaptures(captures, data)
    elif not means.occasions.any():
        remedy = shared.offer_regrouping(data, settings, _is_mostly_supported)
        text = _SPREAD_THIN.format(least=LEAST_ON_OCCASION)
        yield shared.TOO_FEW_RECAPTURES.worded(text, (), remedy or shared.offer_catch_rates(data))
    else:
        yield from _support_notes(data, settings, captures, means)
        yield from _fit_notes(captures)
        yield from shared.time_unit_notes(captures)
        yield from _table_notes(captures, estimates)


def _is_mostly_supported(captures: Captures) -> bool:
    return bool(supported_occasions(captures)[1:-1].mean() >= 0.5)


def _is_well_supported(captures: Captures) -> bool:
    return bool(supported_occasions(captures)[1:-1].all()) and not is_sparse_for_jolly_seber(
        captures
    )


def _support_notes(
    data: SheetData, settings: TimeSettings, captures: Captures, means: JollySeberMeans
) -> Iterator[Note]:
    if not _is_well_supported(captures):
        remedy = shared.offer_regrouping(data, settings, _is_well_supported)
        if len(thin := np.flatnonzero(~means.occasions[1:-1])):
            yield THIN_OCCASIONS(thin + 2, remedy, least=LEAST_ON_OCCASION)
        if is_sparse_for_jolly_seber(captures):
            yield shared.few_recaptures(captures, remedy)
    if math.isnan(means.population.low):
        yield NO_POPULATION_INTERVAL()
    if math.isnan(means.survival.low):
        yield NO_MEAN_SURVIVAL()


def _fit_notes(captures: Captures) -> Iterator[Note]:
    goodness = goodness_of_fit(captures.pooled())
    if found := list(shared.behaviour_notes(goodness)):
        yield from found
    elif goodness.is_poor:
        yield shared.POOR_FIT(c_hat=goodness.c_hat)


def _table_notes(captures: Captures, estimates: JollySeberEstimates) -> Iterator[Note]:
    population, survival = estimates.population, estimates.survival
    no_interval = [~np.isnan(each.value) & np.isnan(each.low) for each in (population, survival)]
    occasions: dict[NoteKind, Mask] = {
        NONE_RETURNED: estimates.none_returned,
        BELOW_CATCH: population.value < captures.caught.sum(axis=0),
        SURVIVAL_ABOVE_ONE: survival.value > 1,
        NEGATIVE_RECRUITS: estimates.recruits.value < 0,
        NO_VARIANCE: no_interval[0] | no_interval[1],
    }
    yield from (kind(np.flatnonzero(rows) + 1) for kind, rows in occasions.items() if rows.any())
    yield END_OCCASIONS()
