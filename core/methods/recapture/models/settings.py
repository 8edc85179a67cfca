"""The settings that the model methods share, and when their work waits for Run."""

from collections.abc import Sequence
from dataclasses import replace
from math import prod

from crabwise.core.analysis.setting_kinds import SEED, Columns, Integer, Number, Switch, TextList
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.recapture.captures.sheets import EFFORT_COLUMNS
from crabwise.core.methods.recapture.models.vocabulary import EFFORT
from crabwise.core.recapture.models import terms
from crabwise.core.recapture.models.model_set import MOST_COMBINATIONS

# What can be ticked besides a column, each by its saved name: its term, and its label.
TICKS = {
    "by:occasion": (terms.TIME, "Occasion"),
    "by:year": (terms.TIME, "Year"),
    "by:trip": (terms.SESSION, "Trip"),
    "by:group": (terms.GROUP, "Group"),
    "by:state": (terms.STATE, "Site"),
    "by:trend": (terms.TREND, "A trend in time"),
    "by:effort": (EFFORT, "Effort"),
    "by:transient": (terms.TRANSIENT, "Being newly tagged"),
    "by:behaviour": (terms.BEHAVIOUR, "Earlier capture"),
    "by:mixture": (terms.MIXTURE, "Hidden differences"),
}
NO_EFFECTS = (
    *("date", "tag", "second_tag", "tag_prefix", "animal", "history", "frequency", "occasion"),
    *("fate", "status", "recapture", "count", "added", *EFFORT_COLUMNS),
)
# About what a small model takes, and what each row adds if the animals differ, in milliseconds.
_FIT_MS, _ROW_MS, _LONGEST_MS = 15, 0.015, 1500

GROUPS = Columns(
    name="groups",
    label="Groups",
    sheet="captures",
    default=(),
    most=2,
    blank="The sheet's own groups, if any",
    not_offered=("frequency",),
    help="The columns that put an animal in a group, as at its first capture.",
    source="The Group column, if there is one",
)


def effects_setting(
    label: str, offered: Sequence[str], default: Sequence[str] = (), *, help: str
) -> Columns:
    """`offered` and `default` are names of TICKS, without their prefix."""
    return Columns(
        label=label,
        sheet="captures",
        or_sheets=("occasions",),
        or_own=("number",),
        most=6,
        specials={f"by:{name}": TICKS[f"by:{name}"][1] for name in offered},
        default=tuple(f"by:{name}" for name in default),
        not_offered=NO_EFFECTS,
        help=f"{help} Models with and without each are compared. A column of the captures counts "
        "as it was at an animal's first capture.",
        source="Your own questions",
    )


def models_setting(example: str) -> TextList:
    return TextList(
        label="Or name the models",
        default=(),
        example=example,
        help=f"In MARK's notation, such as {example}, with semicolons between them. They are "
        "fitted in place of those that are ticked.",
        source="The ticked effects",
    )


class FitSettings(Settings):
    c_hat = Number(
        label="Variance inflation, ĉ",
        default=1,
        low=1,
        high=100,
        help="Above 1, it widens the intervals and ranks by QAICc. The goodness of fit "
        "suggests a value.",
        source="No overdispersion",
    )
    plan = Switch(
        label="Is this study enough?",
        default=False,
        help="Simulates your design from the best model, as it is and with more effort or more "
        "occasions, to show how good the estimate would be. It waits for Run.",
        source="Your choice",
    )
    replicates = Integer(
        label="Simulated studies",
        default=200,
        low=5,
        high=5000,
        when={"plan": (True,)},
        help="For each design. With 200, coverage is known to about 3 points either way.",
        source="A few minutes at most",
    )
    seed = replace(SEED, when={"plan": (True,)})


def waits_for_run(
    fit: FitSettings,
    typed: Sequence[str],
    ticked: Sequence[Sequence[str]],
    rows: int,
    others: int = 1,
    starts: int = 1,
) -> bool:
    """Whether the models would take too long to follow each edit.

    `others` multiplies the combinations of the `ticked`, and each model has so many `starts`.
    """
    counts = [2 ** len(own) for own in ticked]
    count = min(others * prod(counts), MOST_COMBINATIONS + 2 * sum(counts))
    has_columns = any(name not in TICKS for own in ticked for name in own)
    if typed:
        count, has_columns = len(typed), True
    return fit.plan or count * starts * (_FIT_MS + _ROW_MS * rows * has_columns) > _LONGEST_MS
