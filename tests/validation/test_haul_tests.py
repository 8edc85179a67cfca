"""The tests of `diet` that allow for clustering by haul."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from crabwise.core import run
from crabwise.core.predation.haul_tests import SIGNS_BEYOND, HaulSample, draw_signs, widths_p
from support import false_alarms
from support.stomach_tables import stomachs

pytestmark = pytest.mark.validation


@pytest.mark.parametrize(
    "design", [false_alarms.occurrence, false_alarms.sizes_and_sexes, false_alarms.temperature]
)
def test_false_alarms_are_near_one_in_twenty(design):
    rates = false_alarms.false_alarms(design, 20, studies=100)
    ignoring, allowing = np.transpose(list(rates.values()))
    assert allowing.max() <= 0.1
    assert allowing.mean() > 0.015
    assert ignoring.max() > 0.2


def occurrence_tables(copies):
    random = np.random.default_rng(4)
    year, large = np.repeat([2001, 2002], 200), random.random(400) < 0.5
    ate = random.random(400) < 0.2 + 0.2 * (year == 2002)
    table = stomachs(
        *({"crab" if each else "worm": 1} for each in ate.repeat(copies)),
        year=year.repeat(copies),
        haul=np.arange(400).repeat(copies),
        predator_length=np.where(large, 70, 40).repeat(copies),
    )
    return run("diet", {"stomachs": table}, {"prey": "crab", "replicates": 100}).tables


def test_copies_of_a_stomach_in_its_haul_add_no_evidence():
    once, thrice = occurrence_tables(1), occurrence_tables(3)
    assert thrice["steps"].chi_square[0] == pytest.approx(3 * once["steps"].chi_square[0])
    assert thrice["haul_steps"].chi_square[0] == pytest.approx(
        once["steps"].chi_square[0], rel=0.02
    )
    assert thrice["haul_steps"].design_effect[0] == pytest.approx(3, rel=0.02)
    assert thrice["haul_steps"].order[0] == "2002 > 2001"
    for limit in ("odds_ratio_low", "odds_ratio_high"):
        assert thrice["haul_contrasts"][limit][0] == pytest.approx(
            once["contrasts"][limit][0], rel=0.01
        )


@pytest.mark.parametrize("shift", [1.0, 2.0])
def test_copies_of_a_crab_get_the_p_of_a_permutation_test_of_one(shift):
    random = np.random.default_rng(1)
    first, second = (random.normal(20 + each, 5, n).round() for each, n in ((0, 131), (shift, 97)))
    samples = (
        HaulSample(widths, np.full(len(widths), 4.0), np.arange(len(widths)) + start)
        for widths, start in ((first, 0), (second, 131))
    )
    below = np.append(first, second)[:, None] <= np.arange(45)
    weights = np.append(np.full(131, 1 / 131), np.full(97, -1 / 97))
    gaps = abs(random.permuted(np.tile(weights, (5000, 1)), axis=1) @ below).max(axis=1)
    permuted = np.mean(gaps >= abs(weights @ below).max() - 1e-9)
    p = widths_p(*samples, draw_signs(228 + SIGNS_BEYOND, 4999, 1))
    assert p == pytest.approx(permuted, rel=0.15, abs=0.003)


def test_hauls_of_one_sex_count_once_and_need_naming():
    sizes = pd.DataFrame({"haul": range(30), "width": 20, "sex": ["f"] * 19 + ["m"] * 11})
    sheets = {"stomachs": stomachs({"crab": 1}), "prey_sizes": sizes.assign(frequency=10)}
    tables = run("diet", sheets, {"prey": "crab", "replicates": 100}).tables
    assert tables["sex_ratios"].differs[0]
    row, exact = tables["haul_sex_ratios"].iloc[0], scipy.stats.binomtest(19, 30).proportion_ci()
    assert row.p == pytest.approx(scipy.stats.chisquare([19, 11]).pvalue)
    assert (row.females_low, row.females_high) == pytest.approx(tuple(exact), abs=0.005)
    result = run("diet", sheets | {"prey_sizes": sizes.drop(columns="haul")}, {"prey": "crab"})
    assert result.tables["haul_sex_ratios"].empty
    assert "cannot allow for hauls" in " ".join(result.warnings)
