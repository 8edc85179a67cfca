"""The headline of `tag-returns`, and the estimates in it."""

import math

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.common.text import format_percent, format_significant
from crabwise.core.methods.recapture.models import wording
from crabwise.core.methods.recapture.tag_returns.fits import Harvest
from crabwise.core.methods.recapture.tag_returns.tables import CORRECTED


def _range_sentence(harvest: Harvest) -> str:
    """What the chance that is furthest from the one assumed, within a factor of two, would do."""
    chances, own = harvest.chances, harvest.settings.chance_reported
    at = int(abs(chances - (own / 2 if own > 0.6 else min(2 * own, 1))).argmin())
    fishing, natural = (rates.value[at] for rates in harvest.by_chance.values())
    if chances[at] == own or not natural >= 0:
        return ""
    return (
        f"This assumes that {format_percent(own)} % of tags are kept and reported. At "
        f"{format_percent(chances[at])} %, fishing mortality would be "
        f"{format_significant(fishing, 2)} and natural mortality {format_significant(natural, 2)}."
    )


def answer(harvest: Harvest) -> str:
    fitted, means = harvest.fitted, harvest.fitted.means
    if math.isnan(means["exploitation"].value + means["natural_mortality"].value):
        return ""
    fishing, natural = (
        wording.format_rate(fitted.field(name), means[name])
        for name in ("fishing_mortality", "natural_mortality")
    )
    sentences = [
        *wording.rate_sentences(fitted, "exploitation", subject="The share caught each year"),
        f"Fishing mortality was {fishing}, and natural mortality {natural}.",
        _range_sentence(harvest),
    ]
    if corrected := harvest.without_shedding:
        rate = format_quantity(CORRECTED, corrected, brief=True)
        sentences.append(f"Less the shedding of tags, natural mortality was {rate}.")
    sentences += [wording.support_sentence(fitted), wording.best_model_sentence(fitted)]
    return " ".join(filter(None, sentences))


def key_estimates(harvest: Harvest) -> list[KeyEstimate]:
    outputs = ("exploitation", "fishing_mortality", "natural_mortality", "survival")
    corrected = harvest.without_shedding
    more = [KeyEstimate(CORRECTED, corrected)] if corrected else []
    return [*wording.rate_estimates(harvest.fitted, *outputs), *more]
