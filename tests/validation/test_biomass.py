"""`biomass` and `eggs`: published estimates, the outline, and the edge cases."""

import json

import numpy as np
import pandas as pd
import pytest
import scipy.stats
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

from crabwise.core import InputError, run
from crabwise.core.geo import coast, earth, shapes, stock_outline
from crabwise.core.trawl import estimate_biomass
from support import trawl as simulated

pytestmark = pytest.mark.validation
CHILE = ("--column", "catch_kg=Ypleumon", "--column", "swept_km2=ABkm")
CUBE = {"weight_a": 0.001, "weight_b": 3}


def hauls(catches, **columns):
    return pd.DataFrame(
        {"haul": range(1, len(catches) + 1), "catch_kg": catches, "swept_km2": 0.01, **columns}
    )


def biomass(table, specimens=None, strata=None, method="biomass", **chosen):
    sheets = {"hauls": table, "specimens": specimens, "strata": strata}
    return run(method, {name: sheet for name, sheet in sheets.items() if sheet is not None}, chosen)


def warning_text(result):
    return " ".join(result.warnings)


def grid(rows, origin=(-100.0, -36.0)):
    """Hauls 2 km apart, from a picture in which a digit is a catch."""
    north, east = np.indices((len(rows), len(rows[0]))).reshape(2, -1) * 2.0
    longitude, latitude = simulated.position(east, north, (0, origin[1]))
    catches = [int(digit) for row in rows for digit in row]
    return hauls(catches, latitude=latitude, longitude=(longitude + origin[0] + 180) % 360 - 180)


BLOCK = ["00000", "01230", "04560", "07890", "00000"]


@pytest.mark.parametrize(
    ("year", "tonnes", "se"),
    [(2008, 605.543, 187.477), (2010, 705.769, 180.050), (2016, 821.799, 257.559)],
)
def test_pribilof_golden_king_crab(cli, public_data, year, tonnes, se):
    folder = public_data / "trawl" / "pribilof"
    values = cli.json(
        *("biomass", folder / f"hauls-{year}.csv", f"--sheet=strata={folder / 'strata.csv'}"),
        *(f"--sheet=specimens={folder / f'specimens-{year}.csv'}", "--where=sex=M"),
        *("--where=length>=107", "--set=weight_a=0.0002988", "--set=weight_b=3.135"),
    )["values"]
    assert (round(values["biomass_t"], 3), round(values["se_t"], 3)) == (tonnes, se)


def test_the_papers_estimate():
    table = pd.DataFrame({"catch_kg": [528.3, 628.3], "distance_km": 1, "width_m": 19.3})
    assert biomass(table, area_km2=1301.5).values["biomass_t"] == pytest.approx(38997.8, abs=0.05)
    # Its 71 hauls, with its ± 50 kg/km as their standard error.
    catches = 578.3 + 50 * 71**0.5 * np.array([-1] * 35 + [0] + [1] * 35)
    table = pd.DataFrame({"catch_kg": catches, "distance_km": 1, "width_m": 19.3})
    values = biomass(table, area_km2=1301.5).values
    assert values["high_t"] - values["biomass_t"] == pytest.approx(6725, abs=0.5)


def test_the_example_matches_the_papers_summaries(cli):
    values = cli.json("biomass", "--example")["values"]
    assert (values["biomass_t"], values["area_km2"], values["hauls"]) == pytest.approx(
        (38997, 1301.5, 71), rel=0.002
    )
    eggs_per_km2 = cli.json("eggs", "--example")["values"]["eggs"] / values["area_km2"]
    assert 200 < 1e12 / eggs_per_km2 < 1000


@settings(max_examples=40)
@given(
    st.lists(
        st.lists(st.integers(0, 500), min_size=2, max_size=8, unique=True), min_size=1, max_size=4
    )
)
def test_any_strata_against_the_plain_formulas(strata):
    areas = {f"S{at}": 10.0 + 7 * at for at in range(len(strata))}
    labels = [name for name, own in zip(areas, strata, strict=True) for _ in own]
    found = estimate_biomass(np.concatenate(strata), 0.02, areas, labels, catchability=0.5)
    parts = [
        (a * np.array(own) / 10, len(own)) for a, own in zip(areas.values(), strata, strict=True)
    ]
    variances = [totals.var(ddof=1) / n for totals, n in parts]
    df = sum(variances) ** 2 / sum(
        v**2 / (n - 1) for v, (_, n) in zip(variances, parts, strict=True)
    )
    total, se = sum(totals.mean() for totals, _ in parts), sum(variances) ** 0.5
    high = total + scipy.stats.t.ppf(0.975, df) * se
    assert (found.total, found.se, found.df, found.high) == pytest.approx((total, se, df, high))


