"""What `summary` says about its column of frequencies, or about one that it was not given."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, ShowSetting
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import count_of, format_large, name_rows, quote
from crabwise.core.methods.any_sheet.summary.inputs import SummaryData, select_rows
from crabwise.core.methods.any_sheet.summary.row_groups import RowGroups
from crabwise.core.methods.shared.columns import COUNT_GUESSES, are_counts
from crabwise.core.sheets.header_words import split_header
from crabwise.core.stats.descriptive import find_class_step, is_evenly_spaced

_PLAIN_HEADERS = {
    split_header(header)
    for header in ("frequency", "freq", "count", "counts", "n", "number", "number at length")
}
_POSSIBLE_HEADERS = _PLAIN_HEADERS | set(map(split_header, COUNT_GUESSES))
# Losing more of the rows than this can no longer be taken for a few slips.
_MATERIAL_SHARE = 0.1

UNUSED_FREQUENCIES = NoteKind(
    "unused-frequencies",
    "info",
    "Each row counts once. If {column} says how many animals a row stands for, choose it as the "
    "frequency: the {rows} then stand for {total}.",
)
EVENLY_SPACED = NoteKind(
    "evenly-spaced",
    "caution",
    "The values of {column} rise in even steps, like size classes or serial numbers. Each row "
    "counts once, so this may not be the animals' mean. If another column holds the number in each "
    "class, choose it as the frequency.",
    ShowSetting("Choose the frequency", "frequency"),
)
_SEVERAL_SAMPLES = (
    "The values of {column} rise in even steps, like size classes. Each row counts once, so this "
    "may not be the animals' mean. If the other columns hold the number in each class, choose one "
    "as the frequency, or bring them together with Data ▸ Pivot columns into rows."
)
RAISED = NoteKind(
    "raised-frequencies",
    "caution",
    "The frequencies in {column} are not all whole, so they do not say how many animals were "
    "measured. They weight the rows, but there are no intervals or tests. For those, use the "
    "numbers measured.",
    ShowSetting("Choose another frequency", "frequency"),
)
OWN_FREQUENCY = NoteKind(
    "own-frequency",
    "caution",
    "{column} is also its own frequency, so large values count more often and zeros not at all.",
    Offer("Count each row once", {"frequency": ()}),
)
BLANK_FREQUENCIES = NoteKind(
    "blank-frequencies",
    "data",
    "The frequency in {column} is blank in {rows}, left out. Type 0 if there were none.",
)
UNREAD_CLASSES = NoteKind(
    "frequencies-without-value",
    "caution",
    "The answer leaves out {records} with no readable {column}. If that is an open class at one "
    "end, such as 80+, the mean and the spread are off.",
)
ZERO_FREQUENCIES = NoteKind(
    "zero-frequencies", "info", "The frequency in {column} is zero in {rows}, adding nothing."
)
ZERO_GROUPS = NoteKind(
    "zero-frequency-groups",
    "info",
    "No frequency is above zero, so it is not in the tables or figures.",
    noun="group",
)


def frequency_notes(sheet: SheetData, data: SummaryData, groups: RowGroups) -> Iterator[Note]:
    if not data.frequency_header:
        yield from _offer_frequencies(sheet, data)
        return
    counts, name = sheet.chosen["frequency"][data.frequency_header], quote(data.frequency_header)
    if data.frequency_header == data.header:
        yield OWN_FREQUENCY(column=name)
    if data.is_raised:
        yield RAISED(column=name)
    if lost_records := _count_without_value(sheet, data):
        yield UNREAD_CLASSES(records=count_of(lost_records, "record"), column=quote(data.header))
    if len(data) == len(sheet):
        return
    if (blank := np.isnan(counts)).any():
        go_to = ShowCell("Go to the row", "data", row=int(sheet.row_ids[blank][0]))
        note = BLANK_FREQUENCIES((), go_to, column=name, rows=name_rows(sheet.row_numbers[blank]))
        # The row that is being typed has none yet, and must not make the verdict flicker.
        yield note.as_caution(blank.sum() - 1 > _MATERIAL_SHARE * len(sheet))
    if (zero := counts == 0).any():
        yield ZERO_FREQUENCIES(column=name, rows=name_rows(sheet.row_numbers[zero]))
    every, kept = select_rows(sheet).groups(), set(groups.names)
    if lost := [every.quoted(at) for at, group in enumerate(every.names) if group not in kept]:
        yield ZERO_GROUPS(lost)


def _count_without_value(sheet: SheetData, data: SummaryData) -> int:
    """Over all the rows that pass the filters, since one with an unreadable value is not in use."""
    values = sheet.every_chosen.get("value", {}).get(data.header)
    if values is None or not data.is_numeric:
        return 0
    counts = sheet.every_chosen["frequency"][data.frequency_header]
    unread = np.nansum(counts[np.isnan(values) & ~sheet.filtered & (counts > 0)])
    blank = np.nansum(
        sheet.chosen["frequency"][data.frequency_header][
            np.isnan(sheet.chosen["value"][data.header])
        ]
    )
    return round(float(unread - blank))


def _offer_frequencies(sheet: SheetData, data: SummaryData) -> Iterator[Note]:
    """It is a caution where the rows look like a tally: of classes, or of labels."""
    header = _find_frequency_column(sheet, data)
    offer = Offer(f"Use {quote(header)} as the frequency", {"frequency": (header,)})
    if data.is_numeric and is_evenly_spaced(data.values):
        others = (values for name, values in sheet.extras.items() if name != data.header)
        if not header and sum(each.dtype == float and (each == 0).any() for each in others) > 1:
            yield EVENLY_SPACED.worded(_SEVERAL_SAMPLES.format(column=quote(data.header)))
        else:
            yield EVENLY_SPACED(remedy=offer if header else None, column=quote(data.header))
    elif header:
        note = UNUSED_FREQUENCIES(
            remedy=offer,
            column=quote(header),
            rows=count_of(int(data.known.sum()), "row"),
            total=_format_total(sheet.extras[header][data.known]),
        )
        has_classes = not data.is_numeric or find_class_step(data.values) is not None
        yield note.as_caution(has_classes and split_header(header) in _PLAIN_HEADERS)


def _format_total(counts: Floats) -> str:
    total = float(np.nansum(counts))
    return f"{total:,.0f}" if total.is_integer() else format_large(total)


def _find_frequency_column(sheet: SheetData, data: SummaryData) -> str:
    """The likeliest that is not in use, if any. Counts have no frequency of their own."""
    if split_header(data.header) in _POSSIBLE_HEADERS:
        return ""
    found = [
        header
        for header, values in sheet.extras.items()
        if header not in (data.header, data.x_header, *data.by)
        if split_header(header) in _POSSIBLE_HEADERS and values.dtype == float
        if ((values >= 0) & (values != 1)).any() and are_counts(values, {})
    ]
    # A column called Number is often one of tiles or traps.
    return min(found, key=_rank_header, default="")


def _rank_header(header: str) -> tuple[bool, bool]:
    words = split_header(header)
    return words not in _PLAIN_HEADERS, words == ("number",)
