"""One column of ISO dates, from the ways in which sea records write them."""

from contextlib import suppress

from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.dates import ORDERS, is_time, iso, read_moment, readings
from crabwise.core.sheets.sheet import DateOrder

_SAMPLE = 200


def with_times(dates: Cells, times: Cells) -> Cells:
    """Each date that has no time of day, followed by the one in its row."""
    clock = times.rewritten(lambda text: f" {text.strip()}" if is_time(text) else "")
    pairs = zip(dates.texts(), clock.texts(), strict=True)
    return Cells.of(
        day.strip() + time if day.strip() and ":" not in day else day for day, time in pairs
    )


def iso_dates(cells: Cells, order: DateOrder) -> Cells:
    """The same moments. If their order is not known they stay as they are, to be asked about."""
    order = order or _steadiest_order(cells)

    def rewritten(text: str) -> str:
        with suppress(ValueError):
            return iso(read_moment(text, order))
        return text

    return cells.compact().rewritten(rewritten) if order else cells


def _steadiest_order(cells: Cells) -> DateOrder:
    """An instrument's readings follow closely on each other, but only in the right order."""
    texts = cells.take(slice(None, None, len(cells) // _SAMPLE + 1)).texts()
    sample = list(filter(None, map(readings, texts)))
    spans = sorted(
        (max(each[order] for each in sample) - min(each[order] for each in sample), order)
        for order in ORDERS
        if sample and all(order in each for each in sample)
    )
    return spans[0][1] if len(spans) == 1 or (spans and 5 * spans[0][0] < spans[1][0]) else ""