def test_other_intervals_and_the_finite_correction():
    table = hauls(catches := np.random.default_rng(1).gamma(0.6, 50, 60).round(1))
    plain = biomass(table, area_km2=2).values
    assert plain["relative_amplitude"] == pytest.approx(1 - plain["low_t"] / plain["biomass_t"])
    assert biomass(table, area_km2=2, finite="yes").values["se_t"] == pytest.approx(
        plain["se_t"] * 0.7**0.5
    )
    quadrats = biomass(table, area_km2=2, finite="yes", quadrat_km2=0.025)
    assert quadrats.values["se_t"] == pytest.approx(plain["se_t"] / 2)
    skewed = biomass(table, area_km2=2, interval="lognormal").values
    factor = np.exp(scipy.stats.t.ppf(0.975, 59) * np.log(1 + plain["cv"] ** 2) ** 0.5)
    assert skewed["high_t"] == pytest.approx(plain["biomass_t"] * factor)
    ours = biomass(table, area_km2=2, interval="bootstrap").values
    theirs = scipy.stats.bootstrap([catches / 5], np.mean, method="percentile", rng=1)
    assert (ours["low_t"], ours["high_t"]) == pytest.approx(theirs.confidence_interval, rel=0.03)


def test_a_blank_catch_is_missing_and_boxes_stand_in_for_one():
    table = hauls([10, None, None, 0], boxes=[None, None, 2, None], box_kg=10)
    result = biomass(table, area_km2=1)
    assert (result.values["biomass_t"], result.values["hauls"]) == (1, 3)
    assert "not taken as zero, in 1 haul (2)" in warning_text(result)


def test_strata_with_one_haul_or_none():
    strata = pd.DataFrame({"stratum": ["a", "B", "c"], "area_km2": [1, 2, 4]})
    result = biomass(hauls([10, 30, 50, 7], stratum=["a", "a", "b", "z"]), strata=strata)
    # Densities of 1 and 3 have a variance of 2, which the lone haul borrows.
    assert (result.values["biomass_t"], result.values["se_t"] ** 2) == pytest.approx((12, 1 + 8))
    for words in ("for “B” the total uses the pooled variance", "no haul in “c”", "no area: “z”"):
        assert words in warning_text(result)


@pytest.mark.parametrize("interval", ["t", "lognormal", "bootstrap"])
@pytest.mark.parametrize("catches", [[5], [0.7, 0.7, 0.7], [0, 0]])
def test_never_an_interval_of_no_width(catches, interval):
    result = biomass(hauls(catches), area_km2=10, interval=interval)
    assert result.values["biomass_t"] == pytest.approx(catches[0])
    assert (result.values["low_t"], result.values["se_t"]) == (None, None)
    assert "no interval" in warning_text(result)


def test_no_area_is_asked_for():
    with pytest.raises(InputError, match=r"mean density is 2\.00 t/km², but biomass needs an area"):
        biomass(hauls([10, 30]))


def test_edge_hauls_outline_the_area_and_stay_out_of_the_mean():
    table = grid(BLOCK)
    edged = table.assign(random=np.where(table.catch_kg == 9, "edge", "random"))
    plain, found = biomass(table).values, biomass(edged).values
    assert (found["area_km2"], found["hauls"]) == (plain["area_km2"], 8)
    assert found["density_t_km2"] == pytest.approx(0.45)


SPECIMENS = "haul,sex,length,raising\n1,m,100,2.5\n1,f,100,1\n2,f,200,1\n9,m,100,1\n"


def test_catch_from_specimens_with_filters_and_orphans(cli):
    options = (
        *("biomass", cli.file("haul,swept_km2,depth\n1,1,10\n2,1,20\n3,1,10\n", "hauls.csv")),
        *(f"--sheet=specimens={cli.file(SPECIMENS)}", "--set=area_km2=3000"),
        *("--set=weight_a=0.001", "--set=weight_b=3"),
    )
    assert [row["catch_kg"] for row in cli.rows("hauls", *options)] == [3.5, 8, 0]
    males = cli.json(*options, "--where=sex=m")["values"]
    assert (males["biomass_t"], males["abundance"], males["hauls"]) == pytest.approx((2.5, 2500, 3))
    shallow = cli.json(*options, "--where=depth<15")
    assert shallow["values"]["biomass_t"] == pytest.approx(3.5 * 1.5)
    assert "1 specimen row left out, since the hauls have no haul 9 (row 5)." in shallow["warnings"]
    assert "Enter a and b" in cli.refusal(*options[:-2])


def test_a_weighed_catch_is_split_by_its_sample_and_raised(cli):
    table = cli.file("haul,swept_km2,catch_kg,sample_kg\n1,1,90,9\n2,1,40,\n3,1,0,\n", "hauls.csv")
    tallies = cli.file("haul,sex,length,count\n1,m,100,1\n1,f,100,8\n")
    options = ("hauls", "biomass", table, f"--sheet=specimens={tallies}", "--set=area_km2=1")
    assert [row["animals_km2"] for row in cli.rows(*options)] == pytest.approx([90, 40, 0])
    males = [row["catch_kg"] for row in cli.rows(*options, "--where=sex=male")]
    assert males == pytest.approx([10, 40 / 9, 0])


