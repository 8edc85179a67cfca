"""The declaration of `petersen`, and its result."""

from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    Axis,
    Figure,
    Panel,
    category_axis,
)
from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import Choice, OptionalInteger
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import join_words
from crabwise.core.methods.recapture.captures.visits import OF_ANIMALS, two_visits
from crabwise.core.methods.recapture.population import (
    CATCH_ALIASES,
    ENOUGH_RECAPTURES,
    POPULATION_FIELDS,
    RECAPTURE_ALIASES,
    PopulationEstimate,
    in_words,
    population_marks,
)
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.occasions import OCCASION_SETTINGS
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.petersen import estimate_petersen
from crabwise.core.stats.groups import map_distinct_rows

_COUNTS = ("marked", "caught", "recaptured")
_SAMPLES_TOLD = 4

SAMPLES = SheetSpec(
    "samples",
    "Samples",
    "Enter one row for each site or size class: how many animals you marked on the first visit, "
    "how many you caught on the second, and how many of those had a mark.",
    (
        Layout(
            "counts",
            "Counts",
            (
                ColumnSpec(
                    "sample",
                    "Sample",
                    "label",
                    "The site or size class. It may be left blank.",
                    aliases=("site", "name", "station", "size class", "group"),
                    need="offered",
                ),
                ColumnSpec(
                    "marked",
                    "Marked",
                    "count",
                    "Animals marked and released on the first visit (M).",
                    aliases=("tagged", "marks", "marked and released", "marked released"),
                ),
                ColumnSpec(
                    "caught",
                    "Caught",
                    "count",
                    "All animals caught on the second visit, marked or not (n).",
                    aliases=CATCH_ALIASES,
                ),
                ColumnSpec(
                    "recaptured",
                    "Recaptured",
                    "count",
                    "Those of the second catch that had a mark (m).",
                    aliases=RECAPTURE_ALIASES,
                ),
            ),
            (
                Rule(
                    ("marked", "recaptured"),
                    "More animals were recaptured than were marked and released.",
                    lambda rows: rows["recaptured"] > rows["marked"],
                ),
                Rule(
                    ("caught", "recaptured"),
                    "More animals were recaptured than were caught. The catch includes "
                    "the recaptures.",
                    lambda rows: rows["recaptured"] > rows["caught"],
                ),
            ),
            tuple(
                dict(zip(_COUNTS, symbols, strict=True))
                for symbols in (("M", "n", "m"), ("M", "C", "R"), ("n1", "n2", "m2"))
            ),
        ),
        *OF_ANIMALS,
    ),
    study_part="captures",
)
ESTIMATOR = Choice(
    name="estimator",
    label="Estimator",
    default="chapman",
    options={"chapman": "Chapman", "petersen": "Petersen", "bailey": "Bailey"},
    help="Chapman's is nearly unbiased. Petersen's plain ratio runs high with few recaptures. "
    "Bailey's is for a second sample in which an animal can be counted twice.",
    source="Chapman 1951",
)
INTERVAL = Choice(
    name="interval",
    label="Interval",
    default="hypergeometric",
    options={"hypergeometric": "Exact", "normal": "Normal"},
    help="The exact interval holds every population size that leaves the recaptures outside both "
    "2.5 % tails of the hypergeometric distribution. The normal one is for checking old reports.",
    source="The exact interval keeps its coverage at any number of recaptures",
)
MARKING = OptionalInteger(
    name="marking_occasions",
    label="Occasions of marking",
    low=1,
    when={"layout": tuple(layout.name for layout in OF_ANIMALS)},
    help="How many of the first occasions make up the first visit. The rest are the second.",
    source="Left blank, the first half",
)
ESTIMATES = TableSpec(
    "estimates",
    "Estimates",
    (
        Field("sample", "Sample", "text"),
        *POPULATION_FIELDS,
        Field("se", "Standard error", "animals"),
        *(Field(name, name.capitalize(), "exact") for name in _COUNTS),
    ),
    key=("sample",),
)


