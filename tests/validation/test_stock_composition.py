"""The sizes, sexes and classes of `biomass`, its outlines by survey, and errors between hauls."""

import json

import numpy as np
import pandas as pd
import pytest
from msgspec.structs import replace

from crabwise.core.common.steps import finish
from crabwise.core.project.runner import check_inputs, compute
from crabwise.core.sheets.filters import parse_filter
from crabwise.core.trawl.composition import choose_class_width
from crabwise.core.trawl.swept_area import StratifiedSample
from support.coverage import Sample, build_analysis, run_sample
from support.designs.year_classes import sexes_in_hauls

pytestmark = pytest.mark.validation
SETTINGS = {"weight_a": 0.001, "weight_b": 3, "catchability": 0.7}
PARTS = ["biomass_t", "se_t", "low_t", "high_t", "abundance", "abundance_se"]


def survey(seed):
    """Two years with subsampled, unsampled, empty, missing and edge hauls, and a lone one."""
    random = np.random.default_rng(seed)
    hauls = {
        "survey": np.repeat(["2020", "2021"], 12),
        "haul": np.tile(np.arange(12), 2),
        "stratum": np.tile(["a"] * 6 + ["b"] * 5 + ["c"], 2),
        "swept_km2": random.uniform(0.01, 0.03, 24),
        "catch_kg": random.gamma(2, 30, 24) * np.tile([1] * 8 + [0, np.nan, 1, 1], 2),
        "random": np.tile(["edge"] + ["random"] * 11, 2),
    }
    specimens = {
        "survey": random.choice(["2020", "2021"], 300),
        "haul": random.choice([0, 1, 2, 3, 4, 6, 7, 11], 300),
        "sex": random.choice(["m", "f", ""], 300, p=[0.45, 0.45, 0.1]),
        "length": random.normal(60, 12, 300).round(),
        "clutch": random.choice(["A", "B", "none", ""], 300),
    }
    strata = {"stratum": ["a", "b", "c"], "area_km2": [100, 300, 50]}
    return {"hauls": hauls, "specimens": specimens, "strata": strata}


def run(sheets, *filters, **settings):
    sample = Sample(sheets, {}, SETTINGS | settings, {"hauls": "swept"})
    project, analysis = build_analysis("biomass", sample)
    analysis = replace(analysis, filters=tuple(map(parse_filter, filters)))
    return finish(compute(project, analysis, check_inputs(project, analysis)))


def frame(result, name):
    return pd.DataFrame(result.table(name).columns)


def levels(result):
    return {note.kind.name: note.level for note in result.notes}


@pytest.mark.parametrize("seed", range(3))
def test_the_parts_sum_to_the_whole(seed):
    result = run(survey(seed), legal_size_mm=65, mature_codes="a,B", finite="yes")
    whole, sexes = frame(result, "surveys").set_index("survey"), frame(result, "sexes")
    sizes, classes = frame(result, "sizes"), frame(result, "classes")
    assert sizes.groupby("survey").abundance.sum().values == pytest.approx(whole.abundance.values)
    for name in ("biomass_t", "abundance"):
        assert sexes.groupby("survey")[name].sum().values == pytest.approx(whole[name].values)
        sexed = sexes[sexes.sex != "unknown"].groupby("survey")[name].sum()
        assert classes.groupby("survey")[name].sum().values == pytest.approx(sexed.values)
    assert "Females with no clutch code" in set(classes["class"])


@pytest.mark.parametrize("interval", ["t", "lognormal"])
def test_a_class_and_a_size_are_what_a_filter_gives(interval):
    own = {"class": ["Ours"], "sex": ["f"], "from_mm": [50], "below_mm": [60]}
    result = run(survey(5) | {"classes": own}, class_width=10, interval=interval)
    filtered = run(survey(5), "sex=f", "length>=50", "length<60", interval=interval)
    expected = frame(filtered, "surveys")
    assert frame(result, "classes")[PARTS].values == pytest.approx(expected[PARTS].values)
    sizes, numbers = frame(result, "sizes"), [*PARTS[4:], "abundance_low", "abundance_high"]
    found = sizes[(sizes.sex == "female") & (sizes.length == 50)]
    assert found[numbers].values == pytest.approx(expected[numbers].values)


def test_classes_by_clutch_and_size():
    own = {"class": ["Berried", "Slip"], "sex": ["f", ""], "clutch_codes": ["a; B", "AB"]}
    result = run(survey(1) | {"classes": own}, mature_codes="A,B", mature_size_mm=1)
    tonnes = frame(result, "classes").query("survey == '2021'").set_index("class").biomass_t
    for name, codes in (("Berried", "clutch in A,B"), ("Immature females", "clutch=none")):
        assert tonnes[name] == pytest.approx(run(survey(1), "sex=f", codes).values["biomass_t"])
    assert tonnes["Mature females"] > tonnes["Berried"] > tonnes["Slip"] == 0
    assert levels(result)["unknown-clutch-codes"] == levels(result)["rough-classes"] == "caution"


def test_filtering_by_sex_keeps_the_classes_that_could_hold_it():
    own = {"class": ["Big", "Males"], "sex": ["", "m"], "from_mm": [70, ""]}
    result = run(survey(1) | {"classes": own}, "sex=f", legal_size_mm=65)
    assert set(frame(result, "classes")["class"]) == {"Big"}


