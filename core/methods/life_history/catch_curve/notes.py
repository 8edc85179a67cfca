"""What `catch-curve` says about its data and its fit."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowSetting
from crabwise.core.common.dates import month_number
from crabwise.core.common.text import count_of, format_percent, format_significant
from crabwise.core.life_history.catch_curve import CatchCurve
from crabwise.core.methods.life_history.animals import (
    heaping_notes,
    passed_over_notes,
    stray_class_notes,
)
from crabwise.core.methods.life_history.catch_curve.fits import Deaths

_ENOUGH_CLASSES, _FEWEST_ANIMALS, _ENOUGH_ANIMALS, _ENOUGH_MONTHS = 5, 30, 200, 6
_BEYOND, _APART = 0.05, 1.6
_RANGE = ShowSetting("Choose the classes to fit", "from_size")

NEEDS_GROWTH = NoteKind(
    "growth-needed",
    "blocking",
    "A catch curve needs L∞ and K, to turn sizes into ages. Type them, or come here by the button "
    "under ELEFAN's answer.",
    ShowSetting("Give L∞ and K", "l_infinity"),
)
TOO_FEW = NoteKind(
    "too-few-classes",
    "blocking",
    "A catch curve needs at least three classes past the highest point and below L∞, with "
    "{least} animals in them. Check L∞ and its unit, or try other classes.",
    _RANGE,
)
NO_DECLINE = NoteKind(
    "no-decline",
    "blocking",
    "The numbers do not fall with age in these classes, so they give no mortality.",
    _RANGE,
)
FEW = NoteKind(
    "few-classes", "caution", "The line rests on only {classes}, with {animals}, so Z is rough."
)
BENT = NoteKind(
    "catch-curve-bent",
    "caution",
    "The catch curve is not straight: Z is {younger} among the younger classes, and {older} among "
    "the older. Mortality or selection changes with size, year-classes differ, L∞ is off, or the "
    "samples are not in proportion to the catch.",
)
RANGE_MATTERS = NoteKind(
    "fitted-range-matters",
    "caution",
    "The line stops short of the classes near L∞, whose ages are in doubt. They hold {animals}, "
    "and with them Z would be {z}.",
    ShowSetting("Choose the classes to fit", "to_size"),
)
BEYOND_FINAL = NoteKind(
    "animals-beyond-l-infinity",
    "caution",
    "{share} % of the animals are larger than L∞, so it is too small for them, and so is Z.",
)
NOT_AGED = NoteKind(
    "animals-not-aged",
    "info",
    "A class that reaches L∞ has no age, so the plot leaves out {animals}.",
)
ONE_SEASON = NoteKind(
    "catch-of-one-season",
    "caution",
    "The sizes are from only {months} of the year. Where the young arrive in one season, that "
    "leaves modes in the curve which are not deaths.",
)
NO_FISHING = NoteKind(
    "m-exceeds-z",
    "caution",
    "M is above Z, which cannot be, so there is no F. Either M is too high, or growth is too "
    "slow, or the line is fitted to the wrong classes.",
    ShowSetting("Give M", "mortality"),
)
M_GUESSED = NoteKind(
    "m-guessed",
    "info",
    "M is a guess from a regression over stocks of fish, and F is no better. {better} would give "
    "a better one.",
)
GROWTH_EXACT = NoteKind(
    "growth-taken-as-exact",
    "info",
    "The interval takes L∞ and K as exact, and Z is in proportion to K. Give their standard errors "
    "to widen it.",
    ShowSetting("Give the errors", "k_se"),
)
NO_SELECTION = NoteKind(
    "no-selection",
    "info",
    "Too few classes lie below the fitted ones to show the gear's selection.",
)


def notes(deaths: Deaths) -> Iterator[Note]:
    animals, curve = deaths.animals, deaths.curve
    yield from passed_over_notes(animals, "size")
    yield from stray_class_notes(animals, deaths.settings.class_width)
    if not curve or deaths.aged.counts @ curve.used < _FEWEST_ANIMALS:
        yield TOO_FEW(least=_FEWEST_ANIMALS)
        return
    if deaths.total.value <= 0:
        yield NO_DECLINE()
        return
    yield from _curve_notes(deaths, curve)
    is_beyond = animals.sizes > deaths.aged.growth.l_infinity
    if (share := float(animals.counts @ is_beyond) / animals.n) > _BEYOND:
        yield BEYOND_FINAL(share=format_percent(share))
    if unaged := round(float(deaths.aged.counts @ ~np.isfinite(deaths.aged.log_rates))):
        yield NOT_AGED(animals=count_of(unaged, "animal"))
    days = animals["date"][~np.isnan(animals["date"])]
    if 0 < (months := len(np.unique(month_number(days) % 12))) < _ENOUGH_MONTHS:
        yield ONE_SEASON(months=count_of(months, "month"))
    yield from heaping_notes(animals, deaths.aged.classes)
    if deaths.natural.value > deaths.total.value:
        yield NO_FISHING()
    if deaths.guess:
        has_age = bool(deaths.settings.oldest_age)
        yield M_GUESSED(better="A tagging study" if has_age else "The oldest age, or tagging,")
    if not deaths.settings.growth.errors.root.any():
        yield GROWTH_EXACT()


def _curve_notes(deaths: Deaths, curve: CatchCurve) -> Iterator[Note]:
    count, animals = int(curve.used.sum()), round(float(deaths.aged.counts @ curve.used))
    if count < _ENOUGH_CLASSES or animals < _ENOUGH_ANIMALS or curve.line.slope.high > 0:
        yield FEW(classes=count_of(count, "class"), animals=count_of(animals, "animal"))
    elif curve.is_bent(_APART):
        younger, older = (format_significant(own, 2) for own in curve.halves)
        yield BENT(younger=younger, older=older)
    longer, total = curve.extended, deaths.total.value
    if longer and deaths.settings.to_size is None:
        z, more = -longer.line.slope.value, float(deaths.aged.counts @ longer.used) - animals
        if not total / _APART < z < total * _APART:
            yield RANGE_MATTERS(animals=count_of(round(more), "animal"), z=format_significant(z, 2))
    if not curve.selection:
        yield NO_SELECTION()
