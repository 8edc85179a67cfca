import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from crabwise.core import InputError
from crabwise.core.recapture import estimate_petersen, estimate_schnabel, estimate_square
from support.simulation import schnabel_rows

pytestmark = pytest.mark.validation


def test_petersen_reference_values(cli):
    result = cli.json(
        "petersen", cli.file("marked,caught,recaptured\n948,421,167\n500,149,7\n30,20,0\n")
    )
    many, few, none = result["tables"]["estimates"]
    assert (round(many["population"], 1), many["low"], many["high"]) == (2382.8, 2154, 2682)
    assert (few["population"], round(few["se"]), few["low"], few["high"]) == (
        9392.75,
        3022,
        5334,
        26102,
    )
    assert (none["population"], none["low"], none["high"]) == (None, 188, None)
    assert [warning[:20] for warning in result["warnings"]] == [
        "Row 4: With no recap",
        "Row 3: With under 10",
    ]
    assert "at least 188" in cli("run", "petersen", cli.file("M,C,R\n30,20,0\n"))[1]


def test_petersen_textbook_cases(cli, public_data):
    path = public_data / "recapture" / "petersen_textbook_cases.csv"
    with path.open() as file:
        cases = list(csv.DictReader(file))
    for at, case in enumerate(cases):
        chosen = ("--set", f"estimator={case['method']}", "--set", "interval=normal")
        found = cli.rows("estimates", "petersen", path, *chosen)[at]
        assert found["population"] == pytest.approx(float(case["N"]), abs=0.5)
        if case["note"] == "normal CI":
            assert (found["low"], found["high"]) == pytest.approx(
                (float(case["LCI95"]), float(case["UCI95"])), abs=1.5
            )


def test_baileys_estimator():
    found = estimate_petersen(100, 49, 9, estimator="bailey")
    assert (found.population, found.se) == pytest.approx(
        (500, (100**2 * 50 * 40 / (100 * 11)) ** 0.5)
    )


@given(st.integers(1, 300), st.integers(1, 300), st.floats(0, 1))
def test_the_exact_interval_is_where_scipys_tails_cross(marked, caught, share):
    m = round(share * min(marked, caught))
    found, seen = estimate_petersen(marked, caught, m), marked + caught - m
    assert stats.hypergeom.cdf(m, found.low, marked, caught) >= 0.025 - 1e-9
    assert found.low == seen or stats.hypergeom.cdf(m, found.low - 1, marked, caught) < 0.025
    if m:
        assert stats.hypergeom.sf(m - 1, found.high, marked, caught) >= 0.025 - 1e-9
        assert stats.hypergeom.sf(m - 1, found.high + 1, marked, caught) < 0.025 + 1e-9


def test_enormous_counts_reach_the_poisson_limit():
    found = estimate_petersen(10**9, 10**9, 1)
    assert found.high == pytest.approx(1e18 / -np.log(0.975), rel=1e-6)


@pytest.mark.parametrize(
    ("estimator", "expected", "within"),
    [
        ("schnabel", (447.5, 300.8, 698.4), 0.05),
        ("chapman", (429.6, 300.8, 698.4), 0.05),
        ("schumacher", (423, 300, 719), 0.5),
    ],
)
def test_sunfish(cli, public_data, estimator, expected, within):
    result = cli.json(
        "schnabel", public_data / "recapture" / "SunfishIN.csv", "--set", f"estimator={estimator}"
    )
    assert list(result["values"].values()) == pytest.approx(expected, abs=within)
    assert result["warnings"] == []


def test_pike_by_their_symbols_equal_a_plain_loop(cli, public_data):
    path, at_large, exposure, recaptures = public_data / "recapture" / "PikeNY.csv", 0, 0, 0
    with path.open() as file:
        for visit in csv.DictReader(file):
            n, m, R = (int(visit[name]) for name in "nmR")
            exposure, recaptures, at_large = (
                exposure + n * at_large,
                recaptures + m,
                at_large + R - m,
            )
    assert cli.json("schnabel", path)["values"]["population"] == pytest.approx(
        exposure / recaptures
    )


@pytest.mark.parametrize(
    "text",
    [
        "caught,recaptured,released\n20,,20\n30,4,28\n25,9,\n",
        "caught,recaptured,newly marked\n20,0,20\n30,4,24\n25,9,\n",
        "caught,recaptured,removed\n20,0,0\n30,4,2\n25,9,0\n",
        "C,R,newly_marked,removed\n20,0,20,0\n30,4,26,2\n25,9,16,0\n",
        "C,R,newly_marked,removed\n20,0,20,0\n30,4,24,2\n25,9,16,0\n",
    ],
)
def test_every_way_of_saying_what_was_released(cli, text):
    result = cli.json("schnabel", cli.file(text))
    assert result["values"]["population"] == pytest.approx((30 * 20 + 25 * 44) / 13)
    assert result["warnings"] == []


@pytest.mark.parametrize(
    ("rows", "estimator", "nulls", "words"),
    [
        ("20,0\n30,4", "schnabel", [], "taken as marked and released"),
        ("20,0\n30,0", "schnabel", ["population", "high"], "no upper limit"),
        ("20,0\n30,0", "schumacher", ["population", "high"], "no upper limit"),
        ("20,0", "chapman", ["population", "low", "high"], "needs a catch"),
        ("20,0\n30,4", "schumacher", ["low", "high"], "three visits"),
        ("20,0\n20,6\n20,0\n20,1", "schumacher", ["high"], "upper limit"),
    ],
)
def test_what_cannot_be_estimated_is_null_and_explained(cli, rows, estimator, nulls, words):
    result = cli.json(
        "schnabel", cli.file(f"caught,recaptured\n{rows}\n"), "--set", f"estimator={estimator}"
    )
    assert [name for name, value in result["values"].items() if value is None] == nulls
    assert words in " ".join(result["warnings"])


def test_the_estimate_stops_before_a_bad_row(cli):
    path = cli.file("n,m,R\n20,0,20\n30,4,28\n25,99,25\n10,3,10\n")
    assert "data.csv, row 4, n, m: More animals" in cli.refusal("schnabel", path)
    result = cli.json("schnabel", path, "--skip-bad-rows")
    assert result["values"]["population"] == 150
    assert "stops before row 4 and leaves out 1 later row" in result["warnings"][1]


@pytest.mark.parametrize(("estimator", "least"), [("schnabel", 0.95), ("schumacher", 0.85)])
def test_schnabel_intervals_cover_a_closed_population(estimator, least):
    random, hits = np.random.default_rng(4), []
    for _ in range(600):
        visits = np.array([list(visit.values()) for visit in schnabel_rows(random)])
        found = estimate_schnabel(*visits.T, estimator=estimator)
        hits.append(found.low <= 600 <= (found.high or np.inf))
    print(f"coverage of {estimator}: {np.mean(hits)}")
    assert np.mean(hits) >= least


@pytest.mark.parametrize(
    "call",
    [
        lambda: estimate_petersen(5, 9, 6),
        lambda: estimate_petersen(5, 9, -1),
        lambda: estimate_petersen(5, 9, 1, estimator="other"),
        lambda: estimate_schnabel([5, 5], [1, 0]),
        lambda: estimate_schnabel([5, 5], [0]),
        lambda: estimate_square(4, 3, 1, 1, 0, 0),
        lambda: estimate_square(4, 1.5, 0, 0, 0, 0),
    ],
)
def test_impossible_counts_are_refused(call):
    with pytest.raises(InputError):
        call()
