"""What a report's Methods say of `per-recruit`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.prose import ProseContext, format_value
from crabwise.core.common.text import format_percent, join_words
from crabwise.core.life_history.per_recruit import OnCurve, Sexes
from crabwise.core.methods.life_history.per_recruit.rules import Fishery

AIM = "We set out to compare legal sizes by yield and eggs per recruit (Beverton and Holt 1957)."
_SEXES: dict[Sexes, str] = {
    "females": "The sexes were fished alike.",
    "both": "Half of the recruits were males, which grew and died as the females did.",
    "males": "Half of the recruits were males, and no female was kept.",
}
_SYMBOLS = {
    "l_infinity": "L∞",
    "k": "K",
    "mortality": "M",
    "fishing_mortality": "F",
    "selection": "selection",
    "maturity": "maturity",
    "weight_b": "weight",
    "eggs_b": "fecundity",
}


def _number(value: object) -> str:
    return format_value(float(str(value)), 4)


def _describe_ogive(name: str, sizes: Sequence[float]) -> str:
    if len(sizes) == 1:
        return f"{name} was a step at {_number(sizes[0])} mm."
    return (
        f"{name} was logistic, with 50 % at {_number(sizes[0])} mm and 95 % at {_number(sizes[1])} "
        "mm."
    )


def _list_errors(fishery: Fishery) -> Iterator[str]:
    errors = fishery.errors
    l_infinity, k = np.linalg.norm(errors.growth_root, axis=1).tolist()
    shares = {"L∞": l_infinity, "K": k, "M": errors.mortality, "F + M": errors.total_mortality}
    yield from (f"{format_percent(share)} % of {name}" for name, share in shares.items() if share)
    if errors.maturity_l50:
        yield f"{format_value(errors.maturity_l50, 2)} mm in the size at maturity"


def describe_procedure(fishery: Fishery, context: ProseContext) -> Iterator[str]:
    stock, settings, today = fishery.stock, fishery.settings, fishery.today
    start = (
        f"We followed one recruit from {_number(stock.growth.start)} mm (Beverton and Holt 1957)"
    )
    if isinstance(growth := stock.growth, OnCurve):
        yield (
            f"{start}, in steps of 0.01 year along a von Bertalanffy curve with L∞ = "
            f"{_number(growth.l_infinity)} mm and K = {_number(growth.k)} per year."
        )
    else:
        yield (
            f"{start} through a yearly matrix of {len(growth.sizes)} size classes, with deaths "
            "before the moult."
        )
    legal = (
        f"a legal size of {_number(today.legal_size)} mm" if today.legal_size else "no legal size"
    )
    yield (
        f"Natural mortality M was {_number(stock.mortality)} per year, and today's fishing "
        f"mortality F was {_number(today.fishing)}, with {legal}."
    )
    for name, sizes in (("Selection", settings.selection), ("Maturity", settings.maturity)):
        if sizes:
            yield _describe_ogive(name, sizes)
    yield f"Weight went as size to the power {_number(stock.weights[1].b)}."
    if fishery.has_eggs:
        yield f"Eggs went as size to the power {_number(stock.eggs_b)}."
    yield from context.credit(_SYMBOLS)
    yield _SEXES[settings.sexes]
    if stock.berried_share:
        yield (
            f"Of the mature females caught, {format_percent(stock.berried_share)} % went back as "
            "berried."
        )
    yield f"Of the {context.animals} put back, {format_percent(settings.discard_mortality)} % died."
    if fishery.has_eggs:
        yield f"The target was {format_percent(settings.target)} % of an unfished recruit's eggs."
    if fishery.has_errors:
        yield (
            "Intervals were percentiles of 200 draws from the inputs' standard errors, which were "
            f"{join_words(_list_errors(fishery))}."
        )
    yield (
        "The model assumes a steady state in which recruitment, growth and maturity do not answer "
        "to fishing, and that no female goes short of a mate."
    )
