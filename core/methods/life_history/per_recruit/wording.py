"""The answer of `per-recruit`."""

import math
from collections.abc import Iterator

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.common.text import format_exact, format_percent, format_significant, join_words
from crabwise.core.life_history.per_recruit import follow_recruit
from crabwise.core.methods.life_history.per_recruit.rules import Fishery
from crabwise.core.methods.life_history.per_recruit.tables import EGG_SHARE, RELATIVE_YIELD


def _change(share: float) -> str:
    if abs(share - 1) < 0.005:
        return "the same yield"
    return f"{100 * abs(share - 1):.0f} % {'more' if share > 1 else 'less'} yield"


def _egg_sentences(fishery: Fishery) -> Iterator[str]:
    today, eggs, target = fishery.today, fishery.egg_share.at(0), fishery.settings.target
    yield f"Today's fishery leaves {format_quantity(EGG_SHARE, eggs)} of the eggs."
    if eggs.value >= target:
        doubt = ", but the interval reaches below it" * bool(eggs.low < target)
        yield f"That meets the target of {format_percent(target)} %{doubt}."
        return
    ways = []
    if math.isfinite(size := fishery.size_for_target):
        harvest = follow_recruit(fishery.stock, today.fishing, size).harvest
        change = _change(float(harvest / (fishery.outcome.harvest[0] or math.nan)))
        ways.append(f"a legal size of {format_exact(size)} mm, with {change}")
    for at, rule in enumerate(fishery.rules):
        if rule.kind == "f_eggs":
            change = _change(fishery.of_todays_yield.value[at])
            ways.append(f"F cut to {format_significant(rule.fishing, 2)}, with {change}")
    if ways and fishery.outcome.harvest[0] > 0:
        yield f"To leave {format_percent(target)} % would take {'; or '.join(ways)}."


def answer(fishery: Fishery) -> str:
    sentences = list(_egg_sentences(fishery)) if fishery.has_eggs else []
    shares = {
        rule: share
        for rule, share in zip(fishery.rules, fishery.of_todays_yield.value, strict=True)
        if rule.kind in ("today", "size")
    }
    best = max(shares, key=lambda rule: shares[rule])
    if not fishery.outcome.harvest[0] > 0:
        sentences.append("There is no yield today.")
    elif best.kind == "today" or shares[best] < 1.005:
        sentences.append("None of the legal sizes compared yields more than today's fishery.")
    else:
        size = format_exact(best.legal_size)
        low = fishery.of_todays_yield.at(fishery.rules.index(best)).low
        doubt = ", though a loss cannot be ruled out" * bool(low < 1)
        sentences.append(
            f"Of the legal sizes compared, {size} mm does best, with "
            f"{_change(shares[best])} than today{doubt}."
        )
    points = {"F0.1 is": fishery.points.f01, "the F of the greatest yield is": fishery.points.f_max}
    known = [f"{name} {format_significant(f, 2)}" for name, f in points.items() if math.isfinite(f)]
    if known:
        sentences.append(
            f"Today's F is {format_significant(fishery.today.fishing, 2)}; {join_words(known)}."
        )
    return " ".join(sentences)


def key_estimates(fishery: Fishery) -> list[KeyEstimate]:
    eggs = [KeyEstimate(EGG_SHARE, fishery.egg_share.at(0))] * fishery.has_eggs
    return [*eggs, KeyEstimate(RELATIVE_YIELD, fishery.relative_yield.at(0))]
