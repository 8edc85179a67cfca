"""One column of ISO dates, from the ways in which sea records write them."""

from collections.abc import Sequence
from contextlib import suppress

from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.dates import ORDERS, iso, month_named, read_moment, readings
from crabwise.core.sheets.sheet import DateOrder

_SAMPLE = 200
# A monthly mean is dated in the middle of its month.
MID_MONTH = "15"


def _digits(text: str) -> str:
    text = text.strip().removesuffix(".0")
    return str(month_named(text) or text).zfill(2) if text else "?"


def _year(text: str) -> str:
    text = _digits(text)
    return f"{19 if text >= '50' else 20}{text}" if len(text) == 2 and text.isdigit() else text


def joined_dates(parts: Sequence[Cells]) -> Cells:
    """From year and month, and perhaps day, hour and minute. Nonsense stays, to be marked."""
    texts = [parts[0].rewritten(_year).texts(), *(p.rewritten(_digits).texts() for p in parts[1:])]
    form = (f"{{}}-{{}}-{MID_MONTH}", "{}-{}-{}", "{}-{}-{} {}:00", "{}-{}-{} {}:{}")
    return Cells.of(map(form[len(parts) - 2].format, *texts))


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
