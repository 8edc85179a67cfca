"""What `elefan` says about its data and its curve."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowSetting
from crabwise.core.common.dates import month_number
from crabwise.core.common.text import count_of, format_percent, format_significant
from crabwise.core.methods.life_history.animals import (
    heaping_notes,
    passed_over_notes,
    stray_class_notes,
)
from crabwise.core.methods.life_history.elefan.fits import Growth, Record

_FEWEST_SAMPLES, _FEWEST_ANIMALS, _FEWEST_CLASSES, _SHORTEST_DAYS = 3, 150, 6, 55
_FULL_SAMPLE, _ENOUGH_MONTHS, _MONTHS_FOR_SEASONS = 100, 5, 7
_SURE, _HOPELESS, _STEADY, _AT_EDGE, _YOUNG = 0.051, 0.3, 1.5, 0.02, 0.5

TOO_FEW = NoteKind(
    "too-few-for-modes",
    "blocking",
    "Following modes needs at least {animals} animals, in {classes} size classes and {samples} "
    "samples over two months or more. Here there are {found}.",
)
NO_PROGRESSION = NoteKind(
    "modes-do-not-move",
    "blocking",
    "These modes show no growth: with random dates, the same samples are fitted as well {share} % "
    "of the time. They may be noise, or instars, which stay put. Wider classes may help.",
    ShowSetting("Change the classes", "class_width"),
)
WEAK_PROGRESSION = NoteKind(
    "modes-hardly-move",
    "caution",
    "With random dates, the same samples are fitted as well {share} % of the time, so the curve "
    "may follow noise, or instars, which stay put.",
)
ROUGH_METHOD = NoteKind(
    "elefan-is-rough",
    "caution",
    "ELEFAN is a rough method. In simulations its 95 % intervals held the true K 9 times in 10 "
    "or more with two or three clear modes, but 4 to 8 in 10 with slow growth, thin samples or a "
    "long breeding season, and K was up to 30 % too low. Check it against tags if you can.",
)
WINDOWS_DISAGREE = NoteKind(
    "windows-disagree",
    "caution",
    "The window is an arbitrary choice, and its neighbours give K from {low} to {high}. These "
    "samples do not settle the growth rate.",
)
AT_EDGE = NoteKind(
    "curve-at-edge",
    "caution",
    "{name} lies at an end of the range that was searched, {low} to {high}, so that range decided "
    "it, and not the data.",
)
INTERVAL_AT_EDGE = NoteKind(
    "interval-at-edge",
    "caution",
    "The interval of {name} stops only where the search did, which ran from {low} to {high}.",
)
THIN_SAMPLES = NoteKind(
    "thin-samples",
    "caution",
    "The usual sample has only {count}, so many of its peaks are chance. Try wider classes.",
)
FEW_MONTHS = NoteKind(
    "few-months",
    "caution",
    "The samples cover only {months} of the year, which is few for following {what}.",
)
NO_YOUNG = NoteKind(
    "young-missing",
    "caution",
    "Hardly any animals are under half of L∞, as when traps miss the young. Only their modes are "
    "far enough apart to follow.",
)
OWN_CURVE = NoteKind(
    "own-curve",
    "caution",
    "This curve is your own, so nothing has been estimated. A high score does not make it right.",
    Offer("Search again", {"curve": ()}),
)
POOLED = NoteKind("dates-pooled", "info", "The dates of each month were pooled into one sample.")


def too_few(record: Record) -> Note | None:
    filled, count = int(record.samples.counts.any(axis=0).sum()), len(record.days)
    is_enough = record.animals.n >= _FEWEST_ANIMALS and filled >= _FEWEST_CLASSES
    if is_enough and count >= _FEWEST_SAMPLES and np.ptp(record.days) >= _SHORTEST_DAYS:
        return None
    found = f"{record.animals.n:,}, in {count_of(filled, 'class')} and {count_of(count, 'sample')}"
    least = {"animals": _FEWEST_ANIMALS, "classes": _FEWEST_CLASSES, "samples": _FEWEST_SAMPLES}
    return TOO_FEW((), None, found=found, **least)


def notes(growth: Growth) -> Iterator[Note]:
    record = growth.record
    yield from passed_over_notes(record.animals, "size or no date")
    yield from stray_class_notes(record.animals, growth.settings.class_width)
    if record.is_monthly:
        yield POOLED()
    if growth.settings.curve:
        yield OWN_CURVE()
    elif note := too_few(record):
        yield note
    elif growth.progression_p > _HOPELESS:
        yield NO_PROGRESSION(share=format_percent(growth.progression_p))
    else:
        yield from _curve_notes(growth)
        yield from _sample_notes(growth)
        yield ROUGH_METHOD()


def _curve_notes(growth: Growth) -> Iterator[Note]:
    space = growth.space
    if growth.progression_p > _SURE:
        yield WEAK_PROGRESSION(share=format_percent(growth.progression_p))
    rates = [own.k for own, _ in growth.by_window.values()]
    if max(rates) > _STEADY * min(rates):
        low, high = (format_significant(own(rates), 2) for own in (min, max))
        yield WINDOWS_DISAGREE(low=low, high=high)
    for name, field, ends in (("L∞", "l_infinity", space.l_infinity), ("K", "k", space.k)):
        remedy = ShowSetting("Change the range", f"{field}_range")
        estimate = growth.estimates[field]
        low, high = (format_significant(own, 3) for own in ends)
        shown = {AT_EDGE: [estimate.value], INTERVAL_AT_EDGE: [estimate.low, estimate.high]}
        for kind, values in shown.items():
            if _is_at_edge(values, ends):
                yield replace(kind((), remedy, name=name, low=low, high=high), topic=name)


def _is_at_edge(values: Sequence[float], ends: Sequence[float]) -> bool:
    gaps = abs(np.subtract.outer(np.log(values), np.log(ends)))
    return bool((gaps < _AT_EDGE * np.log(ends[1] / ends[0])).any())


def _sample_notes(growth: Growth) -> Iterator[Note]:
    record, is_seasonal = growth.record, growth.settings.seasonal
    animals, usual = record.animals, np.median(record.samples.counts.sum(axis=1))
    if usual < _FULL_SAMPLE:
        yield THIN_SAMPLES(count=count_of(round(usual), "animal"))
    months = len(np.unique(month_number(record.days) % 12))
    if months < (_MONTHS_FOR_SEASONS if is_seasonal else _ENOUGH_MONTHS):
        what = "seasons of growth" if is_seasonal else "a mode"
        yield FEW_MONTHS(months=count_of(months, "month"), what=what)
    if animals.counts @ (animals.sizes < _YOUNG * growth.curve.l_infinity) < 0.03 * animals.n:
        yield NO_YOUNG()
    yield from heaping_notes(animals, record.samples.classes)
