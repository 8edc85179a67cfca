"""The sentences of `mixture`, and the names of its samples and year-classes."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.text import (
    count_of,
    format_significant,
    is_year,
    join_words,
    with_subject,
)
from crabwise.core.methods.trawl.mixture.inputs import LengthRecords
from crabwise.core.methods.trawl.mixture.settings import MixtureSettings
from crabwise.core.methods.trawl.settings import GrowthSettings
from crabwise.core.methods.trawl.wording import NO_AREA
from crabwise.core.trawl.mixture.fit import LEAST_SEPARATION, MixtureFit
from crabwise.core.trawl.mixture.year_classes import AgeComposition, LengthSample

# With more fitted samples than this, the answer gives only the last two.
_MOST_IN_ANSWER = 3
# A sample's name by its sex: without a group, and with one.
_SAMPLE_NAMES = {
    "male": ("Males", "{group}, males"),
    "female": ("Females", "{group}, females"),
    "unknown": ("Unsexed", "{group}, unsexed"),
    "": ("All", "{group}"),
}


def sample_name(sample: LengthSample) -> str:
    alone, in_group = _SAMPLE_NAMES[sample.sex]
    return in_group.format(group=sample.group) if sample.group else alone


def cohort_name(group: str, age: float) -> str:
    """The year of birth, if the group is a year."""
    if np.isnan(age):
        return "Older"
    return f"{int(group) - age:.0f}" if is_year(group) else f"Age {age:.0f}"


def answer(samples: Sequence[LengthSample]) -> str:
    sentences = [_describe_fit(sample, sample.fit) for sample in samples if sample.fit]
    if len(sentences) > _MOST_IN_ANSWER:
        sentences = [*sentences[-2:], f"The table has {len(sentences) - 2} more groups."]
    return " ".join(sentences) or "There are too few lengths to fit."


def _describe_fit(sample: LengthSample, fit: MixtureFit) -> str:
    count = count_of(fit.model.components, "year-class")
    means = join_words(map(format_significant, fit.means), most=10)
    if sample.group or sample.sex:
        return f"{sample_name(sample)}: {count}, at {means} mm."
    return f"The lengths show {count}, at {means} mm."


def source_warnings(
    sheets: Mapping[str, SheetData], records: LengthRecords, settings: MixtureSettings
) -> Iterator[str]:
    if len(sheets["lengths"]) and len(sheets["specimens"]):
        yield "The sheet of lengths was used, and not the survey's specimens."
    if series := records.series:
        yield from series.warnings
        if not series.has_area and not settings.biomass_t:
            yield f"There is no biomass to split. {NO_AREA}"


def fit_warnings(samples: Sequence[LengthSample]) -> Iterator[str]:
    for sample in samples:
        subject = sample_name(sample) if len(samples) > 1 else ""
        yield from (with_subject(subject, warning) for warning in _sample_warnings(sample))


def _sample_warnings(sample: LengthSample) -> Iterator[str]:
    classes, selection = sample.classes, sample.selection
    if not classes:
        yield "it is empty, so it was not fitted."
    elif selection.too_many:
        yield f"too few animals or classes for {count_of(selection.too_many, 'year-class')}."
    elif not (fit := selection.fit):
        animals = count_of(round(classes.animals), "animal")
        sizes = count_of(int(np.count_nonzero(classes.counts)), "size")
        yield f"too few to fit ({animals} of {sizes})."
    else:
        if modes := selection.ignored_modes:
            yield f"the {modes} modes were not used, since you asked for {fit.model.components}."
        if unguided := selection.unguided:
            yield (
                f"without your modes the fit is better (deviance {unguided.deviance:.2f}, against "
                f"{fit.deviance:.2f})."
            )
        yield from _diagnostics(fit)


def _diagnostics(fit: MixtureFit) -> Iterator[str]:
    if pairs := join_words(f"{at + 1} and {at + 2}" for at in fit.overlaps):
        yield (
            f"year-classes {pairs} overlap too much to trust: their means are less than "
            f"{LEAST_SEPARATION} SD apart."
        )
    if fit.on_boundary:
        yield (
            "a year-class has shrunk to almost nothing, or onto tied values, where its SD is held "
            f"at {format_significant(fit.model.least_sd, 2)}. Try fewer, or one SD for all."
        )
    if spikes := join_words(map(format_significant, fit.spikes)):
        yield f"there is a spike of tied values near {spikes}, which no year-class explains."
    if fit.p < 0.001:
        yield "the curves fit poorly (p < 0.001), so the errors are too small."


def age_warnings(
    compositions: Sequence[AgeComposition], records: LengthRecords, settings: MixtureSettings
) -> Iterator[str]:
    if not compositions:
        return
    growth = settings.growth.curve
    if growth == GrowthSettings().curve:
        yield "Ages come from the squat lobster's growth curve. For another species, enter its own."
    if any(np.isnan(each.age.value) for group in compositions for each in group.year_classes):
        yield f"A mean at or above the final length of {growth.l_infinity:g} mm has no age."
    if records.weight_curves.is_relative:
        yield "No animal was weighed, so shares of biomass take weight as a power of length."
    if settings.biomass_t and len(set(records.group)) > 1:
        yield (
            "One biomass cannot be split among several groups. Filter to the group that it is for."
        )
    if records.series:
        yield (
            "Animals in one haul tend to be alike, so the errors of means and shares are too small."
        )


def procedure(settings: MixtureSettings) -> str:
    if settings.components or settings.modes:
        choice = "The number of year-classes was set beforehand."
    else:
        choice = "The number of year-classes was chosen by BIC."
    return (
        "Length frequencies were separated into year-classes by maximum likelihood for grouped "
        "data (Macdonald and Pitcher 1979), and ages were assigned from a von Bertalanffy curve as "
        f"by Roa and Bahamonde (1993). {choice} Standard errors take the animals to be a random "
        "sample."
    )
