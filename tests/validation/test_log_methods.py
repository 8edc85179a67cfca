"""The capture log, and the methods that need no recaptures."""

import numpy as np
import pytest
from scipy import optimize, stats

from crabwise.core import run

pytestmark = pytest.mark.validation
LOG = """date,tag,fate,sex,size,trap
2024-05-01,A,,m,100,T1
2024-05-01,B,,f,90,T1
2024-05-01,,kept,m,150,T2
2024-05-02,A,,m,101,T2
2024-05-02,C,,f,80,T2
2024-05-20,a,dead,m,115,T1
2024-05-20,D,,m,95,T1
2024-05-20,,,u,,T1
2024-06-11,B,,f,90,T2
2024-06-11,D,,m,95,T2
"""


@pytest.mark.parametrize(
    ("options", "caught", "recaptured", "released"),
    [
        ([], [3, 2, 3, 2], [0, 1, 1, 2], [2, 2, 1, 2]),
        (["occasions=trip"], [4, 3, 2], [0, 1, 2], [3, 1, 2]),
        (["occasions=month"], [6, 2], [0, 2], [3, 2]),
        (["occasions=breaks", "breaks=2024-05-02,2024-06-01"], [3, 4, 2], [0, 1, 2], [2, 2, 2]),
    ],
)
def test_a_log_is_counted_by_occasion(cli, options, caught, recaptured, released):
    chosen = [cli.file(LOG), *(part for option in options for part in ("--set", option))]
    tables = [cli.rows("occasions", "schnabel", *chosen)]
    tables += [cli.rows("method_b", "jolly-seber", *chosen)] if len(caught) > 2 else []
    for table in tables:
        assert [[row[key] for row in table] for key in ("caught", "recaptured", "released")] == [
            caught,
            recaptured,
            released,
        ]


def test_one_log_feeds_histories_petersen_and_depletion(cli):
    path = cli.file(LOG)
    assert [(row["history"], row["frequency"]) for row in cli.rows("histories", "cjs", path)] == [
        ("1110", -1),
        ("1001", 1),
        ("0100", 1),
        ("0011", 1),
    ]
    assert [
        cli.rows("estimates", "petersen", path)[0][key]
        for key in ("marked", "caught", "recaptured")
    ] == [3, 4, 2]
    passes = cli.rows("passes", "depletion", path)
    assert [(row["catch"], row["effort"], row["removed_before"]) for row in passes] == [
        (3, 2, 0),
        (1, 1, 3),
        (2, 1, 4),
        (0, 1, 5),
    ]


def test_a_code_and_its_full_name_make_one_group(cli):
    path = cli.file(LOG.replace("D,,m", "D,,male"))
    rows = cli.rows("histories", "cjs", path, "--set", "groups=sex")
    assert {row["group"] for row in rows} == {"male", "female"}


def test_survival_is_per_the_stated_unit(cli):
    by_day, by_week = (
        cli.rows(
            "estimates",
            "cjs",
            "--example",
            "--set",
            "phi=constant",
            "--set",
            "p=constant",
            "--set",
            f"time_unit={unit}",
        )[0]["estimate"]
        for unit in ("day", "week")
    )
    assert by_week == pytest.approx(by_day**7)
    assert by_day**30.4375 == pytest.approx(0.79, abs=0.06)


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ("2024-05-01,A,,,m,100", "already caught on this occasion"),
        ("2024-05-09,?,,,m,100", "is not a tag"),
        ("2024-05-09,A,new,,m,100", "was issued before"),
        ("2024-05-09,Z,recapture,,m,100", "no record of its release"),
        ("2024-05-09,A,,,f,100", "changed sex"),
        ("2024-05-09,A,,,m,90", "is smaller"),
        ("2024-05-09,K,,,m,100", "kept, dead or returned before"),
        ("2024-05-09,A,,,m,99", None),
    ],
)
def test_what_looks_wrong_is_queried(cli, second, words):
    text = "date,tag,status,fate,sex,size\n2024-05-01,A,new,,m,100\n"
    text += f"2024-05-01,K,new,dead,m,100\n{second}\n"
    queries = [w for w in cli.json("catch-rate", cli.file(text))["warnings"] if "Row 4" in w]
    assert [words in query for query in queries] == ([True] if words else [])


def test_the_users_own_codes_are_asked_about(cli):
    path = cli.file("date,tag,fate\n2024-05-01,A,frei\n2024-05-01,B,Topf\n2024-05-02,A,frei\n")
    assert "“Topf” means released, kept, dead or returned" in cli.refusal("schnabel", path)
    assert (
        cli.rows(
            "occasions",
            "schnabel",
            path,
            "--read",
            "code.fate.frei=released",
            "--read",
            "code.fate.topf=kept",
        )[0]["released"]
        == 1
    )


