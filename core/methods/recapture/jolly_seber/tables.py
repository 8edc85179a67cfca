"""The values and tables of `jolly-seber`."""

from crabwise.core.analysis.table import (
    Field,
    Table,
    TableSpec,
    in_section,
    standard_error,
    with_interval,
)
from crabwise.core.methods.recapture.captures.tables import OCCASION_FIELDS, occasion_columns
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.jolly_seber import JollySeberEstimates, JollySeberMeans
from crabwise.core.stats.estimate import Estimate

_POPULATION = Field(
    "population", "Population", "animals", help="Animals present just before the occasion."
)
_SURVIVAL = Field(
    "survival",
    "Survival",
    "share",
    help="The chance of living, and staying, until the next occasion.",
)
_RECRUITS = Field(
    "recruits", "Recruits", "animals", help="Born or arrived by the next occasion, and alive at it."
)
_MARKED = Field("marked", "Marked animals (M)", "animals")


def _with_errors(field: Field) -> tuple[Field, ...]:
    return *with_interval(field), standard_error(field, label="Standard error")


OCCASIONS = TableSpec(
    "occasions",
    "Occasions",
    (
        *OCCASION_FIELDS,
        *in_section(
            "Population", *_with_errors(_POPULATION), Field("note", "Note", "text", optional=True)
        ),
        *in_section(
            "Survival",
            *_with_errors(_SURVIVAL),
            *with_interval(Field("survival_per_unit", "Survival per time unit", "share")),
        ),
        *in_section("Recruits", *_with_errors(_RECRUITS)),
        *in_section(
            "Workings",
            _MARKED,
            standard_error(_MARKED, label="Standard error"),
            Field("seen_again", "Seen again (r)", "exact"),
            Field("missed", "Missed (z)", "exact"),
        ),
    ),
    key=("occasion",),
    caption="Number of animals present on each occasion, and their survival and the number of "
    "recruits from it to the next.",
    report_fields=("occasion", "date", "population", "survival", "survival_per_unit", "recruits"),
)
VALUES = (
    *with_interval(Field("mean_population", "Mean population", "animals")),
    *with_interval(Field("mean_survival", "Mean survival per time unit", "share")),
)
MEANS = TableSpec(
    "means",
    "Over the whole study",
    (Field("occasions", "Occasions", "exact"), *VALUES),
    caption="Mean number of animals present and their mean survival, by the Jolly–Seber model.",
    report_fields=("occasions", "mean_population", "mean_survival"),
)


def values(means: JollySeberMeans) -> dict[str, Estimate[float]]:
    return {"mean_population": means.population, "mean_survival": means.survival}


def means_table(means: JollySeberMeans, unit: str) -> Table:
    rows = [{"occasions": means.occasions.sum(), **values(means)}] if means.occasions.any() else []
    note = (
        "The means are over the occasions with enough recaptures. Survival is a geometric mean "
        f"over time, and the time unit is one {unit}."
    )
    return MEANS.from_rows(rows, note)


def occasions_table(captures: Captures, estimates: JollySeberEstimates) -> Table:
    notes = ["None released was seen again" if none else None for none in estimates.none_returned]
    return OCCASIONS.from_columns(
        {
            **occasion_columns(captures),
            **vars(estimates),
            "note": notes,
            "seen_again": captures.returned.sum(axis=0),
            "missed": captures.missed.sum(axis=0),
        },
        note=f"Jolly–Seber estimates. The time unit is one {captures.unit}. Intervals are "
        "log-normal, and normal for recruits.",
    )
