"""The answer and the warnings of `square`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Array
from crabwise.core.common.text import count_of, format_exact, format_percent, join_words, name_items


def _rate(table: Table, name: str, row: Any) -> str:
    estimate, low, high = (
        format_percent(table.columns[name + end][row]) for end in ("", "_low", "_high")
    )
    return f"{estimate} % ({low}–{high} %)"


def answer(pooled: Table) -> str:
    columns = pooled.columns
    hours, count = format_exact(columns["hours"][0]), int(columns["plots"].sum())
    how = "Posterior means with 95 % intervals"
    if len(pooled) > 1:
        spans = [
            f"{name} ran from {_rate(pooled, name, columns[name].argmin())} "
            f"to {_rate(pooled, name, columns[name].argmax())}"
            for name in ("mortality", "emigration")
        ]
        return (
            f"Over {len(pooled)} groups, {spans[0]} in {hours} h, and {spans[1]}. {how}, from "
            f"{count} plots."
        )
    if not columns["separable"][0]:
        return (
            f"In {hours} h, {_rate(pooled, 'loss', 0)} died or left their square, but these counts "
            f"cannot tell which. {how}."
        )
    return (
        f"In {hours} h, {_rate(pooled, 'mortality', 0)} died, and {_rate(pooled, 'emigration', 0)} "
        f"of the survivors left their square. {how}, from {count_of(count, 'plot')}."
    )


def warnings(plots: Table, pooled: Table, alpha: float) -> Iterator[str]:
    each, groups = plots.columns, pooled.columns

    def which(rows: Array) -> str:
        return name_items("Plot", each["plot"][rows.astype(bool)])

    if not all(each["separable"]):
        yield (
            f"{which(~each['separable'].astype(bool))}: with no recapture of the home "
            "colour, a plot "
            "cannot tell death from leaving, and has no peak. Pooling, more animals or a "
            "shorter time would help."
        )
    if any(each["drift"]):
        chance = (
            f" Of {len(plots)} plots, up to about {alpha * len(plots):.0f} would fail by chance."
            if alpha * len(plots) >= 1
            else ""
        )
        yield (
            f"{which(each['drift'])}: the animals seem to have drifted one way (p ≤ "
            f"{format_exact(alpha)}), which "
            "the method does not allow for. Nothing was left out; exclude the row if you "
            f"agree.{chance}"
        )
    if (disagree := groups["agreement_p"] <= alpha).any():
        yield (
            f"{join_words(map('“{}”'.format, groups['group'][disagree]))}: the pooled plots differ "
            "more than chance explains, "
            "so the pooled intervals are too narrow. Pool by treatment, or read the "
            "plots one by one."
        )
    if (each["hours"] != groups["hours"][0]).any() or (each["side_m"] != groups["side_m"][0]).any():
        yield (
            "The plots differ in duration or size. Each plot's rates are for its own; pooled rates "
            f"are for {format_exact(groups['hours'][0])} h and squares of {format_exact(groups['side_m'][0])} m."
        )
    undefined = np.isnan(each["jackson_emigration"]) | np.isnan(each["jackson_iterated_emigration"])
    if (failed := undefined | each["jackson_outside"].astype(bool)).any():
        yield (
            f"{which(failed)}: Jackson's own formulas give no value, or one outside 0–1, as they "
            "often do with few animals. The estimates above do not rest on them."
        )
    if (negative := each["benthic_per_m2"] < 0).any():
        yield (
            f"{which(negative)}: the nets caught more than the estimated emigrants, so benthic "
            "emigration comes out negative."
        )
