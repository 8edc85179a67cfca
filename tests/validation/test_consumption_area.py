"""Each year's consumption area."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely

from crabwise.core import run
from crabwise.core.geo.coast import land_in
from crabwise.core.geo.shapes import covers, shape_of
from crabwise.core.predation.area import AreaOptions, find_area
from crabwise.core.predation.stomachs import StomachHauls, StomachTotals
from support.stomach_tables import stomachs

pytestmark = pytest.mark.validation


def area_of(points, has_prey, rule="sampled"):
    totals, blank = StomachTotals(*[1.0 * has_prey[:, None]] * 10), np.zeros(len(points))
    hauls = StomachHauls(blank, blank, blank, points, blank, totals)
    return find_area(hauls, np.zeros((0, 2)), AreaOptions(rule))


@pytest.mark.parametrize("year", [2011, 2021])
def test_the_gulf_of_alaskas_covers_neither_land_nor_the_open_gulf(public_data, year):
    rows = pd.read_csv(next((public_data / "stomachs").glob("GOA_cod*"))).query(f"YEAR == {year}")
    hauls = rows.assign(ate=rows.PREY_NAME.str.contains("bairdi")).groupby("HAULJOIN")
    points, ate = hauls[["RLONG", "RLAT"]].first().to_numpy(), hauls.ate.any().to_numpy()
    hull, land = area_of(points, ate, "hull").water, land_in((-172, 50, -130, 62))
    assert hull.intersection(land).area > 0.05 * hull.area
    for rule in ("sampled", "traced"):
        area = area_of(points, ate, rule)
        assert area.water.intersection(land).area < 0.002 * area.water.area
        assert area.water.within(shapely.MultiPoint(points).buffer(1.6))
        # What is drawn, and so what a drag starts from, holds just the hauls that were used.
        inside = covers(shape_of(area.outline), points)
        assert list(inside) == list(area.contains(points))
        assert list(inside) == list(covers(hull, points) if rule == "sampled" else ate)


def test_a_wide_gap_is_cut_out_and_a_lone_haul_kept():
    block = np.mgrid[:4, :4].reshape(2, -1).T * 0.2
    points = np.vstack([block, block + np.array([6, 0]), [[3.3, 3]]]) + np.array([-150, 45])
    area = area_of(points, np.ones(33, bool))
    assert covers(area.water, points).all()
    assert not area.water.contains(shapely.Point(-146.7, 45.5))
    assert area_of(points, np.ones(33, bool), "hull").water.contains(shapely.Point(-146.7, 45.5))


def test_an_area_belongs_to_one_year_and_perhaps_one_prey(cli):
    year = [{"crab": 1, "worm": 1}, {"crab": 1, "worm": 3}, {"crab": 1, "worm": 9}]
    table = stomachs(
        *year * 2,
        year=[2001] * 3 + [2002] * 3,
        latitude=[56, 57, 58] * 2,
        longitude=[-170, -168, -170] * 2,
    )
    south, north = ([[(-171, y), (-169, y), (-169, y + 1), (-171, y + 1)]] for y in (55.5, 57.5))
    chosen = {"prey": "crab,worm", "separate": True, "replicates": 100}
    areas = {"2001": [south], "Worm, 2001": [north], "1999": [north]}
    result = run("diet", {"stomachs": table}, chosen | {"areas": areas})
    assert list(result.tables["diet"].percent_weight) == pytest.approx([50, 85 / 3, 90, 215 / 3])
    assert "Your areas for “1999” are not used" in " ".join(result.warnings)

    geometry = {"type": "Polygon", "coordinates": north}
    feature = {"type": "Feature", "properties": {"year": 2002}, "geometry": geometry}
    options = "--set=prey=crab", f"--set=areas=@{cli.file(json.dumps(feature), 'areas.geojson')}"
    rows = cli.rows("diet", "diet", cli.file(table.to_csv(index=False)), *options)
    assert [row["percent_weight"] for row in rows] == pytest.approx([85 / 3, 10])
