"""The headline of `popan`."""

import math

import numpy as np

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.common.text import format_count
from crabwise.core.methods.recapture.captures.wording import name_occasion
from crabwise.core.methods.recapture.models import wording
from crabwise.core.methods.recapture.popan.inputs import Flow
from crabwise.core.methods.recapture.popan.tables import TOTAL


def answer(flow: Flow) -> str:
    fitted, captures, present = flow.fitted, flow.fitted.study.captures, flow.population.value[0]
    if math.isnan(flow.total.value[0]) or np.isnan(present).all():
        return ""
    first, last = (name_occasion(captures, at) for at in (0, captures.occasions - 1))
    least, most = (format_count(own(present)) for own in (np.nanmin, np.nanmax))
    sentences = [
        f"In all, {format_quantity(TOTAL, flow.total.at(0))} used the site from {first} to {last}, "
        f"of which {format_count(flow.seen[0])} were caught.",
        wording.group_numbers_sentence(fitted, TOTAL, flow.total),
        f"Between about {least} and {most} were there at any one time.",
        *wording.rate_sentences(fitted, "survival", is_first=False),
        wording.support_sentence(fitted),
        wording.best_model_sentence(fitted),
    ]
    return " ".join(filter(None, sentences))
