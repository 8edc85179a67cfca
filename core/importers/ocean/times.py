"""One column of ISO dates, from the ways in which ocean records write them."""

from contextlib import suppress

from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.dates import ORDERS, format_iso, is_time, parse_by_order, read_moment
from crabwise.core.sheets.sheet import DateOrder

_SAMPLE = 200


def append_times(dates: Cells, times: Cells) -> Cells:
    """Each date that has no time of day, followed by the one in its row."""
    clock = times.map_texts(lambda text: f" {text.strip()}" if is_time(text) else "")
    pairs = zip(dates.texts(), clock.texts(), strict=True)
    return Cells.of(
        day.strip() + time if day.strip() and ":" not in day else day for day, time in pairs
    )


def convert_to_iso(cells: Cells, order: DateOrder) -> Cells:
    """The dates in ISO form. If their order is not known they are unchanged, to be asked about."""
    order = order or _infer_order_by_span(cells)

    def convert(text: str) -> str:
        with suppress(ValueError):
            return format_iso(read_moment(text, order))
        return text

    return cells.compact().map_texts(convert) if order else cells


def _infer_order_by_span(cells: Cells) -> DateOrder:
    """The order under which the dates span by far the least time, as an instrument's do; or ""."""
    texts = cells.take(slice(None, None, len(cells) // _SAMPLE + 1)).texts()
    sample = list(filter(None, map(parse_by_order, texts)))
    spans = sorted(
        (max(each[order] for each in sample) - min(each[order] for each in sample), order)
        for order in ORDERS
        if sample and all(order in each for each in sample)
    )
    return spans[0][1] if len(spans) == 1 or (spans and 5 * spans[0][0] < spans[1][0]) else ""
