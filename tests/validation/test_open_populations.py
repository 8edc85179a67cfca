import csv
import math
from dataclasses import astuple

import numpy as np
import pytest
from scipy import optimize, stats

from crabwise.core import run
from crabwise.core.recapture.cjs.goodness import goodness_of_fit
from crabwise.core.recapture.histories import Histories, tally_histories
from support.simulation import histories

pytestmark = pytest.mark.validation
JOLLY = {
    "r": "seen_again",
    "z": "missed",
    "M": "marked",
    "M_se": "marked_se",
    "N": "population",
    "N_se": "population_se",
    "phi": "survival",
    "phi_se": "survival_se",
    "B": "recruits",
}


def answers(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def as_rows(caught, **more):
    return [{"history": "".join(map(str, row.astype(int))), **more} for row in caught if row.any()]


def captures_of(caught, groups=1):
    return tally_histories(
        Histories(caught, np.ones(len(caught)), np.arange(len(caught)) % groups), [""] * groups
    )


@pytest.mark.parametrize("name", ["CutthroatAL.csv", "CutthroatALf.csv"])
def test_the_cutthroat_match_program_jolly(cli, public_data, name):
    found = cli.rows("occasions", "jolly-seber", public_data / "recapture" / name)
    for ours, theirs in zip(
        found, answers(public_data / "recapture" / "CutthroatAL_JOLLY_answers.csv"), strict=True
    ):
        for symbol, field in JOLLY.items():
            if theirs[symbol]:
                assert ours[field] == pytest.approx(
                    float(theirs[symbol]), abs=6e-5 if "phi" in symbol else 0.011
                ), (symbol, ours)
            elif symbol not in "rz":
                assert ours[field] is None


def test_jollys_errors_of_recruits_take_one_term_from_the_occasion_before(cli, public_data):
    folder = public_data / "recapture"
    tables = cli.json("jolly-seber", folder / "CutthroatALf.csv")["tables"]

    def columns(table, *names):
        return np.array([[row[name] for row in tables[table][:7]] for name in names], float)

    printed = [float(row["B_se"]) for row in answers(folder / "CutthroatAL_JOLLY_answers.csv")[1:7]]
    m, R = columns("method_b", "recaptured", "released")
    r, M, N = columns("occasions", "seen_again", "marked", "population")
    phi, se = columns("occasions", "survival", "recruits_se")
    assert (round(se[1], 1), round(printed[0], 1)) == (48.2, 68.9)
    assert list(se[2:]) == pytest.approx(printed[1:], rel=0.05)
    weight = (M - m) / (M - m + R) * (phi * R * (N - M) / M) ** 2
    shifted = np.sqrt(se[1:] ** 2 - weight[1:] * np.diff(1 / r - 1 / R))
    assert list(shifted) == pytest.approx(printed, abs=0.011)


def test_the_voles_from_their_method_b_table(cli, public_data):
    result = cli.json("jolly-seber", public_data / "recapture" / "Krebs1989_vole_methodB.csv")
    expected = answers(public_data / "recapture" / "Krebs1989_vole_answers.csv")
    found = result["tables"]["occasions"]
    assert [row["survival"] for row in found[:9]] == pytest.approx(
        [float(row["phi"]) for row in expected[:9]], abs=0.002
    )
    assert [row["population"] for row in found[1:9]] == pytest.approx(
        [float(row["N"]) for row in expected[1:9]], abs=0.06
    )
    assert found[9]["population"] == 28 * 15 / 16
    assert "10: The population comes out below" in " ".join(result["warnings"])
    assert found[7]["population_se"] is None
    assert result["tables"]["method_b"][5]["last_caught_5"] == 75


def test_an_occasion_with_no_returns_says_so_and_the_others_stand(cli):
    text = "ch,freq\n11000,9\n10010,3\n01010,4\n01100,5\n00100,6\n"
    text += "00011,7\n10000,20\n01000,12\n00010,9\n01001,2\n"
    result = cli.json("jolly-seber", cli.file(text))
    rows = result["tables"]["occasions"]
    assert (rows[2]["note"], rows[2]["population"], rows[2]["survival"]) == (
        "None released was seen again",
        None,
        None,
    )
    assert all(rows[at]["population"] > 0 for at in (1, 3))
    assert rows[0]["survival"] > 0
    assert "Occasion 3: No animal released then was seen again" in " ".join(result["warnings"])


def test_survival_above_one_and_negative_recruits_are_shown_and_explained(cli):
    result = cli.json(
        "jolly-seber", cli.file("ch,freq\n1100,1\n1010,8\n1011,3\n0110,1\n0100,30\n0011,9\n")
    )
    first, second = result["tables"]["occasions"][:2]
    assert (first["survival"] > 1, second["recruits"] < 0) == (True, True)
    assert sum("sampling error" in warning for warning in result["warnings"]) == 2


def test_jolly_seber_intervals_cover_the_truth():
    random, hits = np.random.default_rng(2), []
    for _ in range(400):
        # Every animal is followed, so the number alive and the recruits are known.
        arrival, death = random.integers(4, size=600), random.geometric(0.2, 600)
        alive = (arrival[:, None] <= np.arange(5)) & (np.arange(5) < (arrival + death)[:, None])
        rows = as_rows(alive & (random.random(alive.shape) < 0.5))
        found = run("jolly-seber", {"captures": rows}).tables["occasions"].loc[2]
        truth = {"population": alive[:, 2].sum(), "survival": 0.8, "recruits": (arrival == 3).sum()}
        hits.append(
            [found[f"{name}_low"] <= true <= found[f"{name}_high"] for name, true in truth.items()]
        )
    print(f"coverage of population, survival and recruits: {np.mean(hits, axis=0)}")
    assert np.mean(hits, axis=0) == pytest.approx([0.95] * 3, abs=0.03)


def test_the_dipper(cli, public_data):
    result = cli.json("cjs", public_data / "recapture" / "dipper.inp")
    models = {row["model"]: row for row in result["tables"]["models"]}
    for name, expected in {
        "phi(.)p(.)": (2, 666.8377, 670.866),
        "phi(t)p(.)": (7, 659.7301, 673.998),
        "phi(t)p(t)": (11, 656.9502, 679.588),
    }.items():
        assert [
            models[name][key] for key in ("parameters", "minus_2_log_likelihood", "aicc")
        ] == pytest.approx(expected, abs=6e-4)
    assert (len(models), models["phi(g*t)p(g*t)"]["parameters"]) == (16, 22)
    rows = [row for row in result["tables"]["estimates"] if row["model"] == "phi(.)p(.)"]
    assert [row[key] for row in rows for key in ("estimate", "se")] == pytest.approx(
        [0.560243, 0.025133, 0.902584, 0.028586], abs=2e-6
    )
    blank = [
        (r["parameter"], r["occasion"])
        for r in result["tables"]["estimates"]
        if r["model"] == "phi(t)p(t)" and r["estimate"] is None
    ]
    assert blank == [("survival", 6), ("capture", 7)]
    assert result["values"]["fit_p"] > 0.05


def test_model_averaging_and_c_hat(cli, public_data):
    result = cli.json(
        "cjs", public_data / "recapture" / "dipper.inp", "--set", "p=constant", "--set", "c_hat=2"
    )
    models, first = result["tables"]["models"], {}
    for row in result["tables"]["estimates"]:
        first.setdefault(row["model"], (row["estimate"], row["se"]))
    assert models[0]["qaicc"] == pytest.approx(666.8377 / 2 + 4 + 12 / 423, abs=1e-3)
    assert first["phi(.)p(.)"][1] == pytest.approx(0.025133 * 2**0.5, abs=1e-5)
    weights = np.exp([-model["qaicc"] / 2 for model in models])
    estimates, errors = np.array([first[model["model"]] for model in models]).T
    mean = np.average(estimates, weights=weights)
    se = np.average(errors**2 + (estimates - mean) ** 2, weights=weights) ** 0.5
    assert [result["tables"]["averaged"][0][key] for key in ("estimate", "se")] == pytest.approx(
        [mean, se]
    )


def one_by_one(rows, gaps, survival, capture):
    """−2 log L, a history at a time."""
    total = 0
    for history, frequency in rows:
        first, last = history.index("1"), history.rindex("1")
        chance, never = 1, 1
        for at in range(first, last):
            chance *= survival ** gaps[at] * (capture if history[at + 1] == "1" else 1 - capture)
        for gap in reversed(gaps[last:] if frequency > 0 else []):
            never = 1 - survival**gap + survival**gap * (1 - capture) * never
        total -= 2 * abs(frequency) * math.log(chance * never)
    return total


def test_unequal_intervals_and_losses_on_capture_against_a_plain_likelihood():
    random, gaps = np.random.default_rng(3), [1, 3, 0.5, 2]
    rows = as_rows(histories(random, 500, [0.85**gap for gap in gaps], 0.6))
    rows = [row | {"frequency": random.choice([1, 2, -1])} for row in rows]
    pairs = [tuple(row.values()) for row in rows]
    best = optimize.minimize(
        lambda x: one_by_one(pairs, gaps, *x),
        [0.7, 0.5],
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-9},
    )
    result = run("cjs", {"captures": rows}, {"phi": "constant", "p": "constant", "intervals": gaps})
    assert result.tables["estimates"]["estimate"].tolist() == pytest.approx(best.x, abs=1e-5)
    assert result.tables["models"]["minus_2_log_likelihood"][0] == pytest.approx(best.fun)