def compute(inputs: Inputs[Any]) -> Steps[Result]:
    data, settings = inputs.sheets["samples"], inputs.settings
    if data.layout != "counts":
        data = two_visits(data, settings)
    estimator, interval = settings["estimator"], settings["interval"]
    estimates = yield from map_distinct_rows(
        lambda *counts: astuple(estimate_petersen(*counts, estimator=estimator, interval=interval)),
        *(data[name] for name in _COUNTS),
    )
    names = data.names("sample")
    kind = INTERVAL.options[interval].lower()
    how = f"{ESTIMATOR.options[estimator]} estimate, {kind} 95 % interval"
    columns = dict(zip(("population", "low", "high", "se"), estimates.T, strict=True))
    table = ESTIMATES.from_columns(
        {**data.columns, **columns, "sample": names},
        note=f"Numbers of animals; {how}.",
        row_ids=data.row_ids,
        extras=data.extras,
    )
    return Result(
        f"{_answer(names, estimates)} {how}.",
        tables=[table],
        figures={"estimates": LazyFigure.of(_figure, table, how)},
        warnings=list(_warnings(data, names, interval)),
    )


def _answer(names: Array, numbers: Floats) -> str:
    estimates = [PopulationEstimate.of(*row) for row in numbers[:_SAMPLES_TOLD]]
    if len(estimates) == 1:
        return f"There {'is' if estimates[0].low is None else 'are'} {in_words(estimates[0])}."
    told = zip(names[:_SAMPLES_TOLD], estimates, strict=False)
    rest = f" The table has all {len(names)} samples." if len(names) > _SAMPLES_TOLD else ""
    return " ".join(f"{name}: {in_words(estimate)}." for name, estimate in told) + rest


def _warnings(data: SheetData, names: Array, interval: str) -> Iterator[str]:
    def samples(rows: Array) -> str:
        return join_words(names[rows])

    recaptured = data["recaptured"]
    empty = (data["marked"] == 0) | (data["caught"] == 0)
    if empty.any():
        yield (
            f"{samples(empty)}: no animal was marked, or none was caught, so nothing can "
            "be estimated."
        )
    if (none := (recaptured == 0) & ~empty).any():
        yield (
            f"{samples(none)}: with no recapture there is a lower limit, but no estimate and no "
            "upper limit. Marking or catching more animals would help."
        )
    if (few := (recaptured > 0) & (recaptured < ENOUGH_RECAPTURES)).any():
        yield (
            f"{samples(few)}: too few recaptures (under {ENOUGH_RECAPTURES}) for a dependable "
            "estimate. Quote the interval rather than the standard error."
        )
    if interval == "normal":
        yield (
            "The normal interval is too low at both ends unless there are about 50 "
            "recaptures or more."
        )


def _figure(table: Table, how: str) -> Figure:
    population, low, high = (table.columns[field.name] for field in POPULATION_FIELDS)
    names, x = table.columns["sample"].tolist(), np.arange(len(table), dtype=float)
    marks = population_marks(x, population, low, high)
    panel = Panel(
        "main",
        category_axis("Sample", names),
        Axis("Population (animals)", range=(0, None)),
        tuple(marks),
    )
    return Figure((panel,), caption=f"Population size by sample: {how}.")


METHOD = Method(
    name="petersen",
    question="How many, from two visits?",
    title="Petersen",
    assumptions="No births, deaths or migration between the visits; marks are kept and seen; "
    "marked and unmarked animals are equally easy to catch.",
    procedure="Abundance was estimated from one marking and one recapture sample of a closed "
    "population (Seber 1982), with 95 % intervals.",
    references=(references.SEBER,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(SAMPLES,),
    settings_type=untyped((ESTIMATOR, INTERVAL, *OCCASION_SETTINGS, MARKING)),
    tables=(ESTIMATES,),
    figures={"estimates": "Estimates by sample"},
    example=Example("Simulated data", {"samples": "simulated-petersen.csv"}),
)
