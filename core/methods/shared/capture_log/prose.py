"""What a report's Methods say of a capture log."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.prose import (
    ProseContext,
    count_and_name,
    distinct_labels,
    format_count_of,
    format_period,
)
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.dates import format_date
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.methods.shared.capture_log.animals import read_log, said_recaptured
from crabwise.core.methods.shared.capture_log.occasions import OccasionSettings
from crabwise.core.recapture.occasions import OccasionKind
from crabwise.core.recapture.tags import CaptureLog

_OCCASIONS: dict[OccasionKind, str] = {
    "day": "Each day was one sampling occasion.",
    "trip": "We grouped dates at most {gap} apart into one trip, which gave {occasions}.",
    "month": "We grouped the dates by calendar month, which gave {occasions}.",
    "breaks": "We divided the dates at {breaks}, which gave {occasions}.",
}


def describe_sampling(days: Floats, sites: Array, context: ProseContext) -> str:
    """When and where, from the day and the site of each row or haul."""
    count, when = len(np.unique(days)), format_period(days)
    when = when if count == 1 else f"on {count_of(count, 'day')} {when}"
    where = f" at {count_and_name(sites, 'site')}" if (sites != "").any() else ""
    if context.is_example:
        return f"The records represent sampling{where} {when}."
    return f"{context.animals.capitalize()} were sampled{where} {when}."


def describe_animals(data: SheetData, log: CaptureLog, context: ProseContext) -> Iterator[str]:
    """What the log calls their species, and what became of their tags."""
    names = distinct_labels(data["species"][log.number > 0])
    if names:
        yield f"The log named the species as {join_words(map(quote, names))}."
    if not (tagged := int((log.tagged & ~log.recaptured & ~log.removed).sum())):
        return
    count = int((log.recaptured & ~log.repeated).sum())
    recaptures = count_of(count, "recapture") if count else "no recaptures"
    yield f"Tagging {context.count(tagged)} led to {recaptures}."
    if untraced := int((said_recaptured(data.columns) & ~log.recaptured).sum()):
        yield (
            "A recapture with no earlier release in the log counted as a first capture, which "
            f"affected {count_of(untraced, 'record')}."
        )


def describe_log(
    data: SheetData, settings: OccasionSettings, context: ProseContext
) -> Iterator[str]:
    log = read_log(data.columns, settings.rule)
    yield describe_sampling(log.day, data["site"], context)
    sentence = _OCCASIONS[settings.occasions]
    if settings.occasions == "breaks" and not settings.breaks:
        sentence = "All the dates made one sampling occasion."
    yield sentence.format(
        gap=count_of(settings.trip_gap_days, "day"),
        breaks=join_words((format_date(date.fromisoformat(day)) for day in settings.breaks), 12),
        occasions=count_of(len(log.occasions), "sampling occasion"),
    )
    captures = format_count_of(log.total(~log.repeated).sum(), "capture")
    if log.tagged.any():
        yield f"The log held {captures}, counting a tagged {context.animal} once on each occasion."
    else:
        yield f"The log held {captures}, none with a tag."
    yield from describe_animals(data, log, context)
