"""What a report's Methods say of `size-weight`."""

import math
from collections.abc import Iterator, Sequence

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import Definition, ProseContext
from crabwise.core.analysis.settings import Settings
from crabwise.core.common.text import join_words
from crabwise.core.methods.life_history.animals import describe_animals
from crabwise.core.methods.life_history.size_weight.fits import Relation, read_relations

AIM = "We set out to relate weight or fecundity to size."


def describe_data(inputs: Inputs[Settings], context: ProseContext) -> Iterator[str]:
    return describe_animals(read_relations(inputs.sheets["animals"])[0].animals, context)


def describe_procedure(relations: Sequence[Relation], context: ProseContext) -> Iterator[str]:
    main, nouns = relations[0], join_words(own.noun for own in relations)
    yield (
        f"We fitted {nouns} as a·sizeᵇ by least squares on logarithms, and multiplied predictions "
        "by exp(s²/2), where s² is the residual variance (Baskerville 1972)."
    )
    yield "We tested b against 3 with a t test."
    if not math.isnan(main.sex_tests[0]):
        yield Definition(
            "We fitted each sex apart too, and took the sexes to differ if Welch's test of b, or "
            "of the curves' heights at the median size, gave p < 0.01."
        )
    if main.is_weight and len(main.condition[0]) > 1:
        yield Definition("Condition was weight over the weight predicted for that size and sex.")
    yield (
        f"The fit assumes that the {context.animals} were independent, and that their scatter was "
        "the same share of the mean at every size."
    )
