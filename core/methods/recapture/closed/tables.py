"""The values and tables of `closed`."""

import math
from typing import Any

from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.common.text import format_count
from crabwise.core.methods.recapture.closed.inputs import Census
from crabwise.core.methods.recapture.closed.settings import WORDS
from crabwise.core.methods.recapture.models.model_tables import models_spec, models_table
from crabwise.core.methods.recapture.population import POPULATION, POPULATION_FIELDS

_SE = standard_error(POPULATION, label="Standard error")
VALUES = (
    *POPULATION_FIELDS,
    _SE,
    Field("caught", "Animals caught", "exact"),
    Field("chao", "Chao's lower bound", "animals"),
    Field("closure_z", "Test of closure, z", "score"),
    Field("closure_p", "Test of closure", "p"),
)
MODELS = models_spec(WORDS, *with_interval(POPULATION), _SE)
NUMBERS = TableSpec(
    "numbers",
    "Population",
    (
        Field("group", "Group", "text", optional=True),
        Field("caught", "Caught", "exact"),
        *with_interval(POPULATION),
        _SE,
    ),
    key=("group",),
    caption="The animals caught, and the size of the population averaged over the models.",
    report_fields=("group", "caught", "population"),
)
FREQUENCIES = TableSpec(
    "frequencies",
    "Times caught",
    (Field("times", "Times caught", "exact"), Field("animals", "Animals", "exact")),
    key=("times",),
    caption="How many animals were caught once, twice and so on.",
)


def values(census: Census) -> dict[str, Any]:
    tests = {"chao": census.chao, "closure_z": census.closure_z, "closure_p": census.closure_p}
    return {"population": census.numbers.at(0), "caught": census.seen[0], **tests}


def tables(census: Census) -> list[Table]:
    groups, ranked = census.fitted.study.captures.groups, census.fitted.models.ranked
    names = ["All", *groups] if len(census.seen) > 1 else [None]
    sentences = ["Log-normal 95 % intervals, on the number never seen."]
    if math.isfinite(census.chao):
        sentences.append(f"Chao's lower bound is {format_count(census.chao)}.")
    if math.isfinite(census.closure_p):
        sentences.append(
            f"The p of Otis's test of closure is {VALUES[-1].shown(census.closure_p)}."
        )
    times = range(1, len(census.frequencies) + 1)
    return [
        NUMBERS.from_columns(
            {"group": names, "caught": census.seen, "population": census.numbers},
            note=" ".join(sentences),
        ),
        models_table(
            census.fitted,
            MODELS,
            [{"population": census.by_model.at(at)} for at in range(len(ranked))],
        ),
        FREQUENCIES.from_columns({"times": times, "animals": census.frequencies}),
    ]