def test_the_real_mud_crab_log(cli, public_data):
    path = public_data / "recapture" / "Heeia_crabdata_Apr2019.csv"
    result = cli.json("catch-rate", path)
    assert [result["values"][key] for key in ("catch", "recaptures")] == [885, 3]
    assert result["values"]["male_share"] == pytest.approx((695 - 3) / (695 - 3 + 177))

    def warning(words):
        (found,) = [each for each in result["warnings"] if words in each]
        return found

    assert warning("no record of its release").count("Y0") == 8
    assert (
        "“No”" in warning("not a tag"),
        "Y0020" in warning("changed sex"),
        "Y0012" in warning("is smaller"),
    ) == (True,) * 3
    assert sorted(row["growth_mm"] for row in result["tables"]["growth"]) == [-2, 1, 1]
    for method in ("cjs", "jolly-seber"):
        assert "Too few recaptures" in " ".join(
            cli.json(method, path, "--set", "occasions=month")["warnings"]
        )


def test_empty_traps_count_as_zeros(cli):
    effort = "date,trap,nights\n" + "".join(
        f"2024-05-{day},T{trap},2\n" for day in ("01", "02", "20", "21") for trap in (1, 2)
    )
    result = cli.json(
        "catch-rate", cli.file(LOG), "--sheet", f"effort={cli.file(effort, 'effort.csv')}"
    )
    assert [row["rate"] for row in result["tables"]["dates"]] == [0.75, 0.5, 0.75, 0]
    assert (result["values"]["rate"], [row["catch"] for row in result["tables"]["sexes"]]) == (
        0.5,
        [5, 2, 1],
    )
    assert "no haul for 2 animals (rows 10 and 11)" in result["warnings"][0]
    by_date = cli.file("date,traps\n2024-05-01,10\n", "days.csv")
    (row,) = cli.rows("dates", "catch-rate", cli.file(LOG), "--sheet", f"effort={by_date}")
    assert [row[key] for key in ("rate", "rate_low", "rate_high")] == pytest.approx(
        [0.3, *stats.chi2.ppf([0.025, 0.975], [6, 8]) / 20]
    )


@pytest.mark.parametrize("by_day", [0, 0.5])
def test_catch_rate_intervals_cover_patchy_catches(by_day):
    random, hits = np.random.default_rng(6), []
    effort = [
        {"date": f"2024-05-{day:02}", "trap": trap} for day in range(1, 13) for trap in "ABCD"
    ]
    for _ in range(200):
        rate = (
            2
            * np.repeat(random.lognormal(-(by_day**2) / 2, by_day, 12), 4)
            * random.gamma(2, 0.5, 48)
        )
        log = [
            haul | {"tag": ""}
            for haul, catch in zip(effort, random.poisson(rate), strict=True)
            for _ in range(catch)
        ]
        values = run("catch-rate", {"captures": log, "effort": effort}).values
        hits.append(values["rate_low"] <= 2 <= values["rate_high"])
    assert 0.91 <= np.mean(hits) < 0.995


def test_the_blue_crab_depletion(cli, public_data):
    values = cli.json("depletion", public_data / "recapture" / "BlueCrab.csv")["values"]
    assert [round(values[key]) for key in ("population", "low", "high")] == [
        329_426,
        299_201,
        371_912,
    ]
    assert values["catchability"] == pytest.approx(0.000563, abs=5e-7)


@pytest.mark.parametrize("estimator", ["leslie", "delury"])
def test_depletions_edge_cases(cli, estimator):
    def result(*catches):
        path = cli.file("catch,effort\n" + "".join(f"{catch},1\n" for catch in catches))
        found = cli.json("depletion", path, "--set", f"estimator={estimator}")
        return [found["values"][key] for key in ("population", "low", "high")], " ".join(
            found["warnings"]
        )

    assert result(10, 8, 24)[0] == result(7, 7, 7)[0] == [None] * 3
    assert "no depletion" in result(10, 8, 24)[1]
    (population, low, high), warnings = result(10, 9, 8, 9)
    assert (36 <= low < population, high, "upper limit" in warnings) == (True, None, True)
    (population, low, _), warnings = result(100, 5, 4, 6, 5)
    assert (population, low, "Raised to the 120" in warnings) == (120, 120, True)
    assert result(100, 30)[0][1:] == [None, None]
    assert result(5)[0] == [None] * 3


def test_delurys_limits_are_where_the_best_line_fits_just_well_enough(cli, public_data):
    path = public_data / "recapture" / "SMBassLS.csv"
    _, catch, effort = np.loadtxt(path, delimiter=",", skiprows=1).T
    values, x, y = (
        cli.json("depletion", path, "--set", "estimator=delury")["values"],
        np.cumsum(effort) - effort,
        np.log(catch / effort),
    )
    line = stats.linregress(x, y)
    assert values["population"] == pytest.approx(np.exp(line.intercept) / -line.slope)
    allowed = ((y - line.intercept - line.slope * x) ** 2).sum() * (
        1 + stats.t.ppf(0.975, 8) ** 2 / 8
    )
    for limit in (values["low"], values["high"]):
        best = optimize.minimize_scalar(
            lambda q, N=limit: ((y - np.log(q * N) + q * x) ** 2).sum(),
            bounds=(1e-5, 0.1),
            options={"xatol": 1e-10},
        )
        assert best.fun == pytest.approx(allowed, rel=1e-4)
