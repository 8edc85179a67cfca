"""The notes of `mixture` on how far each sample's year-classes can be trusted."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind, NoteLevel
from crabwise.core.analysis.remedies import Offer, Remedy, ShowSetting
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import count_of, format_significant, join_words
from crabwise.core.methods.trawl.mixture.settings import MixtureSettings
from crabwise.core.methods.trawl.mixture.wording import sample_place
from crabwise.core.trawl.mixture import diagnostics
from crabwise.core.trawl.mixture.diagnostics import FEWEST_TO_SEPARATE, is_supported
from crabwise.core.trawl.mixture.fit import MixtureFit
from crabwise.core.trawl.mixture.year_classes import LengthSample

# A sample with less of its group's animals than this hardly matters to the answer.
_MINOR_SHARE = 0.05
_CHOOSE = Offer("Let the data choose the number", {"components": None, "modes": ()})
_SET_NUMBER = ShowSetting("Set the number for all", "components")

# These three block the answer only if no other sample gives one.
TOO_FEW_LENGTHS = NoteKind(
    "too-few-lengths",
    "blocking",
    "There are too few lengths to show year-classes ({animals} of {sizes}). It takes at least "
    f"{FEWEST_TO_SEPARATE} animals of 3 sizes, and usually a few hundred.",
    summary="There are too few lengths to show year-classes. It takes at least "
    f"{FEWEST_TO_SEPARATE} animals of 3 sizes, and usually a few hundred.",
)
TOO_MANY_CLASSES = NoteKind(
    "too-many-year-classes",
    "blocking",
    "There are too few animals or sizes for {classes}. Ask for fewer, or measure more animals.",
)
ONE_HUMP = NoteKind(
    "no-separate-year-classes",
    "blocking",
    "The lengths show no separate year-classes: the fitted curves lie on top of each other. A "
    "sample of young animals, or mean sizes known from ageing or tagging, would help.",
    ShowSetting("Hold known means fixed", "fixed"),
)
EMPTY_SAMPLE = NoteKind("empty-length-sample", "info", "It is empty, so it was not fitted.")
OVERLAP = NoteKind(
    "year-classes-overlap",
    "caution",
    "Year-classes {pairs} overlap too much to trust their means and shares.",
    summary="Some year-classes overlap too much to trust their means and shares.",
)
UNCLEAR_NUMBER = NoteKind(
    "year-class-number-unclear",
    "caution",
    "The lengths also allow {rival}, in place of {count}, which would change the means and shares.",
    summary="The lengths allow another number of year-classes, which would change the means and "
    "shares.",
)
SMALL_SAMPLE = NoteKind(
    "small-length-sample",
    "caution",
    "With only {animals}, two neighbouring year-classes can pass for one.",
    summary=f"With under {diagnostics.SMALL_SAMPLE} animals, two neighbouring year-classes can "
    "pass for one.",
)
SMALL_CLASS = NoteKind(
    "small-year-class",
    "caution",
    "The year-class at {mean} mm rests on about {animals}, so its mean and share are rough.",
    summary=f"A year-class rests on under {diagnostics.SMALL_CLASS} animals, so its mean and share "
    "are rough.",
)
WIDE_CLASS = NoteKind(
    "wide-year-class",
    "caution",
    "The year-class at {mean} mm is so wide (SD {sd} mm) that it may be several ages together.",
    summary="A year-class is so wide that it may be several ages together.",
)
FEW_HAULS = NoteKind(
    "year-class-in-few-hauls",
    "caution",
    "The animals near {means} mm come mostly from under {hauls} hauls, which may not be like the "
    "rest of the stock.",
    summary=f"A year-class comes mostly from under {diagnostics.FEWEST_HAULS} hauls, which may not "
    "be like the rest of the stock.",
)
POOR_FIT = NoteKind(
    "year-classes-fit-poorly",
    "caution",
    "The curves fit the lengths poorly, so the classes may not be real and the intervals are too "
    "narrow.",
)
SPIKE = NoteKind(
    "tied-lengths",
    "caution",
    "There is a spike of tied values near {sizes} mm, which no year-class explains. If lengths "
    "were rounded, use wider classes.",
    ShowSetting("Set the class width", "class_width"),
    summary="There are spikes of tied values, which no year-class explains. If lengths were "
    "rounded, use wider classes.",
)
NARROW_CLASS = NoteKind(
    "narrow-year-class",
    "caution",
    "The animals near {means} mm are too alike to show a spread. They may be tied values rather "
    "than a year-class.",
    summary="Some animals are too alike to show a spread. They may be tied values rather than a "
    "year-class.",
)
AT_END = NoteKind(
    "year-class-at-end",
    "caution",
    "A year-class lies in the open class at an end of the table, so its mean may be further out.",
)
MODES_IGNORED = NoteKind(
    "modes-ignored", "info", "Your modes were not used, since you asked for {classes}."
)
MODES_WORSE = NoteKind(
    "modes-fit-worse",
    "caution",
    "Without your modes the fit is better (deviance {unguided:.2f}, against {guided:.2f}).",
    Offer("Forget my modes", {"modes": ()}),
    summary="Without your modes the fit is better.",
)


def sample_notes(samples: Sequence[LengthSample], settings: MixtureSettings) -> Iterator[Note]:
    has_answer = any(map(is_supported, samples))
    for sample in samples:
        places = (sample_place(sample),) if len(samples) > 1 else ()
        if sample.fit and is_supported(sample):
            found = list(_fit_notes(sample, sample.fit, settings, is_alone=not places))
        elif sample.classes or not any(each.classes for each in samples):
            found = [_unsupported_note(sample, samples, settings, has_answer)]
        else:
            found = [] if len(sample.strays) else [EMPTY_SAMPLE()]
        yield from (replace(note, places=places) for note in found)


def _unsupported_note(
    sample: LengthSample,
    samples: Sequence[LengthSample],
    settings: MixtureSettings,
    has_answer: bool,
) -> Note:
    group = [each for each in samples if each.group == sample.group]
    level: NoteLevel = "blocking"
    if has_answer:
        is_minor = sample.abundance < _MINOR_SHARE * sum(each.abundance for each in group)
        level = "info" if is_minor else "caution"
    animals = round(sample.classes.animals) if sample.classes else 0
    count = sample.fit.model.components if sample.fit else sample.selection.too_many
    remedy: Remedy | None = None
    if count and count > 1 and animals >= FEWEST_TO_SEPARATE:
        is_asked = settings.is_number_given
        if sample.fit and not sample.fit.flaws.is_empty.any():
            return replace(ONE_HUMP, level=level)(remedy=_CHOOSE if is_asked else None)
        remedy = _CHOOSE if is_asked else ShowSetting("See what is held fixed", "fixed")
        kind = replace(TOO_MANY_CLASSES, level=level)
        return kind(remedy=remedy, classes=count_of(count, "year-class"))
    if sum(each.classes.animals for each in group if each.classes) >= FEWEST_TO_SEPARATE > animals:
        remedy = None if level == "info" else Offer("Fit the sexes together", {"sexes": "together"})
    sizes = int(np.count_nonzero(sample.classes.counts)) if sample.classes else 0
    kind = replace(TOO_FEW_LENGTHS, level=level)
    return kind(remedy=remedy, animals=count_of(animals, "animal"), sizes=count_of(sizes, "size"))


def _fit_notes(
    sample: LengthSample, fit: MixtureFit, settings: MixtureSettings, *, is_alone: bool
) -> Iterator[Note]:
    diagnosis, selection = diagnostics.diagnose(sample, fit), sample.selection
    (shares, means, sds), count = fit.components.value, fit.model.components
    if unguided := selection.unguided:
        yield MODES_WORSE(unguided=unguided.deviance, guided=fit.deviance)
    if round(fit.sample_size) < diagnostics.SMALL_SAMPLE:
        yield SMALL_SAMPLE(animals=count_of(round(fit.sample_size), "animal"))
    elif len(diagnosis.small):
        at = diagnosis.small[shares[diagnosis.small].argmin()]
        animals = count_of(round(shares[at] * fit.sample_size), "animal")
        yield SMALL_CLASS(mean=format_significant(means[at]), animals=animals)
    if pairs := ", and ".join(f"{at + 1} and {at + 2}" for at in diagnosis.overlapping):
        steady = ShowSetting("Constrain the spread", "spread")
        yield OVERLAP(remedy=steady if settings.spread == "free" else None, pairs=pairs)
    if rival := diagnosis.rival:
        classes = count_of(rival, "year-class")
        # The setting holds for every sample, and each may have another rival.
        remedy = Offer(f"Try {classes}", {"components": rival}) if is_alone else _SET_NUMBER
        yield UNCLEAR_NUMBER(remedy=remedy, rival=classes, count=count)
    if len(diagnosis.wide):
        at = diagnosis.wide[sds[diagnosis.wide].argmax()]
        yield WIDE_CLASS(mean=format_significant(means[at]), sd=format_significant(sds[at]))
    if len(diagnosis.in_few_hauls):
        yield FEW_HAULS(
            means=_list_sizes(means[diagnosis.in_few_hauls]), hauls=diagnostics.FEWEST_HAULS
        )
    if (narrow := fit.flaws.is_on_floor | fit.flaws.is_spike).any():
        yield NARROW_CLASS(means=_list_sizes(means[narrow]))
    if fit.flaws.is_at_end.any() and not fit.classes.extremes:
        yield AT_END()
    if len(fit.spikes):
        note = SPIKE(sizes=_list_sizes(fit.spikes))
        yield note if fit.classes.extremes else replace(note, remedy=None)
    elif diagnosis.fits_poorly:
        is_asked = settings.is_number_given
        yield POOR_FIT(remedy=_CHOOSE if is_asked else ShowSetting("Try another shape", "family"))
    if selection.ignored_modes:
        yield MODES_IGNORED(classes=count_of(count, "year-class"))


def _list_sizes(sizes: Floats) -> str:
    return join_words(map(format_significant, sizes))
