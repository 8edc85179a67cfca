"""The answer of `maturity`."""

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.common.text import format_exact, format_significant, join_words
from crabwise.core.life_history.size_weight import EVERY_SEX
from crabwise.core.methods.life_history.animals import name_sex
from crabwise.core.methods.life_history.maturity.fits import Group, Maturation
from crabwise.core.methods.life_history.maturity.tables import AT_LEGAL, L50


def _nearly_all(group: Group) -> str:
    """Nothing, if no animal was that large."""
    size = group.ogive.l95.value
    return f", and 95 % at {format_significant(size)} mm" * bool(size <= group.sample.sizes.max())


def answer(found: Maturation) -> str:
    word, groups = "berried" if found.basis == "berried" else "mature", found.fitted
    sentences = [
        f"Half of the {'animals' if each.sex == EVERY_SEX else name_sex(each.sex)} were {word} at "
        f"{format_estimate(each.l50, unit='mm', brief=bool(at))}{_nearly_all(each)}."
        for at, each in enumerate(groups)
    ]
    if (legal := found.settings.legal_size) and groups:
        shares = (
            format_quantity(AT_LEGAL, each.share_at(legal), brief=True)
            + f" of {name_sex(each.sex)}" * (each.sex != EVERY_SEX)
            for each in groups
        )
        sentences.append(
            f"At the legal size of {format_exact(legal)} mm, {join_words(shares)} were {word}."
        )
    return " ".join(sentences)


def key_estimates(found: Maturation) -> list[KeyEstimate]:
    is_lone = len(found.groups) == 1
    return [KeyEstimate(L50, each.l50, "" if is_lone else each.sex) for each in found.fitted]
