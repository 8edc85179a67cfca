"""`movement`, against reference values, plain sums and simulation."""

import math
from importlib.resources import files

import numpy as np
import pyproj
import pytest
import scipy

from crabwise.core.analysis.rendering import compute_axis_range
from crabwise.core.geo.earth import measure_paths
from crabwise.core.stats.cluster_samples import clustered_ratio
from crabwise.core.tagging.directions import mean_direction
from support.coverage import Sample, run_sample

pytestmark = pytest.mark.validation
EXAMPLES = files("crabwise.resources") / "examples"
# Mean km, bearing, r and p.
RED_KING = {"2021": (118.478, 212.49, 0.8857, 2.49e-6), "2022": (95.355, 210.41, 0.5985, 0.00719)}
KM = 111.19508
LOG = """date,site,trap,tag,sex,size,fate,latitude,longitude
2024-05-01,Bay,T1,A,f,100,,,
2024-05-01,Bay,T2,B,m,130,,,
2024-05-01,Bay,T2,C,m,131,,,
2024-05-11,Reef,T1,A,f,101,,,
2024-05-11,Reef,T1,A,f,101,,,
2024-05-21,Pier,T9,C,m,131,,,
2024-06-10,,,A,,,returned,10.5,20
2024-06-10,Bay,T2,B,m,130,,9.9,20
"""
SITES = "site,trap,lat,lon\nBay,,10,20\nbay,T1,10.1,20\nReef,,10.3,20\n"


def notes_of(result):
    return {note["name"]: note for note in result["notes"]}


def moves_between(start, end, **more):
    ends = {
        f"{name}_{at}": np.array(points, float)[:, axis]
        for at, points in ((1, start), (2, end))
        for axis, name in enumerate(("longitude", "latitude"))
    }
    return run_sample("movement", Sample({"moves": ends | more}, {}))


def check_red_king(values, year):
    km, bearing, r, p = RED_KING[year]
    assert values["mean_km"] == pytest.approx(km, abs=5e-4)
    assert values["bearing"] == pytest.approx(bearing, abs=5e-3)
    assert values["r"] == pytest.approx(r, abs=5e-5)
    assert values["rayleigh_p"] == pytest.approx(p, rel=2e-3)


@pytest.mark.parametrize("year", RED_KING)
def test_red_king_crabs_of_one_year(cli, public_data, year):
    path = public_data / "growth" / "moves_redking.csv"
    for given in ([path], ["--sheet", f"moves={path}"]):
        result = cli.json("movement", *given, "--where", f"year={year}")
        check_red_king(result["values"], year)
        assert result["verdict"] == "ok"
        assert "heading was south-west" in result["answer"]
        assert "where people fish" in " ".join(result["warnings"])


def test_red_king_crabs_split_by_year(cli, public_data):
    result = cli.json("movement", public_data / "growth" / "moves_redking.csv", "--by", "year")
    groups = {group["by"]["year"]: group for group in result["groups"]}
    for year in RED_KING:
        check_red_king(groups[year]["values"], year)
    first = groups["2021"]["tables"]["moves"][0]
    assert (first["tag"], first["size"], first["days"]) == ("214916", 151.1, 128)


def test_paths_agree_with_proj_anywhere_on_earth():
    random = np.random.default_rng(1)
    start = random.uniform((-180, -89), (180, 89), (500, 2))
    end = start + random.normal(size=(500, 2)) * 10 ** random.uniform(-5, 2, (500, 1))
    end[:, 1] = end[:, 1].clip(-89, 89)
    bearing, _, metres = pyproj.Geod(a=6_371_008.8, f=0).inv(*start.T, *end.T)
    km, found = measure_paths(start, end)
    assert km == pytest.approx(metres / 1000, rel=1e-6)
    assert (found - bearing + 180) % 360 - 180 == pytest.approx(0, abs=1e-4)


def test_a_capture_is_at_its_own_position_or_its_traps_or_its_sites(cli):
    sites = f"sites={cli.file(SITES, 'sites.csv')}"
    result = cli.json("movement", cli.file(LOG), "--sheet", sites)
    moves = result["tables"]["moves"]
    assert [(m["tag"], m["sex"], m["size"], m["days"]) for m in moves] == [
        ("A", "female", 100, 10),
        ("C", "male", 131, 20),
        ("A", "female", 101, 30),
        ("B", "male", 130, 40),
    ]
    assert [m["km"] for m in moves] == [
        pytest.approx(0.2 * KM),
        None,
        pytest.approx(0.2 * KM),
        pytest.approx(0.1 * KM),
    ]
    assert [m["bearing"] for m in moves] == [0, None, 0, 180]
    assert result["values"]["m_per_day"] == pytest.approx(1000 * 0.5 * KM / 80)
    assert "no position for “Pier”" in notes_of(result)["sites-without-position"]["text"]
    assert result["verdict"] == "unsupported"
    assert result["values"]["mean_km_low"] is None


