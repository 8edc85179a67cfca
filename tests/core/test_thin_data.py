"""However few or odd the counts, a method gives a readable result or says why it cannot."""

import random
import re

import pytest

from crabwise.core.analysis.rendering import compute_axis_range
from crabwise.core.analysis.setting_kinds import Choice
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.importers.grid import ReadOptions, build_grid
from crabwise.core.importers.pipeline import import_grid
from crabwise.core.methods.registry import method_named
from crabwise.core.project.batch import BatchJob, run_batch

FEW = [0, 0, 1, 2, 5, 30]
SQUARE = {
    "released": [1, 4, 16],
    "stayed": [0, 0, 1, 4],
    "adjacent_1": [0, 0, 1],
    "diagonal": [0],
    "adjacent_2": [0, 0, 1],
    "others": [0, 1, 3, 12],
    "group": "ab",
}
LOG = {
    "date": [f"2024-0{m}-{d}" for m in "567" for d in (10, 11)],
    "tag": ["", *"ABC"],
    "trap": ["", "T1", "T2"],
    "sex": ["", "m", "f"],
    "size": ["", 90, 99],
    "fate": ["", "", "k"],
}
PLACES = {"site": ["", *"ab"], "latitude": [50, 50, 50.1, ""], "longitude": [179.9, 180, -179.9]}
CONDITION = {
    "date": [f"202{y}-0{m}-10" for y in "34" for m in "56"],
    "site": ["", *"ab"],
    "eggs": ["", "", "y", "n"],
    "shell": ["", "s", "h"],
}
HISTORIES = {
    "ch": ["1000", "1100", "1111", "0101", "0011", "0001", "0000"],
    "freq": [1, 1, 7, -1, 0],
    "sex": "MF",
}
SEA = {
    "date": ["2019-12-01", "2019-12-02", "2019-12-03", "2019-12-04", "2020-02-29", "2021-01-05"],
    "temperature": [5, 12, 12, 25, ""],
    "station": "aab",
}
HAULS = {
    "latitude": [50, 50.1, 50.2, ""],
    "longitude": [179.9, 180, -179.9],
    "swept": [0.1],
    "catch": [0, 0, 5, 9, ""],
    "year": [2001, 2001, 2001, 2002],
    "random": "rrre",
}
STOMACHS = {
    "stomach": range(40),
    "year": [2001, 2002],
    "predator_length": [20, 40, 40, 70],
    "prey": ["crab", "crab", "worm"],
    "prey_weight": [0, 1, 5],
    "latitude": [50, 51, ""],
    "longitude": [179, -179],
    "temperature": [0, 3, ""],
}
CASES = [
    (
        "square",
        SQUARE | {"unmarked": ["", 0, 3], "planktonic": ["", 0, 1], "hours": ["", 6, 48]},
        {"pool_by": "group"},
    ),
    (
        "compare",
        SQUARE | {"mortality": [0.2, 0.5], "loss": [0.7]},
        {"response": "mortality,loss", "factors": "group"},
    ),
    (
        "compare",
        {"y": [*FEW, ""], "a": "pq", "b": "rs", "x": FEW},
        {"response": "y", "factors": "a,b", "covariates": "x"},
    ),
    ("compare", {"y": FEW, "x": FEW}, {"response": "y", "covariates": "x"}),
    ("petersen", dict.fromkeys(("marked", "caught", "recaptured"), FEW), {}),
    ("schnabel", {"caught": FEW, "recaptured": [0, 0, 0, 1]}, {}),
    ("depletion", {"catch": FEW, "effort": [1, 2]}, {}),
    *(
        (
            name,
            SEA,
            {"constant_salinity": 30, "sweep_warming_step": 5, "sweep_shift_step": 50} | more,
        )
        for name, more in (("larvae", {}), ("larvae", {"days_to_megalopa": [(10, 30, 1)]}))
    ),
    ("larvae-theory", SEA, {"temperature_shape": "station"}),
    ("biomass", HAULS, {}),
    ("biomass", HAULS, {"area_km2": 10}),
    (
        "mixture",
        {"length": [10, 11, 12, 20, 21], "count": [0, 1, 9, 50], "sex": "mfu", "weight": [1, ""]},
        {"components": 1},
    ),
    ("cohorts", {"age": [0.1, 1, 3, 90], "biomass_t": FEW, "se_t": [0, 1, ""]}, {}),
    (
        "settlement-counts",
        {"adults": [0, 1, 2, 5, 9], "settlers": FEW, "pulse": "aab", "control": "nnny"},
        {},
    ),
    (
        "settlement-counts",
        {"adults": [0, 1, 5], "settlers": [0, 0, 3], "colonisers": [0, 2, ""]},
        {"degree": 1},
    ),
    ("diet", STOMACHS, {"prey": "crab", "replicates": 100}),
    (
        "consumption",
        dict.fromkeys(("biomass_t", "percent_weight", "ration_percent", "mean_weight_g"), FEW),
        {},
    ),
    (
        "impact",
        {"year": [1, 2, 3], "eaten": FEW, "stock": [1, 5, ""], "survivors": FEW, "eaten_se": FEW},
        {},
    ),
    ("movement", LOG | PLACES, {}),
    ("catch-rate", LOG | CONDITION, {"legal_size_mm": 95}),
    *((name, HISTORIES, {}) for name in ("jolly-seber", "cjs")),
    *(
        (name, LOG, {})
        for name in ("petersen", "schnabel", "depletion", "jolly-seber", "cjs", "catch-rate")
    ),
]


@pytest.mark.parametrize(("name", "columns", "settings"), CASES, ids=[case[0] for case in CASES])
def test_thin_data(name, columns, settings):
    method, chance, answered = method_named(name), random.Random(name), 0
    for _ in range(60):
        rows = [
            [str(chance.choice(values)) for values in columns.values()]
            for _ in range(chance.choice([1, 2, 3, 6, 14]))
        ]
        table = import_grid(
            build_grid("thin", [list(columns), *rows]), method.sheets[0], ReadOptions()
        )
        chosen = {
            s.name: chance.choice(list(s.options))
            for s in method.settings
            if isinstance(s, Choice) and chance.random() < 0.4
        }
        try:
            batch = BatchJob(
                method, {method.sheets[0].name: [table]}, chosen | settings, skip_bad_rows=True
            )
            result = finish(run_batch(batch))[1]
        except InputError:
            continue
        answered += 1
        assert not re.search(
            r"\b(nan|inf)\b|\(None|None %", " ".join([result.answer, *result.warnings])
        ), rows
        assert {each.name for each in result.tables} <= {spec.name for spec in method.tables}
        for drawing in result.figures.values():
            for panel in drawing.draw(0).panels:
                assert all(
                    low < high for low, high in (compute_axis_range(panel, along) for along in "xy")
                )
    assert answered > 5
