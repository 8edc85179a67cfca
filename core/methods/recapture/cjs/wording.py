"""The headline of `cjs`, the estimates in it, and its models in words."""

import math
from collections.abc import Iterator, Sequence

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_percent, join_words
from crabwise.core.methods.recapture.captures.wording import name_occasion, survival_field
from crabwise.core.recapture.cjs.means import MeanRates
from crabwise.core.recapture.cjs.model import CjsModel, Structure
from crabwise.core.recapture.cjs.model_set import ModelSet
from crabwise.core.recapture.histories import Captures
from crabwise.core.stats.estimate import Estimate

_CAPTURE = Field("capture", "Chance of capture", "share")
# With more groups than this, only the highest and the lowest are named.
_MOST_NAMED = 5
_SURVIVAL_TERMS: dict[Structure, str] = {
    "constant": "constant survival",
    "time": "survival by occasion",
    "group": "survival by {grouping}",
    "both": "survival by {grouping} and occasion",
}
_CAPTURE_TERMS: dict[Structure, str] = {
    "constant": "constant capture",
    "time": "capture by occasion",
    "group": "capture by {grouping}",
    "both": "capture by {grouping} and occasion",
}


def describe_model(model: CjsModel, grouping: str) -> str:
    """`survival by sex, capture by occasion`."""
    return f"{_SURVIVAL_TERMS[model.phi]}, {_CAPTURE_TERMS[model.p]}".format(grouping=grouping)


def key_estimates(captures: Captures, means: MeanRates) -> list[KeyEstimate]:
    field, groups = survival_field(captures), enumerate(captures.groups)
    estimates = (
        KeyEstimate(field, means.survival),
        KeyEstimate(_CAPTURE, means.capture),
        *(KeyEstimate(field, means.group_survival.at(at), name) for at, name in groups),
    )
    return [each for each in estimates if math.isfinite(each.estimate.value)]


def answer(captures: Captures, models: ModelSet, means: MeanRates, grouping: str) -> str:
    best = models.ranked[0]
    sentences = list(_survival_sentences(captures, means, grouping))
    if best.model.phi in ("time", "both"):
        first, last = (name_occasion(captures, at) for at in (0, captures.occasions - 2))
        sentences.append(f"Survival is averaged from {first} to {last}.")
    if math.isfinite(means.capture.value):
        capture = _format_rate(means.capture, brief=True)
        sentences.append(f"The chance of capture on an occasion averaged {capture}.")
    model = describe_model(best.model, grouping)
    if len(models.ranked) == 1:
        return " ".join([*sentences, f"One model was fitted: {model}."])
    count = len(models.ranked)
    weight = "over 99" if best.weight > 0.99 else format_percent(best.weight)
    sentences.append(f"The best of {count} models ({model}) has {weight} % of the weight.")
    return " ".join(sentences)


def _survival_sentences(captures: Captures, means: MeanRates, grouping: str) -> Iterator[str]:
    label, contrast = survival_field(captures).label, means.contrast
    # A code would be read as part of the estimate: "for sex 1", not "for 1".
    names = [f"{grouping} {name}" if name.isdecimal() else name for name in captures.groups]
    if contrast and contrast.is_significant:
        yield f"{label} was {_list_groups(names, means.group_survival, brief=False)}."
        higher, lower = names[contrast.highest], names[contrast.lowest]
        yield f"It was clearly higher for {higher} than for {lower}."
        return
    yield f"{label} was {_format_rate(means.survival, brief=False)}."
    if contrast:
        groups = _list_groups(names, means.group_survival, brief=True)
        yield f"It was {groups}, with no clear difference."


def _list_groups(names: Sequence[str], survival: Estimate[Floats], brief: bool) -> str:
    """The highest first."""
    known = [at for at, value in enumerate(survival.value) if math.isfinite(value)]
    ranked = sorted(known, key=lambda at: -survival.value[at])
    named = ranked if len(ranked) <= _MOST_NAMED else [ranked[0], ranked[-1]]
    return join_words(
        f"{_format_rate(survival.at(at), brief or at != named[0])} for {names[at]}" for at in named
    )


def _format_rate(rate: Estimate[float], brief: bool) -> str:
    if math.isnan(rate.low) and rate.value > 0.995:
        return "about 100 %"
    return format_quantity(_CAPTURE, rate, brief=brief)
