"""The answer of `size-weight`."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.common.text import format_large, format_significant, join_words
from crabwise.core.life_history.size_weight import EVERY_SEX
from crabwise.core.methods.life_history.animals import name_sex
from crabwise.core.methods.life_history.size_weight.fits import Relation
from crabwise.core.methods.life_history.size_weight.tables import B

_LEVEL = 0.05


def _for_sex(sex: str) -> str:
    return "" if sex == EVERY_SEX else f" for {name_sex(sex)}"


def _sentences(relation: Relation, is_first: bool) -> Iterator[str]:
    fits, size = relation.shown, relation.typical_size
    powers = (
        format_estimate(fit.line.slope, brief=bool(at) or not is_first) + _for_sex(sex)
        for at, (sex, fit) in enumerate(fits.items())
    )
    yield f"{relation.noun.capitalize()} rose as size to the power {join_words(powers)}."
    unit = "g" if relation.is_weight else "eggs"
    typical = (
        format_estimate(fit.mean_at(np.array([size])).at(0), format_large, unit, brief=True)
        + _for_sex(sex)
        for sex, fit in fits.items()
    )
    yield f"At {format_significant(size, 2)} mm the mean was {join_words(typical)}."
    if not relation.is_weight:
        return
    for sex, fit in fits.items():
        if fit.p_of_exponent(3) < _LEVEL:
            who, way = "animals" if sex == EVERY_SEX else name_sex(sex), fit.curve.b > 3
            yield (
                f"Larger {who} were {'heavier' if way else 'lighter'} for their size (b is not 3)."
            )
    if not (relation.sexes_differ or math.isnan(relation.sex_tests[0])):
        yield "The sexes did not clearly differ."


def answer(relations: Sequence[Relation]) -> str:
    fitted = (own for own in relations if own.fits)
    return " ".join(s for at, own in enumerate(fitted) for s in _sentences(own, not at))


def key_estimates(relation: Relation) -> list[KeyEstimate]:
    fits = reversed(relation.fits.items())
    return [KeyEstimate(B, fit.line.slope, "" if sex == EVERY_SEX else sex) for sex, fit in fits]
