import numpy as np
import pytest

from crabwise.core import run
from support import paper_route
from support.simulation import field_plot

pytestmark = pytest.mark.validation
GUESS = {"mortality": 0.3, "emigration": 0.5}


def test_a_plan_agrees_with_experiments_walked_animal_by_animal():
    design = {"sides": 0.25, "durations": 12, "released": 8, "plots": 10, "replicates": 400}
    planned = run("square-plan", None, GUESS | design).tables["designs"].iloc[0]
    random, rows = np.random.default_rng(1), []
    for plot in range(2000):
        home, others, _ = field_plot(random, 8, 0.7**2, paper_route.sigma_for(0.5) * 2 * 2**0.5)
        counts = dict(zip(("stayed", "adjacent_1", "diagonal", "adjacent_2"), home, strict=True))
        rows.append(
            {
                "released": 8,
                **counts,
                "others": others.sum(),
                "hours": 12,
                "side_m": 0.25,
                "batch": plot // 10,
            }
        )
    # One plot under the reference conditions makes the pools be stated for those.
    tables = run(
        "square",
        {"plots": [*rows, rows[0] | {"hours": 6, "side_m": 0.5, "batch": -1}]},
        {"pool_by": "batch"},
    ).tables
    pooled = tables["pooled"][:-1]
    assert planned["inseparable"] == pytest.approx(
        1 - tables["plots"]["separable"].mean(), abs=0.03
    )
    for rate, truth in GUESS.items():
        assert planned[f"{rate}_width"] == pytest.approx(
            (pooled[f"{rate}_high"] - pooled[f"{rate}_low"]).mean(), rel=0.06
        )
        assert planned[f"{rate}_bias"] == pytest.approx(pooled[rate].mean() - truth, abs=0.03)


def test_the_smallest_design_that_will_do_is_named(cli):
    options = [
        "square-plan",
        "--set",
        "sides=0.5",
        "--set",
        "durations=6",
        "--set",
        "replicates=20",
    ]
    result = cli.json(*options)
    precise = [
        row
        for row in result["tables"]["designs"]
        if max(row["mortality_width"], row["emigration_width"]) <= 0.3
    ]
    assert result["values"]["animals"] == min(row["animals"] for row in precise)
    assert cli.json(*options) == result
    hopeless = cli.json(*options, "--set", "precision=0.01")
    assert set(hopeless["values"].values()) == {None}
    assert "No design" in hopeless["warnings"][0]
    assert "whole numbers from 1" in cli.refusal("square-plan", "--set", "plots=2.5")
