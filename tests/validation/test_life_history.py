"""The Life history tab against TropFishR, R's glm and an independent implementation."""

import numpy as np
import pandas as pd
import pytest

from crabwise.core import run

pytestmark = pytest.mark.validation
KING_CRAB = {"l_infinity": 176.8, "k": 0.115, "mortality": 0.2, "fishing_mortality": 0.3}
KING_CRAB |= {"selection": (85, 100), "maturity": (116.9, 129.5)}


@pytest.fixture
def fit(cli, public_data):
    def run_file(method, name, *options, **settings):
        sets = (f"--set={key}={value}" for key, value in settings.items())
        return cli.json(method, public_data / name, *sets, *options)

    return run_file


def test_the_mud_crabs_weights(cli, public_data):
    # The reference leaves out the six juvenile females, which the log codes as FJ.
    log = pd.read_csv(public_data / "recapture" / "Heeia_crabdata_Apr2019.csv")
    path = cli.file(log[log.Sex != "FJ"].to_csv(index=False))
    columns = "--column=weight_g=Weight_lb", "--column=size=CWid_LR_mm"
    result = cli.json("size-weight", path, "--where=Species=Scylla_serrata", *columns)
    found = {row["sex"]: (row["n"], row["b"], row["b_se"]) for row in result["tables"]["fits"]}
    assert found["male"] == pytest.approx((684, 3.6402, 0.0353), abs=1e-4)
    assert found["female"] == pytest.approx((167, 3.0348, 0.0629), abs=1e-4)
    assert result["values"]["sexes_differ"]


def test_staged_fish_as_glm_has_them(fit):
    values = fit("maturity", "lengths/maturity_fish.csv", mature="II,III,IV")["values"]
    assert (values["l50"], values["l50_se"]) == pytest.approx((24.1694, 0.2044), abs=1e-4)
    assert (values["l50_low"], values["l50_high"]) == pytest.approx((23.759, 24.563), abs=1e-3)


@pytest.mark.parametrize(
    ("name", "columns", "expected"),
    [
        ("sizeMat_crabdata", ("carapace_width", "chela_height"), (118.97, 1.44, 182.958)),
        ("maturity_snowcrab", ("width_mm", "chela_mm"), (102.97, 1.70, 1548.671)),
    ],
)
def test_maturity_from_the_claws_of_males(fit, name, columns, expected):
    roles = (f"--column={role}={own}" for role, own in zip(("size", "part"), columns, strict=True))
    values = fit("maturity", f"lengths/{name}.csv", "--where=sex=m", *roles)["values"]
    found = values["l50"], values["l50_se"], values["log_likelihood"]
    assert found == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    ("name", "window", "curve", "score"),
    [
        ("lfq_alba", 7, "9.689655,2.4,0.37,0,0", 0.6493197),
        ("lfq_alba", 7, "10.2363568,1.8799341,0.2350472,0.3332832,0.771234", 0.6937336),
        ("lfq_alba", 5, "11,2.5,0.5,0,0", 0.2422054),
        ("lfq_synLFQ4", 11, "80,0.5,0.25,0.75,0.5", 0.4529900),
    ],
)
def test_elefans_scores_are_tropfishrs(fit, name, window, curve, score):
    values = fit("elefan", f"lengths/{name}.csv", window=window, curve=curve)["values"]
    assert values["score"] == pytest.approx(score, abs=1e-7)
    assert window != 7 or values["asp"] == pytest.approx(5.773392, abs=1e-6)


def test_a_search_of_the_clams_finds_the_top_and_admits_that_the_window_decides(fit):
    result = fit(
        "elefan", "lengths/lfq_alba.csv", window=7, l_infinity_range="8,15", k_range="0.5,4"
    )
    assert result["values"]["score"] >= 0.6937
    assert "windows-disagree" in [note["name"] for note in result["notes"]]
    assert result["verdict"] == "caution"


def test_a_seasonal_search_beats_the_truth(fit):
    ranges = {"l_infinity_range": "70,110", "k_range": "0.1,1"}
    result = fit("elefan", "lengths/lfq_synLFQ4.csv", window=11, seasonal="yes", **ranges)
    assert result["values"]["score"] >= 0.52


def test_a_row_for_each_clam_scores_as_their_table_does(public_data):
    table = pd.read_csv(public_data / "lengths" / "lfq_alba.csv").melt("mid", var_name="date")
    clams = table.loc[table.index.repeat(table.value), ["mid", "date"]]
    result = run("elefan", {"lengths": clams}, {"curve": (9.689655, 2.4, 0.37)})
    assert result.values["score"] == pytest.approx(0.6493197, abs=1e-7)


def test_the_goatfishs_catch_curve(fit):
    ends = {"from_size": 13.5, "to_size": 19.5}
    result = fit("catch-curve", "lengths/catch_goatfish.csv", l_infinity=23.1, k=0.59, **ends)
    found = [result["values"][name] for name in ("z", "z_low", "z_high", "l50")]
    assert found == pytest.approx([4.1950, 3.420, 4.970, 12.439], abs=5e-4)
    classes = pd.DataFrame(result["tables"]["classes"]).query("length > 13")
    mean = np.average(classes.length, weights=classes["count"])
    assert result["values"]["beverton_holt_z"] == pytest.approx(0.59 * (23.1 - mean) / (mean - 13))


def test_the_guesses_at_natural_mortality_take_centimetres(cli):
    sets = (
        f"--set={own}" for own in ("l_infinity=800", "k=0.5", "oldest_age=30", "temperature=25")
    )
    guesses = [row["mortality"] for row in cli.rows("mortality", "catch-curve", "--example", *sets)]
    assert guesses == pytest.approx([0.180, 0.217, 0.585, 0.819], abs=5e-4)


@pytest.mark.parametrize(
    ("legal_size", "berried_share", "expected"),
    [(100, 0, (0.03933, 0.1717)), (120, 0, (0.03405, 0.3528)), (120, 0.8, (0.01715, 0.6898))],
)
def test_yield_and_eggs_on_a_curve(legal_size, berried_share, expected):
    rule = {"legal_size": legal_size, "berried_share": berried_share}
    values = run("per-recruit", settings=KING_CRAB | rule).values
    assert (values["relative_yield"], values["egg_share"]) == pytest.approx(expected, rel=0.005)


def test_yield_and_mature_biomass_on_the_golden_king_crabs_matrix(fit):
    settings = {"mortality": 0.22, "fishing_mortality": 0.3, "legal_size": 136, "maturity": 116}
    settings |= {"recruit_size": 103, "weight_a": 1e-6, "weight_b": 3}
    values = fit("per-recruit", "growth/tags_goldenking_published_matrix.csv", **settings)["values"]
    assert (values["yield_g"], values["egg_share"]) == pytest.approx((0.98291, 0.54157), abs=1e-5)