def test_classes_that_rest_on_unsampled_catches_say_so():
    assert levels(run(survey(1)))["unsampled-catch"] == "info"
    assert levels(run(survey(1), legal_size_mm=65))["unsampled-catch"] == "caution"


def test_many_surveys_have_a_panel_each():
    years = np.repeat(np.arange(2001, 2009), 2)
    hauls = {"survey": years, "haul": np.arange(16), "swept_km2": [0.01] * 16}
    crabs = {"haul": np.arange(16), "sex": ["m", "f"] * 8, "length": np.arange(16) + 50.0}
    sheets = {"hauls": hauls, "specimens": crabs}
    panels = run(sheets, area_km2=1, catchability=1).figures["sizes"].draw(0).panels
    assert [panel.title for panel in panels] == [str(year) for year in range(2001, 2009)]
    females = panels[-1].marks[1]
    assert (list(females.x), list(females.y)) == ([65, 65, 66, 66], [0, 50, 50, 0])


def test_classes_without_specimens_are_named_as_lacking():
    sheets = {name: rows for name, rows in survey(1).items() if name != "specimens"}
    result = run(sheets, mature_size_mm=50)
    assert "classes-need-specimens" in levels(result)
    assert not len(result.table("sizes")) + len(result.table("classes"))


@pytest.mark.parametrize("seed", range(20))
def test_many_totals_at_once_are_each_one_alone(seed):
    random = np.random.default_rng(seed)
    stratum = random.integers(0, 5, random.integers(1, 15))
    density, areas = random.uniform(1, 2, len(stratum)), random.uniform(1, 9, 5)
    factors = random.poisson(1, (len(stratum), 6)) * 1.0
    found = StratifiedSample(density, stratum, areas, 0.1).totals(factors)
    for at, column in enumerate(factors.T):
        alone = StratifiedSample(density * column, stratum, areas, 0.1).total()
        assert found.at(at).parts == pytest.approx(alone.parts, nan_ok=True)


@pytest.mark.parametrize(
    ("lengths", "width"),
    [
        (np.arange(17, 46), 1),
        (np.append(np.tile(np.arange(20, 190), 5), 1650), 5),
        (np.arange(21, 120, 3), 3),
        (np.arange(20, 90) / 10, 0.2),
        ([40, 90], 2),
    ],
)
def test_size_classes_are_round_and_hold_equally_many_marks(lengths, width):
    assert choose_class_width(np.array(lengths, float)) == width


def test_mean_density_by_depth():
    hauls = {"swept_km2": [0.01] * 20, "depth_m": np.arange(5, 200, 10), "catch_kg": np.arange(20)}
    marks = (
        run({"hauls": hauls}, area_km2=9, catchability=1).figures["depth"].draw(0).panels[0].marks
    )
    zero, caught, means = marks
    assert (list(zero.x), caught.y[-1]) == ([5], pytest.approx(1.9))
    assert list(means.x[::3]) == [0, 50, 100, 150]
    assert means.y[::3] == pytest.approx([0.2, 0.7, 1.2, 1.7])


def test_a_script_gives_surveys_their_own_outlines_and_the_rest_a_common_one(cli, tmp_path):
    def square(side):
        ring = [[-80, 0], [-80 + side, 0], [-80 + side, side], [-80, side]]
        return {"type": "Polygon", "coordinates": [ring]}

    rows = (f"{year},-79.9{n},0.0{n},0.02,{n}" for year in (2020, 2021) for n in range(1, 5))
    own = [
        {"type": "Feature", "geometry": square(0.2), "properties": {"Year": y}}
        for y in (2021, 2012)
    ]
    for name, text in {
        "hauls.csv": "\n".join(["year,lon,lat,swept_km2,catch_kg", *rows]),
        "all.json": json.dumps(square(0.1)),
        "own.json": json.dumps({"type": "FeatureCollection", "features": own}),
    }.items():
        (tmp_path / name).write_text(text)
    result = cli.json(
        *("biomass", tmp_path / "hauls.csv"),
        *("--set", f"outline=@{tmp_path}/all.json", "--set", f"outlines=@{tmp_path}/own.json"),
    )
    areas = [row["area_km2"] for row in result["tables"]["surveys"]]
    assert areas == pytest.approx([11.132 * 11.057, 4 * 11.132 * 11.057], rel=1e-3)
    assert "no haul belongs to (“2012”)" in " ".join(result["warnings"])


def test_errors_between_hauls_hold_where_those_of_a_random_sample_do_not():
    random, errors, p, held = np.random.default_rng(3), [], [], []
    for _ in range(25):
        sample = sexes_in_hauls(random, 15, 80)
        result = run_sample("mixture", sample)
        table, tonnes = frame(result, "components"), np.tile(sample.truth["biomass_t"], 2)
        error = (table["mean"] - np.tile(sample.truth["mean"], 2)).values[:, None]
        errors += list(error / table[["mean_se", "mean_haul_se"]].values)
        p += list(frame(result, "sexes")[["p", "haul_p"]].values)
        held += list((table.haul_low_t < tonnes) & (tonnes < table.haul_high_t))
    (plain, by_haul), (false_plain, false_by_haul) = np.std(errors, 0), np.mean(np.less(p, 0.05), 0)
    assert 0.8 < by_haul < 1.3 < plain
    assert false_by_haul < 0.1 < 0.2 < false_plain
    assert np.mean(held) >= 0.9
