"""What a report's Methods say of `maturity`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import Definition, ProseContext, format_value
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.life_history.animals import describe_animals, name_sex
from crabwise.core.methods.life_history.maturity.fits import (
    Maturation,
    choose_basis,
    judged_animals,
    with_other_part,
)
from crabwise.core.methods.life_history.maturity.settings import MaturitySettings

AIM = "We set out to estimate the size at maturity."


def describe_data(inputs: Inputs[MaturitySettings], context: ProseContext) -> Iterator[str]:
    data = with_other_part(inputs.sheets["animals"])
    return describe_animals(judged_animals(data, choose_basis(data, inputs.settings)), context)


def describe_procedure(found: Maturation, context: ProseContext) -> Iterator[str]:
    apart = ", for each sex apart" * (len(found.groups) > 1)
    if found.basis == "part":
        parts = {quote(each.part_header): name_sex(each.sex) for each in found.groups}
        named = (
            f"{header} in {sex}" if len(parts) > 1 else header for header, sex in parts.items()
        )
        yield (
            f"We modelled the logarithm of {join_words(named)} on that of "
            "size as two lines with one variance, for immature and for mature animals (after "
            "Somerton 1980)."
        )
        yield (
            "The chance of being on the mature line was logistic in size, and we fitted all this "
            f"by maximum likelihood from five starts{apart}."
        )
    else:
        if found.basis == "stage":
            stages = join_words(map(quote, found.settings.mature), 20, "or")
            yield f"We counted {context.animals} at stage {stages} as mature."
        elif found.basis == "berried":
            yield "We counted only the females that carried eggs as mature."
        yield f"We fitted the share mature by logistic regression on size{apart}."
    yield (
        "The 95 % interval of the size at 50 % maturity was by profile likelihood (Venzon and "
        "Moolgavkar 1988), and the others by the delta method."
    )
    if legal := found.settings.legal_size:
        yield f"The legal size was {format_value(legal)} mm."
    if len(found.berried_by_month[0]) > 1:
        yield Definition("The share berried was among females of that size at maturity or more.")
    yield (
        f"The fit assumes that the {context.animals} were independent, and that mature and "
        "immature ones of one size were equally easy to catch."
    )