def test_a_filter_takes_no_sites_position_away(cli):
    sites = f"sites={cli.file(SITES, 'sites.csv')}"
    (move,) = cli.rows("moves", "movement", cli.file(LOG), "--sheet", sites, "--where", "trap=T2")
    assert move["km"] == pytest.approx(0.1 * KM)


def test_a_site_with_two_positions_is_refused(cli):
    sites = cli.file(SITES + "Reef,,11,20\n", "sites.csv")
    assert "sites.csv, row 5" in cli.refusal("movement", cli.file(LOG), "--sheet", f"sites={sites}")


def test_site_to_site_needs_no_positions(cli):
    rows = [f"2024-05-01,Bay,{n}1\n2024-06-01,{'Reef' if n < 3 else 'Bay'},{n}1" for n in range(12)]
    result = cli.json("movement", cli.file("\n".join(["date,site,tag", *rows])))
    assert [(r["to_site"], r["moves"], r["share"]) for r in result["tables"]["sites"]] == [
        ("Bay", 9, 0.75),
        ("Reef", 3, 0.25),
    ]
    exact = scipy.stats.binomtest(3, 12).proportion_ci()
    assert [result["values"][f"changed_site_{end}"] for end in ("low", "high")] == pytest.approx(
        exact
    )
    assert (result["verdict"], result["values"]["mean_km"]) == ("ok", None)
    assert "“Bay” and “Reef”" in notes_of(result)["only-sites"]["text"]


def test_a_move_shorter_than_the_error_has_a_distance_but_no_bearing(cli):
    text = "lat1,lon1,lat2,lon2\n50,1,50.0003,1\n50,1,49.999,1\n50,1,50,1\n50,1,,\n"
    for error, bearings in ((50, [None, 180, None]), (0, [0, 180, None])):
        result = cli.json("movement", cli.file(text), "--set", f"position_error_m={error}")
        assert [move["bearing"] for move in result["tables"]["moves"]] == bearings
        assert result["values"]["mean_km"] == pytest.approx(0.0013 * KM / 3)
        assert "1 row" in notes_of(result)["releases-without-recapture"]["text"]
    assert result["values"]["bearing"] is None


def test_a_recapture_before_its_release_is_refused(cli):
    text = "Release date,Release lat,Release long,Recapture date,Recapture lat,Recapture long\n"
    refusal = cli.refusal("movement", cli.file(text + "2024-06-01,50,1,2024-05-01,50.1,1\n"))
    assert "row 2" in refusal
    assert "before the release" in refusal


def test_a_lost_minus_sign_is_pointed_out():
    end = [(-4 + n / 100, 50.1) for n in range(11)] + [(4, 50.1)]
    dates = {"date_1": ["2024-05-01"] * 12, "date_2": ["2024-05-11"] * 12}
    result = moves_between([(-4, 50)] * 12, end, **dates)
    found = {note.kind.name: note.text for note in result.caveats}
    assert "row 12" in found["move-too-fast"]
    assert "row 12" in found["distance-rests-on-one-animal"]


def test_with_one_value_in_each_cluster_the_interval_is_students():
    values = np.random.default_rng(2).normal(50, 5, 12)
    mean = clustered_ratio(values, np.ones(12))
    assert (mean.low, mean.high) == pytest.approx(
        scipy.stats.ttest_1samp(values, 0).confidence_interval()
    )


def test_one_animals_repeated_move_adds_no_certainty():
    end = np.random.default_rng(3).normal((10.05, 50.05), 0.05, (15, 2))
    once = moves_between([(10, 50)] * 15, end).values
    tags = [f"T{n}" for n in range(15)] * 4
    often = moves_between([(10, 50)] * 60, np.tile(end, (4, 1)), tag=tags).values
    assert (often["moves"], often["animals"]) == (60, 15)
    for name in ("mean_km_low", "mean_km_high", "bearing_low", "bearing_high", "rayleigh_p"):
        assert often[name] == pytest.approx(once[name])