def test_hauls_are_keyed_by_survey_and_number():
    table = pd.DataFrame({"year": [2001, 2001, 2002, 2002], "haul": [1, 2, 1, 2], "swept_km2": 1})
    specimens = pd.DataFrame(
        {"year": [2001, 2002, 2002], "haul": [1, 1, 2], "length": [100, 200, 100]}
    )
    surveys = biomass(table, specimens, area_km2=2000, **CUBE).tables["surveys"]
    assert list(surveys.biomass_t) == pytest.approx([1, 9])
    with pytest.raises(InputError, match="specimens need a column Survey"):
        biomass(table, specimens.drop(columns="year"), area_km2=1, **CUBE)
    twice = biomass(hauls([1, 2, 3], haul=[7, 8, 7]), area_km2=1)
    assert "Row 1, haul: Haul “7” is in more than one row." in warning_text(twice)


def test_old_reports_join_the_history():
    reports = pd.DataFrame(
        {"year": [1983, 1982], "biomass_t": [27004, 23204], "error_percent": [24.3, None]}
    )
    sheets = {"hauls": hauls([10, 30], survey=1991), "reports": reports}
    result = run("biomass", sheets, {"area_km2": 10})
    surveys = result.tables["surveys"]
    assert list(surveys.survey) == ["1982", "1983", "1991"]
    assert (surveys.relative_amplitude[1], result.values["biomass_t"]) == pytest.approx((0.243, 20))


@pytest.mark.parametrize("origin", [(-100, -36), (179.96, -36), (-30, 60)])
def test_a_block_in_a_ring_of_zeros(origin):
    result = biomass(grid(BLOCK, origin))
    assert 8.49 <= result.values["area_km2"] / 4 <= 9.03
    assert (result.values["hauls"], result.values["density_t_km2"]) == pytest.approx((9, 0.5))
    assert "outermost hauls" not in warning_text(result)


def test_an_open_edge_is_warned_of_and_its_hauls_count():
    result = biomass(grid(BLOCK[:-1]))
    assert "outermost hauls still had a catch" in warning_text(result)
    assert result.values["hauls"] == 9


def test_holes_and_separate_patches():
    ring = grid(["00000", "01110", "01010", "01110", "00000"])
    holed, filled = biomass(ring).values, biomass(ring, holes="fill").values
    assert (holed["hauls"], filled["hauls"]) == (8, 9)
    assert 0.49 < (filled["area_km2"] - holed["area_km2"]) / 4 < 1.01
    far = pd.concat([grid(BLOCK[:-1]), grid(BLOCK[1:], (-100, -35))]).drop(columns="haul")
    assert biomass(far).values["area_km2"] < 2 * 9 * 4
    assert biomass(far, longest_side_km=500).values["area_km2"] > 400


def test_area_is_measured_on_the_ellipsoid_and_clipped_to_the_sea():
    def square(west, south):
        return shapes.shape_of(
            [[[(west, south), (west + 1, south), (west + 1, south + 1), (west, south + 1)]]]
        )

    def zone(latitude, b=6356.752314, e=0.0818191908):
        sine = np.sin(np.radians(latitude))
        return np.pi * b**2 / 360 * (sine / (1 - (e * sine) ** 2) + np.arctanh(e * sine) / e)

    assert earth.area_km2(square(179.5, 60)) == pytest.approx(zone(61) - zone(60), rel=1e-5)
    shares = [
        earth.area_km2(coast.at_sea(shape)) / earth.area_km2(shape)
        for shape in (
            square(-75, -37),
            square(-73.5, -37),
            square(-72, -37),
            square(-88, 47.6),
            square(179.5, 66),
        )
    ]
    # Ocean, coast, inland, Lake Superior, and land on both sides of 180°.
    assert list(np.round(shares, 1)) == [1, 0.5, 0, 1, 0]


def test_an_imported_outline_sets_both_the_area_and_the_hauls(cli):
    grid(BLOCK, (179.96, -36)).to_csv(table := cli.folder / "hauls.csv", index=False)
    halves = [
        [[[x, -36.01], [edge, -36.01], [edge, -35.975], [x, -35.975]]]
        for x, edge in ((179.9, 180), (-179.9, -180))
    ]
    outline = cli.file(json.dumps({"type": "MultiPolygon", "coordinates": halves}), "own.geojson")
    result = cli.json("biomass", table, f"--set=outline=@{outline}", f"--set=overlay=@{outline}")
    assert (result["values"]["hauls"], result["values"]["density_t_km2"]) == pytest.approx(
        (10, 0.06)
    )
    assert result["values"]["area_km2"] == pytest.approx(0.2 * 90.18 * 0.035 * 110.96, rel=0.002)
    assert (
        "6 hauls with a catch left out, outside the outline (87 % of the catch)."
        in result["warnings"]
    )
    projected = cli.file('{"type": "LineString", "coordinates": [[5e5, 6e6], [6e5, 6e6]]}')
    assert "WGS 84" in cli.refusal("biomass", table, f"--set=overlay=@{projected}")


