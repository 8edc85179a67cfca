"""The values and tables of `robust`."""

from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.methods.recapture.models.model_tables import models_spec, models_table
from crabwise.core.methods.recapture.population import POPULATION
from crabwise.core.methods.recapture.robust.inputs import VARIANTS, Presence
from crabwise.core.methods.recapture.robust.settings import WORDS

MEAN = Field("mean_population", "Mean population", "animals")
VALUES = (
    *with_interval(MEAN),
    *with_interval(Field("survival", "Survival", "share")),
    *with_interval(Field("leaving", WORDS.labels["leaving"], "share")),
)
MODELS = models_spec(
    WORDS, *with_interval(MEAN), Field("emigration", "Emigration", "text", hidden=True)
)
SESSIONS = TableSpec(
    "sessions",
    "On each trip",
    (
        Field("group", "Group", "text", optional=True),
        Field("session", "Trip", "exact"),
        Field("date", "From", "text", optional=True),
        Field("occasions", "Occasions", "exact"),
        Field("caught", "Caught", "exact"),
        *with_interval(POPULATION),
        standard_error(POPULATION),
    ),
    key=("group", "session"),
    caption="The animals caught on each trip, and the number that were there.",
    report_fields=("group", "session", "date", "occasions", "caught", "population"),
)


def values(presence: Presence) -> dict[str, Any]:
    return {MEAN.name: presence.numbers.at(0, -1), **presence.fitted.means}


def tables(presence: Presence) -> list[Table]:
    fitted, starts = presence.fitted, presence.family.first_of_session
    names = ["All", *fitted.study.captures.groups] if len(presence.seen) > 1 else [None]
    trips = {
        "session": np.arange(1, len(starts) + 1),
        "date": fitted.study.occasion_columns["date"][starts],
        "occasions": np.bincount(presence.family.session),
    }
    blocks = [
        trips
        | {"group": name, "caught": presence.seen[at, :-1], "population": presence.numbers[at, :-1]}
        for at, name in enumerate(names)
    ]
    ways = {variant: way for way, variant in VARIANTS.items()}
    more = [
        {MEAN.name: presence.by_model.at(at), "emigration": ways.get(each.model.variant)}
        for at, each in enumerate(fitted.models.ranked)
    ]
    note = "Averaged over the models, with log-normal 95 % intervals. Those away are not counted."
    return [SESSIONS.from_blocks(blocks, note), models_table(fitted, MODELS, more)]
