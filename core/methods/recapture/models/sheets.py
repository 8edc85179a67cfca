"""The sheets of the model methods."""

from dataclasses import replace

from crabwise.core.analysis.sheets import (
    ColumnSpec,
    HistorySymbols,
    Layout,
    SheetSpec,
)
from crabwise.core.methods.recapture.captures.sheets import COLUMNS, EFFORT_COLUMNS, HISTORIES
from crabwise.core.methods.shared.capture_log import effort
from crabwise.core.methods.shared.capture_log.columns import DESCRIPTIVE_COLUMNS
from crabwise.core.methods.shared.capture_log.sheets import LOG

_HELP: dict[HistorySymbols, str] = {
    "dots": "A 1 for each occasion on which the animal was caught, a 0 for each on which it was "
    "not, and a dot for one that was not sampled.",
    "states": "For each occasion, the letter or digit of the site where the animal was caught, or "
    "0 if it was not. A dot is an occasion that was not sampled.",
    "pairs": "As in MARK, two digits for each year: whether it was released, and whether its tag "
    "came back.",
}


def histories_with(symbols: HistorySymbols) -> Layout:
    history, *others = HISTORIES.columns
    return replace(
        HISTORIES, columns=(replace(history, symbols=symbols, help=_HELP[symbols]), *others)
    )


CAPTURES = SheetSpec(
    "captures",
    "Captures",
    LOG.guide,
    (LOG, histories_with("dots"), COLUMNS),
    study_part="captures",
    unused=(*EFFORT_COLUMNS, *DESCRIPTIVE_COLUMNS),
)
OCCASIONS = SheetSpec(
    "occasions",
    "Occasions",
    "Only needed if a rate may depend on something that you noted on each occasion, such as the "
    "temperature. Number the occasions from 1, add a column for each such thing, and tick it in "
    "the settings. For survival, a value belongs to the gap that starts on its occasion.",
    (
        Layout(
            "occasions",
            "Occasions",
            (
                ColumnSpec(
                    "occasion",
                    "Occasion",
                    "count",
                    "Its number, from 1, as in the Method B table of the results.",
                    aliases=("occasion number",),
                    positive=True,
                    entry="count",
                    unique=True,
                ),
            ),
        ),
    ),
    required=False,
)
EFFORT = replace(
    effort.EFFORT,
    guide=f"Only needed if capture may depend on effort. {effort.EFFORT.guide}",
)
SHEETS = (CAPTURES, OCCASIONS, EFFORT)