def test_outline_and_mean_together_recover_patchy_stocks():
    random, ratios, covered = np.random.default_rng(1993), [], []
    for _ in range(60):
        columns, truth = simulated.patchy(random)
        values = biomass(pd.DataFrame(columns)).values
        ratios.append(values["biomass_t"] / truth)
        covered.append(values["low_t"] < truth < values["high_t"])
    print(f"mean ratio {np.mean(ratios):.3f}, coverage {np.mean(covered):.2f}")
    assert np.mean(ratios) == pytest.approx(1, abs=0.05)
    assert np.mean(covered) > 0.85


def test_the_chilean_survey(cli, public_data):
    path = next((public_data / "trawl").glob("Survey*"))
    options = ("biomass", path, *CHILE, "--where=Year=2022")
    capped = cli.json(*options)["values"]
    assert (
        cli.json(*options, "--set=longest_side_km=5000")["values"]["area_km2"]
        > 4 * capped["area_km2"]
    )
    cli.json(*options, "--where=Lat<-35", "--where=Lat>-37", "--figures", cli.folder, "--dpi=60")
    assert {"map.png", "density.png"} <= {
        each.name.removeprefix("biomass-") for each in cli.folder.glob("*.png")
    }
    refusal = cli.refusal("biomass", path, *CHILE, "--where=Year=2021")
    assert refusal.count("ABkm: “0” must be more than 0.") == 8

    year = pd.read_csv(path).query("Year == 2022")
    points = year[["Lon", "Lat"]].to_numpy()
    found = stock_outline.trace_outline(points, year.Ypleumon.to_numpy() > 0, None, holes=True)
    corners = np.array(
        [c for patch in shapes.rings_of(found.shape) for ring in patch for c in ring]
    )
    offsets = (corners[:, None] - points) * 111.2 * np.array([np.cos(np.radians(32)), 1])
    assert np.hypot(*offsets.T).min(axis=0).max() < 0.55 * found.longest_side_km < 10


EGGED = pd.DataFrame(
    {
        "haul": 1,
        "sex": ["m", "f", "f", "f", "f"],
        "length": [40, 30, 34, 20, 31],
        "clutch": ["", "4", "5", "0", "1"],
    }
)


def eggs(**chosen):
    return biomass(hauls([100, 0]), EGGED, method="eggs", area_km2=2, **CUBE, **chosen)


def test_eggs_follow_the_papers_equations():
    berried_share = (30**3 + 34**3) / (EGGED.length**3).sum()
    berried_per_km2 = 100_000 * berried_share / (0.001 * (30**3 + 34**3) / 2) / 0.01
    at_mean = eggs(berried="4,5", fecundity_at="mean").values
    assert at_mean["eggs_per_female"] == pytest.approx(9160, abs=0.5)
    assert (at_mean["berried"], at_mean["berried_share"]) == pytest.approx((berried_per_km2, 0.5))
    each = 0.015 * (30**3.844 + 34**3.844) / 2
    assert eggs(berried="4,5").values["eggs"] == pytest.approx(berried_per_km2 * each)


def test_clutch_codes_are_never_assumed():
    with pytest.raises(InputError, match="females have “0”, “1”, “4” and “5”"):
        eggs()
    assert "do not overlap; it lies between 20 and 30 mm" in warning_text(
        eggs(berried="4,5", mature="1")
    )


def test_size_at_maturity_agrees_with_statsmodels(cli, public_data):
    folder = public_data / "trawl" / "pribilof"
    values = cli.json(
        *("eggs", folder / "hauls-2010.csv", f"--sheet=strata={folder / 'strata.csv'}"),
        *(
            f"--sheet=specimens={folder / 'specimens-2010.csv'}",
            "--set=berried=2,3,4,5,6",
            "--set=mature=1",
        ),
    )["values"]
    females = pd.read_csv(folder / "specimens-2010.csv").query("sex == 'F'")
    fit = sm.Logit(females.clutch > 0, sm.add_constant(females.length)).fit(disp=0)
    a, b = fit.params
    gradient = np.array([-1 / b, a / b**2])
    assert (values["l50"], values["l50_se"] ** 2) == pytest.approx(
        (-a / b, gradient @ fit.cov_params() @ gradient), rel=1e-4
    )
