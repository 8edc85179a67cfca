"""The headline of `mixture`, and the names of its samples and year-classes."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.text import (
    count_of,
    format_percent,
    format_significant,
    is_year,
    join_words,
    upper_first,
)
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.mixture.diagnostics import is_supported
from crabwise.core.trawl.mixture.year_classes import AgeComposition, LengthSample

# With more samples than this, the answer gives only the last group's.
_MOST_IN_ANSWER = 3
# A sample's name by its sex: without a group, and with one.
_SAMPLE_NAMES = {
    "male": ("Males", "{group}, males"),
    "female": ("Females", "{group}, females"),
    "unknown": ("Unsexed", "{group}, unsexed"),
    "": ("All", "{group}"),
}
_ANIMALS = {"male": "males", "female": "females", "unknown": "unsexed animals", "": "the lengths"}
_SHOWN = "{animals} show {count}, at {sizes}."
# By whether the sex is named, and whether there are several year-classes.
_ASSUMED = {
    (False, False): "with {count} assumed, its mean length is {sizes}.",
    (False, True): "with {count} assumed, their mean lengths are {sizes}.",
    (True, False): "with {count} of {animals} assumed, its mean length is {sizes}.",
    (True, True): "with {count} of {animals} assumed, their mean lengths are {sizes}.",
}


def sample_name(sample: LengthSample) -> str:
    alone, in_group = _SAMPLE_NAMES[sample.sex]
    return in_group.format(group=sample.group) if sample.group else alone


def sample_place(sample: LengthSample) -> str:
    """Its name without a comma, for lists."""
    if sample.group and sample.sex:
        return f"{sample.group} {_ANIMALS[sample.sex]}"
    return sample_name(sample) if sample.group or sample.sex else "No group"


def cohort_names(composition: AgeComposition) -> list[str]:
    """The years of birth, if the group is a year."""
    group, ages = composition.group, [age for age, _ in composition.by_age]

    def name(age: float) -> str:
        if np.isnan(age):
            return "Older" if len(ages) > 1 else "Not aged"
        return f"{int(group) - age:.0f}" if is_year(group) else f"Age {age:.0f}"

    return list(map(name, ages))


def samples_in_answer(samples: Sequence[LengthSample]) -> list[LengthSample]:
    supported = list(filter(is_supported, samples))
    if len(supported) <= _MOST_IN_ANSWER:
        return supported
    return [sample for sample in supported if sample.group == supported[-1].group]


def name_lone_group(samples: Sequence[LengthSample], sheets: Iterable[SheetData]) -> list[str]:
    """The result's subject, unless a filter names it already."""
    filtered = {column for sheet in sheets for column, _ in sheet.filtered_by}
    is_lone = len({sample.group for sample in samples}) == 1
    return [samples[0].group] if is_lone and not filtered & {"survey", "group"} else []


def answer(samples: Sequence[LengthSample], is_assumed: bool) -> str:
    shown, supported = samples_in_answer(samples), list(filter(is_supported, samples))
    by_group = len({sample.group for sample in samples}) > 1
    sentences: list[str] = []
    for sample in shown:
        sex = sample.sex if len(samples) > 1 else ""
        sentences += _describe_fit(sample, sex, sample.group * by_group, is_assumed, not sentences)
    if others := dict.fromkeys(s.group or "no group" for s in supported if s not in shown):
        sentences.append(f"The table also has the year-classes for {join_words(others, 4)}.")
    return " ".join(sentences)


def _describe_fit(
    sample: LengthSample, sex: str, group: str, is_assumed: bool, is_first: bool
) -> list[str]:
    means, shares = sample.means_and_shares
    numbers = range(len(means.value))
    count = count_of(len(numbers), "year-class")
    sizes = join_words((_format_mean(means.at(n), n > 0 or not is_first) for n in numbers), 10)
    form = _ASSUMED[bool(sex), len(numbers) > 1] if is_assumed else _SHOWN
    found = form.format(animals=_ANIMALS[sex], count=count, sizes=sizes)
    sentence = f"For {group}, {found}" if group else upper_first(found)
    if len(numbers) == 1:
        return [sentence]
    parts = join_words((_format_share(shares.at(n)) for n in numbers), 10)
    return [sentence, f"These hold {parts} of the animals."]


def _format_mean(mean: Estimate[float], brief: bool) -> str:
    if np.isnan(mean.low):
        return f"{format_significant(mean.value)} mm (held there)"
    is_tight = format_significant(mean.low) == format_significant(mean.high)
    number = partial(format_significant, figures=4 if is_tight else 3)
    return format_estimate(mean, number, "mm", brief=brief)


def _format_share(share: Estimate[float]) -> str:
    if np.isnan(share.low):
        return f"{format_percent(share.value)} % (held there)"
    return format_estimate(share, format_percent, "%", brief=True)
