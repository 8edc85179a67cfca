"""What a total owes to its outline: the gap, open edges, and outlines that are held fixed."""

import numpy as np
import pandas as pd
import pytest

from crabwise.core import run
from crabwise.core.trawl.survey_area import OutlineOptions, outline_area
from support import trawl as simulated

pytestmark = pytest.mark.validation
OPEN = ["00000", "01230", "04560", "07890"]


def grid(rows, north_km=0, **columns):
    """Hauls 2 km apart, from a picture in which a digit is a catch."""
    north, east = np.indices((len(rows), len(rows[0]))).reshape(2, -1) * 2.0
    lon, lat = simulated.position(east, north + north_km, (-100, -36))
    catch = [float(digit) for row in rows for digit in row]
    return pd.DataFrame({"lon": lon, "lat": lat, "catch_kg": catch, "swept_km2": 0.01, **columns})


def outline(hauls, drawn=()):
    points = hauls[["lon", "lat"]].to_numpy()
    return outline_area(points, hauls.catch_kg.to_numpy(), drawn, OutlineOptions()).outline


def notes(hauls, **settings):
    return {note["name"]: note for note in run("biomass", {"hauls": hauls}, settings).notes}


def test_the_chilean_totals_under_other_gaps_agree_with_tracing_again(public_data):
    every = pd.read_csv(next((public_data / "trawl").glob("Survey*")))
    hauls = every.rename(columns={"ABkm": "swept_km2", "Ypleumon": "catch_kg"})
    result = run("biomass", {"hauls": hauls[hauls.Year.isin([2003, 2008])]})
    rows = result.tables["surveys"]
    assert list(rows.biomass_t) == pytest.approx([15921, 67808], abs=1)
    assert list(rows.gap_km) == pytest.approx([20.2, 12.5], abs=0.05)
    for row in rows.itertuples():
        own = {"hauls": hauls[hauls.Year == int(row.survey)]}
        traced = [
            run("biomass", own, {"longest_side_km": row.gap_km * factor}).values["biomass_t"]
            for factor in (2 / 3, 1.5)
        ]
        assert [row.narrow_gap_t, row.wide_gap_t] == pytest.approx(traced, rel=0.02)
    first = result.notes[0]
    assert (first["name"], first["level"]) == ("gap-matters", "caution")
    assert "up to 12.5 km; at 8.4 km the total would be about 47,000 t" in first["text"]


def test_a_gap_that_changes_nothing_is_no_caution():
    assert "gap-matters" not in notes(grid([*OPEN, "00000"]))
    two_beds = pd.concat([grid(OPEN), grid(OPEN[::-1], 13)])
    assert "gap-matters" in notes(two_beds)


def test_an_edge_stays_open_when_another_part_of_the_outline_is_dragged():
    hauls = pd.concat([grid(OPEN), grid([*OPEN, "00000"], 100)])
    traced = outline(hauls)
    patches = [[list(ring) for ring in patch] for patch in traced.corners]
    ring = max(patches, key=lambda patch: patch[0][0][1])[0]
    ring[0] = (ring[0][0] + 0.003, ring[0][1])
    drawn = outline(hauls, tuple(tuple(map(tuple, patch)) for patch in patches))

    def length(edges):
        return np.linalg.norm(edges[:, 0] - edges[:, 1], axis=1).sum()

    assert length(drawn.open_edges) == pytest.approx(length(traced.open_edges), rel=1e-3)
    assert "open-edge" in notes(hauls, outline=drawn.corners)
    closed = grid([*OPEN, "00000"])
    assert "open-edge" not in notes(closed, outline=outline(closed).corners)


def test_a_fixed_outline_among_others_that_follow_the_gap_is_a_caution():
    hauls = pd.concat(
        [grid(rows, km, year=year) for year in (1, 2) for rows, km in ((OPEN, 0), (OPEN[::-1], 30))]
    )
    fixed = {"outlines": [("2", outline(hauls[hauls.year == 2]).corners)]}
    assert notes(hauls, **fixed)["mixed-outlines"]["level"] == "info"
    note = notes(hauls, longest_side_km=40, **fixed)["mixed-outlines"]
    assert (note["level"], note["places"]) == ("caution", ["2"])


def test_catches_that_are_left_out_are_a_caution_by_their_weight_or_their_number():
    bed = grid(["00000", "09990", "09990", "09990", "00000"])
    lone = [grid(["1"], km) for km in (60, 120)]
    assert notes(pd.concat([bed, *lone]))["untraced-catch"]["level"] == "caution"
    wide = grid(["000000", *["099990"] * 4, "000000"])
    assert notes(pd.concat([wide, lone[0]]))["untraced-catch"]["level"] == "info"
    found = notes(wide, outline=outline(bed).corners)
    assert found["catch-outside-outline"]["level"] == "caution"


def test_a_column_that_only_looks_like_a_depth_loses_no_haul():
    for marks in (["x"] * 25, [-5] * 25, [100] * 24 + ["deep"]):
        result = run("biomass", {"hauls": grid([*OPEN, "00000"], Prof=marks)})
        assert len(result.tables["hauls"]) == 25
