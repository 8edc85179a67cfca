"""The answer of `catch-curve`."""

import math

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.common.text import format_percent, format_significant
from crabwise.core.methods.life_history.catch_curve.fits import Deaths
from crabwise.core.methods.life_history.catch_curve.tables import FISHING, TOTAL

_FROM = {
    "hamel": "the oldest age",
    "then-age": "the oldest age",
    "then-growth": "growth",
    "pauly": "growth and temperature",
}


def answer(deaths: Deaths) -> str:
    curve, total = deaths.curve, deaths.total
    if not curve or total.value <= 0:
        return ""
    natural = format_significant(deaths.natural.value, 2)
    source = f"guessed at {natural} from {_FROM[deaths.guess]}" if deaths.guess else f"at {natural}"
    sentences = [
        f"Total mortality Z was {format_quantity(TOTAL, total)}.",
        f"So {format_percent(math.exp(-total.value))} % survived a year.",
        f"The mean size gives Z = {format_significant(curve.beverton_holt)}.",
    ]
    if math.isnan(deaths.fishing.value):
        sentences.append(f"Natural mortality, {source}, leaves nothing for fishing.")
    else:
        sentences.append(
            f"With natural mortality {source}, fishing mortality was "
            f"{format_quantity(FISHING, deaths.fishing, brief=True)}, or "
            f"{format_percent(deaths.fishing.value / total.value)} % of the deaths."
        )
    if curve.selection:
        sentences.append(
            f"The gear held half of them at {format_significant(curve.selection[0])} mm."
        )
    return " ".join(sentences)


def key_estimates(deaths: Deaths) -> list[KeyEstimate]:
    found = KeyEstimate(TOTAL, deaths.total), KeyEstimate(FISHING, deaths.fishing)
    return list(found[: 1 if math.isnan(deaths.fishing.value) else 2])