@pytest.mark.parametrize(("animals", "repeats"), [(12, 0), (12, 4), (60, 2)])
def test_directions_hold_their_error_rates_though_animals_keep_a_heading(animals, repeats):
    random = np.random.default_rng(animals + repeats)

    def simulate(concentration):
        animal = np.repeat(np.arange(animals), 1 + random.poisson(repeats, animals))
        angles = random.vonmises(0, concentration, animals)[animal]
        return mean_direction(np.degrees(angles + random.normal(0, 0.4, len(animal))), animal)

    assert np.mean([simulate(0).rayleigh_p < 0.05 for _ in range(600)]) < 0.07
    clear = [each.bearing for each in (simulate(3) for _ in range(600)) if each.is_clear]
    assert len(clear) > 500
    # The truth is north, so an interval that holds it passes 360°.
    assert 0.92 < np.mean([each.low > each.high for each in clear]) < 0.99


def test_the_example_finds_that_females_drift_south_and_males_do_not(cli):
    result = cli.json("movement", "--example")
    rows = {row["sex"]: row for row in result["tables"]["sexes"]}
    assert rows["female"]["bearing_low"] < 180 < rows["female"]["bearing_high"]
    assert rows["male"]["rayleigh_p"] > 0.05
    assert rows["male"]["bearing"] is None
    assert rows["male"]["mean_km_high"] < rows["female"]["mean_km_low"]
    assert "Females headed south" in result["answer"]
    assert "Males headed" not in result["answer"]
    log = (EXAMPLES / "simulated-study-log.csv").read_text().splitlines()[1:]
    tags = [row.split(",")[3] for row in log if ",empty," not in row]
    assert sum(row["moves"] for row in result["tables"]["sizes"]) == len(tags) - len(set(tags))


def test_a_map_across_the_date_line_stays_small():
    result = moves_between([(179.95, -17)] * 2, [(-179.95, -17), (-179.9, -17.1)])
    assert result.table("moves").columns["km"][0] == pytest.approx(
        0.1 * KM * math.cos(math.radians(17)), rel=1e-4
    )
    (panel,) = result.figures["map"].draw(0).panels
    west, east = compute_axis_range(panel, "x")
    (arrows,) = (mark for mark in panel.marks if mark.series == "moves")
    assert west < np.nanmin(arrows.x) < np.nanmax(arrows.x) < east < west + 1


def test_a_map_of_a_creek_has_no_coast_to_put_it_on_land():
    end = [(-76.55 + n / 5000, 38.8905) for n in range(6)]
    figure = moves_between([(-76.55, 38.89)] * 6, end).figures["map"].draw(0)
    (panel,) = figure.panels
    south, north = compute_axis_range(panel, "y")
    assert (north - south) * KM < 0.3
    assert "land" not in {mark.series for mark in panel.marks}
    assert any(getattr(mark, "text", "").endswith(" m") for mark in panel.marks)
    assert "no coastline" in figure.caption


def test_the_roses_wedges_have_the_areas_of_their_counts():
    end = [(10, 50.1)] * 4 + [(10.1, 50)]
    (panel,) = moves_between([(10, 50)] * 5, end).figures["rose"].draw(0).panels
    north, east = panel.marks[0].rings
    assert (north[:, 1].max(), east[:, 0].max()) == pytest.approx((1, 0.5), abs=0.01)


def test_a_real_log_is_placed_by_the_start_of_each_string(cli, public_data):
    path = public_data / "traps" / "DFO_markrecapture.csv"
    codes = ["--read", "code.sex.1=male", "--read", "code.sex.3=female"]
    result = cli.json("movement", path, "--column", "size=WidthNotch", *codes)
    assert result["values"]["moves"] == 88
    assert "73.1 m" in result["answer"]


def test_without_sexes_nothing_is_said_to_be_by_sex(cli, public_data, tmp_path):
    report = tmp_path / "moves.html"
    path = public_data / "growth" / "moves_redking.csv"
    assert (
        cli.json("movement", path, "--report", report, "--brief")["tables"]["sexes"][0]["sex"]
        == "all"
    )
    text = report.read_text(encoding="utf-8")
    assert "by sex" not in text.lower()
    assert ">Sex<" not in text
    assert "Map of the moves of tagged animals." in text


def test_a_scale_bar_over_land_has_its_words_on_paper(public_data):
    rows = np.genfromtxt(public_data / "growth" / "moves_redking.csv", delimiter=",", names=True)
    ends = {
        f"{name}_{end}": rows[f"{name[:3]}{end}"]
        for name in ("latitude", "longitude")
        for end in (1, 2)
    }
    (panel,) = run_sample("movement", Sample({"moves": ends}, {})).figures["map"].draw(0).panels
    _, words = (mark for mark in panel.marks if mark.series == "scale_bar")
    assert (words.text.strip(), words.boxed) == ("200 km", True)
