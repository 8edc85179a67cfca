"""The notes of `multistate`."""

from collections.abc import Iterator, Mapping
from itertools import chain

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import count_of, name_items, quote
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.methods.recapture.models.goodness import goodness_notes
from crabwise.core.methods.recapture.models.notes import open_notes
from crabwise.core.methods.recapture.multistate.inputs import read_states
from crabwise.core.methods.recapture.multistate.settings import MultistateSettings
from crabwise.core.recapture.cjs.goodness import GoodnessOfFit
from crabwise.core.recapture.models.terms import STATE, TIME, TRANSIENT
from crabwise.core.recapture.open_support import LEAST_RECAPTURES
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.significance import ChiSquareTest

_UNEVEN_GAPS, _MATERIAL_SHARE = 2.5, 0.1

WHAT_MOVES_MEAN = NoteKind(
    "moves-per-gap",
    "info",
    "An animal that leaves for ground that you do not sample counts as dead. A chance of moving is "
    "from one occasion to the next, however long the gap.",
)
UNEVEN_GAPS = NoteKind(
    "moves-over-uneven-gaps",
    "caution",
    "The longest gap between occasions is {times:.0f} times the shortest, but one chance of moving "
    "serves them all. It is too high for short gaps and too low for long ones.",
)
FEW_MOVES = NoteKind(
    "few-moves",
    "caution",
    "With {moves} seen, the chances of moving are rough, and one more or fewer would change them.",
)
THIN_STATES = NoteKind(
    "thin-states",
    "caution",
    "Fewer than {least} of the animals released there were seen again, which is too few to say "
    "how they survive or where they go.",
    noun="site",
)
MOVES_UNKNOWN = NoteKind(
    "moves-confounded", "caution", "Some moves cannot be told from others, and are left blank."
)
MOVES_AT_BOUND = NoteKind(
    "moves-at-bound",
    "info",
    "A move that comes out at 0 % has no interval. It may still happen, too seldom to be seen.",
)
NOT_VISITED = NoteKind(
    "sites-not-visited",
    "info",
    "It has no rows on {occasions}, so it counts as not fished then. If it was, enter its hauls.",
    noun="site",
    summary="A site with no rows on an occasion counts as not fished then. If it was, enter its "
    "hauls.",
)
NO_STATE = NoteKind(
    "state-blank", "data", "{header} is blank at {captures}, which are passed over."
)


def notes(
    fitted: Fitted,
    settings: MultistateSettings,
    goodness: GoodnessOfFit,
    tests: Mapping[str, ChiSquareTest],
    moves: Estimate[Floats],
    seen: Floats,
) -> Iterator[Note]:
    cures = {TRANSIENT: ("survival_effects", settings.survival_effects)}
    further = chain(
        goodness_notes(fitted, goodness, tests, cures),
        _move_notes(fitted, moves, seen),
        _log_notes(fitted),
    )
    return open_notes(fitted, settings.time, further)


def _move_notes(fitted: Fitted, moves: Estimate[Floats], seen: Floats) -> Iterator[Note]:
    gaps, sites = fitted.family.encounters.gaps, np.array(fitted.study.sites)
    if (count := round(seen.sum() - seen.trace())) < LEAST_RECAPTURES:
        yield FEW_MOVES(moves=f"only {count_of(count, 'move')}" if count else "no move")
    if len(thin := sites[~np.array(fitted.has_recaptures_enough(STATE))]):
        yield THIN_STATES(thin, least=LEAST_RECAPTURES)
    if gaps.max() > _UNEVEN_GAPS * gaps.min() and TIME not in fitted.best.model.variables("psi"):
        yield UNEVEN_GAPS(times=gaps.max() / gaps.min())
    if np.isnan(moves.value).any():
        yield MOVES_UNKNOWN()
    if (moves.value < 1e-4).any():
        yield MOVES_AT_BOUND()
    yield WHAT_MOVES_MEAN()


def _log_notes(fitted: Fitted) -> Iterator[Note]:
    study = fitted.study
    if not (log := study.variables.log):
        return
    for site, visited in zip(study.sites, fitted.family.encounters.sampled.T, strict=True):
        if not visited.all():
            yield NOT_VISITED(
                [site], occasions=name_items("occasion", np.flatnonzero(~visited) + 1)
            )
    header, labels = read_states(study.data)
    if len(blank := np.flatnonzero(log.tagged & ~log.repeated & (labels == ""))):
        role = next((role for role, own in study.data.headers.items() if own == header), "")
        cell = ShowCell("Go to the first", "captures", role, int(study.data.row_ids[blank[0]]))
        note = NO_STATE((), cell, header=quote(header), captures=count_of(len(blank), "capture"))
        yield note.as_caution(len(blank) > _MATERIAL_SHARE * log.tagged.sum())