@pytest.mark.parametrize("animals", [120, 1500])
def test_the_goodness_of_fit_keeps_its_level_and_finds_transients(animals):

    def rejected(caught):
        statistic, degrees = astuple(goodness_of_fit(captures_of(caught)).total)
        return stats.chi2.sf(statistic, degrees) < 0.05

    random = np.random.default_rng(5)
    assert (
        np.mean([rejected(histories(random, animals, [0.7] * 6, 0.6)) for _ in range(400)]) < 0.075
    )
    assert rejected(
        np.vstack([histories(random, 1000, [0.7] * 6, 0.6), histories(random, 1000, [0] * 6, 0.6)])
    )


def test_a_mark_file_is_read_and_written_again(cli, tmp_path):
    text = (
        "/* Group 1=Males\n Group 2=Females */\n/* A1 */ 1101 2 0 31.5;\n1100 -1 3 20; 0111\n0 "
        "1 7;\n0110 0 -2 8;\n"
    )
    first = cli.json("cjs", cli.file(text, "in.inp"), "--export", tmp_path / "out.inp")
    assert {tuple(row.values()) for row in first["tables"]["histories"]} == {
        ("1101", 2, "Males"),
        ("1100", -1, "Males"),
        ("1100", 3, "Females"),
        ("0111", 1, "Females"),
        ("0110", -2, "Females"),
    }
    assert [first["tables"]["method_b"][1][key] for key in ("caught", "released")] == [9, 8]
    again = cli.json("cjs", tmp_path / "out.inp")["tables"]
    assert again["method_b"] == first["tables"]["method_b"]
    assert sorted(map(str, again["histories"])) == sorted(map(str, first["tables"]["histories"]))


