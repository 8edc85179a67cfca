"""The notes of `closed`."""

from collections.abc import Iterator

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.common.text import format_count
from crabwise.core.methods.recapture.captures.notes import few_recaptures, too_few_recaptures
from crabwise.core.methods.recapture.closed.inputs import Census
from crabwise.core.methods.recapture.closed.settings import ClosedSettings
from crabwise.core.methods.recapture.closure import notes as closure
from crabwise.core.methods.recapture.closure.inputs import read_animals
from crabwise.core.methods.recapture.models.notes import number_notes, thin_group_notes
from crabwise.core.recapture.models.terms import BEHAVIOUR, MIXTURE
from crabwise.core.recapture.open_support import LEAST_RECAPTURES, count_recaptures

_LEVEL, _ENOUGH_RECAPTURES, _FAR_BELOW = 0.05, 20, 1.5

NOT_CLOSED = NoteKind(
    "closure-rejected",
    "caution",
    "Each animal's captures lie closer together in time than they would in a closed population "
    "(z = {z}), as when animals arrive or leave. The estimate is then too high for any one day. "
    "Very unequal catches can also fail this test.",
)
HIDDEN_CLASSES = NoteKind(
    "hidden-classes",
    "caution",
    "Some animals are much harder to catch than others, for reasons that were not recorded. Two "
    "classes stand in for that, and any that are harder still go uncounted.",
)
RESTS_ON_BEHAVIOUR = NoteKind(
    "rests-on-behaviour",
    "caution",
    "The number is this low because new animals became scarce, and marked ones are taken to avoid "
    "the traps. If you only fished less, or they were harder to catch later on, it is far too low: "
    "Chao's estimate is {chao}.",
)
BELOW_CHAO = NoteKind(
    "below-chao",
    "caution",
    "Chao's estimate, which allows for any differences between the animals, is {chao}, above the "
    "whole interval. Animals that are hard to catch may have been missed.",
)


def notes(census: Census, settings: ClosedSettings) -> Iterator[Note]:
    fitted, number = census.fitted, census.numbers.at(0)
    captures, data = fitted.study.captures, fitted.study.data
    if count_recaptures(captures) < LEAST_RECAPTURES:
        yield too_few_recaptures(captures, data)
        return
    if count_recaptures(captures) < _ENOUGH_RECAPTURES:
        yield few_recaptures(captures, None)
    yield from number_notes(fitted, number, census.by_model.value.tolist())
    record = read_animals(data, settings.occasions.rule)
    has_classes = any(MIXTURE in each.model.variables() for each in fitted.models.ranked)
    is_open = census.closure_p < _LEVEL
    if is_open:
        z = f"{census.closure_z:.2f}".replace("-", "−")
        yield NOT_CLOSED((), closure.open_model_offer(record), z=z)
    # These say again what the test of closure, or a model, has already dealt with.
    known = {
        closure.MARKS_VANISH: is_open,
        closure.UNEQUAL_CATCHABILITY: has_classes or bool(fitted.study.variables.traits),
    }
    yield from (note for note in closure.mark_notes(record, "captures") if not known.get(note.kind))
    if fitted.is_supported(MIXTURE):
        yield HIDDEN_CLASSES()
    # Animals that avoid the traps after a capture rightly put the number below Chao's.
    if fitted.is_supported(BEHAVIOUR):
        if census.chao > _FAR_BELOW * number.high:
            yield RESTS_ON_BEHAVIOUR(chao=format_count(census.chao))
    elif census.chao > 1.1 * number.high:
        yield BELOW_CHAO(chao=format_count(census.chao))
    yield from thin_group_notes(fitted, "capture", "chance of capture")
