"""What `size-weight` says about its data and its fit."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell
from crabwise.core.common.text import format_significant, name_rows
from crabwise.core.life_history.size_weight import EVERY_SEX, fit_power
from crabwise.core.methods.life_history.animals import passed_over_notes
from crabwise.core.methods.life_history.size_weight.fits import FEWEST, Relation

_ENOUGH, _NARROWEST, _USUAL_B = 30, 1.25, (2, 4)
# A weight under so many steps of the scales is rounded by a tenth or more.
_COARSE_STEPS, _COARSE_SHARE = 5, 0.05

TOO_FEW = NoteKind(
    "too-few-weighed",
    "blocking",
    "A curve of {noun} needs at least {least} animals of different sizes, and there are {count}.",
)
FEW = NoteKind("few-weighed", "caution", "With only {count} animals, the curve of {noun} is rough.")
NARROW = NoteKind(
    "narrow-sizes",
    "caution",
    "The animals are nearly all of one size, so b says little, and the curve of {noun} holds only "
    "from {low} to {high} mm.",
)
ODD_EXPONENT = NoteKind(
    "odd-exponent",
    "caution",
    "Weight usually rises as about the cube of size, and here b is {b}. Check the units, and that "
    "the animals are of one species.",
)
OUTLIERS = NoteKind(
    "far-off-the-curve",
    "data",
    "Far off the curve of {noun}, as a slip or a lost claw would be: {rows}. Without those, b "
    "would be {b}.",
)
COARSE = NoteKind(
    "coarse-weights",
    "caution",
    "The scales read in steps of {step} g, which is too coarse for the small animals, and bends b. "
    "Filter those out, or weigh them more finely.",
)
NO_SCATTER = NoteKind(
    "weights-from-a-formula",
    "caution",
    "The values lie almost exactly on a curve, so they were probably worked out from the sizes. "
    "The fit then only gives back that formula.",
)


def notes(relation: Relation, is_main: bool) -> Iterator[Note]:
    animals, noun, fit = relation.animals, relation.noun, relation.fits.get(EVERY_SEX)
    if animals.n < FEWEST or not fit:
        note = TOO_FEW(noun=noun, least=FEWEST, count=animals.n)
        yield note if is_main else note.as_caution()
        return
    sizes, y = animals.sizes, animals[relation.column]
    if is_main:
        yield from passed_over_notes(animals, f"size or no {noun}")
    if animals.n < _ENOUGH:
        yield FEW(count=animals.n, noun=noun)
    low, high = np.quantile(sizes, [0.05, 0.95])
    if high < _NARROWEST * low:
        yield NARROW(noun=noun, low=format_significant(low), high=format_significant(high))
    elif relation.is_weight and not _USUAL_B[0] < fit.curve.b < _USUAL_B[1]:
        yield ODD_EXPONENT(b=format_significant(fit.curve.b))
    if not fit.scatter > 0.01:
        yield NO_SCATTER()
    step = float(np.diff(np.unique(y)).min(initial=y.min()))
    if relation.is_weight and (y < _COARSE_STEPS * step).mean() > _COARSE_SHARE:
        yield COARSE(step=format_significant(step, 2))
    is_far = fit.outliers(sizes, y)
    if is_far.any() and (rest := fit_power(sizes[~is_far], y[~is_far])):
        rows, data = np.flatnonzero(animals.rows)[is_far], animals.data
        cell = ShowCell("Go to the first", "animals", relation.column, int(data.row_ids[rows[0]]))
        places, b = name_rows(data.row_numbers[rows].tolist()), format_significant(rest.curve.b)
        is_material = abs(rest.curve.b - fit.curve.b) > rest.line.slope.se
        yield OUTLIERS((), cell, noun=noun, rows=places, b=b).as_caution(is_material)
