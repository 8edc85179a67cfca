"""The notes of `robust`."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowSetting
from crabwise.core.methods.recapture.closure.notes import UNEQUAL_CATCHABILITY
from crabwise.core.methods.recapture.models.goodness import goodness_notes
from crabwise.core.methods.recapture.models.notes import (
    SURVIVAL_CONFOUNDED,
    number_notes,
    survival_notes,
)
from crabwise.core.methods.recapture.robust.inputs import Presence
from crabwise.core.methods.recapture.robust.settings import RobustSettings
from crabwise.core.methods.recapture.robust.wording import shows_emigration
from crabwise.core.recapture.cjs.goodness import GoodnessOfFit
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.models.sessions import heterogeneity_z
from crabwise.core.recapture.open_support import LEAST_RECAPTURES, count_recaptures
from crabwise.core.stats.intervals import Z
from crabwise.core.stats.significance import ChiSquareTest

_ENOUGH_RECAPTURES, _LONGEST_TRIP_DAYS = 30, 21
# Beyond this chance of staying away, simulated studies mistook many absences for deaths.
_MOST_STAYING_AWAY = 0.6

TOO_FEW = NoteKind(
    "too-few-recaptures",
    "blocking",
    "Too few recaptures: {within} within trips and {between} between them, where an estimate "
    "needs at least {least} of each. More marked animals, or more effort on each trip, would help.",
)
FEW = NoteKind(
    "few-recaptures",
    "caution",
    "With only {within} recaptures within trips and {between} between them, the estimates may be "
    "further out than their intervals say.",
)
TWO_TRIPS = NoteKind(
    "two-trips",
    "caution",
    "With two trips, an animal that was away on the second cannot be told from one that died. "
    "Survival is then of those that stayed.",
)
ABSENCE_LIKE_DEATH = NoteKind(
    "absence-like-death",
    "caution",
    "These trips cannot rule out that animals which are away tend to stay away. That looks like "
    "death, so survival may be higher than its interval says. More trips would tell.",
)
LONG_TRIPS = NoteKind(
    "long-trips",
    "caution",
    "It lasted over {days} days, and nothing is taken to have died, arrived or left within it.",
    ShowSetting("Change what ends a trip", "trip_gap_days"),
    noun="trip",
)
TRIPS_WITHOUT_NUMBER = NoteKind(
    "trips-without-number",
    "caution",
    "Too few were caught twice on it to say how many were there.",
    noun="trip",
)


def notes(
    presence: Presence,
    settings: RobustSettings,
    trips: Captures,
    goodness: GoodnessOfFit,
    tests: Mapping[str, ChiSquareTest],
) -> Iterator[Note]:
    fitted, family, study = presence.fitted, presence.family, presence.fitted.study
    between = count_recaptures(trips)
    within = count_recaptures(study.captures) - between
    if min(within, between) < LEAST_RECAPTURES:
        yield TOO_FEW(within=within, between=between, least=LEAST_RECAPTURES)
        return
    if math.isnan(fitted.means["survival"].value):
        yield SURVIVAL_CONFOUNDED()
        return
    if min(within, between) < _ENOUGH_RECAPTURES:
        yield FEW(within=within, between=between)
    if trips.occasions == 2:
        yield TWO_TRIPS()
    elif shows_emigration(presence) and presence.most_staying_away > _MOST_STAYING_AWAY:
        yield ABSENCE_LIKE_DEATH()
    if math.isfinite(presence.numbers.value[0, -1]):
        yield from number_notes(
            fitted, presence.numbers.at(0, -1), presence.by_model.value.tolist()
        )
    if len(unknown := np.flatnonzero(np.isnan(presence.numbers.value[0, :-1]))):
        yield TRIPS_WITHOUT_NUMBER(unknown + 1)
    yield from goodness_notes(
        fitted, goodness, tests, {"transient": ("survival_effects", settings.survival_effects)}
    )
    yield from survival_notes(fitted)
    is_explained = any(name in study.variables.traits for name in fitted.best.model.variables("p"))
    if not is_explained and heterogeneity_z(family, study.histories.group[study.is_used]) > Z:
        yield UNEQUAL_CATCHABILITY()
    if (dates := study.captures.dates) is not None:
        days = dates[family.last_of_session] - dates[family.first_of_session]
        if len(long := np.flatnonzero(days > _LONGEST_TRIP_DAYS)):
            yield LONG_TRIPS(long + 1, days=_LONGEST_TRIP_DAYS)