def test_a_mark_file_with_whole_covariates_or_a_missing_semicolon(cli):
    path = cli.file("110 1 0 23;\n011 0 1 31;\n111 1 0 2;\n", "in.inp")
    assert "2 groups and 1 covariate" in " ".join(cli.json("cjs", path)["warnings"])
    assert len(cli.rows("histories", "cjs", path, "--read", "groups=3")) == 6
    assert "row 2" in cli.refusal("cjs", cli.file("110 1;\n011 1\n111 1;\n", "bad.inp"))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("ch\n11\n01\n", [], "at least three occasions"),
        ("ch\n110\n011\n", ["--set", "intervals=1"], "need 2 times between them"),
        ("ch,freq\n110,1.5\n", [], "whole number"),
        ("id,t1,t2,t3\na,1,,1\nb,1,1,0\nc,0,1,1\n", [], "row 2 is unfinished"),
        ("id,t1,t2,t3\na,1,2,1\nb,1,1,0\nc,0,1,1\n", [], "row 2, t2"),
        ("n,m,R,last_caught_1,last_caught_2\n9,0,9,,\n9,3,9,3,\n9,5,9,1,3\n", [], "do not add up"),
        (
            "n,m,R,last_caught_1,last_caught_2\n4,0,4,,\n9,3,9,3,\n9,5,9,2,3\n",
            [],
            "than were released on it",
        ),
    ],
)
def test_impossible_captures_are_refused(cli, text, options, words):
    assert words in cli.refusal("jolly-seber", cli.file(text), *options)


def test_a_sex_coded_0_and_1_is_no_occasion(cli):
    assert (
        len(
            cli.rows(
                "occasions", "jolly-seber", cli.file("id,male,t1,t2,t3\na,1,1,1,1\nb,0,1,1,0\n")
            )
        )
        == 3
    )


def test_without_recaptures_there_is_no_survival(cli):
    result = cli.json("cjs", cli.file("ch\n100\n010\n001\n"))
    assert (result["values"]["model"], "Too few recaptures" in result["warnings"][0]) == (
        None,
        True,
    )
